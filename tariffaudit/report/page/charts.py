"""The geometry of the charts; templates/charts.html draws them."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import NamedTuple

from calc.formulas.expr import Ref
from calc.models.cost_plus.formulas import COMPONENTS
from calc.models.cost_plus.quantities import YEARLY
from calc.records.benchmarks import MCLR, TENORS
from extractors.indices.names import is_rate
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.report.models import Model
from warehouse.read import Record, Warehouse

LEFT, RIGHT, TOP, BOTTOM = 36.0, 350.0, 10.0, 172.0  # of the plot, in a picture of 360 by 196
_COSTS = ("fuel_cost", *COMPONENTS, "income_tax", "decommissioning")
_YEAR = datetime.timedelta(days=365)


class Axis(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    def at(self, value: float) -> float:
        share = (value - self.low) / ((self.high - self.low) or 1.0)
        return round(self.start + share * (self.end - self.start), 1)


class Tick(NamedTuple):
    at: float
    text: str


class Band(NamedTuple):
    name: str
    label: str
    path: str


@dataclass(frozen=True, slots=True)
class CostChart:
    title: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    bands: list[Band]
    tariff: Tick


@dataclass(frozen=True, slots=True)
class IndexChart:
    title: str
    note: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    path: str
    marks: list[tuple[float, float, str]]
    order_at: float | None


def upright(
    low: float, high: float, bottom: float = BOTTOM, top: float = TOP
) -> tuple[Axis, list[Tick]]:
    """An axis that ends on round numbers."""
    rough = ((high - low) or abs(high) / 10 or 1.0) / 5
    size = 10.0 ** floor(log10(rough))
    step = next(size * factor for factor in (1, 2, 5, 10) if size * factor >= rough)
    first = floor(low / step + 1e-9)
    last = max(ceil(high / step - 1e-9), first + 1)
    axis = Axis(first * step, last * step, bottom, top)
    return axis, [Tick(axis.at(n * step), f"{n * step:g}") for n in range(first, last + 1)]


def cost_chart(model: Model) -> CostChart:
    """Each year's cost per kWh, stacked by component, against the levelised tariff."""
    values, tariff = model.values, model.audited.recomputed
    years = range(1, round(values[Ref("useful_life")]) + 1)
    costs = {
        name: [max(values[Ref(name, t)] / values[Ref("net_generation", t)] / 10, 0) for t in years]
        for name in _COSTS
        if values.get(Ref(name, 1)) is not None
    }
    x = Axis(0.5, len(years) + 0.5, LEFT, RIGHT)
    y, y_ticks = upright(0, max(tariff, *map(sum, zip(*costs.values(), strict=True))))
    bands, bases = [], [0.0] * len(years)
    for name, row in costs.items():
        tops = [base + cost for base, cost in zip(bases, row, strict=True)]
        path = "".join(
            f"M{x.at(t - 0.42)} {y.at(base)}V{y.at(top)}H{x.at(t + 0.42)}V{y.at(base)}z"
            for t, base, top in zip(years, bases, tops, strict=True)
            if top > base
        )
        bases = tops
        if path:
            bands.append(Band(name, YEARLY[name].label, path))
    every = 5 if len(years) <= 50 else 10
    x_ticks = [Tick(x.at(t), str(t)) for t in years if t == 1 or t % every == 0]
    return CostChart(model.name, x_ticks, y_ticks, bands, Tick(y.at(tariff), f"{tariff:.4f}"))


def used_index_charts(evidence: Evidence) -> list[IndexChart]:
    """Each series that the audit drew on, from a year before the first value that it used."""
    used = defaultdict(list)
    for step in evidence.steps.values():
        if step.series and step.date and step.value is not None:
            used[step.series].append((step.date, step.value))
    charts = []
    for series, marks in sorted(used.items()):
        points = _points(evidence.warehouse, series, min(marks)[0] - _YEAR) or sorted(marks)
        charts.append(_index_chart(series, points, marks, evidence.document["date"]))
    return charts


def latest_index_charts(warehouse: Warehouse, held: list[Record], most: int) -> list[IndexChart]:
    """Ten years of the series that orders use, and then of those that are still published."""
    steps = warehouse.records("SELECT DISTINCT series FROM steps WHERE series IS NOT NULL")
    used = {row["series"] for row in steps}
    # The MCLR's other tenors would repeat the one-year chart six times.
    alike = {f"sbi/mclr/{tenor}" for tenor in TENORS} - {MCLR} - used
    wanted = [row for row in held if row["values"] > 1 and row["series"] not in alike]
    wanted.sort(key=lambda row: (row["series"] not in used, row["next_due"] is None))
    return [
        _index_chart(row["series"], _points(warehouse, row["series"], row["latest"] - 10 * _YEAR))
        for row in wanted[:most]
    ]


_Point = tuple[datetime.date, float]


def _points(warehouse: Warehouse, series: str, since: datetime.date) -> list[_Point]:
    sql = "SELECT date, value FROM index_values WHERE series = ? AND date >= ? ORDER BY date"
    return warehouse.execute(sql, series, since).fetchall()


def _index_chart(
    series: str,
    points: Sequence[_Point],
    marks: Sequence[_Point] = (),
    order_date: datetime.date | None = None,
) -> IndexChart:
    days = [day for day, _ in (*points, *marks)] + ([order_date] if order_date else [])
    values = [value for _, value in (*points, *marks)]
    x = Axis(min(days).toordinal() - 15, max(days).toordinal() + 15, LEFT, RIGHT)
    y, y_ticks = upright(min(values), max(values))
    unit = "%" if is_rate(series) else ""

    path, before = "", None
    for day, value in points:
        across, up = x.at(day.toordinal()), y.at(value)
        # A rate holds until it changes; a price index with months missing is not drawn across them.
        if before is None or (not unit and (day - before).days > 62):
            path += f"M{across} {up}h0"
        else:
            path += f"H{across}V{up}" if unit else f"L{across} {up}"
        before = day
    return IndexChart(
        title=series,
        note=f"latest held: {words.amount(points[-1][1], unit)} on {points[-1][0]}",
        x_ticks=_date_ticks(x, min(days), max(days)),
        y_ticks=y_ticks,
        path=path,
        marks=[
            (x.at(day.toordinal()), y.at(value), f"{day}: {words.amount(value, unit)}")
            for day, value in marks
        ],
        order_at=x.at(order_date.toordinal()) if order_date else None,
    )


def _date_ticks(x: Axis, first: datetime.date, last: datetime.date) -> list[Tick]:
    months = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)
    every = next((n for n in (1, 3, 6, 12, 24, 60, 120) if len(months) <= 6 * n), 600)
    days = (datetime.date(n // 12, n % 12 + 1, 1) for n in months if n % every == 0)
    return [
        Tick(x.at(day.toordinal()), f"{day:%Y}" if every >= 12 else f"{day:%b %y}")
        for day in days
        if day.toordinal() >= x.low
    ]
