"""A brief, before it is set for any medium."""

from typing import NamedTuple


class Entry(NamedTuple):
    """A table's cell, or a sentence. One that states a figure or a finding leads to it."""

    text: str
    page: int | None = None
    check_id: str = ""


class Table(NamedTuple):
    headings: list[str]  # the first column has words, and the others numbers
    rows: list[list[Entry]]
    totals: frozenset[int] = frozenset()  # the rows that stand out


class Bar(NamedTuple):
    """One step of a bridge, as shares of the chart's width."""

    label: str
    amount: str
    start: float
    end: float
    kind: str  # "total", "cut" or "rise"


class Section(NamedTuple):
    heading: str
    sentences: list[Entry]
    table: Table | None = None
    bridge: tuple[Bar, ...] = ()
    is_list: bool = False  # its sentences stand apart, and make no paragraph


class Brief(NamedTuple):
    document: str
    title: str
    about: str
    sections: list[Section]
