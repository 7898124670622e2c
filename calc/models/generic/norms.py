"""Inputs that an order works out before its annexures: tax, indexed cost, base-year norms."""

from collections.abc import Iterable

from calc.formulas.expr import Expr, Key, Ref, ref, total
from calc.formulas.sheet import Sheet, Variant
from calc.models.generic.case_figures import CaseFigures, is_sound
from calc.models.generic.quantities import QUANTITIES, add_cell
from calc.models.generic.setup import Setup
from calc.records.figures import Figure

_TAX_PARTS = ("basic_tax_rate", "surcharge", "cess")
# Prose gives norms of other things too. A slip is within this share, and a misreading is not.
_MOST_SLIP = 0.2
_CLOSE = 0.001  # the share within which a loosely labelled norm must give the O&M
_ESCALATIONS = {0: "no escalation", 2: "two years' escalation", 3: "three years' escalation"}


def stated_key(figure: Figure) -> Key:
    return Key(f"stated {figure.id}", figure.quantity)


def add_taxes(sheet: Sheet, figures: Iterable[Figure]) -> None:
    """A tax rate that the order gives with its surcharge and cess, the first time that it does."""
    taxed = [f for f in figures if f.qualifiers.tax and f.value is not None and not f.damage]
    for tax in ("corporate_tax_rate", "mat_rate"):
        first = {f.quantity: f for f in reversed(taxed) if f.qualifiers.tax == tax}
        if {*_TAX_PARTS, tax} <= set(first) and Key("", tax) not in sheet:
            basic, surcharge, cess = (
                sheet.state(Key(tax, part), first[part], exact=True, label=QUANTITIES[part].label)
                for part in _TAX_PARTS
            )
            add_cell(sheet, Key("", tax), basic * (1 + surcharge) * (1 + cess))
            sheet.bind(Key("", tax), first[tax])


class Norms:
    """The formulas by which the body of an order arrives at one case's inputs."""

    def __init__(self, sheet: Sheet, given: CaseFigures) -> None:
        self.sheet, self.given = sheet, given

    def stated(self, figure: Figure) -> Ref:
        """A figure as an input. Several cases may share it."""
        key = stated_key(figure)
        if key not in self.sheet:
            add_cell(self.sheet, key, exact=QUANTITIES[figure.quantity].is_norm)
            self.sheet.bind(key, figure, self.given.printing(figure).scale)
        return ref(key)

    def add_inputs(self, setup: Setup) -> None:
        self._add_capital_cost()
        if parts := self._all("base_fuel_price", "fuel_price_step"):
            self._add("fuel_price", parts[0] * (1 + parts[1]))
        if setup.is_sure_of("first_year_om"):
            self._add_om(setup.inputs["first_year_om"], setup.inputs.get("om_escalation", 0.0))

    def _given(self, quantity: str) -> Figure | None:
        readable = (figure for figure in self.given.printed(quantity) if not figure.damage)
        return self.given.stated(quantity) or next(readable, None)

    def _all(self, *quantities: str) -> list[Ref]:
        figures = [figure for quantity in quantities if (figure := self._given(quantity))]
        return [self.stated(figure) for figure in figures if len(figures) == len(quantities)]

    def _add(self, quantity: str, formula: Expr | None, **options: object) -> Ref:
        return add_cell(self.sheet, Key(self.given.name, quantity), formula, **options)

    def _add_capital_cost(self) -> None:
        """The base year's cost, grown by the weighted indices of steel and electrical machinery."""
        base = self._given("base_capital_cost")
        weights = self._all("steel_weight", "electrical_weight")
        if base is None or not (weights or self._given("capital_cost_index")):
            return
        cost = self._add("base_capital_cost", self.stated(base))
        steel, electrical = Key("", "steel_growth"), Key("", "electrical_growth")
        if weights and steel in self.sheet and electrical in self.sheet:
            a, b = weights
            growth = (a * ref(steel) + b * ref(electrical)) / (a + b)
            index = self._add("capital_cost_index", growth)
        else:
            lacking = "the steel and electrical machinery indices, or their weights"
            index = self._add("capital_cost_index", None, missing=lacking)
        if factors := self._all("land_factor", "erection_factor", "finance_factor"):
            multiplier = self._add("cost_multiplier", total([1.0, *factors]))
            machinery = self._add("base_machinery_cost", cost / multiplier)
            self._add("machinery_cost", machinery * (1 + index))
        self._add("capital_cost", cost * (1 + index))

    def _add_om(self, om: float, escalation: float) -> None:
        """From the base year's O&M or a share of the cost, with the other usual ways."""
        base, first = self._given("base_om"), self._given("first_year_om")
        share, rise = self.given.stated("om_share"), 1 + Ref("om_escalation")
        if base and self._is_base_of(om, base, escalation):
            norm = self._add("base_om", self._om_as_a_share(base) or self.stated(base))
            others = [
                Variant(f"{text} of the base year's O&M", norm * rise**years)
                for years, text in _ESCALATIONS.items()
            ]
            self._add("first_year_om", norm * rise, alternatives=others.copy)
        elif first and share and share.case and self._om_as_a_share(first):
            norm = self.stated(share)
            others = [
                Variant("one year's escalation of that share", norm * Ref("capital_cost") * rise),
                Variant("the cost net of grant", norm * Ref("net_capital_cost") / Ref("capacity")),
            ]
            self._add("first_year_om", norm * Ref("capital_cost"), alternatives=others.copy)

    def _is_base_of(self, om: float, base: Figure, escalation: float) -> bool:
        """A loosely labelled base must be borne out by one year's escalation."""
        printing = self.given.printing(base)
        is_near = printing.value <= om < printing.value * (1 + _MOST_SLIP)
        borne_out = abs(printing.value * (1 + escalation) - om) <= printing.half_digit + _CLOSE * om
        return is_near and (is_sound(base) or borne_out)

    def _om_as_a_share(self, om: Figure) -> Expr | None:
        share = self._given("om_share")
        cost = self._given("base_capital_cost") or self._given("capital_cost")
        if share is None or cost is None or not om.value:
            return None
        expected = self.given.value(share) * self.given.value(cost)
        allowed = _CLOSE if share.qualifiers.doubt else _MOST_SLIP
        if abs(expected / self.given.value(om) - 1) > allowed:
            return None
        indexed = Key(self.given.name, "base_capital_cost") in self.sheet
        return self.stated(share) * Ref("base_capital_cost" if indexed else "capital_cost")
