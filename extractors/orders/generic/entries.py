"""The numbers of a table that is no schedule, each with the words that stand around it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

from extractors.layout.model import Table
from extractors.structure.grid import Grid, Row
from extractors.text.dates import find_dates, find_financial_years
from extractors.text.numbers import parse_number
from extractors.text.units import is_unit, measures, unit_of

RATIO = re.compile(r"(?<![\d.:])(\d\d)\s?%?\s?:\s?(\d\d)(?![\d:])")
_GARBLED = re.compile(r"[\d.,/%\s-]*\d[\d.,/%\s-]*")
_YEARS = re.compile(r"(?:(?:no\.?|number) of )?years (?:for|of|at|under)\b", re.IGNORECASE)
_NOTHING = re.compile(r"n\.?/?a\.?|not? (?:applicable|available)|none", re.IGNORECASE)
_WORDED = re.compile(r"(\d[\d,]*\.\d+) \(?([a-zA-Z][a-zA-Z./]*(?: [a-zA-Z./]+)?)\)?")  # 9.5 Percent
_SIZE = re.compile(r"\b[mk]w\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Entry:
    at: tuple[int, int]
    value: float | None
    decimals: int
    unit: str  # as the cell, its row or its column gives it
    labels: tuple[str, ...]  # the row's, outermost first
    heads: str  # what the row stands under
    header: str  # of its column
    rest: str = ""  # words after the number in its cell
    titles: tuple[str, ...] = ()  # the title rows that it falls under, nearest first


def headings(grid: Grid) -> list[str]:
    """Each column's. To the grid, a first row whose value has words ("1 month") is a heading."""
    headed = replace(grid, head=list(takewhile(_has_no_value, grid.head)))
    return [" ".join(headed.heading(column)) for column in range(len(grid.parts[0].rows[0]))]


def _has_no_value(row: Row) -> bool:
    values = [column for column, text in enumerate(row.texts) if _value(text, column)]
    return not values or not any(map(_is_label, row.texts[: values[-1]]))


def entries(grid: Grid, table: Table, header: list[str]) -> Iterator[Entry]:
    """Those of one printed part of a grid."""
    heads: dict[int, str] = {}
    wrapped: list[str] = []  # the labels of the row above, if that had no number
    start, texts = len(list(takewhile(_has_no_value, Row.all_of(table)))), table.texts()
    titles = {row.at: _titles(grid, at) for at, row in enumerate(grid.rows) if row.table is table}
    for column in _unit_columns(texts[start:]):
        # A unit that we do not know is still no label.
        for line in texts[start:]:
            if not is_unit(line[column]) and len(line[column].split()) < 4:
                line[column] = "" if _is_label(line[column]) else line[column]
    for index, line in enumerate(texts):
        if index < start and sum(map(bool, line)) > 1 and line[-1]:
            continue
        words = {c: text for c, text in enumerate(line) if _is_label(text) and not _value(text, c)}
        found = list(_row(index, line, header, heads, wrapped)) if index >= start else []
        yield from (replace(entry, titles=titles.get(index, ())) for entry in found)
        wrapped = [] if found else list(words.values())
        if words:
            kept = list(words.items())[:-1] if found else list(words.items())
            if not found or (min(words) in heads and len(words) > 1):
                heads = {c: text for c, text in heads.items() if c < min(words)}
            heads.update(kept)


def _titles(grid: Grid, at: int) -> tuple[str, ...]:
    parents = grid.parents(at) if grid.tree else []
    rows = (grid.rows[above] for above in parents if grid.tree[above].kind == "title")
    return tuple(" ".join(filter(_is_label, row.texts)) for row in rows)


def _unit_columns(lines: list[list[str]]) -> list[int]:
    columns = [[text for text in column if text] for column in zip(*lines, strict=True)]
    return [
        c for c, texts in enumerate(columns) if sum(map(is_unit, texts)) > max(len(texts) / 2, 3)
    ]


def _row(
    index: int, line: list[str], header: list[str], heads: dict[int, str], wrapped: list[str]
) -> Iterator[Entry]:
    labels: list[str] = []
    unit, used = "", False
    for column, text in enumerate(line):
        value = _value(text, column)
        if value and labels:
            labels, wrapped = _unwrapped(labels, wrapped), []
            after = line[column + 1] if column + 1 < len(line) else ""
            units = [unit, unit_of(after) if is_unit(after) else "", *map(unit_of, labels[::-1])]
            units += ["years" if _YEARS.match(labels[-1]) else "", unit_of(header[column])]
            given = next(filter(None, units), "")
            above, at = " ".join(heads.values()), (index, column)
            number, decimals, own, rest = value
            several = [parse_number(part) for part in re.sub(r" %", "%", text).split()]
            if number is None and len(several) > 1 and all(several) and "%" in text:
                # Rows that a conversion has run together: which is which is for the sums to say.
                for one in filter(None, several):
                    yield Entry(at, one.value, one.decimals, "%" * one.percent, ("",), "", "")
            else:
                yield Entry(
                    at, number, decimals, own or given, tuple(labels), above, header[column], rest
                )
            used = True
        elif is_unit(text) and unit_of(text) == "hours" and not labels:
            labels, unit = [text], "hours"  # "No. of hours" is both
        elif is_unit(text):
            unit = unit_of(text)
        elif _is_label(text):
            if used:  # a second list beside the first
                labels, unit, used = [], "", False
            # A conversion may cut a word where a column ends.
            if labels and text[0].islower() and line[column - 1] and len(text) < 10:
                labels[-1] += text
            else:
                labels.append(text)


def _unwrapped(labels: list[str], above: list[str]) -> list[str]:
    """A label that began in the row above."""
    if any(text.count("(") > text.count(")") for text in above[:-1]):
        return [*above[:-1], f"{above[-1]} {' '.join(labels)}"]
    if above and (
        labels[0][0].islower() or labels[0][0] == "(" or above[-1].count("(") > above[-1].count(")")
    ):
        return [f"{above[-1]} {labels[0]}", *labels[1:]]
    return labels


def _is_label(text: str) -> bool:
    if _NOTHING.fullmatch(text):
        return False
    return bool(
        re.search(r"[a-zA-Z][.&/:]?[a-zA-Z]|[a-zA-Z] ?&|^[abF]\d?$|F1", text)
    ) and not is_unit(text)


def _value(text: str, column: int) -> tuple[float | None, int, str, str] | None:
    """A cell's number, decimals, unit and further words; no number if it is garbled."""
    if number := parse_number(text):
        return number.value, number.decimals, "%" if number.percent else "", ""
    if not text or column == 0:
        return None
    if ratio := RATIO.fullmatch(text):
        return float(ratio[1]), 0, "%", "debt"
    if text.casefold() == "nil":
        return 0.0, 0, "", ""
    found = list(measures(text)) if len(text) < 60 else []
    if len(found) == 1 and found[0].unit and found[0].start <= 5:
        rest = text[found[0].stop :].strip()
        if not (rest and _SIZE.search(text[: found[0].stop]) and "/" not in text):
            return found[0].value, found[0].decimals, found[0].unit, rest
    if (worded := _WORDED.fullmatch(text)) and (number := parse_number(worded[1])):
        return number.value, number.decimals, unit_of(worded[2]), ""
    if _GARBLED.fullmatch(text) and not (find_financial_years(text) or find_dates(text)):
        return None, 0, "", ""
    return None
