"""Joins the pieces in which a table's rules are drawn."""

import math
from collections.abc import Iterable, Iterator

from calc.records.figures import Box

THICKEST = 3.2  # points


def join_rules(
    rules: Iterable[Box], snap: float = 1.0, gap: float = 2.0, shortest: float = THICKEST
) -> list[Box]:
    """Word draws a rule cell by cell; this makes each one whole."""
    level: list[tuple[float, float, float]] = []
    upright: list[tuple[float, float, float]] = []
    for left, top, right, bottom in rules:
        if right - left > bottom - top:
            level.append((top, left, right))
        else:
            upright.append((left, top, bottom))
    return [(start, at, end, at) for at, start, end in _joined(level, snap, gap, shortest)] + [
        (at, start, at, end) for at, start, end in _joined(upright, snap, gap, shortest)
    ]


def _joined(
    parts: list[tuple[float, float, float]], snap: float, gap: float, shortest: float
) -> Iterator[tuple[float, float, float]]:
    tracks: list[tuple[float, list[tuple[float, float]]]] = []
    for at, start, end in sorted(parts):
        if not tracks or at - tracks[-1][0] > snap:
            tracks.append((at, []))
        tracks[-1][1].append((start, end))
    for at, spans in tracks:
        spans.sort()
        first, last = spans[0]
        for start, end in [*spans, (math.inf, math.inf)]:
            if start > last + gap:
                if last - first > shortest:
                    yield at, first, last
                first = start
            last = end if end > last else last
