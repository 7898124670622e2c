"""Prices a slip in one of CERC's orders by running the fixed-charges model without it."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from calc.diagnosis.pricing.effect import Slip, no_effect
from calc.evidence.order import Order
from calc.facts.fixed_charges.quantities import (
    CHARGES,
    DEDUCTIONS,
    LAKH,
    RATE,
    RESULTS,
    WITHIN,
    describe,
)
from calc.facts.fixed_charges.workings import size
from calc.formulas.expr import Ref
from calc.models.fixed_charges.asset import Asset
from calc.models.fixed_charges.corrected import Corrected, corrected
from calc.models.fixed_charges.interest_rate import official_rate, permitted_rates
from calc.models.fixed_charges.printed import LEEWAY, half_digit
from calc.models.fixed_charges.rebuild import Rebuild
from calc.records import units
from calc.records.checks import Check, Effect
from calc.records.figures import Figure
from calc.records.periods import first_year
from calc.records.prices import year_name

# The share by which the model and the diagnosis may differ on a cost, through rounded rates.
_AGREE_WITHIN = 0.02


class Excess(NamedTuple):
    """By how many lakh a year's approved charges are too high."""

    asset: str
    year: int
    lakh: float


class ChargesPricer:
    def __init__(self, order: Order, checks: Sequence[Check]) -> None:
        self._order, self._checks = order, checks
        self._printed = {f.id: f for f in order.figures if f.quantity == CHARGES}

    @cached_property
    def corrected(self) -> Corrected:
        return corrected(self._order, self._checks)

    @cached_property
    def _assets(self) -> dict[Rebuild, Asset]:
        allowed = (each for each in self.corrected.rebuilds if each.ledger.stage == "allowed")
        return {each: asset for each in allowed if (asset := each.asset())}

    def __call__(self, slip: Slip) -> Effect | None:
        """The slip's effect; None unless the model gives what is approved, with it or without."""
        if not self._printed:
            return None
        if interim := list(self._of_interim(slip)):
            return _effect(interim, "the interim charges")
        excess = list(self._of_benchmark(slip)) or self._of_totals(slip)
        excess = self._of_line(slip) if excess is None else excess
        if excess is None:
            return None
        if not excess:
            return no_effect("the charges allowed follow from the right value")
        return _effect(excess, "the annual fixed charges")

    def _of_interim(self, slip: Slip) -> Iterator[Excess]:
        for name, right in slip.values.items():
            figure = self._printed.get(name)
            if figure and "interim" in figure.terms and figure.stage == "allowed":
                year = first_year(figure.period)
                yield Excess(figure.case, year, size(figure) - _size(figure, right))

    def _of_benchmark(self, slip: Slip) -> Iterator[Excess]:
        """A sentence misquotes the rate of the 1 April that governs, and tables work with that.

        Such a table passes its own check if the misquoted rate is that of a later 1 April.
        """
        quoted = slip.figure
        if "benchmark" not in quoted.terms:
            return
        for rebuild, asset in self._assets.items():
            changes = {}
            for year in asset.years:
                if not (used := official_rate(rebuild.ledger, year, self._order)):
                    continue
                usual = permitted_rates(rebuild.ledger, year, self._order)[0]
                governing = usual.benchmark.series, str(usual.april)
                is_quoted = governing == (quoted.terms["benchmark"], quoted.period)
                printed = rebuild.ledger.printed(Ref(RATE, year))
                is_used = printed and abs(size(printed[0]) - used.spread - size(quoted)) < 1e-7
                if is_quoted and is_used and usual.value is not None:
                    changes[Ref(usual.benchmark.line, year)] = usual.value
            if changes and self._is_accounted_for(rebuild):
                yield from _moved(asset, changes)

    def _of_totals(self, slip: Slip) -> list[Excess] | None:
        """The effect of a slip that was followed into the charges, if the model agrees."""
        found = []
        for rebuild in self._assets:
            for year, total in rebuild.ledger.totals().items():
                if total.id in slip.values:
                    printed, model = self._printed[total.id], _model(rebuild, year)
                    if not _agrees(printed, slip.values[total.id], model):
                        return None
                    if total.id == slip.figure.id and self._is_also_approved(printed, model):
                        return None
                    found.append(Excess(rebuild.ledger.name, year, size(printed) - model))
        return found or None

    def _is_also_approved(self, total: Figure, right: float) -> bool:
        """An order that prints the right total too leaves open which of the two will be billed."""
        return any(
            (figure.stage, figure.period) == ("allowed", total.period)
            and abs(size(figure) - right) <= WITHIN
            for figure in self._order.figures
            if figure.id != total.id
        )

    def _of_line(self, slip: Slip) -> list[Excess] | None:
        """The effect of a slip in an asset's tables, if the model gives the printed charges."""
        figure = slip.figure
        for rebuild, asset in self._assets.items():
            tables = (t for t in rebuild.ledger.tables if any(f.id == figure.id for f in t.figures))
            if not (table := next(tables, None)) or not self._is_accounted_for(rebuild):
                continue
            year, name = table.year_of(figure), figure.terms["line"]
            if figure.id in self.corrected.right:
                # The model had the right value, which proves nothing of a component that it took
                # as printed, nor of a total that the slip was seen to reach.
                results = [Ref(RESULTS[table.kind], each) for each in asset.years if each >= year]
                is_worked = all(each in asset.formulas for each in results)
                reached = (self._printed.keys() & slip.values.keys()) or name == CHARGES
                return [] if is_worked and not reached else None
            if (line := Ref(name, year)) in asset.used:
                printed, right = size(figure), _size(figure, slip.right)
                change = abs(right) - abs(printed) if name in DEDUCTIONS else right - printed
                return _moved(asset, {line: asset.inputs[line] + change}) or None
            if line in asset.formulas and describe(name).unit == LAKH:
                is_right = abs(rebuild.values[line] - _size(figure, slip.right)) <= _play(figure)
                return [] if is_right and name != CHARGES else None
        return None

    def _is_accounted_for(self, rebuild: Rebuild) -> bool:
        """Whether the model gives each year's charges as printed, or as a finding corrects them."""
        totals = rebuild.ledger.totals().items()
        return not rebuild.is_interrupted and all(
            _agrees(self._printed[total.id], total.value or 0.0, _model(rebuild, year))
            for year, total in totals
        )


def _model(rebuild: Rebuild, year: int) -> float:
    return rebuild.values[Ref(CHARGES, year)]


def _agrees(printed: Figure, right: float, model: float) -> bool:
    apart = abs(_size(printed, right) - model)
    return apart <= WITHIN + _AGREE_WITHIN * abs(size(printed) - model)


def _moved(asset: Asset, changes: Mapping[Ref, float]) -> list[Excess]:
    before, after = asset.charges(), asset.given(changes).charges()
    excess = (Excess(asset.name, year, before[year] - after[year]) for year in asset.years)
    return [each for each in excess if abs(each.lakh) >= LEEWAY / 2]


def _size(figure: Figure, value: float) -> float:
    return value * units.scale(figure.unit)


def _play(figure: Figure) -> float:
    return half_digit(figure) + LEEWAY


def _effect(excess: Sequence[Excess], what: str) -> Effect:
    """Consumers pay these charges in full, through the licensees that buy the service."""
    rupees = float(round(sum(each.lakh for each in excess) * 1e5))
    assets = " and ".join(dict.fromkeys(each.asset for each in excess))
    first, last = min(each.year for each in excess), max(each.year for each in excess)
    years = year_name(first) if first == last else f"{year_name(first)} to {year_name(last)}"
    return Effect(rupees, rupees, f"{what} of {assets} for {years}")
