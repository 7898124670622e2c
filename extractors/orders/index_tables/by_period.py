"""Tables with a line for each period and a column for each index, growth and weighted rate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from calc.models.escalation.schema import (
    EFFICIENCY,
    MEAN_INFLATION,
    NET,
    WEIGHTED,
    growth_of,
    level_of,
    mean_growth_of,
    weight_of,
)
from calc.models.rates.schema import LOOSE
from extractors.orders.index_tables.labels import Labels, span_in
from extractors.orders.index_tables.section import Section, is_growth, is_level
from extractors.orders.table_view import TableView
from extractors.text.dates import find_financial_years
from extractors.text.numbers import Number

_NOT_A_VALUE = re.compile(r"[\W_]*|n\.?a\.?|nil", re.I)


@dataclass(frozen=True, slots=True)
class Column:
    at: int
    heading: str
    quantity: str
    index: str = ""
    terms: dict[str, str] = field(default_factory=dict)


class PeriodTable:
    def __init__(self, grid: TableView, labels: Labels, section: Section) -> None:
        self.grid, self.labels, self.section = grid, labels, section
        self.periods = {
            row: period
            for row in range(len(grid.rows))
            if (period := self._period(row)) and any(grid.number(row, c) for c in grid.columns)
        }
        self.columns: list[Column] = []
        for at in grid.columns if self.periods else ():
            if column := self._column(at):
                self.columns.append(column)
        # Many unnamed columns beside a named one are months whose headings we could not read.
        unnamed = sum(bool(self._numbers(at)) for at in grid.columns) - len(self.columns)
        if unnamed > 6 * len(self.columns) or not any(column.index for column in self.columns):
            self.columns = []

    def size(self) -> int:
        return sum(len(self._numbers(column.at)) for column in self.columns)

    def read(self) -> None:
        for column in self.columns:
            self._read_column(column)
        for row in range(min(self.periods) + 1, len(self.grid.rows)):
            if self._is_growth_row(row):
                self._read_growth_row(row)
            elif row not in self.periods:
                self._read_summary(row, self.grid.label(row))

    def _period(self, row: int) -> str:
        """From the words before the values; a row of headings has several periods."""
        found = [period for text in self.grid.rows[row] if (period := self.labels.period(text))]
        label = self.grid.label(row)
        if len(found) != 1 or self.labels.says_mean(label) or self.labels.indices(label):
            return ""
        return "" if self._is_growth_row(row) else found[0]

    def _is_growth_row(self, row: int) -> bool:
        """ "Rise over 2021-22" under the years' index values is no year of its own."""
        grid = self.grid
        pairs = [(grid.printed(row - 1, c), grid.printed(row, c)) for c in grid.columns if row]
        under = [(level, rise) for level, rise in pairs if level and rise]
        named = self.labels.says("growth", grid.label(row)) or all(r.percent for _, r in under)
        fitting = all(is_level(level) and is_growth(rise) for level, rise in under)
        return bool(under) and named and fitting

    def _read_growth_row(self, row: int) -> None:
        """It is the last year's growth, unless its label starts from some other year."""
        period, label = self.periods.get(row - 1, ""), self.grid.label(row)
        years = [year.period for year in find_financial_years(label) if year.period != period]
        terms = {"over": years[0]} if years else {} if len(self.periods) == 2 else LOOSE
        for column in self.columns if period else ():
            if column.quantity == level_of(column.index) and self.grid.number(row, column.at):
                quantity = growth_of(column.index)
                self._add(row, column.at, quantity, period, label, column.terms | terms)

    def _numbers(self, at: int) -> list[Number]:
        return [number for row in self.periods if (number := self.grid.number(row, at))]

    def _column(self, at: int) -> Column | None:
        labels, first, numbers = self.labels, min(self.periods), self._numbers(at)
        heading = self.grid.heading(at, first)
        wider = heading if labels.indices(heading) else self.grid.heading(at, first, spread=True)
        if not numbers or not heading or all(n.value == i for i, n in enumerate(numbers, 1)):
            return None
        if labels.says("amount", heading) and not labels.says("growth", heading):
            return None
        blends = labels.says("escalation", heading) and not labels.says("amount", heading)
        indices = labels.indices(heading if self.grid.turned or _blends(heading, labels) else wider)
        terms = labels.terms(wider if indices else heading)
        if labels.says("efficiency", heading) and all(map(is_growth, numbers)):
            return Column(at, heading, NET if _is_net(heading, labels) else EFFICIENCY)
        if len(indices) == 1:
            quantity = self._of_one_index(indices[0], heading, numbers)
            return Column(at, heading, quantity, indices[0], terms) if quantity else None
        if not all(map(is_growth, numbers)):
            if not indices and not self.columns and all(map(is_level, numbers)):
                named = labels.indices(self.section.caption)
                if len(named) == 1 and re.search("index|value", heading, re.I):
                    return Column(at, heading, level_of(named[0]), named[0], terms)
            return None
        last = self.columns[-1] if self.columns else None
        after_level = last and last.at == at - 1 and last.quantity == level_of(last.index)
        if last and after_level and not indices and not _blends(heading, labels):
            if "%" in heading or (labels.says("growth", heading) and not self._in_points(at)):
                return Column(at, heading, growth_of(last.index), last.index, last.terms | terms)
            return None
        if {"wpi", "cpi"} <= {column.index for column in self.columns}:
            earlier = {column.quantity for column in self.columns}
            if WEIGHTED in earlier and labels.says_mean(heading) and len(numbers) == 1:
                return Column(at, heading, MEAN_INFLATION, terms=terms)
            if EFFICIENCY in earlier and blends:
                return Column(at, heading, NET)
            if indices or blends or labels.says("weight", heading):
                # A second such column with no weights of its own may be the rate finally allowed.
                loose = WEIGHTED in earlier and not labels.weights(heading)
                return Column(at, heading, WEIGHTED, terms=LOOSE if loose else {})
        return None

    def _in_points(self, at: int) -> bool:
        """Whether a column with no per cent sign is the rise of the one before it."""
        grid = self.grid
        for above, row in pairwise(self.periods):
            old, new = grid.printed(above, at - 1), grid.printed(row, at - 1)
            rise = grid.printed(row, at)
            if old and new and rise and not rise.percent:
                points = new.value - old.value
                if abs(points - rise.value) < min(0.11, abs(100 * points / old.value - rise.value)):
                    return True
        return False

    def _of_one_index(self, index: str, heading: str, numbers: Sequence[Number]) -> str:
        labels = self.labels
        if labels.says("weight", heading):
            same = len({number.value for number in numbers}) == 1
            return weight_of(index) if same and numbers[0].value * 100 % 5 == 0 else ""
        # "30% of WPI" is a part of the weighted sum.
        if re.search(r"\d\s*%|0\.\d|\bweighted\b", heading, re.I):
            return ""
        if sum(map(is_level, numbers)) > len(numbers) / 2:
            return level_of(index)
        if not all(map(is_growth, numbers)):
            return ""
        after_growth = any(column.quantity == growth_of(index) for column in self.columns)
        if after_growth and labels.says_mean(heading):
            return mean_growth_of(index) if len(numbers) == 1 else ""
        return "" if after_growth else growth_of(index)

    def _read_column(self, column: Column) -> None:
        line = {"line": f"{self.section.last}.{column.at}"}
        over = re.search(r"\b(?:over|since)\b(.*)", column.heading)
        start = find_financial_years(over[1]) if over else []
        for row, period in self.periods.items():
            if _NOT_A_VALUE.fullmatch(self.grid.rows[row][column.at]):
                continue
            terms = column.terms | line | ({"over": start[0].period} if start else {})
            if self.labels.is_provisional(self.grid.label(row) + self.grid.rows[row][column.at]):
                terms |= LOOSE
            if column.quantity in (MEAN_INFLATION, mean_growth_of(column.index)):
                period = span_in(column.heading)
            self._add(row, column.at, column.quantity, period, column.heading, terms)
        rows = range(min(self.periods))
        at = max(rows, key=lambda row: len(self.grid.rows[row][column.at])), column.at
        self._read_norms(at, column.heading, line)

    def _read_norms(self, at: tuple[int, int], label: str, line: dict[str, str]) -> None:
        """Weights and an efficiency factor that stand within a label."""
        found = {weight_of(index): share for index, share in self.labels.weights(label).items()}
        if factor := self.labels.efficiency(label):
            found[EFFICIENCY] = factor
        for quantity, number in found.items():
            self.grid.add_part(*at, number, quantity, group=self.section.group, terms=line)

    def _read_summary(self, row: int, label: str) -> None:
        labels, grid = self.labels, self.grid
        places = [c for c in grid.columns[grid.widest(row) :] if grid.number(row, c)]
        values = [number for c in places if (number := grid.number(row, c))]
        line, years = {"line": f"{self.section.last}:{row}"}, find_financial_years(label)
        period = years[0].period if len(years) == 1 else ""
        names = labels.indices(label)
        blends = len(names) > 1 or (not names and labels.says("escalation", label))
        if not places:
            return
        if labels.says("weight", label) and round(sum(n.value for n in values), 6) in (1, 100):
            for place in places:
                if index := self._index_at(place):
                    self._add(row, place, weight_of(index), "", label, {})
        elif len(places) == 1 and labels.says("efficiency", label):
            quantity = NET if _is_net(label, labels) else EFFICIENCY
            self._add(row, places[0], quantity, period, label, line | {"of": "means"})
            if quantity == NET:
                self._read_norms((row, grid.widest(row)), label, line)
        elif labels.says_mean(label) and not (
            len(places) == 1 and self._is_blend(label, places[0])
        ):
            for column in self.columns:
                if column.at in places:
                    self._read_mean(row, column, label)
        elif len(places) == 1 and is_growth(values[0]) and blends:
            self._read_escalation(row, places[0], period, label, line)

    def _is_blend(self, label: str, place: int) -> bool:
        """One value under a label such as "Average of WPI and CPI (30:70)"."""
        weighted = any(c.at == place and c.quantity == WEIGHTED for c in self.columns)
        return not weighted and (len(self.labels.indices(label)) > 1 or _blends(label, self.labels))

    def _read_escalation(
        self, row: int, place: int, period: str, label: str, line: dict[str, str]
    ) -> None:
        figures = self.grid.document.collector.figures
        own = [f for f in figures[-200:] if f.group == self.section.group]
        earlier = [f for f in own if f.quantity == WEIGHTED and f.terms.get("of") == "means"]
        terms = line | {"of": "means"}
        if own and own[-1].quantity == EFFICIENCY and not own[-1].terms.get("line", ":").count("."):
            self._add(row, place, NET, period, label, terms)
            return
        # "Escalation allowed" after the worked-out rate, or under a column of them, is a decision.
        again = any(f.period == period for f in earlier) and not self.labels.weights(label)
        decided = again or self.labels.says("decision", label)
        if decided or any(column.quantity == WEIGHTED for column in self.columns):
            terms |= LOOSE
        self._add(row, place, WEIGHTED, period, label, terms)
        self._read_norms((row, self.grid.widest(row)), label, line)

    def _read_mean(self, row: int, column: Column, label: str) -> None:
        span, terms = span_in(label), self.labels.terms(label)
        terms = {"years": terms["years"]} if "years" in terms else {}
        terms |= LOOSE if self.labels.says("decision", label) else {}
        above = [period for at, period in self.periods.items() if at < row]
        by_month = bool(re.fullmatch(r"\d{4}-\d\d", above[0]))
        if "/" not in span and not by_month:
            span = ""  # the year that the mean is for, not those that it is over
        if column.quantity == WEIGHTED:
            self._add(row, column.at, MEAN_INFLATION, span, label, terms)
        elif column.quantity == growth_of(column.index):
            terms |= self._leaves_out(column.index)
            self._add(row, column.at, mean_growth_of(column.index), span, label, terms)
        elif column.quantity == level_of(column.index) and by_month:
            since = max((at for at in range(row) if at not in self.periods), default=0)
            months = [period for at, period in self.periods.items() if since <= at < row]
            if span or months:
                span = span or f"{min(months)}/{max(months)}"
                self._add(row, column.at, column.quantity, span, label, column.terms)

    def _leaves_out(self, index: str) -> dict[str, str]:
        notes = [paragraph.text for paragraph in self.section.nearby] + self.section.following
        said = any(
            self.labels.says("negative", t) and index in self.labels.indices(t) for t in notes
        )
        return {"leaves_out": "negative"} if said else {}

    def _index_at(self, place: int) -> str:
        return next((c.index for c in reversed(self.columns) if c.at <= place), "")

    def _add(
        self, row: int, at: int, quantity: str, period: str, label: str, terms: dict[str, str]
    ) -> None:
        number, unit = self.grid.number(row, at), "" if quantity.endswith("_index") else "%"
        if number and quantity.endswith("_weight") and number.value < 1:
            unit = "fraction"
        terms = self.section.terms | terms
        self.grid.add(
            row,
            at,
            quantity,
            period=period,
            unit=unit,
            label=label,
            group=self.section.group,
            terms=terms,
        )


def _blends(label: str, labels: Labels) -> bool:
    return labels.says("weight", label) or bool(re.search("weighted|escalation", label, re.I))


def _is_net(label: str, labels: Labels) -> bool:
    return labels.says("escalation", label) or labels.says("net", label)
