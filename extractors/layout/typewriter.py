"""Lines of plain text as a typewriter sets them, so that their tables can be found by position."""

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile

from extractors.layout.geometry import Token
from extractors.text.dates import FINANCIAL_YEAR

LINE_PITCH = 1.2
_LETTER = 0.6
_MOST_LINES_BETWEEN = 5  # of a wrapped label, between two rows of amounts
_LEASTFINANCIAL_YEARS = 3

_AMOUNT = r"-?\d[\d,]*\.\d+%?"
_ONE = rf"(?:{FINANCIAL_YEAR}|{_AMOUNT})(?!\S)"
# Two spaces part cells, so `32 15` stays damaged. One space parts only years or whole amounts.
_CELL = re.compile(rf"{_ONE}(?= {_ONE}|  | ?$)|\S+(?: (?!{_ONE} {_ONE})\S+)*")
_VALUE = re.compile(r"\(?-?\d[\d,]*(?:\.\d+)?%?\)?|-")


def typed(lines: Iterable[tuple[int, str]]) -> Iterator[list[Token]]:
    """The cells of each numbered line.

    A text dump shifts a crowded row sideways. So a row that ends with one value for each year of
    its heading is set under those years.
    """
    years: list[Token] = []
    since = 0
    for number, text in lines:
        cells = [
            Token(part[0], part.start() * _LETTER, part.end() * _LETTER, number * LINE_PITCH, 1.0)
            for part in _CELL.finditer(text.expandtabs())
        ]
        heading = [cell for cell in cells[::-1] if re.fullmatch(FINANCIAL_YEAR, cell.text)][::-1]
        values = list(takewhile(lambda cell: _VALUE.fullmatch(cell.text), cells[::-1]))
        since = 0 if values or heading else since + 1
        if len(heading) >= _LEASTFINANCIAL_YEARS or since > _MOST_LINES_BETWEEN:
            years = heading if heading in (cells, cells[1:]) else []
            cells = _under(years, cells) if years else cells
        elif years and len(values) == len(years):
            cells = _under(years, cells)
        elif years and len(values) == len(years) - 1 < len(cells):
            cells = _with_amount_from_label(years, cells)
        yield cells


def _under(years: list[Token], cells: list[Token]) -> list[Token]:
    """A row with its last cells in the years' places, and a clear gap before each of them."""
    labels, values = cells[: -len(years)], cells[-len(years) :]
    if labels and labels[-1].left < (edge := years[0].left - _LETTER) < labels[-1].right:
        labels[-1] = labels[-1]._replace(right=edge)
    places = zip(values, years, strict=True)
    return labels + [v._replace(left=year.left + _LETTER, right=year.right) for v, year in places]


def _with_amount_from_label(years: list[Token], cells: list[Token]) -> list[Token]:
    """A long label may come within one space of the first year's amount."""
    *before, label = cells[: 1 - len(years)]
    words, _, last = label.text.rpartition(" ")
    if not (words and re.fullmatch(_AMOUNT, last) and label.right > years[0].left):
        return cells
    parted = [label._replace(text=words), label._replace(text=last)]
    return _under(years, [*before, *parted, *cells[1 - len(years) :]])
