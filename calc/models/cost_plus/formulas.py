"""The formulas of the cost-plus tariff.

A lakh per MU is 0.1 Rs/kWh, which is where the divisions by ten come from.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from calc.formulas.expr import Const, Expr, Ref, maximum, minimum, total, until, weighted_mean
from calc.records.case import Conventions

R = Ref
COMPONENTS = ("om", "depreciation", "loan_interest", "working_capital_interest", "return_on_equity")
# Terms that stand in the formulas only where a case has them.
OPTIONAL = frozenset(
    {
        "additional_depreciation", "adder", "auxiliary_share", "base_capital_cost", "base_om",
        "degradation", "design_energy", "first_year_capacity_factor", "free_power_share",
        "fuel_escalation", "grant", "heat_rate", "land_cost", "moratorium_years",
        "receivable_days", "resettlement_cost", "stabilising_capacity_factor",
        "tax_depreciation_rate", "variable_charge", "fuel_stock_months",
        "cost_overrun", "decommissioning_share", "fixed_om", "variable_om",
        "specific_fuel_consumption",
    }
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Shape:
    """What decides which formulas a case has, as against the numbers that go into them."""

    life: int
    conventions: Conventions = field(default_factory=Conventions)
    has: frozenset[str] = frozenset()  # from OPTIONAL
    # Periods given here are built in, so that a derivation shows only the branch that applies.
    periods: tuple[tuple[str, float], ...] = ()

    @property
    def has_fuel(self) -> bool:
        return bool({"heat_rate", "specific_fuel_consumption", "variable_charge"} & self.has)


@lru_cache(maxsize=128)
def formulas(shape: Shape) -> Mapping[Ref, Expr]:
    """Every derived quantity. Whatever they refer to and is not among them is an input."""
    model = _Model(shape)
    for part in (_energy, _capital, _loan, _equity, _running_costs, _working_capital, _tariff):
        part(model)
    if "tax_depreciation_rate" in shape.has:
        _depreciation_benefit(model)
    return {key: _shared(formula) for key, formula in model.formulas.items()}


@lru_cache(maxsize=8192)
def _shared(formula: Expr) -> Expr:
    """One copy of a formula for all the shapes that have it. Apart, each shape takes megabytes."""
    return formula


def levelised(values: Sequence[Expr], weighting: str) -> Expr:
    """The mean of yearly values from year 1 on, weighted by discount factors."""
    weights: list[Expr] = [R("discount_factor", t) for t in range(1, len(values) + 1)]
    if weighting == "by_energy":
        weights = [w * R("net_generation", t) for t, w in enumerate(weights, 1)]
    return weighted_mean(values, weights)


class _Model:
    def __init__(self, shape: Shape) -> None:
        self.shape, self.has, self.conventions = shape, shape.has, shape.conventions
        self.years = range(1, shape.life + 1)
        self.formulas: dict[Ref, Expr] = {}
        self.cost = R("completed_cost" if "cost_overrun" in shape.has else "project_cost")

    def __setitem__(self, quantity: str, formula: Expr) -> None:
        self.formulas[R(quantity)] = formula

    def row(self, quantity: str, formula: Callable[[int], Expr]) -> None:
        self.formulas.update({R(quantity, t): formula(t) for t in self.years})

    def until(self, year: int, period: str, before: Expr, after: Expr) -> Expr:
        last = dict(self.shape.periods).get(period)
        if last is None:
            return until(year, R(period), before, after)
        return before if year <= last else after

    def less(self, amount: Expr, optional: str) -> Expr:
        return amount - R(optional) if optional in self.has else amount

    def levelised(self, quantity: str, weighting: str | None = None) -> Expr:
        values = [R(quantity, t) for t in self.years]
        return levelised(values, weighting or self.conventions.levelising)


def _per_unit(quantity: str, year: int) -> Expr:
    return R(quantity, year) / R("net_generation", year) / 10


def _energy(m: _Model) -> None:
    staged = {"first_year_capacity_factor", "stabilising_capacity_factor"} & m.has
    if staged:
        halves = R("stabilising_capacity_factor") + R("stabilised_capacity_factor")
        m["first_year_capacity_factor"] = halves / 2

    def gross(t: int) -> Expr:
        factor = R("first_year_capacity_factor" if staged and t == 1 else "capacity_factor")
        energy = R("capacity") * R("hours") * factor / 1000
        if "design_energy" in m.has:
            energy = R("design_energy")
        return energy * (1 - R("degradation")) ** (t - 1) if "degradation" in m.has else energy

    def net(t: int) -> Expr:
        energy: Expr = R("gross_generation", t)
        if "auxiliary_share" in m.has:
            energy -= R("auxiliary_consumption", t)
        return energy * (1 - R("free_power_share")) if "free_power_share" in m.has else energy

    m.row("gross_generation", gross)
    if "auxiliary_share" in m.has:
        m.row("auxiliary_consumption", lambda t: R("gross_generation", t) * R("auxiliary_share"))
    m.row("net_generation", net)


def _capital(m: _Model) -> None:
    if "base_capital_cost" in m.has:
        # Splitting off plant and machinery and multiplying back cancels out.
        m["capital_cost"] = R("base_capital_cost") * (1 + R("capital_cost_index"))
    m["project_cost"] = R("capital_cost") * R("capacity")
    if "cost_overrun" in m.has:
        m["completed_cost"] = R("project_cost") * (1 + R("cost_overrun"))
    if "decommissioning_share" in m.has:
        removal = m.cost * R("decommissioning_share")
        m.row("decommissioning", lambda t: removal if t == m.shape.life else Const(0.0))
    m["net_capital_cost"] = m.cost - R("grant") * R("capacity") if "grant" in m.has else m.cost
    m["equity_share"] = 1 - R("debt_share")
    m["debt"] = R("net_capital_cost") * R("debt_share")
    m["equity"] = R("net_capital_cost") * R("equity_share")

    if m.conventions.depreciation == "debt_over_tenure":
        m["depreciation_rate"] = R("debt_share") / R("depreciation_years")
    if "land_cost" in m.has and m.conventions.land_excluded_from == "limit":
        _depreciation_on_gross_cost(m)
        return
    left = R("depreciation_limit") - R("depreciation_rate") * R("depreciation_years")
    m["later_depreciation_rate"] = left / maximum(R("useful_life") - R("depreciation_years"), 1)
    base = m.less(R("net_capital_cost"), "land_cost")
    rates = R("depreciation_rate"), R("later_depreciation_rate")
    m.row("depreciation", lambda t: base * m.until(t, "depreciation_years", *rates))


def _depreciation_on_gross_cost(m: _Model) -> None:
    early = R("net_capital_cost") * R("depreciation_rate")
    limit = R("depreciation_limit") * (R("net_capital_cost") - R("land_cost"))
    years_left = maximum(R("useful_life") - R("depreciation_years"), 1)
    m["later_depreciation"] = (limit - early * R("depreciation_years")) / years_left
    m.row(
        "depreciation", lambda t: m.until(t, "depreciation_years", early, R("later_depreciation"))
    )


def _loan(m: _Model) -> None:
    m["loan_rate"] = R("benchmark_rate") + R("loan_spread")

    def repayment(t: int) -> Expr:
        if m.conventions.repayment == "depreciation":
            return minimum(R("opening_loan", t), R("depreciation", t))
        due = minimum(R("opening_loan", t), R("debt") / m.less(R("loan_years"), "moratorium_years"))
        return (
            m.until(t, "moratorium_years", Const(0.0), due) if "moratorium_years" in m.has else due
        )

    def interest(t: int) -> Expr:
        if m.conventions.interest_on == "opening_balance":
            return R("opening_loan", t) * R("loan_rate")
        return (R("opening_loan", t) + R("closing_loan", t)) / 2 * R("loan_rate")

    m.row("opening_loan", lambda t: R("debt") if t == 1 else R("closing_loan", t - 1))
    m.row("repayment", repayment)
    m.row("closing_loan", lambda t: R("opening_loan", t) - R("repayment", t))
    m.row("loan_interest", interest)


def _equity(m: _Model) -> None:
    cost_of_debt = R("debt_share") * R("loan_rate")
    if m.conventions.cost_of_debt == "after_tax":
        cost_of_debt *= 1 - R("corporate_tax_rate")
    m["discount_rate"] = cost_of_debt + R("equity_share") * R("post_tax_roe")
    if m.conventions.equity_tax == "added":
        m.row("return_on_equity", lambda t: R("equity") * R("post_tax_roe"))
        m.row("income_tax", lambda t: R("return_on_equity", t) * R("mat_rate"))
        return
    m["early_roe"] = R("post_tax_roe") / (1 - R("mat_rate"))
    m["later_roe"] = R("post_tax_roe") / (1 - R("corporate_tax_rate"))
    early = minimum(R("mat_years"), R("useful_life"))
    later = R("useful_life") - early
    m["weighted_roe"] = (R("early_roe") * early + R("later_roe") * later) / R("useful_life")
    m["early_equity_return"] = R("equity") * R("early_roe")
    m["later_equity_return"] = R("equity") * R("later_roe")
    returns = R("early_equity_return"), R("later_equity_return")
    m.row("return_on_equity", lambda t: m.until(t, "mat_years", *returns))


def _running_costs(m: _Model) -> None:
    if "base_om" in m.has:
        cost = R("base_capital_cost" if "base_capital_cost" in m.has else "capital_cost")
        m["base_om"] = R("om_share") * cost
        m["first_year_om"] = R("base_om") * (1 + R("om_escalation"))
    elif "fixed_om" in m.has:
        m["first_year_om"] = R("fixed_om") / R("capacity")
    else:
        m["first_year_om"] = R("om_share") * m.less(m.cost, "resettlement_cost") / R("capacity")
    first = R("first_year_om") * R("capacity")
    m.row("om", lambda t: first if t == 1 else R("om", t - 1) * (1 + R("om_escalation")))
    if "variable_om" in m.has:
        rise, by_output = 1 + R("om_escalation"), R("variable_om") * 10
        m.row("om", lambda t: (first + by_output * R("net_generation", t)) * rise ** (t - 1))
    if not m.shape.has_fuel:
        return

    m["fuel_price"] = R("base_fuel_price") * (1 + R("fuel_price_step"))
    by_weight = "specific_fuel_consumption" in m.has and "heat_rate" not in m.has
    burnt = R("specific_fuel_consumption") if by_weight else R("heat_rate") / R("calorific_value")
    charge = burnt * R("fuel_price") / 1000
    m["variable_charge"] = (
        charge / (1 - R("auxiliary_share")) if "auxiliary_share" in m.has else charge
    )

    def fuel(t: int) -> Expr:
        cost = R("variable_charge") * R("net_generation", t) * 10
        return cost * (1 + R("fuel_escalation")) ** (t - 1) if "fuel_escalation" in m.has else cost

    m.row("fuel_cost", fuel)
    m.row("unit_fuel_cost", lambda t: _per_unit("fuel_cost", t))


def _other_costs(m: _Model, year: int) -> list[Expr]:
    names = [name for name in COMPONENTS if name != "working_capital_interest"]
    names += ["income_tax", "decommissioning"]
    return [R(name, year) for name in names if R(name, year) in m.formulas]


def _working_capital(m: _Model) -> None:
    m["working_capital_rate"] = R("benchmark_rate") + R("working_capital_spread")
    rate = R("working_capital_rate")
    unpaid = R("receivable_months") / 12
    if "receivable_days" in m.has:
        unpaid = R("receivable_days") / m.conventions.days_a_year
    stocks = ["om_working_capital", "spares"]
    m.row("om_working_capital", lambda t: R("om", t) * R("om_months") / 12)
    m.row("spares", lambda t: R("om", t) * R("spares_share"))
    if m.shape.has_fuel and "fuel_stock_months" in m.has:
        stocks.append("fuel_stock")
        m.row("fuel_stock", lambda t: R("fuel_cost", t) * R("fuel_stock_months") / 12)

    def fuel(t: int) -> list[Expr]:
        return [R("fuel_cost", t)] if m.shape.has_fuel else []

    def before(t: int) -> Expr:
        held = total([*(R(name, t) for name in stocks), *(unpaid * cost for cost in fuel(t))])
        return total([*_other_costs(m, t), rate * held])

    # Receivables are a share of a cost that includes the interest on them: cost = before +
    # rate x share x cost, which solves by dividing.
    m.row("cost_before_receivables", before)
    if m.conventions.receivables_on == "levelised_tariff":
        costs = [_per_unit("cost_before_receivables", t) for t in m.years]
        m["billing_tariff"] = levelised(costs, m.conventions.levelising) / (1 - rate * unpaid)

    def billed(t: int) -> Expr:
        if m.conventions.receivables_on == "levelised_tariff":
            return R("billing_tariff") * R("net_generation", t) * 10
        return R("cost_before_receivables", t) / (1 - rate * unpaid)

    m.row("receivables", lambda t: unpaid * (billed(t) + fuel(t)[0] if fuel(t) else billed(t)))
    m.row("working_capital", lambda t: total(R(name, t) for name in (*stocks, "receivables")))
    m.row("working_capital_interest", lambda t: R("working_capital", t) * rate)


def _tariff(m: _Model) -> None:
    m.row("fixed_cost", lambda t: total([*_other_costs(m, t), R("working_capital_interest", t)]))
    m.row("unit_fixed_cost", lambda t: _per_unit("fixed_cost", t))
    m.row(
        "discount_factor",
        lambda t: 1 / (1 + R("discount_rate")) ** (t - 1) if t > 1 else Const(1.0),
    )
    for name in COMPONENTS:
        m.formulas.update({R(f"unit_{name}", t): _per_unit(name, t) for t in m.years})
        m[f"levelised_{name}"] = m.levelised(f"unit_{name}")

    if m.shape.has_fuel:
        m.row("total_cost", lambda t: R("fixed_cost", t) + R("fuel_cost", t))
        m.row("unit_cost", lambda t: R("unit_fixed_cost", t) + R("unit_fuel_cost", t))
        m["fixed_charge"] = m.levelised("unit_fixed_cost")
        m["levelised_variable_charge"] = m.levelised("unit_fuel_cost")
        whole_life = R("fixed_charge") + R("levelised_variable_charge")
        if m.conventions.fuel_in_tariff == "first_year":
            m["levelised_cost"] = whole_life
            m["levelised_tariff"] = R("fixed_charge") + R("variable_charge")
        else:
            m["levelised_tariff"] = whole_life
        m.row(
            "levelised_fuel_cost",
            lambda t: R("levelised_variable_charge") * R("net_generation", t) * 10,
        )
    else:
        m["levelised_tariff"] = m.levelised("unit_fixed_cost")
    cost, charge = (
        ("unit_cost", "fixed_charge")
        if m.shape.has_fuel
        else ("unit_fixed_cost", "levelised_tariff")
    )
    m.row("discounted_unit_cost", lambda t: R(cost, t) * R("discount_factor", t))
    m.row("levelised_fixed_cost", lambda t: R(charge) * R("net_generation", t) * 10)
    if "adder" in m.has:
        m["approved_tariff"] = R("levelised_tariff") + R("adder")


def _depreciation_benefit(m: _Model) -> None:
    half = m.conventions.benefit_first_year != "full"
    extra = [R("additional_depreciation")] if "additional_depreciation" in m.has else []

    def booked(t: int) -> Expr:
        years = max(t - 0.5, 0) if half else t
        return minimum(R("book_depreciation_rate") * years, R("depreciation_limit"))

    def allowed(t: int) -> Expr:
        usual = R("opening_tax_value", t) * R("tax_depreciation_rate")
        if t == 1:
            share = total([usual, *extra]) / 2 if half else total([usual, *extra])
        elif t == 2 and half and extra:
            # The half of the addition that a half year leaves unused is claimed in year 2.
            on_cost = m.conventions.second_addition_on == "cost"
            share = usual + (extra[0] if on_cost else extra[0] * R("opening_tax_value", t)) / 2
        else:
            share = usual
        return minimum(share, R("opening_tax_value", t))

    cost = R("net_capital_cost")
    m.row("book_depreciation_share", lambda t: booked(t) - booked(t - 1) if t > 1 else booked(1))
    m.row("book_depreciation", lambda t: cost * R("book_depreciation_share", t))
    m.row("opening_tax_value", lambda t: R("closing_tax_value", t - 1) if t > 1 else Const(1.0))
    m.row("tax_depreciation_share", allowed)
    m.row("closing_tax_value", lambda t: R("opening_tax_value", t) - R("tax_depreciation_share", t))
    m.row("tax_depreciation", lambda t: cost * R("tax_depreciation_share", t))
    m.row(
        "net_depreciation_benefit", lambda t: R("tax_depreciation", t) - R("book_depreciation", t)
    )
    m.row("tax_benefit", lambda t: R("net_depreciation_benefit", t) * R("corporate_tax_rate"))
    if m.conventions.benefit_first_year == "mid_year":
        _benefit_from_mid_year(m)
    else:
        m.row("unit_tax_benefit", lambda t: _per_unit("tax_benefit", t))
        weighting = m.conventions.benefit_levelising
        m["depreciation_benefit"] = m.levelised("unit_tax_benefit", weighting)
    gross = R("approved_tariff" if "adder" in m.has else "levelised_tariff")
    m["net_tariff"] = gross - R("depreciation_benefit")


def _benefit_from_mid_year(m: _Model) -> None:
    def row(quantity: str) -> list[Expr]:
        return [R(quantity, t) for t in m.years]

    def factor(t: int) -> Expr:
        if t > 2:
            return R("benefit_factor", t - 1) / (1 + R("discount_rate"))
        return (1 + R("discount_factor", 2)) / 2 if t == 2 else Const(1.0)

    energy = "benefit_generation"
    m.row(energy, lambda t: R("net_generation", t) / 2 if t == 1 else R("net_generation", t))
    m.row("benefit_factor", factor)
    m.row("unit_tax_benefit", lambda t: R("tax_benefit", t) / R(energy, t) / 10)
    m["levelised_tax_benefit"] = weighted_mean(row("tax_benefit"), row("benefit_factor"))
    m["levelised_generation"] = weighted_mean(row(energy), row("benefit_factor"))
    # This equals the quotient of those two, but a slip that they share cancels out of it.
    weights = [R("benefit_factor", t) * R(energy, t) for t in m.years]
    m["depreciation_benefit"] = weighted_mean(row("unit_tax_benefit"), weights)
