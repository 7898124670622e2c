"""What an invented commission decides. Rs lakh, MW, Rs/t and plain fractions throughout."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from benchmarks.synthetic.series import BASE_RATE, EBLR, MCLR, Period, periods


class Tax(NamedTuple):
    basic: float
    surcharge: float
    cess: float


class Fuel(NamedTuple):
    heat_rate: int
    calorific_value: int
    price: int
    escalation: float
    stock_months: int


@dataclass(frozen=True)
class Plant:
    technology: str
    capacity: int
    load_factor: float
    auxiliary: float
    life: int
    capital_cost: float  # a MW
    grant: float  # a MW
    om: float  # a MW, or a share of the capital cost: see `Norms.om_basis`
    fuel: Fuel | None
    stabilises: bool  # 60% for six months and 70% for the rest of year 1


@dataclass(frozen=True)
class Norms:
    year: int  # in which the financial year of the tariff begins
    date: date
    series: str
    averaging: str  # "simple", "weighted" or "in_force"
    quoted: tuple[Period, ...]
    loan_spread: float
    working_capital_spread: float
    rates_typed: bool  # later cells use a rate as it is printed, to two decimals
    debt_share: float
    loan_years: int
    repayment: str  # "equal" or "depreciation"
    interest_on: str  # "mean" or "opening"
    depreciation_rate: float
    roe: float
    mat: Tax
    corporate_tax: Tax
    mat_years: int
    grossed_up: bool  # else tax on the return is a row of its own
    hours: int
    om_basis: str  # "first_year", "base_year" or "share"
    om_escalation: float
    receivables: str  # a key of RECEIVABLES
    receivables_on: str  # "cost" or "tariff"
    by_energy: bool
    levy: float  # Rs/kWh
    tax_depreciation: float  # 0 where no benefit is worked out
    half_first_year: bool
    plants: tuple[Plant, ...]


# The number printed, its unit, and the share of a year that it stands for.
RECEIVABLES = {
    "two_months": (2, "months", 2 / 12),
    "six_weeks": (1.5, "months", 1.5 / 12),
    "45_days_as_months": (45, "days", 1.5 / 12),
    "45_days": (45, "days", 45 / 365),
    "60_days": (60, "days", 60 / 365),
}
SPARES, DEPRECIABLE, BOOK_DEPRECIATION, ADDITIONAL_DEPRECIATION = 0.15, 0.9, 0.0528, 0.2
STABILISING, STABILISED = 0.6, 0.7

# Load factors (%), auxiliary use (%), lives, and the range of the capital cost in lakh a MW.
_TECHNOLOGIES = {
    "wind": ((22, 25, 27, 30, 32, 35), (0, 0, 0.5, 1), (25,), (520, 780)),
    "hydro_small": ((30, 35, 40, 45), (1, 1, 1.5), (35, 40), (700, 1200)),
    "hydro_large": ((30, 38, 45), (1, 1, 1.2), (35, 40), (620, 1100)),
    "solar_pv": ((19, 20, 21, 23), (0, 0.25, 0.75), (25,), (340, 620)),
    "solar_thermal": ((23, 25), (8, 10), (25,), (1050, 1300)),
    "biomass": ((80,), (10, 12), (20, 25), (480, 680)),
    "cogeneration": ((45, 53, 60), (8.5, 9), (20, 25), (430, 560)),
}


def draw_norms(rng: Random) -> Norms:
    year = rng.randint(2018, 2025)
    issued = date(year, 4, 16) + timedelta(days=rng.randrange(70))
    series, averaging, quoted = _benchmark(rng, issued)
    loan_years, printed_rate = rng.choice(((10, 0.07), (12, 0.0583), (13, 0.0528), (15, 0.0467)))
    debt_share = rng.choice((0.7, 0.7, 0.7, 0.75, 0.8))
    exact = loan_years != 13 and rng.random() < 0.5
    om_basis = rng.choice(("first_year", "first_year", "base_year", "share"))
    cess = rng.choice((0.03, 0.04, 0.04))
    technologies = rng.sample(sorted(_TECHNOLOGIES), rng.choice((1, 2, 2, 3)))
    return Norms(
        year=year,
        date=issued,
        series=series,
        averaging=averaging,
        quoted=tuple(quoted),
        loan_spread=rng.choice((150, 200, 200, 250, 300)) / 1e4,
        working_capital_spread=rng.choice((100, 150, 300, 325, 350)) / 1e4,
        rates_typed=rng.random() < 0.5,
        debt_share=debt_share,
        loan_years=loan_years,
        repayment=rng.choice(("equal", "equal", "equal", "depreciation")),
        interest_on=rng.choice(("mean", "mean", "mean", "opening")),
        depreciation_rate=debt_share / loan_years if exact else printed_rate,
        roe=rng.choice((0.14, 0.14, 0.15, 0.155, 0.16)),
        mat=Tax(rng.choice((0.15, 0.185)), rng.choice((0.07, 0.12)), cess),
        corporate_tax=Tax(rng.choice((0.25, 0.3, 0.3)), rng.choice((0.07, 0.12)), cess),
        mat_years=rng.choice((10, 20)) if not {"biomass", "cogeneration"} & {*technologies} else 10,
        grossed_up=rng.random() < 0.88,
        hours=rng.choice((8760, 8766)),
        om_basis=om_basis,
        om_escalation=rng.choice((0.0297, 0.0384, 0.04, 0.0485, 0.05, 0.0525, 0.0572)),
        receivables=rng.choice(("two_months", *RECEIVABLES)),
        receivables_on=rng.choice(("cost", "cost", "tariff")),
        by_energy=rng.random() < 0.25,
        levy=rng.choice((0.01, 0.05)) if rng.random() < 0.1 else 0.0,
        tax_depreciation=rng.choice((0.4, 0.8)) if rng.random() < 0.2 else 0.0,
        half_first_year=rng.random() < 0.5,
        plants=tuple(_plant(rng, technology, om_basis) for technology in technologies),
    )


def _benchmark(rng: Random, issued: date) -> tuple[str, str, list[Period]]:
    year = issued.year
    averaging = rng.choice(("simple", "simple", "weighted", "in_force"))
    if averaging == "simple":
        last = date(year, issued.month - 1, 14)
        return MCLR, averaging, periods(MCLR, last - timedelta(days=250), last)[-6:]
    if averaging == "weighted":
        series = rng.choice((MCLR, BASE_RATE))
        end = rng.choice((date(year - 1, 9, 30), date(year, 3, 31)))
        return series, averaging, periods(series, date(year - 1, 4, 1), end)
    series = rng.choice((MCLR, MCLR, BASE_RATE, EBLR if year > 2019 else MCLR))
    return series, averaging, periods(series, date(year, 4, 1), date(year, 4, 1))


def _plant(rng: Random, technology: str, om_basis: str) -> Plant:
    loads, auxiliaries, lives, costs = _TECHNOLOGIES[technology]
    cost = round(rng.uniform(*costs), rng.choice((0, 0, 2)))
    burns = technology in ("biomass", "cogeneration")
    share = rng.choice((0.04, 0.05, 0.06) if burns else (0.0125, 0.015, 0.02, 0.025, 0.03))
    capacity = {"hydro_small": 2, "hydro_large": 10}.get(technology, rng.choice((5, 10, 20)))
    plant = Plant(
        technology=technology,
        capacity=capacity if rng.random() < 0.2 else 1,
        load_factor=rng.choice(loads) / 100,
        auxiliary=rng.choice(auxiliaries) / 100,
        life=rng.choice(lives),
        capital_cost=cost,
        grant=rng.choice((25, 50, 100)) if rng.random() < 0.08 else 0,
        om=share if om_basis == "share" else round(cost * share * rng.uniform(0.9, 1.1), 2),
        fuel=None,
        stabilises=technology == "biomass" and rng.random() < 0.6,
    )
    if technology == "biomass":
        fuel = Fuel(rng.choice((4125, 4200)), 3100, rng.randint(2800, 4200), 0.05, 4)
        return replace(plant, fuel=fuel)
    if technology == "cogeneration":
        rise = rng.choice((0.0345, 0.05))
        return replace(plant, fuel=Fuel(3600, 2250, rng.randint(1600, 2700), rise, 4))
    return plant
