"""The frame of `Project.sensitivity` as a tornado chart: in SVG, or in characters."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

import pandas as pd

from calc.facts.fixed_charges.quantities import describe
from calc.models.finance.quantities import QUANTITIES
from calc.records import units
from tariffaudit.terminal.text import plain

_LOWER, _HIGHER = "#2166ac", "#d6804b"  # told apart with any colour vision
_WIDTH, _LABELS, _MARGIN, _TOP, _ROW = 920, 400, 60, 84, 26


class _Bar(NamedTuple):
    label: str
    span: str
    results: tuple[float, float]
    shares: tuple[float, float]  # of the largest move, signed; 0 where there is no result


def _bars(frame: pd.DataFrame) -> list[_Bar]:
    results = frame[["result_at_low", "result_at_high"]]
    moves = results.sub(frame["base"], axis=0).fillna(0.0)
    shares = moves / (max(moves.abs().to_numpy().flat, default=0.0) or 1.0)
    spans = [
        f"{low:.5g} to {units.with_unit(f'{high:.5g}', unit)}"
        for low, high, unit in frame[["low", "high", "unit"]].itertuples(index=False)
    ]
    pairs = (part.itertuples(index=False, name=None) for part in (results, shares))
    labels = [(QUANTITIES.get(name) or describe(name)).label for name in frame.index]
    return [_Bar(*bar) for bar in zip(labels, spans, *pairs, strict=True)]


def text_bars(frame: pd.DataFrame, half: int = 12) -> list[str]:
    """For each row: - where the lower input takes the result, + where the higher one does."""

    def side(bar: _Bar, sign: int) -> str:
        sizes = [round(max(share * sign, 0) * half) for share in bar.shares]
        return "-" * sizes[0] if sizes[0] > sizes[1] else "+" * sizes[1]

    return [f"{side(bar, -1):>{half}}|{side(bar, 1)}" for bar in _bars(frame)]


def sensitivity_svg(frame: pd.DataFrame, title: str = "") -> str:
    """A picture that needs no other file."""
    bars = _bars(frame)
    centre, bottom = (_LABELS + _WIDTH) / 2, _TOP + _ROW * len(bars)
    about = f"{frame['result'].iloc[0]}: {frame['base'].iloc[0]:.5g} as given" if bars else ""
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {bottom + 16}" '
        f'width="{_WIDTH}" role="img" font-family="sans-serif" font-size="12" fill="#222">',
        f"<title>{escape(plain(f'{title} {about}'))}</title>",
        '<rect width="100%" height="100%" fill="#fff"/>',
        _text(16, 28, title, 'font-size="17" font-weight="bold"'),
        _text(16, 50, about.replace("_", " "), 'font-size="13"'),
    ]
    for x, colour, label in ((-110, _LOWER, "input lower"), (14, _HIGHER, "input higher")):
        parts.append(f'<rect x="{centre + x}" y="58" width="12" height="12" fill="{colour}"/>')
        parts.append(_text(centre + x + 18, 68, label))
    for row, bar in enumerate(bars):
        parts += _row(bar, centre, _TOP + _ROW * row)
    parts.append(f'<path d="M{centre} {_TOP - 4}V{bottom}" stroke="#222"/>')
    return "\n".join([*parts, "</svg>\n"])


def _row(bar: _Bar, centre: float, top: float) -> Iterator[str]:
    label = f"{bar.label}, {bar.span}"
    yield _text(_LABELS - 8, top + 14, label, 'text-anchor="end"')
    sides = set()
    # The longer bar first, so that both show when they point the same way.
    ends = zip(bar.shares, bar.results, (_LOWER, _HIGHER), strict=True)
    for share, result, colour in sorted(ends, key=lambda end: -abs(end[0])):
        size = share * (_WIDTH - centre - _MARGIN)
        box = f'x="{centre + min(size, 0):.1f}" y="{top}" width="{abs(size):.1f}" height="19"'
        yield f'<rect {box} fill="{colour}"/>'
        if abs(share) > 1e-9 and (left := size < 0) not in sides:
            sides.add(left)
            anchor = 'text-anchor="end"' if left else ""
            yield _text(centre + size + (-5 if left else 5), top + 14, f"{result:.5g}", anchor)


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(plain(text))}</text>'
