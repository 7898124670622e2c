"""A coal or lignite station's energy charge rate, from its operating norms and its fuel."""

from collections.abc import Callable
from typing import NamedTuple

from calc.formulas.expr import Expr


class Input(NamedTuple):
    """An input of the rate. A value outside its bounds is in some other unit than this one."""

    unit: str
    least: float
    most: float


INPUTS = {
    "heat_rate": Input("kcal/kWh", 1500, 4500),
    "auxiliary_consumption": Input("%", 2, 20),
    "oil_consumption": Input("ml/kWh", 0.1, 5),
    "oil_calorific_value": Input("kcal/l", 7000, 12_000),
    "oil_price": Input("Rs/kl", 10_000, 200_000),
    "coal_calorific_value": Input("kcal/kg", 1500, 7000),
    "coal_price": Input("Rs/t", 300, 30_000),
}


def energy_charge_rate(given: Callable[[str], Expr], storage_loss: float = 0.0) -> Expr:
    """In Rs/kWh sent out. `storage_loss` is taken off the coal's calorific value as received."""
    oil, calorific_value = given("oil_consumption"), given("coal_calorific_value")
    if storage_loss:
        calorific_value -= storage_loss
    heat_from_coal = given("heat_rate") - oil * given("oil_calorific_value") / 1000
    coal_cost = heat_from_coal / calorific_value * given("coal_price") / 1000
    oil_cost = oil * given("oil_price") / 1_000_000
    return (coal_cost + oil_cost) / (1 - given("auxiliary_consumption"))
