"""Text that the text layer still holds, though it is struck out or painted over."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray

from calc.records.figures import Box
from extractors.layout import native
from extractors.layout.cells import is_number
from extractors.layout.drawing import Drawing
from extractors.layout.geometry import Token, is_level, touches, turn_box
from extractors.layout.pieces import Pieces

# The heights above the baseline, in type sizes, at which a line runs through the letters.
_LOWEST_STROKE, _HIGHEST_STROKE = 0.17, 0.5
_OVERSHOOT = 1.5  # type sizes by which a line may outrun the words that it strikes
_SCALE = 2.0  # pixels to the point
_MOST_PIXELS = 4000  # along a side
_MOST_PAIRS = 4_000_000  # of words and shapes that are compared


def without_deleted(page: pdfium.PdfPage, pieces: Pieces, drawing: Drawing) -> Pieces:
    """The pieces that stand. The lines that strike the others are taken out of the rules."""
    gone = _covered(page, pieces, drawing)
    for rule, struck in _strikes(pieces, drawing.rules + drawing.dashes).items():
        gone[struck] = True
        drawing.rules = [other for other in drawing.rules if other != rule]
        drawing.dashes = [other for other in drawing.dashes if other != rule]
    return pieces.only(~gone) if gone.any() else pieces


def _strikes(pieces: Pieces, rules: Sequence[Box]) -> dict[Box, list[int]]:
    """Each line that strikes words out, with the places of those words."""
    left, right, base, size, turns = pieces.places
    found = {}
    for turn in set(turns.tolist()) if len(rules) * len(left) < _MOST_PAIRS else ():
        turned = {rule: turn_box(rule, turn) for rule in rules}
        level = {rule: line for rule, line in turned.items() if is_level(line)}
        starts, heights, ends, _ = np.array([*level.values()]).reshape(-1, 4).T[:, :, None]
        at_height = (heights < base - _LOWEST_STROKE * size) & (
            heights > base - _HIGHEST_STROKE * size
        )
        slack = 0.15 * (right - left)
        through = at_height & (turns == turn) & (starts < left + slack) & (ends > right - slack)
        for index in np.flatnonzero(through.any(axis=1)).tolist():
            rule, struck = [*level][index], np.flatnonzero(through[index]).tolist()
            uprights = [line for line in turned.values() if not is_level(line)]
            if _is_a_strike(level[rule], [pieces.tokens[at] for at in struck], uprights):
                found[rule] = struck
    return found


def _is_a_strike(line: Box, words: Sequence[Token], uprights: Sequence[Box]) -> bool:
    """Whether a line through these words is meant for them, as a table's or a chart's is not."""
    if any(word.overflow for word in words) or not any(c.isalnum() for w in words for c in w.text):
        return False
    numbers = sum(is_number(word.text) for word in words)
    if numbers > 1 and any(word.text.isalpha() and len(word.text) > 2 for word in words):
        return True  # through a whole row
    reach = _OVERSHOOT * words[0].size
    is_short = min(w.left for w in words) - line[0] < reach > line[2] - max(w.right for w in words)
    return is_short and sum(touches(line, upright, 1.0) for upright in uprights) < 2


def _covered(page: pdfium.PdfPage, pieces: Pieces, drawing: Drawing) -> NDArray[Any]:
    """Which pieces lie under a shape that was painted after them, and do not show through it."""
    gone = np.zeros(len(pieces.tokens), bool)
    covers, painted = drawing.covers()
    if pieces.hidden or not 0 < len(painted) * len(gone) < _MOST_PAIRS:
        return gone
    x, y = pieces.centres.T[:, :, None]
    under = (covers[0] < x) & (x < covers[2]) & (covers[1] < y) & (y < covers[3])
    under &= drawing.ranks_of(pieces.objects)[:, None] < painted
    # What overflows its row was cut off by chance, and is still read as a part of its own cell.
    suspects = [at for at in np.flatnonzero(under.any(axis=1)) if not pieces.tokens[at].overflow]
    if not suspects:
        return gone
    # The shape may be clipped, hollow or see-through, so only drawing the page can tell.
    scale = min(_SCALE, _MOST_PIXELS / max(page.get_size()))
    changed = _picture(page, scale, []) != _picture(page, scale, pieces.objects[suspects].tolist())
    for at in suspects:
        token = pieces.tokens[at]
        # A patch often leaves the tips of the letters showing.
        middle = (
            token.left,
            token.base - 0.55 * token.size,
            token.right,
            token.base - 0.1 * token.size,
        )
        box = np.array(turn_box(middle, -token.turn)) * scale
        left, top, right, bottom = box.clip(0).astype(int)
        gone[at] = not changed[top : bottom + 1, left : right + 1].any()
    return gone


def _picture(page: pdfium.PdfPage, scale: float, without: list[int]) -> NDArray[Any]:
    for item in without:
        native.set_active(item, False)
    try:
        return np.array(page.render(scale=scale, grayscale=True, draw_annots=False).to_pil())
    finally:
        for item in without:
            native.set_active(item, True)
