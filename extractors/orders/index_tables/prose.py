"""Index values and weighted inflation that an order gives in a sentence."""

import re
from itertools import permutations

from calc.models.escalation.schema import (
    HEADLINE,
    WEIGHTED,
    growth_of,
    level_of,
    mean_growth_of,
    weight_of,
)
from calc.models.rates.schema import LOOSE
from calc.records.periods import parse_period
from extractors.layout.model import Paragraph
from extractors.orders.document import Document
from extractors.orders.index_tables.labels import Labels
from extractors.orders.rates.wording import Mention, Span, blanked, percents, span_of
from extractors.text.dates import FULL_YEAR, MONTH_NAME, find_financial_years, parse_month
from extractors.text.sentences import sentences

_MONTH = re.compile(rf"\b{MONTH_NAME},? {FULL_YEAR}\b", re.I)
_LEVEL = re.compile(
    r"(?:\b(?:was|is|of|at|from|to|and|against)\s+|[(=:]\s*)([1-4]\d\d(?:\.\d{1,4})?)(?![\d%]|[.,]\d|\s*%)"
)
_RISE_OF = re.compile(r"\b(?:increase|rise|growth|inflation)(?: rate)? of $")
_NOT_PLAIN = re.compile(r"[-–−]\)?\s*\d+\.\d+ ?%|\(\d+\.\d+\) ?%|negative|efficiency")
_MINUS = re.compile(r"(?<=[\s(])[-–−]$")
_NEAR = 70  # characters from an index's name or its period to its value
_HIGHEST_GROWTH = 20

Found = list[tuple[str, Span, str, dict[str, str]]]  # quantity, number, period, terms


def read_sentences(document: Document, paragraph: Paragraph, labels: Labels, group: str) -> None:
    for offset, text in sentences(paragraph.text):
        names = labels.wording.mentions("price_index", text)
        if not names or {name.name for name in names} - {"wpi", "cpi"}:
            continue
        found = _blend(text, names, labels) or _levels(text, names, labels)
        for quantity, number, period, terms in found:
            start, end = offset + number.start, offset + number.end
            document.add_span(
                paragraph,
                start,
                end,
                quantity,
                unit=number.unit,
                period=period,
                group=f"{group}.{offset}",
                terms=terms,
            )


def _levels(text: str, names: list[Mention], labels: Labels) -> Found:
    """Each value needs a period of its own beside it."""
    periods = [Mention(y.period, y.start, y.end) for y in find_financial_years(text)]
    periods += [
        Mention(f"{month:%Y-%m}", *match.span())
        for match in _MONTH.finditer(text)
        if (month := parse_month(match[0]))
    ]
    numbers = [span_of(match, unit="") for match in _LEVEL.finditer(text)]
    if not numbers or len(numbers) != len(periods) or labels.says("amount", text):
        return []
    rest = blanked(text, [period[1:] for period in periods])
    headline = HEADLINE if labels.only_filler(rest, "headline") else {}
    found: Found = []
    for number, period in zip(numbers, sorted(periods, key=lambda p: p.start), strict=True):
        named = [name for name in names if name.end <= number.start]
        if named and max(number.start - period.end, period.start - number.end) <= _NEAR:
            terms = labels.terms(text) | (LOOSE if labels.is_provisional(text) else {})
            found.append((level_of(named[-1].name), number, period.name, terms | headline))
    return found + _growth(text, found, labels)


def _growth(text: str, levels: Found, labels: Labels) -> Found:
    """ "It rose from 139.41 in FY 2021-22 to 152.53 in FY 2022-23, an increase of 9.41%."""
    rises = percents(text)
    if len(levels) != 2 or len(rises) != 1 or levels[0][0] != levels[1][0]:
        return []
    old, new = sorted(levels, key=lambda level: level[2])
    earlier, later = parse_period(old[2]), parse_period(new[2])
    if not later or later.shifted(-12) != earlier or new[1].value <= old[1].value:
        return []
    rise = _RISE_OF.search(text, 0, rises[0].start)
    if not rise or not labels.only_filler(text[levels[1][1].after : rise.start()], "headline"):
        return []
    return [(growth_of(new[0].partition("_")[0]), rises[0], new[2], new[3])]


def _signed(text: str, number: Span) -> Span:
    if not _MINUS.search(text, 0, number.start):
        return number
    return number._replace(start=number.start - 1, value=-number.value)


def _blend(text: str, names: list[Mention], labels: Labels) -> Found:
    """Two growths, two weights and the result: all five must stand in the sentence."""
    weights = labels.weights(text)
    shares = {share.start for share in weights.values()}
    numbers = [n for n in percents(text) if n.start not in shares and n.value < _HIGHEST_GROWTH]
    numbers = [_signed(text, number) for number in numbers]
    unsigned = blanked(text, [number[:2] for number in numbers if number.value < 0])
    if not weights or len(numbers) != 3 or _NOT_PLAIN.search(unsigned):
        return []

    def named(number: Span, index: str) -> bool:
        before = [name for name in names if name.end <= number.start]
        between = text[before[-1].end : number.start] if before else "%"
        return "%" not in between and len(between) <= _NEAR and before[-1].name == index

    options = [o for o in permutations(numbers) if named(o[0], "wpi") and named(o[1], "cpi")]
    if not options:
        return []
    # "The WPI of 2% and CPI of 6%, weighted WPI to CPI 30:70, give 4.8%": the nearer name wins.
    wpi, cpi, result = min(options, key=lambda option: option[0].start + option[1].start)
    since = max(n.after for n in (wpi, cpi, *weights.values()))
    follows = since <= result.start and labels.wording.says("gives", text[since : result.start])
    plain = follows and len(options) == 1 and len(names) == 2 and "respectively" not in text
    terms = {"of": "means"} | ({} if plain and not labels.says("decision", text) else LOOSE)
    return [
        (mean_growth_of("wpi"), wpi, "", {}),
        (mean_growth_of("cpi"), cpi, "", {}),
        *((weight_of(index), share, "", {}) for index, share in weights.items()),
        (WEIGHTED, result, "", terms),
    ]
