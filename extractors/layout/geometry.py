"""Words and rules on a page, and the lines that words form.

Sideways text is handled in its own frame: the page turned until that text is upright.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

from calc.records.figures import Box

ASCENT, DESCENT = 0.78, 0.22  # of the type size


class Token(NamedTuple):
    """A word, or several, in its own frame."""

    text: str
    left: float
    right: float
    base: float
    size: float
    turn: int = 0  # quarter turns clockwise from upright, as printed
    bold: bool = False
    doubtful: bool = False
    overflow: float = 0.0  # how far it lies below the middle of a cell that clips it from sight

    @property
    def box(self) -> Box:
        return (
            self.left,
            self.base - ASCENT * self.size,
            self.right,
            self.base + DESCENT * self.size,
        )

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def centre(self, turn: int = 0) -> tuple[float, float]:
        """In the frame of text with that turn."""
        x, y = (self.left + self.right) / 2, self.base - 0.3 * self.size - self.overflow
        return (x, y) if turn == self.turn else turn_point(x, y, turn - self.turn)


Line = list[Token]  # left to right
_LEFT, _BASE = itemgetter(1), itemgetter(3)
# From all of its fields, in a third of the time: a long order has 200,000.
token_of: Callable[[tuple[Any, ...]], Token] = partial(tuple.__new__, Token)


def turn_point(x: float, y: float, turn: int) -> tuple[float, float]:
    """From the page into the frame of text with that turn; a negative turn goes back."""
    return ((x, y), (y, -x), (-x, -y), (-y, x))[turn % 4]


def turn_box(box: Box, turn: int) -> Box:
    if not turn:
        return box
    (x0, y0), (x1, y1) = turn_point(box[0], box[1], turn), turn_point(box[2], box[3], turn)
    return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)


def union(boxes: Iterable[Box]) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return min(left), min(top), max(right), max(bottom)


def area(box: Box) -> float:
    return max(0.0, box[2] - box[0]) * max(0.0, box[3] - box[1])


def touches(one: Box, other: Box, slack: float = 0.0) -> bool:
    return (
        one[0] - slack <= other[2]
        and other[0] - slack <= one[2]
        and one[1] - slack <= other[3]
        and other[1] - slack <= one[3]
    )


def holds(box: Box, point: tuple[float, float]) -> bool:
    return box[0] <= point[0] <= box[2] and box[1] <= point[1] <= box[3]


def is_level(rule: Box) -> bool:
    """A rule is a box with no height (level) or no width (upright)."""
    return rule[2] - rule[0] > rule[3] - rule[1]


def lines_of(tokens: Iterable[Token]) -> list[Line]:
    """Tokens of one frame, by baseline from the top."""
    lines: list[Line] = []
    base = size = 0.0
    for token in sorted(tokens, key=_BASE):
        if lines and token.base - base <= 0.38 * (size if size < token.size else token.size):
            lines[-1].append(token)
        else:
            lines.append([token])
            base, size = token.base, token.size
    for line in lines:
        line.sort(key=_LEFT)
    return lines


def merged(tokens: Sequence[Token], separator: str = " ") -> Token:
    """Neighbours on a line as one token."""
    if len(tokens) == 1:
        return tokens[0]
    texts, lefts, rights, bases, sizes, turns, bold, doubtful, _ = zip(*tokens, strict=True)
    at = texts.index(max(texts, key=len))
    place = lefts[0], max(rights), bases[at], sizes[at], turns[at]
    return token_of((separator.join(texts), *place, all(bold), any(doubtful), 0.0))
