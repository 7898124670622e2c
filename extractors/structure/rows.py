"""The tree of a table's rows: titles within the table, items, their sub-rows, totals and notes.

A row's serial number tells its level: "a" after "3" falls under it, and "4" ends them both.
Indentation is not used, as a Word file and its PDF must give the same tree.
"""

import re
from typing import NamedTuple

from extractors.structure.cells import SERIAL
from extractors.structure.grid import Branch, Grid, RowKind

_SERIAL = re.compile(
    r"\(?(\d{1,2}(?:\.\d{1,2})*|[A-Za-z]|[ivx]{1,5}|[IVX]{1,5})(?:\)|\.(?!\w)|$|(?<=\.\d) )"
)
# These go on from the row above: "Interest", then "On project loans".
_DEPENDENT = re.compile(r"[-–•*] ?[A-Za-z]|(?:on|for|from|towards|(?:out )?of which)\b", re.I)
_NOTE = re.compile(r"[*#†‡]|\(?(?:note|source)s?\b", re.I)
_PLAIN = ""  # the style of a row without a serial number


class _Open(NamedTuple):
    """A row that those below may still fall under."""

    at: int
    style: str
    is_title: bool
    serial: str


def row_tree(grid: Grid, total: re.Pattern[str]) -> list[Branch]:
    """`total` finds the words that make a row a total."""
    tree: list[Branch] = []
    above: list[_Open] = []
    for at in range(len(grid.rows)):
        texts = [text for text in grid.rows[at].texts[: len(grid.label_columns)] if text]
        kind = _kind(grid, at, " ".join(texts), total)
        if kind in ("note", "blank"):
            tree.append(Branch(kind, None))
            continue
        serial, style = _style(texts, above)
        if kind == "total" and style == _PLAIN:
            closed = _closed(above)
            tree.append(Branch(kind, above[closed].at if closed is not None else None))
            del above[closed or 0 :]
            continue
        del above[_level(above, style, kind == "title") :]
        tree.append(Branch(kind, above[-1].at if above else None))
        if kind != "total":
            above.append(_Open(at, style, kind == "title", serial))
    return tree


def _kind(grid: Grid, at: int, label: str, total: re.Pattern[str]) -> RowKind:
    row = grid.rows[at]
    if any(row.numbers[column] for column in grid.value_columns):
        return "total" if total.search(label) else "item"
    words = " ".join(filter(None, row.texts))
    if not words:
        return "blank"
    if _NOTE.match(words):
        return "note"
    # An item whose amounts are left blank still has its unit, or words in their place.
    cells = [text for text in row.texts if text and not SERIAL.fullmatch(text)]
    return "item" if label and len(cells) > 1 else "title"


def _style(texts: list[str], above: list[_Open]) -> tuple[str, str]:
    """A row's serial number, and the series that it is of."""
    found = _SERIAL.match(texts[0]) if texts else None
    if not found:
        return "", "dependent" if texts and _DEPENDENT.match(texts[0]) else _PLAIN
    serial = found[1]
    if serial[0].isdigit():
        return serial, "1" + ".1" * serial.count(".")
    follows_letter = len(serial) == 1 and any(row.serial == chr(ord(serial) - 1) for row in above)
    style = "i" if set(serial.lower()) <= set("ivx") and not follows_letter else "a"
    return serial, style.upper() if serial.isupper() else style


def _level(above: list[_Open], style: str, is_title: bool) -> int:
    """How many of the open rows a new row falls under."""
    if style != _PLAIN:
        same = (level for level, row in enumerate(above) if row.style == style)
        # Numbered rows do not fall under a plain item, but "of which" does.
        under_last = style == "dependent" or (above and (above[-1].is_title or above[-1].style))
        return next(same, len(above) if under_last else max(len(above) - 1, 0))
    if is_title:
        plain = (level for level, row in enumerate(above) if row.style == _PLAIN)
        return next(plain, len(above) if above and above[-1].is_title else 0)
    if not above or above[-1].is_title:
        return len(above)
    if above[-1].style == "dependent":  # the list that went on from its title has ended
        return max(len(above) - 2, 0)
    # A row without a number, among numbered ones, is a part of the one before it.
    return len(above) - (above[-1].style == _PLAIN)


def _closed(above: list[_Open]) -> int | None:
    """The level of the title that a total closes."""
    return next((level for level in reversed(range(len(above))) if above[level].is_title), None)
