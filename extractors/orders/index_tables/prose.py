"""Index values and weighted inflation that an order gives in a sentence."""

import re
from itertools import permutations

from calc.audit.escalation.schema import WEIGHTED, level_of, mean_growth_of, weight_of
from calc.audit.rates.schema import LOOSE
from extractors.dates import MONTH_NAME, find_financial_years, parse_month
from extractors.layout.model import Paragraph
from extractors.orders.document import Document
from extractors.orders.index_tables.labels import Labels
from extractors.orders.rates.wording import Mention, Span, percents, sentences, span_of

_MONTH = re.compile(rf"\b{MONTH_NAME},? (?:19|20)\d\d\b", re.I)
_LEVEL = re.compile(
    r"(?:\b(?:was|is|of|at|from|to|and)\s+|[(=:]\s*)([1-4]\d\d(?:\.\d{1,4})?)(?![\d%]|[.,]\d|\s*%)"
)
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
    found: Found = []
    for number, period in zip(numbers, sorted(periods, key=lambda p: p.start), strict=True):
        named = [name for name in names if name.end <= number.start]
        if named and max(number.start - period.end, period.start - number.end) <= _NEAR:
            terms = labels.terms(text) | (LOOSE if labels.is_provisional(text) else {})
            found.append((level_of(named[-1].name), number, period.name, terms))
    return found


def _blend(text: str, names: list[Mention], labels: Labels) -> Found:
    """Two growths, two weights and the result: all five must stand in the sentence."""
    weights = labels.weights(text)
    shares = {share.start for share in weights.values()}
    numbers = [n for n in percents(text) if n.start not in shares and n.value < _HIGHEST_GROWTH]
    if (
        not weights
        or len(numbers) != 3
        or re.search(r"[-–−]\s*\d+\.\d+ ?%|negative|efficiency", text)
    ):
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
    terms = {"of": "means"} | ({} if plain else LOOSE)
    return [
        (mean_growth_of("wpi"), wpi, "", {}),
        (mean_growth_of("cpi"), cpi, "", {}),
        *((weight_of(index), share, "", {}) for index, share in weights.items()),
        (WEIGHTED, result, "", terms),
    ]
