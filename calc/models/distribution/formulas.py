"""The regulations' formulas. The audit checks printed figures by them, and the model keeps them.

Rates are fractions. A `factor` turns the result into the unit in which it is printed.
"""

from calc.formulas.expr import Expr, maximum, minimum

SURCHARGE_CAP = 0.2  # of the tariff, under the Tariff Policy, 2016


def energy_input(output: Expr, loss: Expr) -> Expr:
    """A loss is a share of what goes in, not of what comes out."""
    return output / (1 - loss)


def energy_lost(output: Expr, loss: Expr) -> Expr:
    return output * loss / (1 - loss)


def energy_cost(energy: Expr, price: Expr, factor: float) -> Expr:
    return in_unit(energy * price, factor)


def fixed_revenue(load: Expr, monthly_charge: Expr, factor: float) -> Expr:
    return in_unit(load * monthly_charge * 12, factor)


def interest_for_part_year(balance: Expr, rate: Expr, length: Expr, year: int) -> Expr:
    """`length` and `year` are both in days, or both in months."""
    return balance * rate * length / year


def surcharge(
    tariff: Expr, power: Expr, loss: Expr, charges: Expr, cap: Expr | None = None
) -> Expr:
    """The cross-subsidy surcharge. `charges` are for the network and the regulatory assets."""
    uncapped = maximum(tariff - (energy_input(power, loss) + charges), 0)
    return uncapped if cap is None else minimum(uncapped, cap)


def change_in_proportion(amount: float, now: Expr, printed: float) -> Expr:
    """What is added to an amount that follows something which the order printed otherwise."""
    return amount * (now / printed - 1)


def in_unit(formula: Expr, factor: float) -> Expr:
    factor = float(f"{factor:.12g}")
    if factor == 1:
        return formula
    return formula * factor if factor > 1 else formula / float(f"{1 / factor:.12g}")
