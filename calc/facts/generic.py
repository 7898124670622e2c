"""The tariffs, costs and rates of a generic order, with each case as the category."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.facts.coordinates import tariff_year
from calc.facts.fact import Fact, Key, alike, fact_of, rounding_of, value_of
from calc.records import units
from calc.records.figures import Figure, Reading

_HEADS = {
    "approved_tariff": "levelised_tariff",
    "levelised_tariff": "levelised_tariff",
    "fixed_charge": "levelised_fixed_cost",
    "variable_charge": "variable_cost",
    "depreciation_benefit": "depreciation_benefit",
    "net_tariff": "net_tariff",
    "capital_cost": "capital_cost_per_mw",
    "first_year_om": "om_per_mw",
    "om_escalation": "om_escalation",
    "capacity_factor": "capacity_factor",
    "loan_rate": "loan_rate",
    "working_capital_rate": "working_capital_rate",
    "post_tax_roe": "return_rate",
    "discount_rate": "discount_rate",
}
# The summary has what is payable, and an annexure what the tariff was worked from.
_PLACES = ("summary", "schedule", "assumptions", "table", "prose")


def facts(reading: Reading) -> Iterator[Fact]:
    """A norm that the order states once for all of several cases has no category."""
    identity = reading.identity
    if identity.kind != "generic":
        return
    by_case: dict[str, dict[str, list[Figure]]] = defaultdict(lambda: defaultdict(list))
    for figure in filter(_is_sure, reading.figures):
        for case in figure.qualifiers.cases or (figure.case,):
            by_case[case][figure.quantity].append(figure)
    for case, printed in by_case.items():
        for quantity, head in _HEADS.items():
            figures = printed[quantity]
            if head.endswith("_per_mw"):
                figures = _per_mw(figures, printed["capacity"])
            if chosen := _chosen(figures, printed):
                key = Key(identity.licensee, tariff_year(identity), "allowed", head, case)
                yield fact_of(key, chosen, (each for each in figures if alike(each, chosen)))


def _is_sure(figure: Figure) -> bool:
    is_ours = figure.party == "commission" and "aside" not in figure.terms
    is_clear = not (figure.damage or figure.qualifiers.doubt or "wording" in figure.terms)
    return is_ours and is_clear and figure.value is not None and figure.year is None


def _per_mw(costs: Sequence[Figure], capacities: Sequence[Figure]) -> list[Figure]:
    """A plain sum of money is a cost per MW only in a model of 1 MW."""
    is_one_mw = bool(capacities) and all(
        (size.value or 0) * units.scale(size.unit) == 1 for size in capacities
    )
    return [
        cost if cost.unit.endswith("W") else replace(cost, unit=f"{cost.unit}/MW")
        for cost in costs
        if cost.unit.endswith("W") or (is_one_mw and units.dimension(cost.unit) == "money")
    ]


def _chosen(figures: Sequence[Figure], printed: dict[str, list[Figure]]) -> Figure | None:
    """The first in the place that counts most, unless that place has another value too."""
    if not figures:
        return None
    place = min((figure.place for figure in figures), key=_PLACES.index)
    rivals = [figure for figure in figures if figure.place == place]
    if rivals[0].quantity == "levelised_tariff":
        # An annexure may also print the cost with fuel levelised, which nobody pays.
        rivals = [each for each in rivals if _is_sum_of_parts(each, printed)] or rivals
    return rivals[0] if all(alike(rivals[0], other) for other in rivals) else None


def _is_sum_of_parts(tariff: Figure, printed: dict[str, list[Figure]]) -> bool:
    parts = [figure for name in ("fixed_charge", "variable_charge") for figure in printed[name][:1]]
    miss = abs(value_of(tariff) - sum(map(value_of, parts)))
    return len(parts) == 2 and miss <= 3 * rounding_of(tariff)
