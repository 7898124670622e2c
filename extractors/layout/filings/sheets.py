"""The cells of a workbook as they are shown, with the results last saved for its formulas."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from extractors.layout.filings.number_format import shown
from extractors.layout.markup import raised
from extractors.tabular.stored import Slot, Stored, StoredSheet

UNWORKED = "#N/A"  # for a formula that was saved without a result


class Sheet(NamedTuple):
    name: str
    texts: dict[Slot, str]  # of the cells that show something
    merged: dict[Slot, Slot]  # from the first cell of a merged range to its last
    struck: list[Slot]  # the cells whose text, or a part of it, is struck out


def shown_sheet(stored: StoredSheet) -> Sheet:
    """The sheet less what is struck out, and what a merged cell covers."""
    covered = set(_covered(stored))
    cells = {slot: cell for slot, cell in stored.cells.items() if slot not in covered}
    texts = {slot: text for slot, cell in cells.items() if (text := " ".join(_text(cell).split()))}
    struck = [slot for slot, cell in cells.items() if _is_struck(cell)]
    return Sheet(stored.name, texts, stored.merged, struck)


def _covered(sheet: StoredSheet) -> Iterator[Slot]:
    """A merged range shows only its first cell, but the others may keep their old values."""
    slots = sorted(sheet.cells) if sheet.merged else []
    for first, last in sheet.merged.items():
        for slot in slots[bisect_left(slots, first) : bisect_right(slots, last)]:
            if first[1] <= slot[1] <= last[1] and slot != first:
                yield slot


def _is_struck(cell: Stored) -> bool:
    return (
        any(run.struck and run.text.strip() for run in cell.runs)
        if cell.runs
        else cell.style.struck
    )


def _text(cell: Stored) -> str:
    if cell.runs:
        kept = (run for run in cell.runs if not run.struck)
        return "".join(raised(run.text.strip()) if run.raised else run.text for run in kept)
    if cell.style.struck:
        return ""
    return UNWORKED if cell.unworked else shown(cell.value, cell.style.code)
