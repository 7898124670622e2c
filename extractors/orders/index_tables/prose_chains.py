"""An amount that a sentence escalates from one year to others.

Any such sentence can pass. It accuses only if it dates each amount and says nothing between them
but the escalation.
"""

import re

from calc.models.escalation.schema import BASE_AMOUNT, ESCALATED, STEP_RATE
from calc.models.rates.schema import LOOSE
from calc.records.sizes import SIZE, with_sizes_named
from extractors.layout.model import Paragraph
from extractors.orders.document import Document
from extractors.orders.index_tables.labels import Labels
from extractors.orders.rates.wording import Span, blanked, percents, squashed
from extractors.text.dates import find_financial_years
from extractors.text.sentences import sentences

_AMOUNT = re.compile(
    r"(?:\bRs\.?|₹|\bINR)\s*(?P<digits>\d[\d,]*(?:\.(?P<decimals>\d+))?)"
    rf"(?P<unit>(?:\s*{SIZE}\b\.?)?(?:\s*(?:/|per)\s*(?:MW|kWh|MT|tonne)\b)?)",
    re.I,
)
_APPLIES = re.compile(r"\b(?:escalat(?:ed|ing)|appl(?:ying|ied))\b", re.I)
_HIGHEST_RATE = 20
_MOST_YEARS = 10
_SOMETHING_ELSE = 0.15


def read_escalations(document: Document, paragraph: Paragraph, labels: Labels, group: str) -> None:
    for offset, text in sentences(paragraph.text):
        rates, amounts = percents(text), list(map(_amount, _AMOUNT.finditer(text)))
        if "scalat" not in text or len(rates) != 1 or len(amounts) < 2:
            continue
        if len({amount.unit for amount in amounts}) > 1 or not 0 < rates[0].value <= _HIGHEST_RATE:
            continue
        years = find_financial_years(text)
        dated = len(years) == len(amounts)
        order = sorted(range(len(amounts)), key=lambda i: years[i].year if dated else i)
        chain = [amounts[i] for i in order]
        starts = [years[i].year for i in order] if dated else order
        periods = [years[i].period if dated else "" for i in order]
        steps = [(chain[i - 1], chain[i], starts[i] - starts[i - 1]) for i in range(1, len(chain))]
        if not all(0 < count <= _MOST_YEARS and old.value for old, _, count in steps):
            continue
        misses = [_miss(*step, rates[0]) for step in steps]
        applied = _APPLIES.search(text, 0, chain[1].start) and rates[0].start < chain[1].start
        plain = dated and applied and _is_plain(text, amounts, labels)
        if max(misses) > (_SOMETHING_ELSE if plain else 0) or _is_read(document, paragraph, chain):
            continue
        found = [(chain[0], BASE_AMOUNT, periods[0], {"line": "1"})]
        found.append((rates[0], STEP_RATE, "", {}))
        for (_, new, count), period in zip(steps, periods[1:], strict=True):
            terms = {"line": "1", "years": str(count)} | ({} if plain else LOOSE)
            found.append((new, ESCALATED, period, terms))
        for number, quantity, period, terms in found:
            document.add_span(
                paragraph,
                offset + number.start,
                offset + number.end,
                quantity,
                unit="%" if quantity == STEP_RATE else "",
                period=period,
                group=f"{group}.{offset}",
                terms=terms,
            )


def _amount(match: re.Match[str]) -> Span:
    digits = match["digits"].rstrip(",")
    unit = squashed(with_sizes_named(match["unit"])).replace("per", "")
    start, value = match.start("digits"), float(digits.replace(",", ""))
    return Span(start, start + len(digits), match.end(), value, unit, len(match["decimals"] or ""))


def _miss(old: Span, new: Span, years: int, rate: Span) -> float:
    """As a share of the right amount, beyond what rounding allows."""
    factor = (1 + rate.value / 100) ** years
    allowed = 0.5 * (10.0**-new.decimals + factor * 10.0**-old.decimals)
    allowed += old.value * years * 0.005 * 10.0**-rate.decimals * (rate.decimals > 0)
    return max(0.0, abs(new.value - old.value * factor) - allowed) / (old.value * factor)


def _is_plain(text: str, amounts: list[Span], labels: Labels) -> bool:
    years = [(year.start, year.end) for year in find_financial_years(text)]
    rest = blanked(text, [*years, *(match.span() for match in _AMOUNT.finditer(text))])
    lead, body = rest[: amounts[0].start], rest[amounts[0].start :]
    hedged = labels.says("decision", lead) or labels.says_mean(lead)
    return not hedged and labels.only_filler(body, "escalates")


def _is_read(document: Document, paragraph: Paragraph, chain: list[Span]) -> bool:
    """The tariff model has its own figure for it, and one number must not give two findings."""
    results = {amount.value for amount in chain[1:]}
    return any(
        figure.value in results and figure.quantity != ESCALATED
        for figure in document.collector.figures
        if figure.place == "prose"
        and (figure.page, figure.line) == (paragraph.page, paragraph.line)
    )
