"""A tariff case: the numbers that go into the model, and the conventions that it follows."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, get_args, get_type_hints


@dataclass(frozen=True, slots=True)
class Conventions:
    """The points on which regulators' spreadsheets differ."""

    depreciation: Literal["stated_rate", "debt_over_tenure"] = "stated_rate"
    repayment: Literal["equal", "depreciation"] = "equal"
    interest_on: Literal["mean_balance", "opening_balance"] = "mean_balance"
    receivables_on: Literal["yearly_cost", "levelised_tariff"] = "yearly_cost"
    days_a_year: Literal[365, 360] = 365  # 360 makes 45 days a month and a half
    equity_tax: Literal["grossed_up", "added"] = "grossed_up"
    levelising: Literal["by_factor", "by_energy"] = "by_factor"
    benefit_levelising: Literal["by_factor", "by_energy"] = "by_factor"
    # "mid_year" also halves the first year's energy, and discounts later years from their middle.
    benefit_first_year: Literal["full", "half", "mid_year"] = "full"
    # The base of the additional depreciation that half a first year leaves for year 2.
    second_addition_on: Literal["cost", "written_down_value"] = "cost"
    fuel_in_tariff: Literal["levelised", "first_year"] = "levelised"
    # "limit": the rate is an average over all assets, land included; only the 90% leaves it out.
    land_excluded_from: Literal["base", "limit"] = "base"
    cost_of_debt: Literal["after_tax", "before_tax"] = "after_tax"  # in the discount rate


# The choices for each convention, the default first.
CONVENTIONS = {name: get_args(hint) for name, hint in get_type_hints(Conventions).items()}


@dataclass(frozen=True, slots=True)
class IndexRule:
    """How an order takes an input from official series, so that it can be redone on later data."""

    kind: str
    terms: Mapping[str, str | float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Case:
    name: str
    inputs: Mapping[str, float]  # in base units; giving a derived quantity overrides its formula
    conventions: Conventions = Conventions()
    rules: Mapping[str, IndexRule] = field(default_factory=dict)  # by input

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Case":
        rules = {name: IndexRule(**rule) for name, rule in stored["rules"].items()}
        return cls(stored["name"], stored["inputs"], Conventions(**stored["conventions"]), rules)
