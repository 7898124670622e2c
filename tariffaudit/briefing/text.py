"""A brief for the terminal."""

import textwrap
from collections.abc import Iterator

from tariffaudit.briefing.model import Bar, Brief, Section, Table
from tariffaudit.explain import words
from tariffaudit.terminal.text import plain

_LONGEST_LABEL = 60
_BAR = 30  # characters
_FILLS = {"total": "#", "cut": "-", "rise": "+"}


def as_text(brief: Brief, width: int) -> str:
    lines = [*textwrap.wrap(plain(brief.title), width), *textwrap.wrap(plain(brief.about), width)]
    for section in brief.sections:
        lines += ["", plain(section.heading), *(f"  {e}" for e in _section(section, width - 2))]
    return "\n".join(line.rstrip() for line in lines)


def _section(section: Section, width: int) -> Iterator[str]:
    for entry in section.sentences:
        text = words.formal(plain(entry.text)).replace("Rs ", "Rs\N{NO-BREAK SPACE}")
        for line in textwrap.wrap(text, width, subsequent_indent="  "):
            yield line.replace("\N{NO-BREAK SPACE}", " ")
    if section.table:
        yield from _table(section.table)
    if section.bridge:
        yield ""
        rows = [[_short(bar.label), bar.amount, _drawn(bar)] for bar in section.bridge]
        yield from _aligned(rows)


def _table(table: Table) -> Iterator[str]:
    """A long label is wrapped, as a generic order's cases may differ only in their last words."""
    rows = [list(table.headings)]
    for label, *cells in table.rows:
        *above, last = textwrap.wrap(plain(label.text), _LONGEST_LABEL, subsequent_indent="  ") or [
            ""
        ]
        rows += [[line, *[""] * len(cells)] for line in above]
        rows.append([last, *(plain(cell.text) for cell in cells)])
    return _aligned(rows)


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        numbers = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
        yield "  ".join((label.ljust(widths[0]), *numbers))


def _short(label: str) -> str:
    label = plain(label)
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"


def _drawn(bar: Bar) -> str:
    start = min(round(bar.start * _BAR), _BAR - 1)
    return (" " * start + _FILLS[bar.kind] * max(round(bar.end * _BAR) - start, 1)).ljust(_BAR)
