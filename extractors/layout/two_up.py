"""Finds the fold of a sheet on which two pages are printed side by side."""

import re
from collections import Counter
from collections.abc import Sequence

from calc.records.figures import Box
from extractors.layout.geometry import Token, lines_of, turn_box

_GUTTER = 0.015  # of the sheet's width, on either side of its middle
_LEAST_WORDS = 15  # on each page
_WORD = re.compile(r"[^\W\d]{3}")

Half = tuple[Sequence[Token], Sequence[Box]]  # the words and the rules of one page


def halves(words: Sequence[Token], rules: Sequence[Box], size: tuple[float, float]) -> list[Half]:
    """The two pages of a sheet in reading order, or the sheet alone if it is one page."""
    whole: list[Half] = [(words, rules)]
    if len(words) < 2 * _LEAST_WORDS:
        return whole
    turn = Counter(word.turn for word in words[::10]).most_common(1)[0][0]
    left, top, right, bottom = turn_box((0, 0, *size), turn)
    if right - left < 1.2 * (bottom - top):
        return whole
    fold, gutter = (left + right) / 2, _GUTTER * (right - left)

    def side(box: Box) -> int:
        """-1 for the left page, 1 for the right, and 0 for a box that reaches the gutter."""
        return -1 if box[2] < fold - gutter else int(box[0] > fold + gutter)

    of_words = [side(turn_box(word.box, turn - word.turn)) for word in words]
    turned = [turn_box(rule, turn) for rule in rules]
    # A frame round each page may reach the fold, but only a table's rule goes across it.
    if 0 in of_words or any(box[0] < fold - gutter and fold + gutter < box[2] for box in turned):
        return whole
    of_rules = list(map(side, turned))
    pages: list[Half] = [
        (
            [word for word, at in zip(words, of_words, strict=True) if at == wanted],
            [rule for rule, at in zip(rules, of_rules, strict=True) if at == wanted],
        )
        for wanted in (-1, 1)
    ]
    return pages if all(_stands_alone(own) for own, _ in pages) else whole


def _stands_alone(words: Sequence[Token]) -> bool:
    """Whether most lines have words. The right half of a wide table has only numbers."""
    lines = lines_of(words)
    worded = sum(any(_WORD.search(word.text) for word in line[:2]) for line in lines)
    return len(words) >= _LEAST_WORDS and 2 * worded > len(lines)
