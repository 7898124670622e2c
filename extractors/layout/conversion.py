"""Reads a text or Markdown conversion of a document. Damaged cells stay as they are."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from extractors.layout.markup import plain
from extractors.layout.model import Block, Cell, Layout, Paragraph, Table

_LIST_ITEM = re.compile(r"\s*(?:[-+*•➤]\s+)+(?=\S)")
_HEADING = re.compile(r"\s*#{1,6}\s+")
_NUMBERED = re.compile(r"\s*(?:\d{1,3}(?:\.\d{1,2})*\.|\(?[a-z]\)|\([ivx]+\))\s+[A-Z]")
_RULE = re.compile(r"[\s|:+=_*-]*")
_LONGEST_WRAPPED_LINE = 200


class Line(NamedTuple):
    number: int
    text: str


def read_conversion(text: str) -> Layout:
    pages = list(_pages(text))
    paged = "\f" in text
    blocks = [
        block
        for number, lines in enumerate(pages, 1)
        for block in _blocks(lines, number if paged else None)
    ]
    return Layout(tuple(blocks), len(pages) if paged else None)


def _pages(text: str) -> Iterator[list[Line]]:
    first = 1
    for page in re.sub(r"\r\n?", "\n", text).rstrip("\n").removesuffix("\f").split("\f"):
        lines = page.split("\n")
        yield [Line(number, line) for number, line in enumerate(lines, first)]
        first += len(lines) - 1


def _kind(line: Line) -> str:
    if line.text.lstrip().startswith("|"):
        return "pipes"
    return "tabs" if "\t" in line.text else "text"


def _blocks(lines: Sequence[Line], page: int | None) -> Iterator[Block]:
    for kind, group in groupby(lines, _kind):
        run = list(group)
        if kind == "text":
            yield from _paragraphs(run, page)
            continue
        kept = [line for line in run if not _is_rule(line.text)]
        split = _pipe_cells if kind == "pipes" else lambda text: text.split("\t")
        rows = [[plain(cell) for cell in split(line.text)] for line in kept]
        if any(any(row) for row in rows):
            yield _table(rows, [line.number for line in kept], page)


def _is_rule(text: str) -> bool:
    return "--" in text and _RULE.fullmatch(text) is not None


def _pipe_cells(text: str) -> list[str]:
    return re.split(r"(?<!\\)\|", re.sub(r"^\||(?<!\\)\|$", "", text.strip()))


def _table(rows: Sequence[Sequence[str]], numbers: Sequence[int], page: int | None) -> Table:
    width = max(map(len, rows))
    cells = tuple(tuple(map(Cell, [*row, *[""] * (width - len(row))])) for row in rows)
    return Table(page, cells, "conversion", line=numbers[0], row_lines=tuple(numbers))


def _paragraphs(lines: Sequence[Line], page: int | None) -> Iterator[Paragraph]:
    groups: list[list[Line]] = [[]]
    for line in lines:
        blank = not line.text.strip() or _is_rule(line.text)
        if blank or (groups[-1] and _breaks(groups[-1][-1].text, line.text)):
            groups.append([])
        if not blank:
            groups[-1].append(line)
    for group in filter(None, groups):
        first, *rest = (line.text for line in group)
        opening = _LIST_ITEM.match(first) or _HEADING.match(first)
        text = plain(" ".join([first[opening.end() :] if opening else first, *rest]))
        if text:
            yield Paragraph(page, text, "conversion", line=group[0].number)


def _breaks(before: str, line: str) -> bool:
    """Whether `line` starts a paragraph though no blank line comes before it."""
    if _LIST_ITEM.match(line) or _HEADING.match(line) or _HEADING.match(before):
        return True
    ended = before.rstrip().endswith((".", ":", ";"))
    return ended and (len(before) > _LONGEST_WRAPPED_LINE or bool(_NUMBERED.match(line)))
