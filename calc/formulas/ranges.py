"""Numbers that are known only to their rounding.

Plain interval arithmetic forgets that the same rounded input stands on both sides of a division,
and soon lets a one-paisa error pass. So a `Range` also keeps a linear form in each input's
rounding error (affine arithmetic), and is bounded by the tighter of the two.
"""

from collections.abc import Callable, Sequence
from itertools import count

_symbols = count()


class Range:
    __slots__ = ("high", "low", "mid", "radius", "slack", "terms")

    def __init__(
        self,
        mid: float,
        terms: dict[int, float] | None = None,
        slack: float = 0.0,
        low: float = float("-inf"),
        high: float = float("inf"),
    ) -> None:
        self.mid = mid
        self.terms = terms or {}
        self.slack = slack  # what the linear form leaves out
        self.radius: float = sum(map(abs, terms.values())) + slack if terms else slack
        least, most = mid - self.radius, mid + self.radius
        self.low = least if least > low else low
        self.high = most if most < high else high
        if self.low > self.high:
            self.low, self.high = self.high, self.low

    @classmethod
    def around(cls, value: float, half_width: float) -> "Range":
        return cls(value, {next(_symbols): half_width} if half_width else None)

    def __repr__(self) -> str:
        return f"Range({self.low!r}, {self.high!r})"

    def meets(self, low: float, high: float) -> bool:
        """Ends count: authors round a half either way, and floats blur it."""
        blur = 1e-9 * max(abs(low), abs(high), 1e-3)
        return self.low <= high + blur and low <= self.high + blur

    def within(self, low: float, high: float) -> "Range":
        """Narrowed by a printed figure that it meets."""
        if low <= self.low and self.high <= high:
            return self
        return Range(self.mid, self.terms, self.slack, max(low, self.low), min(high, self.high))

    def reaching(self, value: float) -> "Range":
        """Widened to a value that the author may have typed in its place."""
        gap = value - min(max(value, self.low), self.high)
        return self + Range.around(gap / 2, abs(gap) / 2) if gap else self

    def __add__(self, other: "Range | float") -> "Range":
        b = as_range(other)
        return Range(
            self.mid + b.mid,
            _blend(self.terms, 1.0, b.terms, 1.0),
            self.slack + b.slack,
            self.low + b.low,
            self.high + b.high,
        )

    __radd__ = __add__

    def __neg__(self) -> "Range":
        return self * -1.0

    def __sub__(self, other: "Range | float") -> "Range":
        b = as_range(other)
        return Range(
            self.mid - b.mid,
            _blend(self.terms, 1.0, b.terms, -1.0),
            self.slack + b.slack,
            self.low - b.high,
            self.high - b.low,
        )

    def __rsub__(self, other: float) -> "Range":
        return as_range(other) - self

    def __mul__(self, other: "Range | float") -> "Range":
        b = as_range(other)
        ends = (self.low * b.low, self.low * b.high, self.high * b.low, self.high * b.high)
        slack = abs(b.mid) * self.slack + abs(self.mid) * b.slack + self.radius * b.radius
        terms = _blend(self.terms, b.mid, b.terms, self.mid)
        return Range(self.mid * b.mid, terms, slack, min(ends), max(ends))

    __rmul__ = __mul__

    def __truediv__(self, other: "Range | float") -> "Range":
        return self * as_range(other) ** -1.0

    def __rtruediv__(self, other: float) -> "Range":
        return self**-1.0 * other

    def __pow__(self, other: "Range | float") -> "Range":
        power = as_range(other)
        if power.radius:
            return linearised(pow, [self, power])
        n = power.mid
        if not self.radius or n == 0:
            return Range(self.mid**n)
        if abs(self.mid) <= self.radius:
            if n < 0:
                raise ZeroDivisionError("the divisor may be zero")
            return Range.around(0.0, (abs(self.mid) + self.radius) ** n)
        mid, slope = self.mid**n, n * self.mid ** (n - 1)
        bend = max(abs((self.mid + d) ** n - mid - slope * d) for d in (-self.radius, self.radius))
        ends = (self.low**n, self.high**n)
        terms = _blend(self.terms, slope, {}, 0.0)
        return Range(mid, terms, abs(slope) * self.slack + bend, min(ends), max(ends))

    def __rpow__(self, other: float) -> "Range":
        return as_range(other) ** self


def as_range(value: "Range | float") -> Range:
    return value if isinstance(value, Range) else Range(value)


def _blend(a: dict[int, float], ka: float, b: dict[int, float], kb: float) -> dict[int, float]:
    terms = dict(a) if ka == 1.0 else {symbol: ka * size for symbol, size in a.items()}
    for symbol, size in b.items():
        terms[symbol] = terms.get(symbol, 0.0) + kb * size
    return terms


def lesser(a: Range, b: Range) -> Range:
    gap = a - b
    if gap.low >= 0:
        return b
    if gap.high <= 0:
        return a
    either = b + Range(gap.low / 2, slack=-gap.low / 2)
    return either.within(min(a.low, b.low), min(a.high, b.high))


def weighted_mean(values: Sequence[Range], weights: Sequence[Range]) -> Range:
    """Sum(value x weight) / sum(weight), bounded without counting each weight's error twice."""
    total = sum(weights, Range(0.0))
    mean = sum((v * w for v, w in zip(values, weights, strict=True)), Range(0.0)) / total
    if total.low <= 0 or any(w.low < 0 for w in weights):
        return mean
    centres = [
        ((v.low + v.high) / 2, (w.low + w.high) / 2) for v, w in zip(values, weights, strict=True)
    ]
    centre = sum(v * w for v, w in centres) / sum(w for _, w in centres)
    spread = sum(
        (v.high - v.low) * w.high + abs(middle - centre) * (w.high - w.low)
        for v, w, (middle, _) in zip(values, weights, centres, strict=True)
    ) / (2 * sum(w.low for w in weights))
    return mean.within(centre - spread, centre + spread)


def linearised(function: Callable[..., float], arguments: Sequence[Range]) -> Range:
    """Any smooth function of ranges, such as an IRR, by its slopes across each range."""
    mids = [argument.mid for argument in arguments]
    mid = function(*mids)
    result = Range(mid)
    for i, argument in enumerate(arguments):
        if step := argument.radius:
            down, up = (function(*mids[:i], mids[i] + d, *mids[i + 1 :]) for d in (-step, step))
            bend = Range(0.0, slack=abs(up + down - 2 * mid))
            result = result + (argument - mids[i]) * ((up - down) / (2 * step)) + bend
    return result
