"""How an order prints its numbers and lays out its tables."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from random import Random
from typing import NamedTuple

ARRANGEMENTS = ("across", "tiny", "split_columns", "split_rows", "down", "sideways", "rotated_page")
RULINGS = ("grid", "shaded", "lines", "borderless")


class Scale(NamedTuple):
    unit: str  # a key of the wordings
    size: float  # in the workbook's units
    decimals: int

    def text(self, value: float) -> str:
        """Rounded half up, as spreadsheets do."""
        exact = Decimal(f"{value / self.size:.9f}")
        return f"{exact.quantize(Decimal(10) ** -self.decimals, ROUND_HALF_UP) + 0:f}"

    def shown(self, value: float) -> float:
        return float(self.text(value))

    @property
    def digit(self) -> float:
        """The last printed digit, in the workbook's units."""
        return self.size * 10.0**-self.decimals


PER_CENT, FRACTION = Scale("per_cent", 0.01, 2), Scale("fraction", 1, 4)
_MONEY = (
    *[Scale("lakh", 1, 2)] * 4,
    Scale("lakh", 1, 1),
    Scale("crore", 100, 3),
    Scale("crore", 100, 4),
    Scale("million", 10, 2),
    Scale("million", 10, 3),
)
_ENERGY = (Scale("mu", 1, 2), Scale("mu", 1, 3), Scale("gwh", 1, 3), Scale("lakh_kwh", 0.1, 2))
_PRICES = (
    *[Scale("rupees", 1, 2)] * 4,
    Scale("rupees", 1, 3),
    Scale("paise", 0.01, 0),
    Scale("paise", 0.01, 1),
)


@dataclass(frozen=True)
class Style:
    money: Scale
    energy: Scale
    price: Scale
    factor: Scale
    ratio: Scale  # in the assumptions; prose always speaks of per cent
    arrangement: str
    ruling: str
    font: str
    merged_headers: bool
    repeats_header: bool  # on the next page of a table
    units_in: str  # "column", "label" or "caption"
    year_heading: str  # "number", "word" or "financial"
    assumptions: str  # "plain", "numbered", "grouped" or "two_columns"
    date_format: str
    spreads_in_points: bool
    benchmark_table: bool
    tax_worked: bool
    dash_for_zero: bool
    commas: bool
    extras: frozenset[str]  # the optional parts of the annexures

    def scale(self, row: str) -> Scale:
        if row in ("gross", "auxiliary", "net"):
            return self.energy
        if row == "factor":
            return self.factor
        return self.price if row.startswith("unit_") else self.money

    @property
    def layout(self) -> str:
        return f"{self.arrangement}/{self.ruling}" + ("/merged" if self.merged_headers else "")


def draw_style(rng: Random) -> Style:
    extras = ("auxiliary", "loan", "working_capital", "unit_costs", "amounts", "tariff_row")
    return Style(
        money=rng.choice(_MONEY),
        energy=rng.choice(_ENERGY),
        price=rng.choice(_PRICES),
        factor=Scale("", 1, rng.choice((2, 3, 3, 4))),
        ratio=FRACTION if rng.random() < 0.15 else PER_CENT,
        arrangement=rng.choice(ARRANGEMENTS),
        ruling=rng.choice(("grid", *RULINGS)),
        font=rng.choice(("Helvetica", "Times")),
        merged_headers=rng.random() < 0.35,
        repeats_header=rng.random() < 0.75,
        units_in=rng.choice(("column", "column", "label", "caption")),
        year_heading=rng.choice(("number", "number", "number", "word", "financial")),
        assumptions=rng.choice(("plain", "numbered", "grouped", "two_columns")),
        date_format=rng.choice(("%d.%m.%Y", "%d.%m.%Y", "%d/%m/%Y", "%d-%b-%Y", "%d %B %Y")),
        spreads_in_points=rng.random() < 0.75,
        benchmark_table=rng.random() < 0.75,
        tax_worked=rng.random() < 0.5,
        dash_for_zero=rng.random() < 0.25,
        commas=rng.random() < 0.4,
        extras=frozenset(extra for extra in extras if rng.random() < 0.35),
    )
