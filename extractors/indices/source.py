"""One table of an index file while it is read: what it says of itself, and its values."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date

from calc.records.series import IndexValue
from extractors.errors import Refused
from extractors.indices import cells, names
from extractors.tabular.grid import Grid, Row
from extractors.text.dates import parse_month
from extractors.text.decoding import keyword, plain

TITLE_ROWS = 25  # a header further down than this belongs to a document, not to a data file
_NO_WPI = (0, 9999.9)  # base 2004-05 gives 9999.9 for a crop out of season
_PART_OF_CPI = re.compile("food|fuel|housing|clothing|tobacco|miscellaneous|centre|state_?wise")
_SUMMARY_WORDS = {"total", "average", "avg", "mean", "sum", "weight", "weights", "count"}


class Unnamed(Refused):
    """A table of dated values that does not say which series they belong to."""


@dataclass(slots=True)
class Source:
    grid: Grid
    given: str = ""  # the series that the user named
    values: dict[tuple[str, date], float] = field(default_factory=dict)

    def headers(self) -> Iterator[tuple[int, list[str]]]:
        """Each row that could be the header: its index, and its cells as keywords."""
        for index, row in enumerate(self.grid.rows[:TITLE_ROWS]):
            yield index, [keyword(cell[:200]) for cell in row.cells]

    def titles(self, header: int) -> list[str]:
        """The lines above the header, nearest first."""
        above = [" ".join(dict.fromkeys(row.cells)) for row in reversed(self.grid.rows[:header])]
        return [*above, *self.grid.headings, self.grid.sheet, self.grid.page_title]

    def told(self, lines: list[str]) -> str:
        """The series as far as these lines name it: `cpi_iw/2016`, or just `cpi_iw`."""
        at, family = next(((i, f) for i, x in enumerate(lines) if (f := names.family(x))), (0, ""))
        if names.is_rate(family) and any(map(names.names_another_bank, lines)):
            raise Refused(self.grid.name, "its rates are another bank's; only SBI's are used")
        if family not in ("wpi", "cpi", "cpi_iw"):
            return family
        # On a page, what stands before the heading belongs to something else.
        own = lines[: at + 1] if self.grid.form == "html" else lines
        base = next((base for line in own if (base := names.base_year(line))), "")
        return f"{family}/{base}" if base else family

    def settle(self, told: str) -> str:
        """The full name, from what the file tells and what the user gave."""
        if self.given and told and not f"{self.given}/".startswith(f"{told}/"):
            raise Refused(self.grid.name, f"it says it holds {told}, but --series is {self.given}")
        try:
            return self.given or names.series_name(told)
        except ValueError:
            examples = {"cpi_iw": "cpi_iw/2016", "wpi": "wpi/2011-12", "cpi": "cpi/2024"}
            example = examples.get(told.split("/")[0], "sbi/mclr/1y")
            cause = f"the file does not say which {told + ' ' if told else ''}series it holds"
            advice = f"name it with --series, as in --series {example}"
            raise Unnamed(self.grid.name, f"{cause}; {advice}") from None

    def headline(self, told: str, titles: list[str], heading: str = "") -> str:
        """As `settle`, for a table of one index, which may be a single commodity's or group's."""
        words = keyword(" ".join([*titles, heading]))
        if told == names.FOREIGN:
            told = ""
        part = told.startswith("wpi/") and "all_commodities" not in words
        if told.startswith("cpi") and not heading.startswith("general"):
            own = keyword(" ".join(titles[:2])) if self.grid.form == "html" else words
            part = bool(_PART_OF_CPI.search(own))
        if part and not self.given:
            example = f"{told}/{names.ALL_COMMODITIES}" if told.startswith("wpi") else told
            cause = "the file does not say that it holds the general index; if it does, name it"
            raise Unnamed(self.grid.name, f"{cause} with --series {example}")
        return self.settle(told)

    def days(self, texts: Iterable[str], monthly: bool) -> dict[str, date]:
        try:
            return cells.read_days(texts, monthly)
        except ValueError as error:
            raise Refused(self.grid.name, str(error)) from None

    def day(self, row: Row, text: str, days: dict[str, date], series: str) -> date:
        day = days.get(text) or parse_month(plain(text))
        if day is None:
            raise self.grid.refuse(row, f"{text[:40]!r} is not a date; write it as YYYY-MM-DD")
        if names.is_rate(series) and text not in days:
            raise self.grid.refuse(row, f"{text!r} is a month; a rate needs the day it took effect")
        return day.replace(day=1) if names.is_monthly(series) else day

    def add(self, row: Row, series: str, day: date, text: str) -> None:
        """Takes one value. Publishers mark a missing month with a blank or a dash."""
        value = cells.number(text)
        if value is None:
            # Passing over a rate would leave the one before it in force.
            if cells.is_missing(text) and not names.is_rate(series):
                return
            raise self.grid.refuse(row, f"{text[:40]!r} is not a number ({series}, {day})")
        if value in _NO_WPI and series.startswith("wpi/"):
            return
        if cause := cells.implausible(series, value):
            raise self.grid.refuse(row, cause)
        if series == "cpi_iw/2001":  # the Bureau publishes whole points; some exports do not
            value = float(int(value + 0.5))
        if (other := self.values.setdefault((series, day), value)) != value:
            raise self.grid.refuse(row, f"{series} has two values for {day}: {other} and {value}")

    def result(self) -> list[IndexValue]:
        if not self.values:
            raise Refused(self.grid.name, "it has the headings of an index file, but no values")
        return [IndexValue(series, day, value) for (series, day), value in self.values.items()]


def column(header: list[str], *wanted: str) -> int | None:
    """The column with the first of these headings that is there."""
    return next((header.index(name) for name in wanted if name in header), None)


def is_aside(row: Row, key: str, values: Iterable[str]) -> bool:
    """A row of units, a footnote, a repeated header or a total, among dated rows."""
    if cells.any_date(key):
        return False
    if any(_SUMMARY_WORDS & set(keyword(cell).split("_")) for cell in row.cells):
        return True
    return all(cells.number(text) is None for text in values)
