"""The regulations' formulas, once, for the audit, `explain`, what-if and the workbook.

A reference's year is the first year of a financial year. Lines that only some assets have, such
as decapitalisation or fuel, enter a formula where `has` says that they are there.
"""

from collections.abc import Callable
from functools import reduce
from itertools import count, takewhile
from operator import sub
from typing import Any

from calc.facts.fixed_charges.quantities import BEFORE_INTEREST, CHARGES, COMPONENTS, RATE, item
from calc.formulas.expr import Expr, Function, Ref, call, maximum, minimum, total
from calc.formulas.ranges import Range

Has = Callable[[Ref], bool]


def _round(value: Any, places: float) -> Any:
    return value if isinstance(value, Range) else round(value, int(places))


_ROUND = Function("round", _round)


class _Year:
    def __init__(self, year: int, has: Has) -> None:
        self.year, self._has = year, has

    def __getitem__(self, name: str) -> Ref:
        return Ref(name, self.year)

    def has(self, name: str) -> bool:
        return self._has(self[name])

    @property
    def before(self) -> "_Year":
        return _Year(self.year - 1, self._has)

    def present(self, *names: str) -> list[Expr]:
        return [self[name] for name in names if self.has(name)]

    def moved(self, start: Expr, plus: tuple[str, ...] = (), less: tuple[str, ...] = ()) -> Expr:
        return reduce(sub, self.present(*less), _sum([start, *self.present(*plus)]))

    def mean(self, what: str) -> Expr:
        return (self[f"opening_{what}"] + self[f"closing_{what}"]) / 2

    def pro_rata(self, yearly: Expr) -> Expr:
        if self.has("days_in_service"):
            return yearly * self["days_in_service"] / self["days_in_year"]
        return yearly

    def annualised(self, part: Expr) -> Expr:
        if self.has("days_in_service"):
            return part * self["days_in_year"] / self["days_in_service"]
        return part


def _sum(terms: list[Expr]) -> Expr:
    return terms[0] if len(terms) == 1 else total(terms)


def formulas(year: int, has: Has) -> dict[str, Expr]:
    y = _Year(year, has)
    return {name: each for working in _WORKINGS for name, each in working(y).items()}


def formula(line: Ref, has: Has) -> Expr | None:
    """None for a line that is always an input."""
    working = _WORKING_OF.get(line.quantity)
    return working(_Year(line.year or 0, has)).get(line.quantity) if working else None


def _depreciation(y: _Year) -> dict[str, Expr]:
    """Depreciation. After twelve or fifteen years, what remains is spread over the life left."""
    if y.has("balance_life") and not y.has("depreciation_rate"):
        depreciation = y.pro_rata(y["remaining_value"] / y["balance_life"])
    else:
        depreciation = y.pro_rata(y["average_block"] * y["depreciation_rate"])
        started = y.has("depreciation_before") or y.before.has("cumulative_depreciation")
        if started and y.has("depreciable_value"):
            depreciation = minimum(depreciation, y["remaining_value"])
    with_salvage = y.moved(y["average_block"], less=("land", "it_assets"))
    return {
        "opening_block": y.before["closing_block"],
        "closing_block": y.moved(y["opening_block"], ("additions",), ("decapitalisation",)),
        "average_block": y.mean("block"),
        "depreciable_value": y.moved(with_salvage * y["depreciation_limit"], ("it_assets",)),
        "depreciation_before": y.before["cumulative_depreciation"],
        "remaining_value": y["depreciable_value"] - y["depreciation_before"],
        "depreciation": depreciation,
        "cumulative_depreciation": y.moved(
            y["depreciation_before"], ("depreciation",), ("depreciation_adjustment",)
        ),
    }


def _loan(y: _Year) -> dict[str, Expr]:
    """The normative loan. Depreciation repays it until none is left."""
    last = y.before
    owed = y.moved(
        y["opening_loan"], ("loan_addition", "repayment_adjustment"), ("loan_reduction",)
    )
    opening: Expr = last["closing_loan"]
    if y.has("gross_loan") and y.has("repaid_before"):
        opening = y["gross_loan"] - y["repaid_before"]
    return {
        "gross_loan": last.moved(last["gross_loan"], ("loan_addition",), ("loan_reduction",)),
        "repaid_before": last.moved(
            last["repaid_before"], ("repayment",), ("repayment_adjustment",)
        ),
        "opening_loan": opening,
        "loan_addition": y["additions"] * y["debt_share"],
        "repayment": minimum(y["depreciation"], maximum(owed, 0)),
        "closing_loan": y.moved(owed, less=("repayment",)),
        "average_loan": y.mean("loan"),
        "loan_interest": y.pro_rata(y["average_loan"] * y["loan_rate"]),
    }


def _equity(y: _Year) -> dict[str, Expr]:
    """Return on equity. The regulations round its rate to three decimals of a per cent."""
    return {
        "opening_equity": y.before["closing_equity"],
        "equity_addition": y["additions"] * (1 - y["debt_share"]),
        "closing_equity": y.moved(y["opening_equity"], ("equity_addition",), ("equity_reduction",)),
        "average_equity": y.mean("equity"),
        "pre_tax_roe": call(_ROUND, y["post_tax_roe"] / (1 - y["tax_rate"]), 5),
        "return_on_equity": y.pro_rata(y["average_equity"] * y["pre_tax_roe"]),
    }


def om_of(norm: Expr, quantity: Expr) -> Expr:
    return norm * quantity


def _om(y: _Year) -> dict[str, Expr]:
    """A transmission asset's O&M, as norms times quantities."""
    numbers = takewhile(lambda n: y.has(item("om_quantity", n)), count(1))
    items = [om_of(y[item("om_norm", n)], y[item("om_quantity", n)]) for n in numbers]
    return {"om": y.pro_rata(_sum(items))} if items else {}


def _working_capital(y: _Year) -> dict[str, Expr]:
    """Working capital. Its lines are those of a whole year; only the interest is pro rata.

    Receivables are so many days or months of charges that include the interest on them. That
    circle is solved here, so that no formula refers back to itself.
    """
    om = y.annualised(_sum(y.present("om", "extra_om")))
    stocks = y.present("om_working_capital", "spares", "fuel_stock")
    energy = y.present("energy_receivables")
    share = y["receivable_days"] / y["days_in_year"]
    if y.has("receivable_months"):
        share = y["receivable_months"] / 12
    rate = y["benchmark_rate"] + y["working_capital_spread"]
    if y.has("base_rate_spread"):
        rate = y["base_rate"] + y["base_rate_spread"]
    others = y.annualised(_sum(y.present(*BEFORE_INTEREST))) + y[RATE] * _sum(stocks + energy)
    fixed = others / (1 - y[RATE] * share) * share
    return {
        "om_working_capital": om * y["om_months"] / 12,
        "spares": om * y["spares_share"],
        "fixed_receivables": fixed,
        "receivables": _sum([*(y.present("fixed_receivables") or [fixed]), *energy]),
        "working_capital": _sum([*stocks, y["receivables"]]),
        RATE: rate,
        "working_capital_interest": y.pro_rata(y["working_capital"] * y[RATE]),
    }


def _charges(y: _Year) -> dict[str, Expr]:
    return {CHARGES: _sum(y.present(*COMPONENTS))}


_WORKINGS = (_depreciation, _loan, _equity, _om, _working_capital, _charges)
_WORKING_OF = {name: w for w in _WORKINGS for name in w(_Year(0, lambda _: False))} | {"om": _om}
