"""What a document prints: numbers with their meaning and place. Never verdicts."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from calc.records.flags import Flag
from calc.records.qualifiers import NONE, Qualifiers
from calc.records.record import record

# x0, top, x1, bottom in points, from the top left of the page as a viewer shows it.
Box = tuple[float, float, float, float]
Method = Literal["text", "ocr", "conversion", "entered"]
Party = Literal["commission", "petitioner"]
Place = Literal["prose", "assumptions", "schedule", "summary", "table"]
# Allowed by an earlier order, claimed, booked in the accounts, allowed now; "" if unknown.
Stage = Literal["", "earlier", "claimed", "actual", "allowed"]
# A quotation is from a regulation or an earlier order; "" is the rest of the running text.
Passage = Literal[
    "", "cover", "contents", "appearances", "objection", "quotation", "example", "analysis",
    "annexure", "schedule",
]  # fmt: skip
# A memo shares out amounts that are decided elsewhere, as between wires and supply.
TableRole = Literal["", "summary", "working", "memo", "comparison"]
SHORT_NAME = re.compile(r"\b[A-Z]{5,9}\b")  # of an entity, such as a licensee: "TPCODL"
_RESULTS = frozenset({"total", "difference", "average", "closing"})


class Line(NamedTuple):
    """The row or the column of a table in which a figure stands."""

    at: int  # counted from 0, through all the pages of the table
    texts: tuple[str, ...] = ()  # its serial, label and formula, or its headings, as printed
    label: str = ""  # those without serial and formula
    words: tuple[str, ...] = ()  # of the label, in the vocabulary's spelling
    roles: tuple[str, ...] = ()  # what the vocabulary makes of it: "total", "less", "opening"
    section: str = ""  # the nearest row above that has words and no amounts
    table: int = 0  # counted through the document

    @property
    def is_result(self) -> bool:
        """Whether its label says that it is worked from others."""
        return not _RESULTS.isdisjoint(self.roles)


class Mention(NamedTuple):
    """The sentence in which a figure stands."""

    at: int  # of the sentence, counted through the document
    sentence: str
    start: int  # of the number in it
    end: int
    # Words in the vocabulary's spelling.
    before: tuple[str, ...] = ()  # back to the amount before
    after: tuple[str, ...] = ()  # to the end of the phrase


@record
class Figure:
    """One printed number."""

    id: str  # unique in its document, and the same each time that it is read
    quantity: str
    value: float | None  # as printed (12.56 for 12.56%); None if the text is no number
    decimals: int = 0
    unit: str = ""  # a name from calc.records.units, or the document's own where we know none
    case: str = ""  # empty: holds for the whole document
    year: int | None = None  # of operation
    period: str = ""  # "FY 2019-20", "2015-06", "2024-04-01" or "2024-10-15/2024-11-14"
    page: int | None = None  # None in a conversion that has no page breaks
    line: int | None = None  # conversions only
    box: Box | None = None
    raw: str = ""
    label: str = ""  # the row or column heading as printed
    place: Place = "table"
    party: Party = "commission"
    method: Method = "text"
    damage: str = ""  # why our reading is in doubt; such a figure never accuses anyone
    group: str = ""  # ties together the figures of one table or statement
    terms: Mapping[str, str] = field(default_factory=dict)  # what the words around it specify
    entity: str = ""  # the asset, unit or licensee that it is of, such as "Asset-2"
    stage: Stage = ""
    paragraph: str = ""  # the order's own number for the place: "Table 5.3", "para 12"
    caption: str = ""  # of its table, with the sentence that leads in; or its section's heading
    topic: tuple[str, ...] = ()  # the caption's words, in the vocabulary's spelling
    row: Line | None = None
    column: Line | None = None
    span: tuple[int, int] = (1, 1)  # the rows and columns that a merged cell covers
    mention: Mention | None = None
    footnote: str = ""  # the note that its mark points to; the mark alone if none is found
    qualifiers: Qualifiers = NONE
    passage: Passage = ""
    table_role: TableRole = ""

    @property
    def is_rate(self) -> bool:
        return self.unit == "%" or "/" in self.unit


@dataclass(frozen=True, slots=True)
class Identity:
    """Who issued a document, when, and what kind it is. Empty where it does not say."""

    regulator: str = ""
    case_number: str = ""
    date: datetime.date | None = None
    stage: str = ""  # "draft" or "final"
    kind: str = "other"  # "generic", "true-up", "retail", "multi-year", "paper", ...
    licensee: str = ""  # its one name, or as printed if we know none; several are joined by "; "
    period: str = ""  # that it is for: "FY 2023-24", or "FY 2023-24/FY 2025-26"
    # For citing it. A figures file does not carry these, and is the same order without them.
    title: str = field(default="", compare=False)
    commission: str = field(default="", compare=False)  # the regulator's name in full

    @property
    def licensees(self) -> list[str]:
        return [name.strip() for name in self.licensee.split(";") if name.strip()]


@dataclass(frozen=True, slots=True)
class Gap:
    """A place that we could not audit, so that silence never reads as approval."""

    page: int | None
    kind: str  # "scanned", "not understood", ...
    detail: str
    line: int | None = None


@dataclass(frozen=True, slots=True)
class Reading:
    """All that the audit knows of a document, whether read from it or from a figures file."""

    identity: Identity
    figures: tuple[Figure, ...]
    pages: int | None = None
    gaps: tuple[Gap, ...] = ()
    flags: tuple[Flag, ...] = ()  # which auditors have put on it


class Collector:
    """Gathers a document's figures and names each by its meaning.

    An id does not count the figures before it, so that auditors' reviews still apply after a
    better reader has found more.
    """

    def __init__(self) -> None:
        self.figures: list[Figure] = []
        self._seen: dict[str, int] = {}

    def add(self, quantity: str, value: float | None, **fields: Any) -> Figure:
        parts = quantity, *map(fields.get, ("case", "year", "period", "page"))
        stem = "|".join(["" if part is None else str(part) for part in parts])
        self._seen[stem] = count = self._seen.get(stem, 0) + 1
        figure = Figure(f"{stem}|{count}", quantity, value, **fields)
        self.figures.append(figure)
        return figure
