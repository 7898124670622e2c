"""Norms and results that an appraisal gives in its sentences.

A paper also quotes other projects and other cases, so a result is taken only from a sentence in
which every number is accounted for.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from calc.models.appraisal.scenarios import LIFE_EXTENSION
from extractors.layout.model import Paragraph
from extractors.orders.appraisal.labels import (
    BASE_CASE,
    CURRENCY,
    NUMBER,
    base_figure,
    fits,
    unit_in,
    variation,
)
from extractors.orders.document import Document
from extractors.text.numbers import DIGITS
from extractors.text.phrases import any_of
from extractors.text.sentences import SENTENCE_END

_COUNTS = {"one": 1.0, "two": 2.0, "three": 3.0, "four": 4.0, "six": 6.0}
_N = rf"(\d+(?:\.\d+)?|{'|'.join(_COUNTS)})"
_OM = r"(?:O\s?&\s?M|operation and maintenance)(?: (?:expenses?|costs?))?"
_OWED = rf"receivables? (?:equivalent to|equal to|of|for|at) {_N}"
_NORMS = [
    (name, unit, re.compile(pattern, re.I))
    for name, unit, pattern in (
        ("om_months", "months", rf"{_OM} (?:for|of) {_N} months?"),
        ("om_months", "months", rf"\b{_N}[- ]months?['’]?s? (?:of )?{_OM}"),
        ("spares_share", "%", rf"spares (?:at|@|of|equal to) {_N} ?% of (?:the )?{_OM}"),
        ("receivable_months", "months", rf"{_OWED} months?"),
        ("receivable_months", "months", rf"\b{_N} months?['’]? (?:of )?receivables"),
        ("receivable_days", "days", rf"{_OWED} days"),
        ("depreciation_limit", "%", rf"depreciat\w+ (?:\w+ ){{0,3}}up ?to {_N} ?%"),
        ("salvage_share", "%", rf"salvage value (?:of|is|at) {_N} ?%"),
    )
]
_IS = r"\s*(?:=|:|is|are|of|comes? (?:out )?to|works? out (?:to|at))\s*"
_PRICE = re.compile(rf"(?:{CURRENCY})\s*({DIGITS})(?:\s*(?:per|/)\s*(?:unit|kwh|mwh))?", re.I)
_PERCENT = re.compile(rf"({DIGITS}) ?%")
_MEASURES = {
    "irr": rf"(?:\bIRR|internal rate of return)\)?{_IS}(-?{DIGITS}) ?%",
    "npv": rf"(?:\bNPV|net present value)\)?{_IS}([-−]?{DIGITS})(?!\.?\d| ?%| [mbcl][ira][lok])",
    "benefit_cost_ratio": rf"(?:\bB/C|benefit[- ]cost) ratio{_IS}({DIGITS})",
}
_LEVELISED = re.compile(rf"\blevel\w+ tariff(?: \(\w+\))?{_IS}(?=(?:{CURRENCY}))", re.I)
_AT_RATES = re.compile(rf"tariffs? at [^a-z]*(?:and [^a-z]*)?discount rates?{_IS}", re.I)
_LONGER_LIFE = re.compile(r"(?:increas|extend)\w* (?:in )?the (?:useful )?life\b.*? by (\d+) years")
_SUPPOSING = re.compile(r"\b(?:if|when|would|were|instead|without|after|revised)\b", re.I)

_REFERENCES = re.compile(r"\b(?:tab(?:le|\.)|fig(?:ure|\.))\s*[A-Z]?\d+|\([^()]*\d[^()]*\)", re.I)


class _Sentence(NamedTuple):
    paragraph: Paragraph
    start: int
    text: str  # table numbers and asides are blanked

    def add(self, document: Document, found: re.Match[str], quantity: str, **fields: Any) -> None:
        start, end = found.span(1)
        fields.setdefault("case", BASE_CASE)
        document.add_span(self.paragraph, self.start + start, self.start + end, quantity, **fields)

    def has_only(self, *found: re.Match[str]) -> bool:
        return len(NUMBER.findall(self.text)) == len(found)


def _sentences(document: Document) -> Iterator[_Sentence]:
    for block in document.layout.blocks:
        if isinstance(block, Paragraph):
            text = _REFERENCES.sub(lambda found: " " * len(found[0]), block.text)
            ends = [found.end() for found in SENTENCE_END.finditer(text)]
            for start, end in zip([0, *ends], [*ends, len(text)], strict=True):
                yield _Sentence(block, start, text[start:end])


def read_norms(document: Document) -> None:
    """The first statement of each norm that the table of assumptions leaves out."""
    for sentence in _sentences(document):
        for name, unit, pattern in _NORMS:
            found = pattern.search(sentence.text)
            if found and not base_figure(document, name):
                count = _COUNTS.get(found[1].casefold())
                sentence.add(
                    document, found, name, unit=unit, **({"value": count} if count else {})
                )


def read_results(document: Document) -> None:
    for sentence in _sentences(document):
        prices = list(_PRICE.finditer(sentence.text))
        if prices and "tariff" in sentence.text.casefold():
            unit = unit_in(prices[-1][0])
            base = base_figure(document, "levelised_tariff")
            if base and base.unit == unit_in(f"{prices[-1][0]} per unit"):
                unit = base.unit  # "Rs 1.99" after "Rs 1.96 per unit"
            if fits("tariff", unit):
                for reader in (_levelised, _at_other_rates, _longer_life, _viability, _break_even):
                    reader(document, sentence, prices, unit)


Prices = list[re.Match[str]]


def _levelised(document: Document, sentence: _Sentence, prices: Prices, unit: str) -> None:
    found, rate = _LEVELISED.search(sentence.text), base_figure(document, "discount_rate")
    if not found or len(prices) > 1 or _SUPPOSING.search(sentence.text):
        return
    before = sentence.text[: found.start()].strip().casefold()
    same = [p for p in _PERCENT.finditer(sentence.text) if rate and p[1] == f"{rate.value:g}"]
    ours = before in ("", "the") or re.match(r"(?:for|in) the base case", before)
    if ours and sentence.has_only(*prices, *same):
        sentence.add(document, prices[0], "levelised_tariff", unit=unit)


def _at_other_rates(document: Document, sentence: _Sentence, prices: Prices, unit: str) -> None:
    rates = list(_PERCENT.finditer(sentence.text))
    paired = len(rates) == len(prices) and sentence.has_only(*rates, *prices)
    if paired and _AT_RATES.search(sentence.text) and not _SUPPOSING.search(sentence.text):
        for rate, price in zip(rates, prices, strict=True):
            fields = variation({"discount_rate": f"{rate[1]}%"})
            sentence.add(document, rate, "discount_rate", unit="%", **fields)
            sentence.add(document, price, "levelised_tariff", unit=unit, **fields)


def _longer_life(document: Document, sentence: _Sentence, prices: Prices, unit: str) -> None:
    more, price = _LONGER_LIFE.search(sentence.text.lower()), prices[0]
    if more and sentence.text[: price.start()].endswith(" to ") and sentence.has_only(more, price):
        fields = variation({"useful_life": f"{more[1]} years longer"})
        sentence.add(document, more, LIFE_EXTENSION, unit="years", **fields)
        sentence.add(document, price, "levelised_tariff", unit=unit, **fields)


def _viability(document: Document, sentence: _Sentence, prices: Prices, unit: str) -> None:
    """IRR, NPV and benefit-cost ratio, with the tariff at which they are worked out."""
    table = base_figure(document, "net_benefit")
    searched = {name: re.search(pattern, sentence.text) for name, pattern in _MEASURES.items()}
    measures = {name: found for name, found in searched.items() if found}
    if not (table and measures and sentence.has_only(prices[0], *measures.values())):
        return
    fields: dict[str, Any] = {}
    if _SUPPOSING.search(sentence.text) or base_figure(document, "tariff"):
        fields = variation({"tariff": f"{prices[0][1]} {unit}"})
    sentence.add(document, prices[0], "tariff", unit=unit, **fields)
    for name, found in measures.items():
        own = {"irr": "%", "npv": table.unit}.get(name, "")
        sentence.add(document, found, name, unit=own, **fields)


def _break_even(document: Document, sentence: _Sentence, prices: Prices, unit: str) -> None:
    named = any_of(document.vocabulary.phrases("appraisal_words")["break_even"])
    plain = sentence.has_only(prices[0]) and not _SUPPOSING.search(sentence.text)
    if plain and named.search(sentence.text) and base_figure(document, "net_benefit"):
        sentence.add(document, prices[0], "break_even_tariff", unit=unit)
