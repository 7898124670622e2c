"""The words of a page's text layer, joined from its pieces."""

import re
from collections.abc import Sequence
from contextlib import closing
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium

from calc.records.figures import Box
from extractors.layout.amounts import with_drawn_minus, without_inner_spaces
from extractors.layout.deleted import without_deleted
from extractors.layout.drawing import Drawing
from extractors.layout.geometry import Token, is_level, token_of, turn_box
from extractors.layout.markup import raised
from extractors.layout.pieces import WORD_GAP, Pieces, Places, read_pieces

_FARTHEST_MARK = 0.45  # from its number
_TEXT = itemgetter(0)


class TextLayer(NamedTuple):
    words: list[Token]
    hidden: bool = False  # not drawn: a scanner's own OCR, laid over the picture
    has_deletions: bool = False  # numbers that are struck out or painted over, and so left out


def read_words(page: pdfium.PdfPage, drawing: Drawing) -> TextLayer:
    with closing(page.get_textpage()) as text_page:
        printed = read_pieces(page, text_page)
    if not printed:
        return TextLayer([])
    pieces = without_deleted(page, printed, drawing)
    words = _glued(pieces, drawing.rules)
    if _may_overprint(pieces.places):
        words = _without_overprint(words)
    words = without_inner_spaces(words, drawing.rules)
    has_deletions = pieces is not printed and _digits(pieces) < _digits(printed)
    return TextLayer(with_drawn_minus(words, drawing.dashes), pieces.hidden, has_deletions)


def _digits(pieces: Pieces) -> int:
    return sum(letter.isdigit() for token in pieces.tokens for letter in token.text)


def _glued(pieces: Pieces, rules: Sequence[Box]) -> list[Token]:
    """Joins the pieces of a word, and writes a superscript so that it stays a mark."""
    tokens, (left, right, base, size, turn) = pieces.tokens, pieces.places
    # Most pieces are the next word of their line, or stand well clear of the last.
    gap = (left[1:] - right[:-1]) / size[:-1]
    same_line = (base[1:] == base[:-1]) & (size[1:] == size[:-1]) & (turn[1:] == turn[:-1])
    new_line = (left[1:] < left[:-1] - 0.1 * size[:-1]) & (abs(base[1:] - base[:-1]) > size[:-1])
    is_clear = new_line | np.where(same_line, gap > WORD_GAP, gap > _FARTHEST_MARK)
    doubts = (np.flatnonzero(~is_clear) + 1).tolist()
    if not all(map(_TEXT, tokens)):
        doubts = list(range(len(tokens)))
    words: list[Token] = []
    at = 0
    for doubt in doubts:
        words += tokens[at:doubt]
        at = max(at, doubt)
        # A word that has grown is no longer the piece that its neighbour was measured from.
        while at < len(tokens) and (at == doubt or (words and words[-1] is not tokens[at - 1])):
            piece = tokens[at]
            if (
                words
                and piece.text
                and (word := _joined(words[-1], piece, pieces.spaced[at], rules))
            ):
                words[-1] = word
            elif piece.text:
                words.append(piece)
            at += 1
    return words + tokens[at:]


def _joined(last: Token, piece: Token, space: bool, rules: Sequence[Box]) -> Token | None:
    """None if the piece is another word."""
    gap = (piece.left - last.right) / last.size
    if gap > WORD_GAP and piece[3:6] == last[3:6]:
        return None
    if len(piece.text) == 1 and _comes_just_before(piece, last):
        return last._replace(text=piece.text + last.text, left=piece.left)
    reach = _FARTHEST_MARK if piece.size < 0.86 * last.size and last.text[-1].isdigit() else 0.3
    if gap > reach or piece.turn != last.turn or piece.left < last.left - 0.1 * last.size:
        return None
    rise = (last.base - piece.base) / last.size
    if piece.size < 0.86 * last.size and 0.15 < rise < 0.7 and len(piece.text) <= 4:
        # The letters of 1st may come one by one.
        text = re.sub(r"\[(\w)\]\[(\w)\]$", r"\1\2", last.text + raised(piece.text))
        return last._replace(text=text, right=piece.right)
    if _marks_what_follows(last, piece, rise):
        return piece._replace(text=raised(last.text) + piece.text, left=last.left)
    if not -0.35 < rise < 0.15 or _apart(last, piece, gap, space, rules):
        return None
    if _struck_again(last, piece):
        return last
    return token_of((last.text + piece.text, last.left, piece.right, *last[3:]))


def _marks_what_follows(mark: Token, piece: Token, rise: float) -> bool:
    small = mark.size < 0.86 * piece.size and len(mark.text) <= 2
    return small and -1.0 < rise < -0.2 and piece.text[0].isdigit()


def _comes_just_before(piece: Token, word: Token) -> bool:
    """PDFium gives upside-down characters that are placed one by one in reverse."""
    near = 0.1 * word.size
    level = piece.turn == word.turn and abs(piece.base - word.base) < near
    return level and abs(word.left - piece.right) < near


def _apart(last: Token, piece: Token, gap: float, space: bool, rules: Sequence[Box]) -> bool:
    if _struck_again(last, piece):
        return False
    if gap > WORD_GAP or gap < -0.3:
        return True
    numeric = last.text[-1] in "0123456789.,%)" and piece.text[0] in "0123456789.,%(-"
    # A slanted letter can overhang all of a space; elsewhere a space with no width is none.
    if space and (gap > 0.08 or not (numeric or "₹" in last.text[-1] + piece.text[0])):
        return True
    if abs(gap) < 0.02 or piece.text[0].islower():
        return False
    # Numbers that fill their cells have nothing but the rule between them.
    slack, y = 0.25 * piece.size, piece.base - 0.3 * piece.size
    return any(
        abs(rule[0] - piece.left) < slack and rule[1] < y < rule[3] and not is_level(rule)
        for rule in (turn_box(rule, piece.turn) for rule in rules)
    )


def _struck_again(last: Token, piece: Token) -> bool:
    """Bold made by printing the same characters again, a hair to one side."""
    width = piece.right - piece.left
    near = abs(piece.right - last.right) < min(0.15 * piece.size, 0.5 * width)
    return near and last.text.endswith(piece.text)


def _may_overprint(places: Places) -> bool:
    """False if no two pieces of a line start together, which spares most pages the search."""
    left, _, base, size, _ = places
    if len(left) < 2:
        return False
    near, down = 0.15 * size.max(), base.argsort()
    left, base = left[down], base[down]
    left[1:] += (base[1:] - base[:-1] >= near).cumsum() * (left.max() - left.min() + 2 * near)
    left.sort()
    return bool((left[1:] - left[:-1] <= near).any())


def _without_overprint(words: list[Token]) -> list[Token]:
    seen: dict[str, list[tuple[float, float]]] = {}
    kept = []
    for word in words:
        text, left, _, base, size = word[:5]
        twins, near = seen.setdefault(text, []), 0.15 * size
        for other_left, other_base in twins[-200:]:
            if -near < other_left - left < near and -near < other_base - base < near:
                break
        else:
            twins.append((left, base))
            kept.append(word)
    return kept
