"""What kind of order it is and which years it is for, by its subject."""

import re
from collections import Counter
from collections.abc import Collection, Iterable

from calc.records.figures import Identity
from extractors.orders.words import Vocabulary
from extractors.text.dates import find_dates, find_financial_years
from extractors.text.periods import financial_year_of, find_spans, year_in_force, years_covered
from extractors.text.phrases import any_of

_FEWEST_IN_MULTI_YEAR = 3  # years
_BY_BUSINESS = {
    "distribution": "retail",
    "transmission": "transmission",
    "generation": "generation",
}
_SINCE_COD = re.compile(r"\bfrom (?:the |its )?(?:\w+ )?COD (?:to|till) ")
_NEAR = 30  # characters from those words to their date
_FEWEST_NAMINGS = 3
_TARIFF_PERIOD = 5  # years
_LONGEST_HEADING = 300  # characters


def kind_of(
    identity: Identity, subject: str, years: Collection[int], business: str, vocabulary: Vocabulary
) -> str:
    """The kind that the cover names, unless the years or the licensees' `business` say more.

    "ARR and tariff" is a retail order for a distribution licensee, and another for a generator.
    """

    def says(mark: str) -> bool:
        return bool(any_of(vocabulary.phrases("subject_mark")[mark]).search(subject))

    kind = identity.kind
    count = max(years) - min(years) + 1 if years else 0
    if kind in ("true-up", "other"):
        if "/GT/" in identity.case_number or (says("station") and says("cost_of_station")):
            return "generation"
        goes_on = count > 1 and says("sets_tariff")  # from the true-up to a later year
        if goes_on or (kind == "other" and says("requirement")):
            kind = _BY_BUSINESS.get(business, kind)
    is_multi_year = count >= _FEWEST_IN_MULTI_YEAR and says("control_period")
    if is_multi_year and (kind == "retail" or (kind == "other" and says("requirement"))):
        return "multi-year"
    return kind


def years_unstated(kind: str, cover: str, lines: Iterable[str]) -> Collection[int]:
    """For a tariff whose subject gives no year: the one that it starts in, or most speaks of."""
    if kind in ("retail", "multi-year") and (in_force := year_in_force(cover)):
        return in_force
    if since_cod := _SINCE_COD.search(cover):
        return _years_in_service(cover[since_cod.end() :], lines)
    named: Counter[Collection[int]] = Counter()
    if kind in ("transmission", "generation"):
        named.update(span for line in lines for span in find_spans(line))
    elif kind in ("generic", "retail", "true-up"):
        named.update((year.year,) for line in lines for year in find_financial_years(line))
    years, count = named.most_common(1)[0] if named else ((), 0)
    return years if count >= _FEWEST_NAMINGS and 2 * count > named.total() else ()


def _years_in_service(until: str, lines: Iterable[str]) -> list[int]:
    """A tariff "from COD to 31.3.2024" starts in the first year of that period that it names."""
    last = next((financial_year_of(day.date) for day in find_dates(until[:_NEAR])), 0)
    named = {year.year for line in lines for year in find_financial_years(line)} | {last}
    return [year for year in named if last - _TARIFF_PERIOD < year <= last] if last else []


def years_in_headings(cover: Iterable[str], vocabulary: Vocabulary) -> set[int]:
    """Those of the first heading that speaks of a tariff or a requirement, and has any."""
    marks = vocabulary.phrases("subject_mark")
    about = any_of((*marks["requirement"], *marks["sets_tariff"], *marks["control_period"]))
    headings = (line for line in cover if len(line) <= _LONGEST_HEADING and about.search(line))
    return next(filter(None, map(years_covered, headings)), set())
