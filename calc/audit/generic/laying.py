"""Lays one case into the sheet: its inputs, the model, and the figures of its annexure."""

from collections.abc import Mapping
from dataclasses import replace

from calc import units
from calc.audit.generic import trial
from calc.audit.generic.evidence import Evidence, is_sound
from calc.audit.generic.hypotheses import add_hypotheses, add_shorter_horizon
from calc.audit.generic.norms import Norms, stated_key
from calc.audit.generic.setup import Setup, Source
from calc.audit.model import mount
from calc.cost_plus.formulas import Shape, levelised
from calc.cost_plus.quantities import QUANTITIES
from calc.engine.expr import Expr, Key, Ref, ref
from calc.engine.sheet import Node, Sheet, Variant
from calc.figures import Figure

_PERIODS = ("depreciation_years", "mat_years", "moratorium_years")
_SHORTEST_HORIZON = 10
_USUALLY_STATED = (
    "capital_cost", "first_year_om", "fuel_price", "loan_rate", "working_capital_rate",
)  # fmt: skip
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
    ("cost_of_debt", "before_tax"): ("discount_rate", "the cost of debt before tax"),
}
_WEIGHTING = {
    "by_energy": "weighting the years by energy, unlike the tariff",
    "by_factor": "weighting the years by discount factor alone, unlike the tariff",
}


def lay(
    sheet: Sheet, evidence: Evidence, setup: Setup, with_fuel: bool, order_wide: Mapping[str, float]
) -> Shape:
    inputs = setup.inputs
    shape = trial.shape_for(inputs, setup.conventions)
    extra = {"variable_charge"} if with_fuel else set()
    if evidence.printed("depreciation_benefit") or evidence.has_row("tax_benefit"):
        extra.add("tax_depreciation_rate")
    periods = tuple((name, inputs[name]) for name in _PERIODS if _is_settled(setup, name))
    shape = replace(shape, has=shape.has | extra, periods=periods)

    layer = _Layer(sheet, evidence, setup, order_wide)
    layer.inputs()
    mount(sheet, evidence.name, shape)
    layer.missing()
    layer.conventions(shape)
    layer.levy()
    add_hypotheses(sheet, evidence.name, shape)
    if _SHORTEST_HORIZON <= evidence.last_year < shape.life:
        add_shorter_horizon(sheet, evidence.name, shape, evidence.last_year)
    layer.annexure()
    return shape


def _is_settled(setup: Setup, name: str) -> bool:
    return name in setup.sources and not setup.sources[name].doubtful


class _Layer:
    def __init__(
        self, sheet: Sheet, evidence: Evidence, setup: Setup, order_wide: Mapping[str, float]
    ) -> None:
        self.sheet, self.evidence, self.setup = sheet, evidence, setup
        self.order_wide = order_wide
        self.norms = Norms(sheet, evidence)

    def key(self, quantity: str, year: int | None = None) -> Key:
        return Key(self.evidence.name, quantity, year)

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
        half_digit = self.evidence.printing(source.figure).half_digit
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
        rulings = [one for one in self.evidence.said.get(name, ()) if is_sound(one)]
        if rulings and not any(self.evidence.same(one, figure) for one in rulings):
            figure = rulings[0]
        stated = self.norms.stated(replace(figure, damage=""))
        self.derive(name, stated, guess=guess)

    def _returns(self) -> None:
        """Where only the pre-tax return is given, the post-tax one follows from it."""
        early, sources = self.evidence.stated("early_roe"), self.setup.sources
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
            unnamed = any(f.terms.get("basis") == "unstated" for f in self.evidence.printed(name))
            if unnamed and (node := self.node(name)):
                node.guess = f"the order does not say how it works out the {node.label}"
        told = self.evidence.printed("later_roe") or self.evidence.printed("mat_years")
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
        if benefit and benefit.formula and chosen.benefit_levelising != chosen.levelising:
            other = Variant(_WEIGHTING[chosen.benefit_levelising], benefit.formula)
            yearly = [Ref("unit_tax_benefit", year) for year in range(1, shape.life + 1)]
            benefit.formula = levelised(yearly, chosen.levelising)
            benefit.alternatives = lambda: [other]
        if shape.has_fuel and (tariff := self.node("levelised_tariff")):
            first_year = Ref("fixed_charge") + Ref("variable_charge")
            text = "the levelised fixed charge with the first year's variable charge"
            tariff.alternatives = lambda: [Variant(text, first_year)]

    def levy(self) -> None:
        """A levy that the order mentions may stand between an annexure and the approved tariff."""
        levies = [f for f in self.evidence.printed("adder") if not f.damage]
        tariff = self.node("levelised_tariff")
        is_printed = bool(self.evidence.printed("approved_tariff"))
        if not tariff or not (levies or is_printed):
            return

        def added(figure: Figure) -> Variant:
            amount = self.norms.stated(figure)
            shown = units.show(self.evidence.value(figure), "Rs/kWh")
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
        printed = trial.printed_values(self.evidence)
        computed = trial.run(self.setup.inputs, self.setup.conventions, printed).computed
        renamed = {s.figure.id: s.figure for s in sources.values() if s.figure}
        for figure in (figure for some in self.evidence.own.values() for figure in some):
            figure = renamed.get(figure.id, figure)
            if "doubt" in figure.terms and figure.value is not None:
                # A loose label on a number that is nothing like the model's names something else.
                printing, ours = self.evidence.printing(figure), computed.get(Ref(figure.quantity))
                reach = 0.0 if figure.quantity in sources else 0.4
                if ours and abs(printing.value - ours) > printing.half_digit * 1.01 + reach * ours:
                    continue
            self._bind(self.key(figure.quantity), figure)
        for (quantity, _), cells in self.evidence.rows.items():
            for year, figure in cells.items():
                self._bind(self.key(quantity, year), figure)

    def _bind(self, key: Key, figure: Figure) -> None:
        if key in self.sheet and stated_key(figure) not in self.sheet:
            self.sheet.bind(key, figure, self.evidence.printing(figure).scale)
