"""The table of a case's inputs."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from benchmarks.synthetic import norms as fixed
from benchmarks.synthetic.draft import Draft, Grid, Span
from benchmarks.synthetic.style import FRACTION, Scale
from benchmarks.synthetic.workbook import Sheet


class _Line(NamedTuple):
    group: str
    label: str
    unit: str
    value: str


class _Lines:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.group = draft, ""
        money = draft.style.money
        # Stated costs are printed in full, whatever the schedule's decimals.
        self.money = money._replace(decimals={"lakh": 2, "million": 3, "crore": 4}[money.unit])

    def line(self, key: str, unit: str, value: object) -> _Line:
        norms, words = self.draft.book.norms, self.draft.words
        years = {"mat_years": norms.mat_years, "after_mat": norms.mat_years + 1}
        years |= {"loan_years": norms.loan_years, "after_loan": norms.loan_years + 1}
        return _Line(words(f"group.{self.group}"), words(f"input.{key}", **years), unit, str(value))

    def count(self, key: str, value: float, unit: str) -> _Line:
        return self.line(key, self.draft.words(f"unit.{unit}"), value)

    def scaled(self, key: str, value: float, scale: Scale, derived: bool, per: str = "") -> _Line:
        text = (self.draft.figure if derived else self.draft.stated)(value, scale)
        return self.line(key, self.draft.unit(scale) + per, text)

    def ratio(self, key: str, value: float, *, derived: bool = False) -> _Line:
        return self.scaled(key, value, self.draft.style.ratio, derived)

    def rate(self, key: str, *, derived: bool = True) -> _Line:
        return self.ratio(key, self.draft.book.rates[key], derived=derived)

    def amount(self, key: str, value: float, per: str = "", *, derived: bool = False) -> _Line:
        return self.scaled(key, value, self.money, derived, per)


def assumptions_table(draft: Draft, sheet: Sheet) -> Grid:
    make, shape = _Lines(draft), draft.style.assumptions
    parts = (_plant, _finance, _running)
    lines = [line for part in parts for line in part(make, sheet)]
    serial, group, label, unit, value = draft.words("column.assumptions").split("|")
    if shape == "two_columns":
        return Grid([[label, value], *(_with_unit(draft, line) for line in lines)])
    if shape == "plain":
        return Grid([[label, unit, value], *(list(line[1:]) for line in lines)], 1, 2)
    if shape == "numbered":
        rows = [[str(i), x.label, x.value, x.unit] for i, x in enumerate(lines, 1)]
        return Grid([[serial, label, value, unit], *rows], 1, 2)

    rows = [[serial, group, label, unit, value]]
    spans: list[Span] = []
    for number, (name, members) in enumerate(groupby(lines, lambda line: line.group), 1):
        first = len(rows)
        rows += [["", "", *line[1:]] for line in members]
        rows[first][:2] = str(number), name
        spans += [(column, first, column, len(rows) - 1) for column in (0, 1)]
    return Grid(rows, 1, 4, tuple(spans))


def _with_unit(draft: Draft, line: _Line) -> list[str]:
    if line.unit == "%":
        return [line.label, f"{line.value}%"]
    if line.unit == draft.unit(FRACTION):
        return [line.label, line.value]
    if line.unit.isalpha():
        return [line.label, f"{line.value} {line.unit}"]
    return [f"{line.label} ({line.unit})", line.value]


def _plant(make: _Lines, sheet: Sheet) -> Iterator[_Line]:
    plant = sheet.plant
    make.group = "generation"
    yield make.count("capacity", plant.capacity, "mw")
    if plant.stabilises:
        yield make.ratio("stabilising", fixed.STABILISING)
        yield make.ratio("stabilised", fixed.STABILISED)
        yield make.ratio("later_load_factor", plant.load_factor)
    else:
        yield make.ratio("load_factor" if plant.fuel else "utilisation", plant.load_factor)
    if plant.auxiliary or "auxiliary" in make.draft.style.extras:
        yield make.ratio("auxiliary", plant.auxiliary)
    yield make.count("hours", make.draft.book.norms.hours, "hours")
    yield make.count("life", plant.life, "years")
    make.group = "cost"
    yield make.amount("capital_cost", plant.capital_cost, "/MW")
    if plant.grant:
        yield make.amount("grant", plant.grant, "/MW")


def _finance(make: _Lines, sheet: Sheet) -> Iterator[_Line]:
    norms, style = make.draft.book.norms, make.draft.style
    make.group = "finance"
    yield make.ratio("debt_share", norms.debt_share)
    yield make.ratio("equity_share", 1 - norms.debt_share)
    if "amounts" in style.extras:
        yield make.amount("debt", sheet.cells["debt"], derived=True)
        yield make.amount("equity", sheet.cells["equity"], derived=True)
    if norms.repayment == "equal":
        yield make.count("loan_years", norms.loan_years, "years")
    yield make.rate("loan_rate")
    if not norms.grossed_up or make.draft.rng("post-tax return").random() < 0.5:
        yield make.ratio("roe", norms.roe)
    if norms.grossed_up:
        yield make.rate("early_roe")
        yield make.rate("later_roe")
    yield make.rate("discount_rate")
    make.group = "tax"
    yield make.rate("mat", derived=style.tax_worked)
    yield make.rate("corporate_tax", derived=style.tax_worked)
    yield make.ratio("depreciation", norms.depreciation_rate)
    yield make.ratio("later_depreciation", sheet.cells["later_depreciation"], derived=True)
    if norms.tax_depreciation:
        yield make.ratio("book_depreciation", fixed.BOOK_DEPRECIATION)
        yield make.ratio("tax_depreciation", norms.tax_depreciation)
        yield make.ratio("additional_depreciation", fixed.ADDITIONAL_DEPRECIATION)


def _running(make: _Lines, sheet: Sheet) -> Iterator[_Line]:
    norms, plant = make.draft.book.norms, sheet.plant
    make.group = "working_capital"
    yield make.count("om_months", 1, "months")
    yield make.ratio("spares", fixed.SPARES)
    yield make.count("receivables", *fixed.RECEIVABLES[norms.receivables][:2])
    if plant.fuel:
        yield make.count("fuel_stock", plant.fuel.stock_months, "months")
    yield make.rate("wc_rate")
    make.group = "om"
    if norms.om_basis == "share":
        yield make.ratio("om_share", plant.om)
    elif norms.om_basis == "base_year":
        yield make.amount("base_om", plant.om, "/MW")
    yield make.amount(
        "first_om", sheet.cells["first_om"], "/MW", derived=norms.om_basis != "first_year"
    )
    yield make.ratio("om_escalation", norms.om_escalation)
    if fuel := plant.fuel:
        make.group = "fuel"
        yield make.count("heat_rate", fuel.heat_rate, "heat_rate")
        yield make.count("calorific_value", fuel.calorific_value, "calorific_value")
        yield make.count("fuel_price", fuel.price, "fuel_price")
        yield make.ratio("fuel_escalation", fuel.escalation)
