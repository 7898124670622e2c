"""The order's own paragraph numbers and headings."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from extractors.layout.model import Block, Paragraph

_NUMBER = re.compile(r"(\d{1,3}(?:\.\d{1,3}){0,3})(?:\.? +|\.)(?=[A-Z“\"(])")
_NO_HEADING = re.compile(r"^\W*(?:table\b|rs\b|in\b|note|sd/)|[.:;,”]-?$|\d\.\d\d", re.I)
_RUN_IN_HEADING = re.compile(r"([A-Z][^.:]{3,70}):")
_ANNEXURE = re.compile(
    r"(?i:(annexure|appendix))[\s:–-]*(\d{1,2}(?:\.\d\d?)? ?[A-Z]?|[IVX]{1,5}|[A-Z])\b"
)
_CHAPTER = re.compile(r"(?i:chapter|annexure|appendix)\b|[A-Z]\d{1,2}: ")
_UNNUMBERED = 5  # a depth
_LONGEST_HEADING = 100
_BEST_STEP = 1.0
_LOOK_BACK = 60  # numbered lines: a quoted regulation or a list may stand between two paragraphs


class Section(NamedTuple):
    paragraph: str  # "para 5.3" or "Annexure 2"
    heading: str
    trail: tuple[str, ...] = ()  # the headings above it, outermost first
    is_numbered: bool = False  # whether this very block bears the paragraph's number


def sections(blocks: Sequence[Block]) -> list[Section]:
    """For each block, the numbered paragraph and the heading under which it stands."""
    numbers = _own_numbers(blocks)
    found, paragraph, heading = [], "", ""
    trail: list[tuple[int, str]] = []
    # The headings in capitals just before paragraph 3.1 are the title of chapter 3.
    chapter, titles = "", list[str]()
    for at, block in enumerate(blocks):
        if isinstance(block, Paragraph):
            text = block.text
            if at in numbers:
                paragraph, text = f"para {numbers[at][1]}", text[numbers[at].end() :]
                ended = range(numbers[at][1].count(".") + 1, _UNNUMBERED)  # 5.4 ends 5.3 and 5.3.1
                trail = [each for each in trail if each[0] not in ended]
                first, is_dotted, _ = numbers[at][1].partition(".")
                if is_dotted and first != chapter:
                    trail = [(0, text) for text in titles[-2:]]
                chapter, titles = first, []
            elif len(text) <= _LONGEST_HEADING and (annexure := _ANNEXURE.match(text)):
                paragraph = f"{annexure[1].title()} {annexure[2].strip()}"
            before = blocks[at - 1] if at else None
            is_caption = isinstance(before, Paragraph) and before.text.lower().startswith("table")
            if _is_heading(text) and not is_caption:
                heading = text
                titles += [text] if at not in numbers and _is_title(text) else []
                trail = _under(trail, _depth(text, numbers.get(at)), heading)
            elif at in numbers and (run_in := _RUN_IN_HEADING.match(text)):
                heading = run_in[1]
                trail = _under(trail, _depth(text, numbers[at]), heading)
        found.append(Section(paragraph, heading, tuple(text for _, text in trail), at in numbers))
    return found


def _depth(heading: str, number: re.Match[str] | None) -> int:
    """0 for a chapter, 2 for "5.3"; a heading without a number is below all that have one."""
    if _CHAPTER.match(heading):
        return 0
    return number[1].count(".") + 1 if number else _UNNUMBERED + (not heading.isupper())


def _is_title(heading: str) -> bool:
    return heading.isupper() or bool(_CHAPTER.match(heading))


def _under(trail: list[tuple[int, str]], depth: int, heading: str) -> list[tuple[int, str]]:
    return [*(each for each in trail if each[0] < depth), (depth, heading)]


def _is_heading(text: str) -> bool:
    return 6 < len(text) <= _LONGEST_HEADING and text[0].isupper() and not _NO_HEADING.search(text)


def _own_numbers(blocks: Sequence[Block]) -> dict[int, re.Match[str]]:
    """The longest run of numbers that follow one another. Lists and quotations fall outside it."""
    matches = [
        (at, found)
        for at, block in enumerate(blocks)
        if isinstance(block, Paragraph) and (found := _NUMBER.match(block.text))
    ]
    keys = [tuple(map(int, found[1].split("."))) for _, found in matches]
    best: list[tuple[float, int]] = []  # the worth of the best run to each, and its last but one
    for i, key in enumerate(keys):
        earlier = range(max(0, i - _LOOK_BACK), i)
        top = 0.0, -1
        for j in reversed(earlier):
            if best[j][0] + _BEST_STEP >= top[0]:
                top = max(top, (best[j][0] + _step(keys[j], key), j))
        best.append(top)
    chosen = {}
    i = max(range(len(best)), key=lambda i: best[i][0], default=-1)
    while i >= 0:
        chosen[matches[i][0]] = matches[i][1]
        i = best[i][1]
    return chosen


def _step(before: tuple[int, ...], after: tuple[int, ...]) -> float:
    if after <= before:
        return -6.0
    jump = after[-1]
    for a, b in zip(before, after, strict=False):
        if a != b:
            jump = b - a
            break
    return _BEST_STEP if jump == 1 else 0.5 if jump <= 3 else -2.0
