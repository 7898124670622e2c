"""Finds the columns of a table from the white space between its words."""

import re
from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter, sub

from extractors.layout.cells import CURRENCY, is_number, is_value
from extractors.layout.geometry import Line, Token, merged
from extractors.layout.rows import TextLine

Column = tuple[float, float]  # left and right
Phrase = list[Token]
_NUMBER_ENDS = "0123456789%)"
_TWO_NUMBERS, _LAST = re.compile(f"[{_NUMBER_ENDS}]{{2}}"), itemgetter(-1)


def phrases_of(line: Line, uprights: Sequence[tuple[float, ...]] = ()) -> list[Phrase]:
    """The line cut wherever a gap is wider than a space, or a rule stands in it."""
    texts, lefts, rights, *_ = zip(*line, strict=True)
    gaps, size = list(map(sub, lefts[1:], rights)), line[0].size
    if not gaps or ((widest := max(gaps)) < 0.2 * size and not uprights):
        return [line]
    # In a typewriter face a space is as wide as a letter.
    space = max(0.58 * size, 1.15 * (rights[-1] - lefts[0] - sum(gaps)) / len("".join(texts)))
    if widest > space:
        space = max(space, 1.4 * _stretched_space(line, gaps))
    walls = [rule[0] for rule in uprights if rule[1] < line[0].base - 0.3 * size < rule[3]]
    if widest <= space and not walls and not _TWO_NUMBERS.search("".join(map(_LAST, texts))):
        return [line]  # as most prose is
    phrases = [[line[0]]]
    for (before, after), gap in zip(pairwise(line), gaps, strict=True):
        numbers = after.text[-1] in _NUMBER_ENDS and before.text[-1] in _NUMBER_ENDS
        if (
            (gap > space and not (before.text in CURRENCY and gap < 1.2 * size))
            or (numbers and is_number(before.text) and is_number(after.text))
            or (walls and any(before.right - 1 < x < after.left + 1 for x in walls))
        ):
            phrases.append([])
        phrases[-1].append(after)
    return phrases


def _stretched_space(line: Line, gaps: list[float]) -> float:
    """In justified prose every space is equally wide."""
    between = [
        gap
        for (before, after), gap in zip(pairwise(line), gaps, strict=True)
        if before.text[-1].isalpha() and after.text[0].islower()
    ]
    if len(between) < 2 or min(between) > min(3 * line[0].size, 1.25 * min(gaps[1:])):
        return 0.0
    return min(between)


def find_columns(lines: Sequence[list[Phrase]]) -> list[Column]:
    """The fullest lines found the columns; the others widen them or add to them."""
    columns: list[Column] = []
    for line in sorted(lines, key=len, reverse=True):
        for phrase in line:
            left, right = phrase[0].left, phrase[-1].right
            over = _covered(columns, left, right)
            if not over:
                columns = sorted([*columns, (left, right)])
            elif len(over) == 1:
                old = columns[over[0]]
                columns[over[0]] = min(old[0], left), max(old[1], right)
    while (index := _false_gutter(lines, columns)) is not None:
        columns[index : index + 2] = [(columns[index][0], columns[index + 1][1])]
    return columns


def with_columns_between(columns: list[Column], lines: Sequence[list[Phrase]]) -> list[Column]:
    """Adds those whose text is never level with the values, as when cells are centred in height."""
    loose = [[p for p in line if not _covered(columns, p[0].left, p[-1].right)] for line in lines]
    added = []
    for left, right in find_columns(loose):
        under = [p for line in loose for p in line if p[0].left < right and left < p[-1].right]
        # Sub-headings stand out to the left of indented labels, and are no column.
        labelled = left < columns[0][0] and any(len(merged(p).text) > 4 for p in under)
        if len(under) > 2 and not labelled and not _covered(columns, left, right):
            added.append((left, right))
    return sorted(columns + added)


def _covered(columns: Sequence[Column], left: float, right: float) -> list[int]:
    return [index for index, column in enumerate(columns) if left < column[1] and column[0] < right]


def _false_gutter(lines: Sequence[list[Phrase]], columns: Sequence[Column]) -> int | None:
    """A gap that more lines write across than leave open, or one that is only an indent."""
    crossed, respected = [0] * len(columns), [0] * len(columns)
    valued: set[int] = set()
    for line in lines:
        filled = set()
        for part in (part for phrase in line for part in _cut(phrase, columns)):
            over = _covered(columns, part.left, part.right)
            for index in over[:-1]:
                crossed[index] += 1
            if len(over) == 1:
                filled.add(over[0])
                valued |= set(over) if is_value(part.text) else set()
        for index in filled:
            respected[index] += index + 1 in filled
    for index in range(len(columns) - 1):
        indent = not respected[index] and not valued & {index, index + 1}
        if crossed[index] > respected[index] or indent:
            return index
    return None


def _cut(phrase: Phrase, columns: Sequence[Column]) -> list[Token]:
    """A phrase that covers several columns, cut where a wide space falls between two."""
    if len(phrase) == 1 or len(_covered(columns, phrase[0].left, phrase[-1].right)) < 2:
        return [merged(phrase)]
    gaps = [after.left - before.right for before, after in pairwise(phrase)]
    parts = [[phrase[0]]]
    for (before, after), gap in zip(pairwise(phrase), gaps, strict=True):
        slack = 0.15 * after.size
        wide = gap > min(0.35 * after.size, min(gaps) + 0.1 * after.size)
        opened = sum(t.text.count("(") - t.text.count(")") for t in parts[-1]) > 0
        wide = wide and not (opened and phrase[-1].text.endswith(")"))
        for one, other in pairwise(columns):
            between = before.right < other[0] + slack and after.left > one[1] - slack
            flush = abs(after.right - other[1]) < slack and is_number(after.text)
            if between and (wide or flush) and parts[-1][0].left < one[1]:
                parts.append([])
                break
        parts[-1].append(after)
    return [merged(part) for part in parts]


def text_line_of(line: Sequence[Phrase], columns: Sequence[Column]) -> TextLine:
    """Each phrase in its column; one that covers several goes in the first."""
    found: dict[int, list[Token]] = {}
    for part in (part for phrase in line for part in _cut(phrase, columns)):
        over = [index for index in spanned(part, columns) if index not in found]
        found.setdefault(over[0] if over else _nearest(part, columns), []).append(part)
    return TextLine({column: merged(parts) for column, parts in found.items()})


def spanned(token: Token, columns: Sequence[Column]) -> list[int]:
    """The columns under a token, less those that it merely grazes."""
    over = _covered(columns, token.left, token.right)
    if len(over) < 2:
        return over
    shares = {
        index: (min(token.right, columns[index][1]) - max(token.left, columns[index][0]))
        / max(min(columns[index][1] - columns[index][0], token.right - token.left), 0.1)
        for index in over
    }
    return [index for index in over if shares[index] >= 0.4 * max(shares.values())]


def _nearest(token: Token, columns: Sequence[Column]) -> int:
    return min(
        range(len(columns)),
        key=lambda index: max(columns[index][0] - token.right, token.left - columns[index][1]),
    )
