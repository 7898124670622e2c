"""The values that an input may have, where the order does not state one beyond doubt."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from calc.models.cost_plus.formulas import OPTIONAL
from calc.models.generic.case_figures import CaseFigures, is_sound
from calc.models.generic.setup import Setup, Source
from calc.models.generic.usual_ranges import QUANTITY_UNITS, UNLABELLED, fits
from calc.records import units
from calc.records.rulebook import Norm

USUAL = "usual practice"
_UNITS = (
    "%", "fraction", "Rs lakh/MW", "Rs million/MW", "Rs crore/MW", "years", "months", "days",
    "hours", "MW", "Rs/t", "kcal/kWh", "kcal/kg", "Rs/kWh",
)  # fmt: skip
# The model derives these; a number stands in only where it cannot.
_DERIVED = ("early_roe", "later_roe", "discount_rate", "variable_charge")
_USUAL = {
    "capacity": (1.0,),
    "hours": (8760.0, 8766.0),
    "debt_share": (0.7,),
    "depreciation_limit": (0.9,),
    "om_months": (1.0,),
    "spares_share": (0.15,),
    "receivable_months": (2.0, 1.5),
    "fuel_stock_months": (4.0,),
    "mat_years": (20.0, 10.0),
    "book_depreciation_rate": (0.0528,),
}


@dataclass(slots=True)
class Candidates:
    """The values that an input may have, the likeliest first. None: the case does without it."""

    given: CaseFigures
    order_wide: Mapping[str, float]
    norms: Mapping[str, Norm]

    def of(self, name: str, setup: Setup) -> list[Source | None]:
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
        doubtful = [source for source in doubtful if fits(name, source.value)]
        candidates = [*doubtful, *self._implied(name, setup)]
        distinct = list({source.value: source for source in reversed(candidates)}.values())[::-1]
        absent = name in OPTIONAL or not distinct or self._given_otherwise(name)
        # A label of the annexure's own, however loose, is likelier right than wrong.
        own = [s for s in distinct if s.figure and s.figure.place == "assumptions"]
        rest = [source for source in distinct if source not in own]
        return [*own, *([None] if absent else []), *rest, *self._unlabelled(name)]

    def _given_otherwise(self, name: str) -> bool:
        return name == "receivable_months" and bool(self.given.printed("receivable_days"))

    def _implied(self, name: str, setup: Setup) -> Iterator[Source]:
        def first(quantity: str) -> float:
            found = self.given.printed(quantity)
            return self.given.value(found[0]) if found else self.order_wide.get(quantity, 0.0)

        def usual(value: float, clause: str) -> Iterator[Source]:
            return iter([Source(float(value), clause=clause, doubtful=True)] if value else [])

        last_year = self.given.last_year
        if name == "useful_life":
            yield from usual(last_year if last_year >= 10 else 0, "the length of the schedule")
        elif name == "capacity" and first("capacity_factor"):
            yield from usual(self._size_by_energy(first("capacity_factor")), "the energy generated")
        elif name == "debt_share" and first("equity_share"):
            yield from usual(1 - first("equity_share"), "the rest of the equity share")
        elif name == "depreciation_limit" and first("salvage_share"):
            yield Source(1 - first("salvage_share"), clause="all but the salvage value")
        elif name == "depreciation_years":
            yield from usual(setup.inputs.get("loan_years", 0), "the loan's tenure")
            yield from usual(self._years_until_change("depreciation"), "the schedule")
        elif name == "loan_years":
            yield from usual(first("depreciation_years"), "the years of higher depreciation")
            cells = self.given.rows.get(("loan_interest", ""), {})
            yield from usual(sum(bool(cell.value) for cell in cells.values()), "the schedule")
        elif name == "first_year_om" and first("base_om"):
            yield from usual(first("base_om") * (1 + first("om_escalation")), "the base year's")
        elif name == "first_year_om":
            yield from usual(first("om_share") * first("capital_cost"), "a share of capital cost")
        elif name == "post_tax_roe" and first("early_roe") and self.given.printed(name):
            after_tax = round(first("early_roe") * (1 - first("mat_rate")) / 0.0025) * 0.0025
            yield from usual(after_tax, "the pre-tax return")
        elif name == "fuel_price" and not first("fuel_price_step"):
            # "Base price" may just mean the first year's.
            for base in self.given.printed("base_fuel_price")[:1]:
                yield Source(self.given.value(base), replace(base, quantity=name), doubtful=True)
        elif name == "fuel_price":
            price = first("base_fuel_price") * (1 + first("fuel_price_step"))
            yield from usual(price, "the base price")
        elif name == "capital_cost":
            yield from usual(first("base_capital_cost"), "the base year's cost")
            yield from usual(first("net_capital_cost") / self.given.capacity, "the net cost")
        if name == "receivable_months" and self._given_otherwise(name):
            return
        for value in _USUAL.get(name, ()):
            yield Source(value, clause=USUAL, doubtful=name != "hours")
        if name == "mat_years":
            yield from usual(setup.inputs.get("useful_life", 0), "the whole life")

    def _years_until_change(self, row: str) -> int:
        values = [cell.value for cell in self.given.rows.get((row, ""), {}).values()]
        return values.count(values[0]) if values else 0

    def _size_by_energy(self, factor: float) -> float:
        cell = self.given.rows.get(("gross_generation", ""), {}).get(2)
        size = self.given.value(cell) / (8.763 * factor) if cell and cell.value else 0.0
        return round(size * 2) / 2 if abs(round(size * 2) / 2 - size) < 0.005 * size else 0.0

    def _unlabelled(self, name: str) -> Iterator[Source]:
        """Numbers among the assumptions that could be this, whatever we took them for."""
        wanted = units.dimension(QUANTITY_UNITS[name]).split(" per ")[0]
        known = [u for u in _UNITS if units.dimension(u).split(" per ")[0] == wanted]
        for figure in (figure for some in self.given.own.values() for figure in some):
            unsure = figure.quantity == UNLABELLED or not is_sound(figure)
            offered = figure.quantity == name and figure.qualifiers.doubt == "label"
            if figure.value is None or not unsure or offered:
                continue
            readings = [replace(figure, quantity=name, unit=unit) for unit in known]
            # A unit that we read stands, unless it makes the number absurd.
            if figure.unit and figure.qualifiers.doubt != "unit":
                as_read = replace(figure, quantity=name)
                if units.dimension(figure.unit).split(" per ")[0] != wanted:
                    continue
                if figure.unit == "%" or fits(name, self.given.value(as_read)):
                    readings = [as_read]
            for named in readings:
                if fits(name, self.given.value(named)):
                    sound = replace(named, damage="")
                    yield Source(self.given.value(named), sound, UNLABELLED, doubtful=True)
