"""Reads a text or Markdown conversion of a document. Damaged cells stay as they are."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, product

from extractors.layout.aligned import aligned_tables
from extractors.layout.dump_lines import Line, mended
from extractors.layout.dumps import dumped_tables, is_dump
from extractors.layout.markup import plain
from extractors.layout.model import Block, Cell, Layout, Paragraph, Table
from extractors.layout.typewriter import LINE_PITCH, typed
from extractors.text.numbers import footnote_mark

_LIST_ITEM = re.compile(r"\s*(?:[-+*•➤]\s+)+(?=\S)")
_HEADING = re.compile(r"\s*#{1,6}\s+")
_NUMBERED = re.compile(r"\s*(?:\d{1,3}(?:\.\d{1,2})*\.|\(?[a-z]\)|\([ivx]+\))\s+[A-Z]")
_RULE = re.compile(r"[\s|:+=_*-]*")
# A word processor's text file has a tab after a paragraph's number.
_TABBED_PROSE = re.compile(
    r"[ \t]*(?:[\d.()a-z•-]{1,8}\t+)?(?=[^\t]{100}|[^\t]{40,}[.:]\s*$)[^\t]+"
)
_HTML_TABLE = re.compile(r"<table\b(?:(?!<table\b).)*?</table>", re.IGNORECASE | re.DOTALL)
_WIDE_GAP = re.compile(r"\S {2,}\S")
_SAME_LINE = "\x1e"  # parts rows without changing the numbers of the lines below
_LONGEST_WRAPPED_LINE = 200


def read_conversion(text: str) -> Layout:
    pages = list(_pages(_HTML_TABLE.sub(_as_pipes, text)))
    paged = "\f" in text
    dumped = is_dump(text.splitlines())
    blocks = [
        block
        for number, lines in enumerate(pages, 1)
        for block in (_dumped_blocks if dumped else _blocks)(lines, number if paged else None)
    ]
    return Layout(tuple(blocks), len(pages) if paged else None)


def _pages(text: str) -> Iterator[list[Line]]:
    first = 1
    for page in re.sub(r"\r\n?", "\n", text).rstrip("\n").removesuffix("\f").split("\f"):
        lines = page.split("\n")
        yield [
            Line(number, part)
            for number, line in enumerate(lines, first)
            for part in line.split(_SAME_LINE)
        ]
        first += len(lines) - 1


def _kind(line: Line) -> str:
    if line.text.lstrip().startswith("|"):
        return "pipes"
    return "tabs" if "\t" in line.text and not _TABBED_PROSE.fullmatch(line.text) else "text"


def _kinds(lines: Sequence[Line]) -> list[str]:
    kinds = [_kind(line) for line in lines]
    for index in range(1, len(lines)):
        # A Markdown table need not have outer pipes.
        if kinds[index] == "text" and "|" in lines[index].text:
            if _is_rule(lines[index].text) and "|" in lines[index - 1].text:
                kinds[index - 1] = "pipes"
            if kinds[index - 1] == "pipes":
                kinds[index] = "pipes"
    return kinds


def _blocks(lines: Sequence[Line], page: int | None) -> Iterator[Block]:
    for kind, group in groupby(zip(_kinds(lines), lines, strict=True), lambda pair: pair[0]):
        run = [line for _, line in group]
        if kind == "text":
            yield from _text_blocks(run, page)
            continue
        kept = [line for line in run if not _is_rule(line.text)]
        split = _pipe_cells if kind == "pipes" else lambda text: text.split("\t")
        rows = [[plain(cell) for cell in split(line.text)] for line in kept]
        if any(any(row) for row in rows):
            yield _table(rows, [line.number for line in kept], page)


def _dumped_blocks(lines: Sequence[Line], page: int | None) -> Iterator[Block]:
    done, lines = 0, mended(lines)
    for table in dumped_tables([line.text for line in lines]):
        yield from _paragraphs(lines[done : table.start], page)
        rows = [[plain(cell) for cell in row] for row in table.rows]
        yield _table(rows, [lines[at].number for at in table.lines], page)
        done = table.end
    yield from _paragraphs(lines[done:], page)


def _text_blocks(lines: Sequence[Line], page: int | None) -> Iterator[Block]:
    """Paragraphs, and tables laid out with spaces."""
    printed = [at for at, line in enumerate(lines) if line.text.strip() and not _is_rule(line.text)]
    done = 0
    if any(_WIDE_GAP.search(lines[at].text) for at in printed):
        numbered = ((lines[at].number, lines[at].text) for at in printed)
        for table in aligned_tables(list(typed(numbered))):
            yield from _paragraphs(lines[done : printed[table.lines[0]]], page)
            rows = [[plain(cell.text) for cell in row] for row in table.rows]
            yield _table(rows, [round(base / LINE_PITCH) for base in table.bases], page)
            done = printed[table.lines[-1]] + 1
    yield from _paragraphs(lines[done:], page)


def _as_pipes(table: re.Match[str]) -> str:
    """An HTML table as pipe rows, which start on its first line; `_pages` parts them."""
    rows: list[list[str]] = []
    covered: set[tuple[int, int]] = set()
    for index, row in enumerate(re.split(r"(?i)<tr\b[^<>]*>", table[0])[1:]):
        cells: list[str] = []
        parts = re.split(r"(?i)<t[dh]\b([^<>]*)>", row)[1:]
        for attributes, text in zip(parts[::2], parts[1::2], strict=True):
            while (index, len(cells)) in covered:
                cells.append("")
            down, across = (_span(attributes, way) for way in ("rowspan", "colspan"))
            covered |= set(
                product(range(index, index + down), range(len(cells), len(cells) + across))
            )
            cells.append(" ".join(text.split()).replace("|", "\\|"))
        rows.append(cells)
    piped = _SAME_LINE.join(f"| {' | '.join(cells)} |" for cells in rows)
    breaks = re.sub(r"[^\n\f]", "", table[0])
    return f"{_SAME_LINE}{piped}{_SAME_LINE}{breaks}"


def _span(attributes: str, name: str) -> int:
    found = re.search(rf"(?i){name}\W{{1,3}}([0-9]{{1,2}})", attributes)
    return int(found[1]) if found else 1


def _is_rule(text: str) -> bool:
    return "--" in text and _RULE.fullmatch(text) is not None


def _pipe_cells(text: str) -> list[str]:
    return re.split(r"(?<!\\)\|", re.sub(r"^\||(?<!\\)\|$", "", text.strip()))


def _table(rows: Sequence[Sequence[str]], numbers: Sequence[int], page: int | None) -> Table:
    width = max(map(len, rows))
    padded = ([*row, *[""] * (width - len(row))] for row in rows)
    cells = tuple(tuple(Cell(text, mark=footnote_mark(text)) for text in row) for row in padded)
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
