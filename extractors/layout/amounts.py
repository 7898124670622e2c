"""Makes a number one word, with its sign, where the text layer has it otherwise."""

import re
from collections.abc import Iterator, Sequence

from calc.records.figures import Box
from calc.records.sizes import SIZE
from extractors.layout.cells import CURRENCY, is_number
from extractors.layout.geometry import Token, is_level, merged, turn_box
from extractors.text.numbers import parse_number

_SPACE = 0.4  # of the type size: the widest gap that is only a space
_DIGITS = frozenset("0123456789.,")
_THOUSANDS = re.compile(r"\W*\d{1,3}(?: \d{2,3})* \d{3}(?:\.\d+)?\W*")
_SCALE = re.compile(rf"(?i){SIZE}\b")


def with_rupee_signs(words: list[Token]) -> list[Token]:
    """A program that keeps one byte of ₹ (U+20B9) writes ¹ (U+00B9)."""
    for at, word in enumerate(words):
        if "¹" not in word.text:
            continue
        before, _, rest = word.text.partition("¹")
        after = rest or "".join(other.text for other in words[at + 1 : at + 2])
        money = is_number(after.rstrip(".,;)")) or after == "in" or _SCALE.match(after)
        marks_a_word = not rest and not before and at and _next_to(words[at - 1], word, 0.17)
        if money and not before.strip("(-−") and not marks_a_word:
            words[at] = word._replace(text=f"{before}₹{rest}")
    return words


def with_drawn_minus(words: list[Token], dashes: Sequence[Box]) -> list[Token]:
    """A short stroke just before a number, at half its height, is its sign."""
    turned = {t: [turn_box(d, t) for d in dashes] for t in {w.turn for w in words if dashes}}
    for at, word in enumerate(words if dashes else ()):
        if not word.text[0].isdigit():
            continue
        level = [d for d in turned[word.turn] if 0.15 < (word.base - d[1]) / word.size < 0.55]
        for dash in filter(is_level, level):
            near = -0.15 < (word.left - dash[2]) / word.size < _SPACE
            if near and _is_a_sign(dash, word, level, words):
                words[at] = word._replace(text="-" + word.text, left=dash[0])
                break
    return words


def _is_a_sign(dash: Box, word: Token, level: Sequence[Box], words: Sequence[Token]) -> bool:
    """Not the last dash of a leader, nor a stroke through or between other characters."""
    room = dash[0] - 0.15 * word.size
    return (
        0.2 < (dash[2] - dash[0]) / word.size < 1.1
        and is_number(word.text.rstrip(".,;"))
        and not any(room - word.size < other[2] < dash[0] + 0.1 for other in level)
        and not any(w.left < dash[0] and room < w.right for w in words if _level(w, word))
    )


def without_inner_spaces(words: list[Token], rules: Sequence[Box]) -> list[Token]:
    """`4 182.36` and `72. 07` are one number each, where the page bears that out."""
    runs = [run for run in _runs(words) if is_number(merged(words[run], "").text)]
    broken = {word for run in runs for word in words[run]}
    joined = [run for run in runs if _is_one(words, run, broken, rules)]
    for run in reversed(joined):
        words[run] = [merged(words[run], "")]
    return words


def _runs(words: Sequence[Token]) -> Iterator[slice]:
    """Words a space apart, with a digit, point or comma on both sides of the space."""
    start = stop = 0
    for at in [at for at, word in enumerate(words) if word.text[0] in _DIGITS and at]:
        if words[at - 1].text[-1] in _DIGITS and _next_to(words[at - 1], words[at], _SPACE):
            if words[at - 1].text in CURRENCY:
                continue
            if at != stop:
                if stop:
                    yield slice(start, stop)
                start = at - 1
            stop = at + 1
    if stop:
        yield slice(start, stop)


def _is_one(words: Sequence[Token], run: slice, broken: set[Token], rules: Sequence[Box]) -> bool:
    parts = words[run]
    whole, spaced = merged(parts, ""), merged(parts).text
    line = [word for word in words if _level(word, whole) and word not in parts]
    y = whole.base - 0.3 * whole.size
    walls = [r[0] for r in (turn_box(rule, whole.turn) for rule in rules) if r[1] < y < r[3]]
    if any(whole.left + 1 < x < whole.right - 1 for x in walls):
        return False
    before = [w for w in line if _next_to(w, whole, 0.6) and not _parted(w, whole, walls)]
    after = [w for w in line if _next_to(whole, w, 0.6) and not _parted(whole, w, walls)]
    if after or any(word.text not in (*CURRENCY, "-", "(-)") for word in before):
        money = spaced.startswith(CURRENCY) or any(word.text in CURRENCY for word in before)
        return money and "." in whole.text[3:] and any(_SCALE.match(word.text) for word in after)
    numbers = [
        word
        for word in words
        if word.turn == whole.turn and word not in broken and is_number(word.text)
    ]
    near = [word for word in numbers if abs(word.base - whole.base) < 12 * whole.size]
    if any(_same_column(word, parts[0]) and word.right < parts[1].left for word in near):
        return False  # a column of its own, which the next one's longest number nearly touches
    grouped, decimals = bool(_THOUSANDS.fullmatch(spaced)), _decimals(whole)
    alike = [word for word in near if _decimals(word) == decimals]
    if decimals:
        return grouped or any(_same_column(word, whole) or _level(word, whole) for word in alike)
    # 576 70 among amounts with decimals has lost its point.
    return (grouped or "," in spaced) and any(_same_column(word, whole) for word in alike)


def _decimals(word: Token) -> int:
    number = parse_number(word.text)
    return number.decimals if number else 0


def _level(one: Token, other: Token) -> bool:
    return one.turn == other.turn and abs(one.base - other.base) < 0.2 * other.size


def _next_to(before: Token, after: Token, most: float) -> bool:
    return _level(before, after) and -0.1 < (after.left - before.right) / after.size < most


def _parted(before: Token, after: Token, walls: Sequence[float]) -> bool:
    return any(before.right - 1 < x < after.left + 1 for x in walls)


def _same_column(one: Token, other: Token) -> bool:
    misses = one.left - other.left, one.right - other.right, one.middle - other.middle
    return min(map(abs, misses)) < 0.2 * other.size
