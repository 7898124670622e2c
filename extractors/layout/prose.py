"""Joins a page's lines of prose into paragraphs."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from extractors.layout.cells import CAPTION, runs_on
from extractors.layout.geometry import Token
from extractors.layout.model import Block, Paragraph, Table, Words
from extractors.layout.page import Page, ProseLine

NUMBERED = re.compile(
    r"[“\"‘]?(?:(?:\d{1,3}(?:\.\d{1,3})*\.|\d{1,2}(?:\.\d{1,3})+)\s+[A-Z(“\"]"
    r"|\(?(?:[a-zA-Z]|[ivx]{1,4}|\d{1,2})\)[\sA-Z]|(?:[a-z]|[ivx]{1,4})\.\s|[•➢➤▪●])"
)
_ABBREVIATION = re.compile(r"\b(?:Rs|Nos?|i\.e|viz|w\.e\.f|dt|Sr|M/s|Ltd|Cr|p\.a|vs)\.$", re.I)


class _Measure(NamedTuple):
    """How a page's prose is set."""

    left: float
    right: float
    leading: float  # in type sizes


def ends_sentence(text: str) -> bool:
    tail = text[-12:].rstrip("”\"’')")
    return tail.endswith((".", ":", ";", "?", ":-", ":–")) and not _ABBREVIATION.search(tail)


def blocks_of(page: Page) -> Iterator[Block]:
    lines = [item.whole for item in page.items if isinstance(item, ProseLine)]
    leading = _widest_leading(lines)
    for turn, group in groupby(
        page.items, lambda i: None if isinstance(i, Table) else i.whole.turn
    ):
        items = list(group)
        yield from (item for item in items if isinstance(item, Table))
        if turn is not None:
            left = min(line.left for line in lines if line.turn == turn)
            right = max(line.right for line in lines if line.turn == turn)
            run = [item for item in items if isinstance(item, ProseLine)]
            measure = _Measure(left, right, leading)
            starts = [at for at in range(1, len(run)) if _starts(run, at, measure)]
            for start, end in pairwise([0, *starts, len(run)]):
                yield _paragraph(page, run[start:end])


def _widest_leading(lines: Sequence[Token]) -> float:
    """Judged from the lines that plainly go on with a sentence."""
    steps = [
        (line.base - above.base) / line.size
        for above, line in pairwise(lines)
        if line.text[:2].isalpha() and line.text[:2].islower() and not ends_sentence(above.text)
    ]
    return max((step for step in steps if 0.9 < step < 3), default=1.4)


def _starts(run: Sequence[ProseLine], at: int, measure: _Measure) -> bool:
    """Whether line `at` starts a paragraph."""
    left, right, leading = measure
    above, line = run[at - 1].whole, run[at].whole
    step = line.base - above.base
    if step > 3.0 * line.size:
        return True
    ended = ends_sentence(above.text)
    if NUMBERED.match(line.text) and (ended or above.text.endswith(("; and", "; or"))):
        return True
    goes_on = not ended and runs_on(above.text, line.text)
    if goes_on and above.bold == line.bold:
        return False
    near = [item.whole for item in run[max(at - 3, 0) : at + 2]]
    # A quotation has margins of its own.
    wide = above.right - above.left > 0.55 * (right - left)
    room = (max(other.right for other in near) if wide else right) - above.right
    short = room > run[at].first_word + 1.5 * line.size or above.right - above.left < 12 * line.size
    short = short or right - above.right > run[at].first_word + 0.2 * (right - left)
    if goes_on and not short:
        return False
    if short or step > 1.2 * leading * line.size or not 0.85 < line.size / above.size < 1.18:
        return True
    if above.bold != line.bold and (ended or above.bold):
        return ended or not _in_mid_sentence(run, at - 1)
    if ended and CAPTION.match(line.text):
        return True
    steps = [b.base - a.base for a, b in pairwise(near) if b.base - a.base > 0.9 * line.size]
    return step > min(steps, default=step) * (1.15 if ended else 1.45)


def _in_mid_sentence(run: Sequence[ProseLine], at: int) -> bool:
    return at > 0 and not ends_sentence(run[at - 1].whole.text) and run[at].whole.text[0].islower()


def _paragraph(page: Page, lines: Sequence[ProseLine]) -> Paragraph:
    texts = [line.whole.text for line in lines]
    # FY 2019- / 20 is one word.
    parts = [
        text if after[:1].isdigit() and re.search(r"\d[-–]$", text[-2:]) else text + " "
        for text, after in pairwise([*texts, ""])
    ]
    offsets = accumulate(map(len, parts), initial=0)
    words = Words.joined(zip(offsets, (line.words for line in lines), strict=False))
    return Paragraph(page.number, "".join(parts).rstrip(), page.method, words)
