"""Lays one case into the sheet: its inputs, the model, and the figures of its annexure."""

from collections.abc import Mapping
from dataclasses import replace

from calc.formulas.expr import Expr, Key, Ref, ref
from calc.formulas.sheet import Node, Sheet, Variant
from calc.models.cost_plus.formulas import Shape, levelised
from calc.models.cost_plus.quantities import QUANTITIES
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures, is_sound
from calc.models.generic.hypotheses import add_hypotheses, add_shorter_horizon
from calc.models.generic.model_formulas import add_formulas
from calc.models.generic.norms import Norms, stated_key
from calc.models.generic.setup import Setup, Source
from calc.records import units
from calc.records.figures import Figure
from calc.records.qualifiers import Doubt, Qualifiers

_PERIODS = ("depreciation_years", "mat_years", "moratorium_years")
_SHORTEST_HORIZON = 10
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


def add_case(
    sheet: Sheet, given: CaseFigures, setup: Setup, with_fuel: bool, order_wide: Mapping[str, float]
) -> Shape:
    inputs = setup.inputs
    shape = quick_run.shape_for(inputs, setup.conventions)
    extra = {"variable_charge"} if with_fuel else set()
    if given.printed("depreciation_benefit") or given.has_row("tax_benefit"):
        extra.add("tax_depreciation_rate")
    periods = tuple((name, inputs[name]) for name in _PERIODS if _is_settled(setup, name))
    shape = replace(shape, has=shape.has | extra, periods=periods)

    own = _CaseSheet(sheet, given, setup, order_wide)
    own.inputs()
    add_formulas(sheet, given.name, shape)
    own.missing()
    own.conventions(shape)
    own.levy()
    add_hypotheses(sheet, given.name, shape)
    if _SHORTEST_HORIZON <= given.last_year < shape.life:
        add_shorter_horizon(sheet, given.name, shape, given.last_year)
    own.annexure()
    return shape


def _is_settled(setup: Setup, name: str) -> bool:
    return name in setup.sources and not setup.sources[name].doubtful


class _CaseSheet:
    def __init__(
        self, sheet: Sheet, given: CaseFigures, setup: Setup, order_wide: Mapping[str, float]
    ) -> None:
        self.sheet, self.given, self.setup = sheet, given, setup
        self.order_wide = order_wide
        self.norms = Norms(sheet, given)

    def key(self, quantity: str, year: int | None = None) -> Key:
        return Key(self.given.name, quantity, year)

    def node(self, quantity: str) -> Node | None:
        return self.sheet.nodes.get(self.key(quantity))

    def derive(self, quantity: str, formula: Expr | None, **options: object) -> None:
        known = QUANTITIES[quantity]
        self.sheet.unknown(self.key(quantity), "", known.unit, label=known.label, **options)
        self.sheet.nodes[self.key(quantity)].formula = formula

    def inputs(self) -> None:
        worked = {"capital_cost": self.norms.capital_cost(), "fuel_price": self.norms.fuel_price()}
        for name, formula in worked.items():
            if formula is not None:
                self.derive(name, formula)
        rise = self.setup.inputs.get("om_escalation", 0.0)
        if om := self.norms.first_year_om(self.setup.sources.get("first_year_om"), rise):
            self.derive("first_year_om", om[0], alternatives=lambda: om[1])
        exact_rate = self.setup.conventions.depreciation == "debt_over_tenure"
        for name, source in self.setup.sources.items():
            if self.node(name) or (name == "depreciation_rate" and exact_rate):
                continue
            if Key("", name) in self.sheet and self._is_order_wide(name, source):
                self.derive(name, ref(Key("", name)))
            else:
                self._state(name, source)
        self._returns()

    def _is_order_wide(self, name: str, source: Source) -> bool:
        """A rate that is far from the one that the body works out is another rate."""
        theirs = self.order_wide.get(name)
        if source.figure is None or theirs is None:
            return True
        # A number that is merely mentioned, and not worked out, governs nothing.
        is_worked = self.sheet.nodes[Key("", name)].formula is not None
        allowed = 0.3 * theirs if is_worked and not source.doubtful else 0.0
        half_digit = self.given.printing(source.figure).half_digit
        return abs(source.value - theirs) <= max(allowed, 2 * half_digit, 1e-4)

    def _state(self, name: str, source: Source) -> None:
        known, figure = QUANTITIES[name], source.figure
        shown = units.show(source.value, known.unit)
        guess = f"we had to assume that the {known.label} is {shown}" if source.doubtful else ""
        if figure is None:
            clause = source.clause or "the order"
            self.sheet.constant(
                self.key(name), source.value, known.unit, clause, label=known.label, guess=guess
            )
            return
        # A ruling in the body of the order governs its annexure.
        rulings = [one for one in self.given.said.get(name, ()) if is_sound(one)]
        if rulings and not any(self.given.same(one, figure) for one in rulings):
            figure = rulings[0]
        stated = self.norms.stated(replace(figure, damage=""))
        self.derive(name, stated, guess=guess)

    def _returns(self) -> None:
        """Where only the pre-tax return is given, the post-tax one follows from it."""
        early, sources = self.given.stated("early_roe"), self.setup.sources
        if early and "post_tax_roe" not in sources and "mat_rate" in sources:
            self.derive("early_roe", self.norms.stated(early))
            guess = "the order does not state the post-tax return on equity"
            self.derive("post_tax_roe", Ref("early_roe") * (1 - Ref("mat_rate")), guess=guess)

    def missing(self) -> None:
        """Names what the model needs and the order does not give, in the order's own terms."""
        for name in _USUALLY_STATED:
            if (node := self.node(name)) and any(key not in self.sheet for key in node.inputs()):
                node.formula, node.missing = None, f"the {node.label}"
        for name in ("discount_rate", "early_roe", "later_roe"):
            unnamed = any(f.qualifiers.basis == "unstated" for f in self.given.printed(name))
            if unnamed and (node := self.node(name)):
                node.guess = f"the order does not say how it works out the {node.label}"
        told = self.given.printed("later_roe") or self.given.printed("mat_years")
        if not told and (node := self.node("later_roe")):
            node.guess = "the order does not say what return follows the years under MAT"

    def conventions(self, shape: Shape) -> None:
        chosen = self.setup.conventions
        for (name, value), (quantities, text) in _CONVENTIONS.items():
            if getattr(chosen, name) == value:
                for quantity in quantities.split():
                    for year in (None, *range(1, shape.life + 1)):
                        if node := self.sheet.nodes.get(self.key(quantity, year)):
                            node.convention = " and ".join(filter(None, (node.convention, text)))
        benefit = self.node("depreciation_benefit")
        is_unlike = chosen.benefit_levelising != chosen.levelising
        if benefit and benefit.formula and is_unlike and chosen.benefit_first_year != "mid_year":
            other = Variant(_WEIGHTING[chosen.benefit_levelising], benefit.formula)
            yearly = [Ref("unit_tax_benefit", year) for year in range(1, shape.life + 1)]
            benefit.formula = levelised(yearly, chosen.levelising)
            benefit.alternatives = lambda: [other]
        tariff = self.node("levelised_tariff")
        if tariff and shape.has_fuel and chosen.fuel_in_tariff == "levelised":
            first_year = Ref("fixed_charge") + Ref("variable_charge")
            tariff.alternatives = lambda: [Variant(_FIRST_YEAR_FUEL, first_year)]

    def levy(self) -> None:
        """A levy that the order mentions may stand between an annexure and the approved tariff."""
        levies = [f for f in self.given.printed("adder") if not f.damage]
        tariff = self.node("levelised_tariff")
        is_printed = bool(self.given.printed("approved_tariff"))
        if not tariff or not (levies or is_printed):
            return

        def added(figure: Figure) -> Variant:
            amount = self.norms.stated(figure)
            shown = units.show(self.given.value(figure), "Rs/kWh")
            return Variant(
                f"adding the {shown} that the order levies", Ref("levelised_tariff") + amount
            )

        variants = [added(figure) for figure in levies[:2]]
        if not variants:
            self.derive("approved_tariff", None)
            self.sheet.nodes[self.key("approved_tariff")].missing = "the levy that it includes"
        elif is_printed:
            text, formula = variants.pop(0)
            self.derive("approved_tariff", formula, adjustment=text)
        else:
            self.derive("approved_tariff", Ref("levelised_tariff"))
        approved = self.sheet.nodes[self.key("approved_tariff")]
        approved.alternatives, approved.tariff_energy = lambda: variants, tariff.tariff_energy
        if net := self.node("net_tariff"):
            benefit = Ref("depreciation_benefit")
            others = [Variant("the tariff before the levy", Ref("levelised_tariff")), *variants]
            net.formula = Ref("approved_tariff") - benefit
            net.alternatives = lambda: [Variant(text, gross - benefit) for text, gross in others]

    def annexure(self) -> None:
        sources = self.setup.sources
        printed = quick_run.printed_values(self.given)
        computed = quick_run.run(self.setup.inputs, self.setup.conventions, printed).computed
        renamed = {s.figure.id: s.figure for s in sources.values() if s.figure}
        for figure in (figure for some in self.given.own.values() for figure in some):
            figure = renamed.get(figure.id, figure)
            if figure.qualifiers.doubt and figure.value is not None:
                # A loose label on a number that is nothing like the model's names something else.
                printing, ours = self.given.printing(figure), computed.get(Ref(figure.quantity))
                reach = 0.0 if figure.quantity in sources else 0.4
                if ours and abs(printing.value - ours) > printing.half_digit * 1.01 + reach * ours:
                    continue
            self._bind(self.key(figure.quantity), figure)
        for name, cells in self.given.rows.items():
            for year, figure in cells.items():
                # Only their numbers name these rows, or tell them from a row of the same label.
                doubt: Doubt = "label" if name[1] or name in self.given.unlabelled else ""
                if doubt or figure.qualifiers.doubt:
                    figure = replace(figure, qualifiers=Qualifiers(doubt, row=name[1]))
                self._bind(self.key(name[0], year), figure)

    def _bind(self, key: Key, figure: Figure) -> None:
        if key in self.sheet and stated_key(figure) not in self.sheet:
            self.sheet.bind(key, figure, self.given.printing(figure).scale)
