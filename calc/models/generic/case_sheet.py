"""Lays one case into the sheet: its inputs, the model, and the figures of its annexure."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

from calc.formulas.expr import Const, Expr, Key, Ref, ref
from calc.formulas.mismatches import FAR
from calc.formulas.ranges import Range
from calc.formulas.sheet import Node, Sheet, Variant
from calc.models.cost_plus.formulas import formulas, levelised
from calc.models.generic import quick_run
from calc.models.generic.case_figures import is_sound
from calc.models.generic.hypotheses import add_hypotheses, cells
from calc.models.generic.norms import Norms, stated_key
from calc.models.generic.quantities import QUANTITIES, add_cell
from calc.models.generic.setup import Setup, Source
from calc.records import units
from calc.records.figures import Figure
from calc.records.qualifiers import Doubt, Qualifiers

_TARIFFS = ("levelised_tariff", "approved_tariff", "net_tariff")
_LEEWAYS = {
    Ref("billing_tariff"): 0.005,  # spreadsheets bill at the tariff rounded to a paisa
    Ref("benefit_factor", 2): 0.0015,  # others discount the half year by a square root
}
_USUALLY_STATED = (
    "capital_cost", "first_year_om", "fuel_price", "loan_rate", "working_capital_rate",
)  # fmt: skip
_FIRST_YEAR_FUEL = "the levelised fixed charge with the first year's variable charge"
_CONVENTIONS = {
    ("depreciation", "debt_over_tenure"): (
        "depreciation_rate depreciation",
        "a depreciation rate of exactly the debt share over its years",
    ),
    ("repayment", "depreciation"): ("repayment loan_interest", "repayment equal to depreciation"),
    ("interest_on", "opening_balance"): ("loan_interest", "interest on the opening balance"),
    ("receivables_on", "levelised_tariff"): (
        "receivables working_capital_interest",
        "receivables reckoned on the levelised tariff",
    ),
    ("days_a_year", 360): ("receivables working_capital_interest", "30 days to a month"),
    ("levelising", "by_energy"): ("levelised_tariff fixed_charge", "years weighted by energy"),
    ("benefit_first_year", "half"): ("depreciation_benefit", "half a first year"),
    ("benefit_first_year", "mid_year"): ("depreciation_benefit", "a start in mid-year"),
    ("second_addition_on", "written_down_value"): (
        "tax_depreciation_share",
        "the second half of the additional depreciation on the written-down value",
    ),
    ("fuel_in_tariff", "first_year"): ("levelised_tariff", _FIRST_YEAR_FUEL),
    ("cost_of_debt", "before_tax"): ("discount_rate", "the cost of debt before tax"),
}
_WEIGHTING = {
    "by_energy": "weighting the years by energy, unlike the tariff",
    "by_factor": "weighting the years by discount factor alone, unlike the tariff",
}


class CaseSheet:
    def __init__(self, sheet: Sheet, setup: Setup, order_wide: Mapping[str, float]) -> None:
        self.sheet, self.given, self.setup = sheet, setup.given, setup
        self.order_wide = order_wide
        self.norms = Norms(sheet, setup.given)

    def lay_out(self) -> None:
        self._add_inputs()
        self._add_model()
        self._note_what_is_missing()
        self._note_conventions()
        self._add_levy()
        add_hypotheses(self.sheet, self.given.name, self.setup.audited_shape, self.given.last_year)
        for node in filter(None, map(self._node, _TARIFFS)):
            node.tariff_energy = Ref("net_generation", 2) / Ref("capacity")
        self._bind_annexure()

    def _node(self, quantity: str, year: int | None = None) -> Node | None:
        return self.sheet.nodes.get(Key(self.given.name, quantity, year))

    def _add(self, quantity: str, formula: Expr | None, **options: object) -> None:
        add_cell(self.sheet, Key(self.given.name, quantity), formula, **options)

    def _add_inputs(self) -> None:
        sources = self.setup.sources
        self.norms.add_inputs(self.setup)
        for name in [name for name in self.setup.inputs if not self._node(name)]:
            if Key("", name) in self.sheet and self._is_order_wide(name, sources[name]):
                self._add(name, ref(Key("", name)))
            else:
                self._state(name, sources[name])
        early = self.given.stated("early_roe")
        if early and "post_tax_roe" not in sources and "mat_rate" in sources:
            self._add("early_roe", self.norms.stated(early))
            guess = "the order does not state the post-tax return on equity"
            self._add("post_tax_roe", Ref("early_roe") * (1 - Ref("mat_rate")), guess=guess)

    def _is_order_wide(self, name: str, source: Source) -> bool:
        """A rate that is far from the one that the body works out is another rate."""
        theirs = self.order_wide.get(name)
        if source.figure is None or theirs is None:
            return True
        # A number that is merely mentioned, and not worked out, governs nothing.
        is_worked = self.sheet.nodes[Key("", name)].formula is not None
        allowed = FAR * theirs if is_worked and not source.doubtful else 0.0
        digit = 2 * self.given.printing(source.figure).half_digit
        return abs(source.value - theirs) <= max(allowed, digit, units.scale("bps"))

    def _state(self, name: str, source: Source) -> None:
        known, figure = QUANTITIES[name], source.figure
        shown = units.show(source.value, known.unit)
        guess = f"we had to assume that the {known.label} is {shown}" if source.doubtful else ""
        if figure is None:
            value = Const(float(source.value))
            self._add(name, value, source=source.clause or "the order", guess=guess)
            return
        # A ruling in the body of the order governs its annexure.
        rulings = [one for one in self.given.said.get(name, ()) if is_sound(one)]
        if rulings and not any(self.given.same(one, figure) for one in rulings):
            figure = rulings[0]
        self._add(name, self.norms.stated(replace(figure, damage="")), guess=guess)

    def _add_model(self) -> None:
        """Adds the formula of every value that is not an input of this case."""
        for target, formula in formulas(self.setup.audited_shape).items():
            if (key := target.key(self.given.name)) not in self.sheet:
                add_cell(self.sheet, key, formula, leeway=_LEEWAYS.get(target, 0.0))

    def _note_what_is_missing(self) -> None:
        """Names what the model needs and the order does not give, in the order's own terms."""
        for node in filter(None, map(self._node, _USUALLY_STATED)):
            if any(key not in self.sheet for key in node.inputs()):
                node.formula, node.missing = None, f"the {node.label}"
        for node in filter(None, map(self._node, ("discount_rate", "early_roe", "later_roe"))):
            if any(f.qualifiers.basis == "unstated" for f in self.given.printed(node.key.quantity)):
                node.guess = f"the order does not say how it works out the {node.label}"
        told = self.given.printed("later_roe") or self.given.printed("mat_years")
        if not told and (later := self._node("later_roe")):
            later.guess = "the order does not say what return follows the years under MAT"
        rate = self._node("depreciation_rate")
        if rate and "depreciation_rate" not in self.setup.sources:
            rate.guess = "we could not read the depreciation rate"

    def _note_conventions(self) -> None:
        chosen, life = self.setup.conventions, self.setup.life
        for (name, value), (quantities, text) in _CONVENTIONS.items():
            if getattr(chosen, name) == value:
                for quantity, year in product(quantities.split(), (None, *range(1, life + 1))):
                    if node := self._node(quantity, year):
                        node.convention = " and ".join(filter(None, (node.convention, text)))
        benefit = self._node("depreciation_benefit")
        is_unlike = chosen.benefit_levelising != chosen.levelising
        if benefit and benefit.formula and is_unlike and chosen.benefit_first_year != "mid_year":
            other = Variant(_WEIGHTING[chosen.benefit_levelising], benefit.formula)
            benefit.formula = levelised(cells("unit_tax_benefit", life), chosen.levelising)
            benefit.alternatives = lambda: [other]
        tariff = self._node("levelised_tariff")
        if tariff and self._node("fixed_charge") and chosen.fuel_in_tariff == "levelised":
            first_year = Ref("fixed_charge") + Ref("variable_charge")
            tariff.alternatives = lambda: [Variant(_FIRST_YEAR_FUEL, first_year)]

    def _add_levy(self) -> None:
        """A levy that the order mentions may stand between an annexure and the approved tariff."""
        tariff, variants = Ref("levelised_tariff"), []
        for levy in [figure for figure in self.given.printed("adder") if not figure.damage][:2]:
            shown = units.show(self.given.value(levy), "Rs/kWh")
            levied = tariff + self.norms.stated(levy)
            variants.append(Variant(f"adding the {shown} that the order levies", levied))
        if not self.given.printed("approved_tariff"):
            if not variants:
                return
            self._add("approved_tariff", tariff, alternatives=variants.copy)
        elif variants:
            text, formula = variants.pop(0)
            self._add("approved_tariff", formula, adjustment=text, alternatives=variants.copy)
        else:
            self._add("approved_tariff", None, missing="the levy that it includes")
        if net := self._node("net_tariff"):
            benefit = Ref("depreciation_benefit")
            others = [Variant("the tariff before the levy", tariff), *variants]
            net.formula = Ref("approved_tariff") - benefit
            net.alternatives = lambda: [Variant(text, gross - benefit) for text, gross in others]

    def _bind_annexure(self) -> None:
        sources, model = self.setup.sources, quick_run.values_of(self.setup)
        renamed = {s.figure.id: s.figure for s in sources.values() if s.figure}
        for figure in (renamed.get(figure.id, figure) for figure in self.given.annexure()):
            ours = model.get(Ref(figure.quantity))
            if ours and figure.qualifiers.doubt and figure.value is not None:
                # A loose label on a number that is nothing like the model's names something else.
                reach = 0.0 if figure.quantity in sources else FAR * abs(ours)
                if not Range.around(ours, reach).meets(*self.given.printing(figure).ends):
                    continue
            self._bind(figure)
        for name, row in self.given.rows.items():
            # Only their numbers name these rows, or tell them from a row of the same label.
            doubt: Doubt = "label" if name[1] or name in self.given.unlabelled else ""
            for figure in row.values():
                if doubt or figure.qualifiers.doubt:
                    figure = replace(figure, qualifiers=Qualifiers(doubt, row=name[1]))
                self._bind(figure)

    def _bind(self, figure: Figure) -> None:
        key = Key(self.given.name, figure.quantity, figure.year or None)
        if key in self.sheet and stated_key(figure) not in self.sheet:
            self.sheet.bind(key, figure, self.given.printing(figure).scale)
