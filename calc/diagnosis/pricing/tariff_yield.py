"""Prices a new tariff that yields more or less than the requirement which it is said to meet."""

from calc.diagnosis.pricing.effect import Slip
from calc.models.distribution.ties import Ties
from calc.records import units
from calc.records.checks import Effect


def tariff_yield(ties: Ties, slip: Slip) -> Effect | None:
    """Here the printed revenue is what consumers will pay, and the tariff is what is wrong."""
    figure = slip.figure
    is_held_to_requirement = any(
        not link.relation.inputs for link in ties.broken.get(figure.id, ())
    )
    size = units.in_rupees((figure.value or 0.0) - slip.right, figure.unit)
    if not (figure.terms.get("yields") and is_held_to_requirement and size):
        return None
    name = "the revenue at the approved tariff" + (f" for {figure.period}" if figure.period else "")
    return Effect(float(round(size)), float(round(size)), name)
