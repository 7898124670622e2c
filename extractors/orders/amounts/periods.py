"""The financial year of a cell whose headings and caption do not name one."""

from functools import cached_property, lru_cache

from calc.records.figures import Line, Passage
from extractors.structure.grid import Grid
from extractors.structure.sections import Section
from extractors.text.dates import financial_year_name, parse_month
from extractors.text.periods import financial_year_of, year_in_force, years_covered


class ImpliedPeriods:
    """By a month, a run of dates, the day from which a tariff applies, or the headings above."""

    def __init__(self, grid: Grid, section: Section, passage: Passage) -> None:
        self._grid, self._is_quoted = grid, passage == "quotation"
        self._caption = f"{grid.caption} {grid.title_row}"
        above = next(filter(None, map(years_covered, reversed(section.trail))), set())
        self._above, self._in_force = _only(above), _only(set(year_in_force(self._caption)))

    def of(self, row: Line, column: Line, unit: str) -> str:
        if own := _of_line(column) or _of_line(row):
            return own
        # The day on which a tariff starts dates its rates, but not the sales printed beside them.
        around = (self._in_force if "/" in unit else "") or self._above
        return around if around and not self._is_quoted and not self._names_a_year else ""

    @cached_property
    def _names_a_year(self) -> bool:
        """Whether the table does so anywhere, or the words that lead in to it."""
        grid = self._grid
        texts = [text for row in (*grid.head, *grid.rows) for text in row.texts]
        return bool(years_covered(" | ".join([grid.lead_in, self._caption, *texts])))


@lru_cache(maxsize=256)
def _of_line(line: Line) -> str:
    months = (parse_month(text) for text in line.texts if text[:1].isalpha())
    years = {financial_year_of(month) for month in months if month}
    return _only(years | years_covered(line.label))


def _only(years: set[int]) -> str:
    return financial_year_name(min(years)) if len(years) == 1 else ""
