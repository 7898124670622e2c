"""Tables in a raw text dump, where a row is a line of words and figures and no columns line up.

A row's figures are placed only by their count, under a heading of years or as a label's one
value. Other rows of figures are kept whole, as a table of one column that no reader takes.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from extractors.text.dates import is_bare_period
from extractors.text.numbers import parse_number
from extractors.text.units import is_unit

_TIGHT_FIGURES = re.compile(r"\d\.\d+%? -?\d[\d,]*\.\d+%? +-?\d[\d,]*\.\d")
_LAID_OUT = re.compile(r"\S {8,}\S|\t|^\s*\|")
_FEWEST_TIGHT_ROWS = 3
_FEWEST_ROWS = 3  # of a list of single values; fewer may be lines of prose that end in a number
_FEWEST_YEARS = 5
_LONGEST_LABEL = 16  # words
_MOST_WRAPS = 8  # words of a label on the lines before its one figure
_NEARBY = 6  # lines between two rows of several figures in one table
_SENTENCE = re.compile(r"(?<!incl)(?<=[a-z]{3}) ?[.:;”]$|\b(?:is|are|was|shall|has|have)\b")
_SIDE_BY_SIDE = re.compile(r"\d\.\d\d+%? +-?\d[\d,]*\.\d\d")
_AMOUNT = re.compile(r"\d%|\d\.\d")
# A number after these words is a part of the label or the sentence, which goes on below.
_UNFINISHED = re.compile(r"(?:\b(?:to|of|at|as|for|than|after|[Bb]elow|[Aa]bove|Rs\.?)|\([^)]*)$")


class DumpedTable(NamedTuple):
    start: int  # of the lines that it takes the place of
    end: int
    rows: list[list[str]]
    lines: list[int]  # on which each row's figures stand


class _Row(NamedTuple):
    start: int  # the line on which its label begins
    at: int
    label: str
    unit: str
    values: list[str]

    @property
    def is_heading(self) -> bool:
        counted = [str(year) for year in range(1, len(self.values) + 1)]
        is_count = self.values == counted and len(counted) >= _FEWEST_YEARS
        return is_count or (len(self.values) > 1 and all(map(_is_year, self.values)))


def is_dump(lines: Sequence[str]) -> bool:
    """Whether a text has rows of figures, and next to nothing that is laid out in columns."""
    tight = sum(bool(_TIGHT_FIGURES.search(line)) for line in lines)
    return tight >= _FEWEST_TIGHT_ROWS and tight > 4 * sum(bool(_LAID_OUT.search(t)) for t in lines)


def dumped_tables(lines: Sequence[str]) -> Iterator[DumpedTable]:
    runs = list(_runs(lines))
    wide = [run for run in runs if len(run[0].values) != 1]
    cut_short = {run[0].at for run, following in pairwise(wide) if _is_cut_short(run, following)}
    for run in runs:
        if len(run[0].values) == 1:
            if len(run) < _FEWEST_ROWS and not all(map(_is_result, run)):
                continue
            rows = _cells(run)
        elif run[0].is_heading and run[0].at not in cut_short:
            rows = _cells(run)
        else:
            rows = [[" ".join(lines[row.start : row.at + 1])] for row in run]
        yield DumpedTable(run[0].start, run[-1].at + 1, rows, [row.at for row in run])


def _is_cut_short(run: list[_Row], following: list[_Row]) -> bool:
    """Whether a table goes on in rows that do not fit it. A part would not add up."""
    return not following[0].is_heading and following[0].at - run[-1].at <= _NEARBY


def _is_result(row: _Row) -> bool:
    return bool(row.unit) and row.label[:1].isupper()


def _cells(run: list[_Row]) -> list[list[str]]:
    width = max(len(row.values) for row in run)
    return [[row.label, row.unit, *[""] * (width - len(row.values)), *row.values] for row in run]


def _runs(lines: Sequence[str]) -> Iterator[list[_Row]]:
    """Rows that follow one another and have a like number of figures."""
    run: list[_Row] = []
    for at, line in enumerate(lines):
        if (row := _row(at, line)) is None:
            continue
        between = " ".join(lines[run[-1].at + 1 : at]).split() if run else []
        if run and _goes_on(run, row, between):
            label = " ".join([*between, row.label]).strip()
            run.append(row._replace(start=run[-1].at + 1, label=label))
            continue
        if run:
            yield run
        run = [row]
    if run:
        yield run


def _goes_on(run: list[_Row], row: _Row, between: list[str]) -> bool:
    extra = len(row.values) - len(run[0].values)
    # A schedule's row may begin with its levelised value, which has no year over it.
    fits = extra == 0 or (extra == 1 and run[0].is_heading and run[0].values[0] == "1")
    text = " ".join(between)
    is_near = row.at - run[-1].at <= _NEARBY if row.values[1:] else len(between) <= _MOST_WRAPS
    is_wrap = is_near and not (_SENTENCE.search(text) or _AMOUNT.search(text))
    return fits and is_wrap and not row.is_heading


def _row(at: int, line: str) -> _Row | None:
    words = line.split()
    unit = _take_unit(words)
    values: list[str] = []
    while words and (words[-1] in "-–" or parse_number(words[-1]) or _is_year(words[-1])):
        values.insert(0, words.pop())
    if len(values) == 2 and values[0].isdigit() and not values[1].isdigit():
        words.append(values.pop(0))
    if len(words) < 2 or not parse_number(words[-2]):  # "Below 5 MW" is a label
        unit = unit or _take_unit(words)
    row = _Row(at, at, " ".join(words), unit, values)
    if _SIDE_BY_SIDE.search(row.label):
        return _Row(at, at, line, "", [])  # its figures stand among words
    if _SIDE_BY_SIDE.search(" ".join(values)):
        return row
    if not (words or unit) or len(words) > _LONGEST_LABEL or _SENTENCE.search(row.label):
        return None
    if len(values) == 1:
        is_words = _UNFINISHED.search(row.label) or _is_year(values[0])
        return None if is_words or line.rstrip().endswith(".") else row
    has_amounts = len(values) >= _FEWEST_YEARS or sum(bool(_AMOUNT.search(v)) for v in values) > 1
    return row if has_amounts or row.is_heading else None


def _take_unit(words: list[str]) -> str:
    """Takes a unit of one or two words, such as "Rs. Lakh", off the end."""
    for size in (2, 1):
        unit = " ".join(words[-size:])
        is_word = unit.casefold() in ("year", "month", "day")  # "repaid during the year"
        if (
            is_unit(unit)
            and not is_word
            and (size == 1 or words[-size:][0].casefold().startswith(("rs", "₹")))
        ):
            del words[-size:]
            return unit
    return ""


def _is_year(word: str) -> bool:
    return "-" in word and is_bare_period(word)
