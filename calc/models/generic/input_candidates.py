"""The values that an input may have, where the order does not state one beyond doubt."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from calc.models.cost_plus.formulas import OPTIONAL
from calc.models.cost_plus.quantities import USUAL_NORMS
from calc.models.generic import quick_run
from calc.models.generic.case_figures import SHORTEST_LIFE, CaseFigures, is_sound
from calc.models.generic.quantities import QUANTITIES, UNLABELLED, is_usual, same_kind
from calc.models.generic.setup import Setup, Source
from calc.records.rulebook import Norm

USUAL = "usual practice"
_UNITS = (
    "%", "fraction", "Rs lakh/MW", "Rs million/MW", "Rs crore/MW", "years", "months", "days",
    "hours", "MW", "Rs/t", "kcal/kWh", "kcal/kg", "Rs/kWh",
)  # fmt: skip
# The model derives these; a number stands in only where it cannot.
_DERIVED = ("early_roe", "later_roe", "discount_rate", "variable_charge")
_MU_PER_MW = 8.763  # a year at full load, between 8760 and 8766 hours


@dataclass(slots=True)
class Candidates:
    given: CaseFigures
    order_wide: Mapping[str, float]  # the rates that the body works out for all its cases
    norms: Mapping[str, Norm]

    def of(self, name: str, setup: Setup) -> list[Source | None]:
        """The likeliest first. None stands for a case that does without the input."""
        given = self.given
        printed = given.printed(name)
        if name in _DERIVED:
            return [None] if given.stated(name) else [None, *self._unlabelled(name)]
        if figure := given.stated(name):
            return [Source(given.value(figure), figure)]
        if name in self.order_wide:
            return [Source(self.order_wide[name]), *self._unlabelled(name)]
        norm = self.norms.get(name)
        if norm and isinstance(norm.value, float | int) and not printed:
            return [Source(norm.value, clause=norm.clause)]
        doubtful = [Source(given.value(f), f, doubtful=True) for f in printed]
        found = [source for source in doubtful if is_usual(name, source.value)]
        is_in_days = name == "receivable_months" and given.printed("receivable_days")
        found += () if is_in_days else self._implied(name, setup)
        distinct = list({source.value: source for source in reversed(found)}.values())[::-1]
        absent = [None] if name in OPTIONAL or is_in_days or not found else []
        # A label of the annexure's own, however loose, is likelier right than wrong.
        own = [s for s in distinct if s.figure and s.figure.place == "assumptions"]
        rest = [source for source in distinct if source not in own]
        return [*own, *absent, *rest, *self._unlabelled(name)]

    def life(self) -> Source | None:
        """Of doubtful readings, the one that is the length of the schedule."""
        found = [source for source in self.of("useful_life", Setup(self.given)) if source]
        if exact := [source for source in found if source.value == self.given.last_year]:
            return exact[0]._replace(doubtful=False)
        return next((source for source in found if source.clause != UNLABELLED), None)

    def _implied(self, name: str, setup: Setup) -> Iterator[Source]:
        """What the order's other figures suggest, and what is usual."""
        if name == "depreciation_limit" and (salvage := self._first("salvage_share")):
            yield Source(1 - salvage, clause="all but the salvage value")
        if name == "fuel_price" and not self._first("fuel_price_step"):
            # "Base price" may just mean the first year's.
            for base in self.given.printed("base_fuel_price")[:1]:
                yield Source(self.given.value(base), replace(base, quantity=name), doubtful=True)
        for clause, value in self._suggested(setup).get(name, {}).items():
            if value:
                yield Source(value, clause=clause, doubtful=True)
        for value in USUAL_NORMS.get(name, ()):
            yield Source(value, clause=USUAL, doubtful=name != "hours")
        if name == "mat_years" and setup.life:
            yield Source(setup.life, clause="the whole life", doubtful=True)

    def _suggested(self, setup: Setup) -> dict[str, dict[str, float]]:
        """By input, and by what suggests it. A value is 0 where the order lacks that."""
        given, first = self.given, self._first
        years = given.last_year if given.last_year >= SHORTEST_LIFE else 0
        depreciation = [cell.value for cell in given.row("depreciation").values()]
        interest = [cell for cell in given.row("loan_interest").values() if cell.value]
        om = {"the base year's": first("base_om") * (1 + first("om_escalation"))}
        om_as_share = {"a share of capital cost": first("om_share") * first("capital_cost")}
        equity = first("equity_share")
        return {
            "useful_life": {"the length of the schedule": years},
            "capacity": {"the energy generated": self._size_by_energy()},
            "debt_share": {"the rest of the equity share": 1 - equity if equity else 0},
            "depreciation_years": {
                "the loan's tenure": setup.inputs.get("loan_years", 0),
                "the schedule": depreciation.count(depreciation[0]) if depreciation else 0,
            },
            "loan_years": {
                "the years of higher depreciation": first("depreciation_years"),
                "the schedule": len(interest),
            },
            "first_year_om": om if first("base_om") else om_as_share,
            "fuel_price": {
                "the base price": first("base_fuel_price") * (1 + first("fuel_price_step"))
            },
            "capital_cost": {
                "the base year's cost": first("base_capital_cost"),
                "the net cost": first("net_capital_cost") / given.capacity,
            },
        }

    def _first(self, quantity: str) -> float:
        found = self.given.printed(quantity)
        return self.given.value(found[0]) if found else self.order_wide.get(quantity, 0.0)

    def _size_by_energy(self) -> float:
        """The size, to half a MW, that gives the energy of year 2; 0 if none does."""
        cell = self.given.row("gross_generation").get(2)
        each_mw = _MU_PER_MW * self._first("capacity_factor")
        if not (cell and cell.value and each_mw):
            return 0.0
        size = round(2 * self.given.value(cell) / each_mw) / 2
        return size if quick_run.fits(self.given.printing(cell), size * each_mw) else 0.0

    def _unlabelled(self, name: str) -> Iterator[Source]:
        """Numbers among the assumptions that could be this, whatever we took them for."""
        given, wanted = self.given, QUANTITIES[name].unit
        for figure in given.annexure():
            unsure = figure.quantity == UNLABELLED or not is_sound(figure)
            offered = figure.quantity == name and figure.qualifiers.doubt == "label"
            if figure.value is None or not unsure or offered:
                continue
            named = replace(figure, quantity=name, damage="")
            readings = [replace(named, unit=unit) for unit in _UNITS if same_kind(unit, wanted)]
            # A unit that we read stands, unless it makes the number absurd.
            if figure.unit and figure.qualifiers.doubt != "unit":
                if not same_kind(figure.unit, wanted):
                    continue
                if figure.unit == "%" or is_usual(name, given.value(named)):
                    readings = [named]
            for reading in readings:
                if is_usual(name, given.value(reading)):
                    yield Source(given.value(reading), reading, UNLABELLED, doubtful=True)
