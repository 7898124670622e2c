"""Names the pages that we could not audit, so that silence never reads as approval."""

import re
from collections import defaultdict
from collections.abc import Iterator

from calc.figures import Gap
from extractors.layout.model import Block, Paragraph, Table
from extractors.orders.amounts.grid import GARBLED, Grid, grids
from extractors.orders.document import Document
from extractors.orders.identity import any_of

_SCANNED = "the page is a scan and was not read; pip install '.[ocr]' in the checkout adds OCR"
_PICTURE = "a large picture on the page was not read, and may hold a table"
_LEAST_NUMBERS = 3
# A table this full of numbers is worth a mention, whatever its labels say.
_MANY_NUMBERS = 100
# A table counts as understood once this share of its numbers has gone into checks.
_UNDERSTOOD_SHARE = 0.2
_LONGEST_NAME = 80
_FIGURE = re.compile(r"(?<![\d.])\d[\d,]*\.\d+(?![\d.]\d)")
_WORD = re.compile("[A-Za-z]{3}")
_ARITHMETIC = re.compile(r"\d%? ?[+*×x/] ?(?:Rs\.? ?)?\d[\d,.]*%?\)? ?= ?(?:Rs\.? ?)?\d")

Place = tuple[int | None, int | None]  # a page, or a line in a conversion without pages


def read(document: Document) -> None:
    layout = document.layout
    document.gaps += [Gap(page, "scanned", _SCANNED) for page in layout.unread_pages]
    # A cover's picture is an emblem; later ones may be tables pasted in.
    document.gaps += [Gap(page, "picture", _PICTURE) for page in layout.picture_pages if page > 1]
    reported = {(gap.page, gap.line) for gap in document.gaps if gap.kind == "not understood"}
    found: dict[Place, list[str]] = defaultdict(list)
    unchecked: list[tuple[Block, str]] = [*_tables(document), *_paragraphs(document)]
    for block, what in unchecked:
        found[block.page, None if block.page else block.line].append(what)
    for (page, line), items in sorted(
        found.items(), key=lambda item: item[0][0] or item[0][1] or 0
    ):
        if (page, line) not in reported:
            detail = f"not checked: {'; '.join(dict.fromkeys(items))}"
            document.gaps.append(Gap(page, "not understood", detail, line))


def _tables(document: Document) -> Iterator[tuple[Table, str]]:
    results = any_of(document.vocabulary.phrases("calculation").get("table", ()))
    for grid in grids(document.layout.blocks):
        cells = [
            (row, column)
            for row in grid.rows
            for column in grid.value_columns
            if (number := row.numbers[column]) and (number.value or number is GARBLED)
        ]
        taken = sum(document.taken(row.table, row.at, column) for row, column in cells)
        if len(cells) < _LEAST_NUMBERS or taken >= _UNDERSTOOD_SHARE * len(cells):
            continue
        # A result needs other rows to follow from.
        rows = grid.rows if len({id(row) for row, _ in cells}) >= _LEAST_NUMBERS else []
        labels = [text for row in rows for text in row.texts if len(text) > 2]
        words = " | ".join([*labels, *(text for row in grid.header for text in row)])
        if len(cells) >= _MANY_NUMBERS or results.search(words):
            what = _named(grid) if not taken else f"most of {_named(grid)}"
            yield from (
                (table, what) for table in {id(r.table): r.table for r, _ in cells}.values()
            )


def _named(grid: Grid) -> str:
    if grid.title:
        return grid.title
    label = next((text for row in grid.rows for text in row.texts if _WORD.search(text)), "")
    return f"a table that begins “{label[:_LONGEST_NAME]}”" if label else "a table"


def _paragraphs(document: Document) -> Iterator[tuple[Paragraph, str]]:
    works_out = any_of(document.vocabulary.phrases("calculation").get("prose", ()))
    for block in document.layout.blocks:
        if not isinstance(block, Paragraph) or id(block) in document.understood:
            continue
        if len(_FIGURE.findall(block.text)) < _LEAST_NUMBERS:
            continue
        words = block.text.split()
        if 2 * sum(bool(_FIGURE.search(word)) for word in words) > len(words) >= 2 * _LEAST_NUMBERS:
            yield block, "figures that could not be read as a table"
        elif _ARITHMETIC.search(block.text) or works_out.search(block.text):
            yield block, "a calculation in the text"
