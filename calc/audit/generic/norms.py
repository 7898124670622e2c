"""Inputs that an order works out before its annexures: tax, indexed cost, base-year norms."""

from collections.abc import Iterable
from itertools import groupby

from calc.audit.generic.evidence import Evidence
from calc.audit.generic.usual import QUANTITY_UNITS
from calc.engine.expr import Expr, Key, Ref, ref
from calc.engine.sheet import Sheet, Variant
from calc.figures import Figure

_TAX_PARTS = {"basic_tax_rate": "basic tax rate", "surcharge": "surcharge", "cess": "cess"}
_WEIGHTS = {
    "steel_weight": "weight of steel",
    "electrical_weight": "weight of electrical machinery",
}
_FACTORS = {
    "land_factor": "factor F1",
    "erection_factor": "factor F2",
    "finance_factor": "factor F3",
}
INDEXATION_LABELS = {
    "cost_multiplier": "multiplier 1 + F1 + F2 + F3",
    "base_machinery_cost": "base-year cost of plant and machinery",
    "machinery_cost": "cost of plant and machinery",
}


def add_taxes(sheet: Sheet, figures: Iterable[Figure]) -> None:
    """A tax rate that the order gives with its surcharge and cess, the first time that it does."""
    taxed = [f for f in figures if "tax" in f.terms and f.value is not None]
    for tax, group in groupby(
        sorted(taxed, key=lambda f: f.terms["tax"]), lambda f: f.terms["tax"]
    ):
        first = {figure.quantity: figure for figure in reversed(list(group))}
        if {*_TAX_PARTS, tax} <= set(first) and Key("", tax) not in sheet:
            basic, surcharge, cess = (
                sheet.state(Key(tax, part), first[part], exact=True, label=label)
                for part, label in _TAX_PARTS.items()
            )
            label = "corporate tax" if tax == "corporate_tax_rate" else "minimum alternate tax"
            sheet.derive(Key("", tax), basic * (1 + surcharge) * (1 + cess), "%", label=label)
            sheet.bind(Key("", tax), first[tax])


class Norms:
    """States the figures that one case takes from the body of the order, each of them once."""

    def __init__(self, sheet: Sheet, evidence: Evidence) -> None:
        self.sheet, self.evidence = sheet, evidence

    def stated(self, figure: Figure, label: str, exact: bool = False) -> Ref:
        key = Key(f"stated {figure.id}", figure.quantity)
        if key not in self.sheet:
            unit = QUANTITY_UNITS.get(figure.quantity, figure.unit)
            self.sheet.unknown(key, "", unit, label=label, exact=exact)
            self.sheet.bind(key, figure, self.evidence.printing(figure).scale)
        return ref(key)

    def first(self, quantity: str) -> Figure | None:
        sound = [figure for figure in self.evidence.printed(quantity) if not figure.damage]
        if not sound:
            return None
        printing = self.evidence.printing(sound[0])
        same = [
            f for f in sound if abs(self.evidence.value(f) - printing.value) <= printing.half_digit
        ]
        return max(same, key=lambda figure: figure.decimals)

    def _all(self, labels: dict[str, str]) -> list[Ref]:
        figures = {label: self.first(quantity) for quantity, label in labels.items()}
        found = [self.stated(f, label, exact=True) for label, f in figures.items() if f]
        return found if len(found) == len(labels) else []

    def _derive(self, quantity: str, formula: Expr, unit: str, label: str) -> Ref:
        return self.sheet.derive(Key(self.evidence.name, quantity), formula, unit, label=label)

    def capital_cost(self) -> Expr | None:
        """The base year's cost, grown by the weighted indices of steel and electrical machinery."""
        base, weights = self.first("base_capital_cost"), self._all(_WEIGHTS)
        index = self.first("capital_cost_index")
        if base is None or not (weights or index):
            return None
        cost = self.stated(base, "base-year capital cost")
        cost = self._derive("base_capital_cost", cost, "Rs lakh/MW", "base-year capital cost")
        key, label = Key(self.evidence.name, "capital_cost_index"), "capital cost index"
        growths = [Key("", "steel_growth"), Key("", "electrical_growth")]
        if weights and all(growth in self.sheet for growth in growths):
            a, b = weights
            self._derive(
                key.quantity, (a * ref(growths[0]) + b * ref(growths[1])) / (a + b), "%", label
            )
        else:
            self.sheet.unknown(key, "the steel and electrical machinery indices", "%", label=label)
        if factors := self._all(_FACTORS):
            labels = INDEXATION_LABELS
            whole = self._derive(
                "cost_multiplier", sum(factors, start=1.0), "", labels["cost_multiplier"]
            )  # type: ignore[arg-type]
            part = self._derive(
                "base_machinery_cost", cost / whole, "Rs lakh/MW", labels["base_machinery_cost"]
            )
            self._derive(
                "machinery_cost", part * (1 + ref(key)), "Rs lakh/MW", labels["machinery_cost"]
            )
        return cost * (1 + ref(key))

    def first_year_om(self) -> tuple[Expr, list[Variant]] | None:
        """The base year's O&M, escalated; and the same over a longer gap."""
        base = self.first("base_om")
        if base is None:
            return None
        formula: Expr = (
            self.stated(base, "base-year O&M") if not self._om_share(base) else self._om_share(base)
        )  # type: ignore[assignment]
        norm = self._derive("base_om", formula, "Rs lakh/MW", "base-year O&M")
        rise = 1 + Ref("om_escalation")
        gaps = {0: "no escalation", 2: "two years' escalation", 3: "three years' escalation"}
        return norm * rise, [
            Variant(f"{text} of the base year's O&M", norm * rise**n) for n, text in gaps.items()
        ]

    def _om_share(self, base: Figure) -> Expr | None:
        share = self.first("om_share")
        cost = self.first("base_capital_cost") or self.first("capital_cost")
        if share is None or cost is None:
            return None
        expected = self.evidence.value(share) * self.evidence.value(cost)
        # Prose gives shares of other things too; a slip is small, and a misreading is not.
        if abs(expected / self.evidence.value(base) - 1) > (
            0.001 if "doubt" in share.terms else 0.2
        ):
            return None
        label = "O&M as a share of capital cost"
        return self.stated(share, label, exact=True) * self.stated(cost, "base-year capital cost")

    def fuel_price(self) -> Expr | None:
        base, step = self.first("base_fuel_price"), self.first("fuel_price_step")
        if base is None or step is None:
            return None
        rise = self.stated(step, "rise of the fuel price since the base year", exact=True)
        return self.stated(base, "base-year fuel price") * (1 + rise)
