"""Inputs that an order works out before its annexures: tax, indexed cost, base-year norms."""

from collections.abc import Iterable

from calc.formulas.expr import Expr, Key, Ref, ref, total
from calc.formulas.sheet import Sheet, Variant
from calc.models.cost_plus.quantities import PER_MW, QUANTITIES, Quantity
from calc.models.generic.case_figures import CaseFigures, is_sound
from calc.models.generic.setup import Source
from calc.records.figures import Figure

_KNOWN = QUANTITIES | {
    "basic_tax_rate": Quantity("basic tax rate", "%", True),
    "surcharge": Quantity("surcharge", "%", True),
    "cess": Quantity("cess", "%", True),
    "steel_weight": Quantity("weight of steel", "", True),
    "electrical_weight": Quantity("weight of electrical machinery", "", True),
    "land_factor": Quantity("factor F1", "", True),
    "erection_factor": Quantity("factor F2", "", True),
    "finance_factor": Quantity("factor F3", "", True),
    "cost_multiplier": Quantity("multiplier 1 + F1 + F2 + F3", ""),
    "base_machinery_cost": Quantity("base-year cost of plant and machinery", PER_MW),
    "machinery_cost": Quantity("cost of plant and machinery", PER_MW),
}
_TAX_PARTS = ("basic_tax_rate", "surcharge", "cess")
_MOST_RISE = 1.25
_GAPS = {0: "no escalation", 2: "two years' escalation", 3: "three years' escalation"}


def stated_key(figure: Figure) -> Key:
    return Key(f"stated {figure.id}", figure.quantity)


def add_taxes(sheet: Sheet, figures: Iterable[Figure]) -> None:
    """A tax rate that the order gives with its surcharge and cess, the first time that it does."""
    taxed = [f for f in figures if f.qualifiers.tax and f.value is not None and not f.damage]
    for tax in ("corporate_tax_rate", "mat_rate"):
        first = {f.quantity: f for f in reversed(taxed) if f.qualifiers.tax == tax}
        if {*_TAX_PARTS, tax} <= set(first) and Key("", tax) not in sheet:
            basic, surcharge, cess = (
                sheet.state(Key(tax, part), first[part], exact=True, label=_KNOWN[part].label)
                for part in _TAX_PARTS
            )
            rate = basic * (1 + surcharge) * (1 + cess)
            sheet.derive(Key("", tax), rate, "%", label=_KNOWN[tax].label)
            sheet.bind(Key("", tax), first[tax])


class Norms:
    """The formulas by which the body of an order arrives at one case's inputs."""

    def __init__(self, sheet: Sheet, given: CaseFigures) -> None:
        self.sheet, self.given = sheet, given

    def stated(self, figure: Figure) -> Ref:
        """A figure as an input. Several cases may share it."""
        key, known = stated_key(figure), _KNOWN[figure.quantity]
        if key not in self.sheet:
            self.sheet.unknown(key, "", known.unit, label=known.label, exact=known.is_norm)
            self.sheet.bind(key, figure, self.given.printing(figure).scale)
        return ref(key)

    def _given(self, quantity: str) -> Figure | None:
        readable = (figure for figure in self.given.printed(quantity) if not figure.damage)
        return self.given.stated(quantity) or next(readable, None)

    def _all(self, *quantities: str) -> list[Ref]:
        figures = [figure for quantity in quantities if (figure := self._given(quantity))]
        return [self.stated(figure) for figure in figures if len(figures) == len(quantities)]

    def _derive(self, quantity: str, formula: Expr) -> Ref:
        known = _KNOWN[quantity]
        key = Key(self.given.name, quantity)
        return self.sheet.derive(key, formula, known.unit, label=known.label)

    def capital_cost(self) -> Expr | None:
        """The base year's cost, grown by the weighted indices of steel and electrical machinery."""
        base = self._given("base_capital_cost")
        weights = self._all("steel_weight", "electrical_weight")
        if base is None or not (weights or self._given("capital_cost_index")):
            return None
        cost = self._derive("base_capital_cost", self.stated(base))
        steel, electrical = Key("", "steel_growth"), Key("", "electrical_growth")
        if weights and steel in self.sheet and electrical in self.sheet:
            a, b = weights
            growth = (a * ref(steel) + b * ref(electrical)) / (a + b)
            index = self._derive("capital_cost_index", growth)
        else:
            key = Key(self.given.name, "capital_cost_index")
            lacking = "the steel and electrical machinery indices, or their weights"
            index = self.sheet.unknown(key, lacking, "%", label=_KNOWN[key.quantity].label)
        if factors := self._all("land_factor", "erection_factor", "finance_factor"):
            multiplier = self._derive("cost_multiplier", total([1.0, *factors]))
            machinery = self._derive("base_machinery_cost", cost / multiplier)
            self._derive("machinery_cost", machinery * (1 + index))
        return cost * (1 + index)

    def first_year_om(
        self, source: Source | None, escalation: float
    ) -> tuple[Expr, list[Variant]] | None:
        """From the base year's O&M or a share of the cost, with the other usual ways."""
        base, first = self._given("base_om"), self._given("first_year_om")
        if source is None or source.doubtful:
            return None
        risen = source.value / (self.given.value(base) or 1) if base else 1.0
        # A loosely labelled base must be borne out by one year's escalation.
        borne_out = abs(risen - 1 - escalation) < 0.002
        if base and not (1 <= risen < _MOST_RISE and (is_sound(base) or borne_out)):
            base = None
        rise = 1 + Ref("om_escalation")
        if base:
            norm = self._derive("base_om", self._om_as_a_share(base) or self.stated(base))
            text = "{} of the base year's O&M"
            return norm * rise, [Variant(text.format(t), norm * rise**n) for n, t in _GAPS.items()]
        share = self.given.stated("om_share")
        if first and share and share.case and self._om_as_a_share(first):
            norm = self.stated(share)
            return norm * Ref("capital_cost"), [
                Variant("one year's escalation of that share", norm * Ref("capital_cost") * rise),
                Variant("the cost net of grant", norm * Ref("net_capital_cost") / Ref("capacity")),
            ]
        return None

    def _om_as_a_share(self, om: Figure) -> Expr | None:
        share = self._given("om_share")
        cost = self._given("base_capital_cost") or self._given("capital_cost")
        if share is None or cost is None or not om.value:
            return None
        expected = self.given.value(share) * self.given.value(cost)
        # Prose gives shares of other things too; a slip is small, and a misreading is not.
        allowed = 0.001 if share.qualifiers.doubt else 0.2
        if abs(expected / self.given.value(om) - 1) > allowed:
            return None
        indexed = Key(self.given.name, "base_capital_cost") in self.sheet
        return self.stated(share) * Ref("base_capital_cost" if indexed else "capital_cost")

    def fuel_price(self) -> Expr | None:
        parts = self._all("base_fuel_price", "fuel_price_step")
        return parts[0] * (1 + parts[1]) if parts else None
