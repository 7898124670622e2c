"""What the figures that a slip reaches would be without it, and with any other slip left in."""

from collections.abc import Sequence

from calc.diagnosis.carrying import given
from calc.diagnosis.correction import Correction
from calc.diagnosis.web import Web
from calc.evidence.link import Value
from calc.evidence.relation import scale
from calc.records.checks import Consequence
from calc.records.figures import Figure


def consequences(web: Web, corrections: Sequence[Correction]) -> tuple[Consequence, ...]:
    """The figures that these corrections reach, each moved by as much as they alone move it."""
    values: dict[int, float] = {}
    for correction in corrections:
        for at, value in correction.changes.items():
            figure = web.figures[at]
            shift = (value.mid - correction.before[at]) / scale(figure)
            values[at] = values.get(at, figure.value or 0.0) + shift
    return tuple(Consequence(web.figures[at], value) for at, value in values.items())


def consequences_of(web: Web, figure: Figure, right: float) -> tuple[Consequence, ...]:
    """The consequences of an auditor's correction. `web` must have the printed values."""
    at = web.place.get(figure.id)
    if at is None:
        return (Consequence(figure, right),)
    roots = {at: Value(right * scale(figure), web.values[at].half)}
    return consequences(web, [given(web, roots)])
