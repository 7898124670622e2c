"""A year's actual inflation, where an order prints only the result."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from calc.models.escalation.schema import ACTUAL, ACTUAL_GROUP, weight_of
from extractors.layout.model import Block, Paragraph, Table
from extractors.orders.document import Document
from extractors.orders.index_tables.labels import Labels
from extractors.orders.rates.wording import Span, blanked, percents, text_of
from extractors.orders.table_view import TableView
from extractors.text.dates import find_financial_years
from extractors.text.sentences import sentences

_HIGHEST = 15  # per cent
_FARTHEST = 70  # characters from the name to the rate, and from the rate to its year
_OVER = re.compile(r"\b(?:over|since|against|to)\s+(?:the\s+)?(?:base\s+)?(?:year\s+)?$", re.I)


def read_actual(document: Document, labels: Labels) -> None:
    """Runs after the tables of indices and of escalated amounts, whose figures it leaves alone."""
    blocks, count = document.layout.blocks, len(document.collector.figures)
    for at, block in enumerate(blocks):
        if isinstance(block, Table):
            if labels.says("actual_inflation", text_of(block)):
                _read_rows(TableView(document, block), labels)
        elif "nflation" in block.text or "scalation" in block.text:
            lead = text_of(blocks[at - 1])[-400:] if at else ""
            _read_paragraph(document, block, labels, lead)
    chained = any(ACTUAL in figure.terms for figure in document.collector.figures)
    if chained or len(document.collector.figures) > count:
        _read_weights(document, blocks, labels)


def _read_paragraph(document: Document, paragraph: Paragraph, labels: Labels, lead: str) -> None:
    for offset, text in sentences(paragraph.text):
        # After words on actual inflation, plain "inflation" means the same.
        said = labels.says("actual_inflation", f"{lead} {paragraph.text[:offset]}"[-400:])
        names = ("actual_inflation", "inflation") if said else ("actual_inflation",)
        for number, year in _stated(text, labels, names):
            start, end = offset + number.start, offset + number.end
            if not document.taken_span(paragraph, start, end):
                fields = {"unit": "%", "period": year, "group": ACTUAL_GROUP}
                document.add_span(paragraph, start, end, ACTUAL, **fields)


def _stated(text: str, labels: Labels, names: Sequence[str]) -> Iterator[tuple[Span, str]]:
    """Each rate that follows the name with a year beside it, and nothing else between."""
    name = labels.wording.pattern("index_word", *names).search(text)
    if not name or labels.says("not_one_year", text) or len(labels.indices(text)) == 1:
        return
    years = find_financial_years(text)
    plain = blanked(text, [(year.start, year.end) for year in years])
    years = [year for year in years if not _OVER.search(text, 0, year.start)]
    numbers = [number for number in percents(text) if number.start >= name.end()]
    left = name.end()
    for number, following in pairwise([*numbers, None]):
        assert number
        right = following.start if following else len(text)
        if number.value > _HIGHEST or not labels.only_filler(plain[left : number.start], "is"):
            return
        before = [year for year in years if left <= year.start < number.start]
        after = [
            year
            for year in years
            if number.after <= year.start < min(right, number.after + _FARTHEST)
            and labels.only_filler(plain[number.after : year.start], "is")
            and " and " not in text[number.after : year.start]
        ]
        if len(before) > 1 or not (before or after) or text[: number.start].endswith(("-", "(")):
            return
        year = (before or after)[0]
        yield number, year.period
        left = max(number.after, year.end)


def _read_rows(grid: TableView, labels: Labels) -> None:
    """A line of a working: "Actual inflation for 2023-24 | 3.41%"."""
    first = next((row for row in range(len(grid.rows)) if grid.has_values(row)), 0)
    for row in range(len(grid.rows)):
        label = grid.label(row)
        rest = labels.wording.pattern("index_word", "actual_inflation").sub("", label)
        if rest == label or not labels.only_filler(re.sub(r"(?i)fy", "", rest), "is"):
            continue
        for column in grid.columns[grid.widest(row) + 1 :]:
            number = grid.number(row, column)
            years = find_financial_years(label) or find_financial_years(grid.heading(column, first))
            if number and number.decimals and 0 < number.value <= _HIGHEST and len(years) == 1:
                fields = {"period": years[0].period, "label": label, "group": ACTUAL_GROUP}
                grid.add(row, column, ACTUAL, unit="%", **fields)


def _read_weights(document: Document, blocks: Sequence[Block], labels: Labels) -> None:
    """Only if the order names one pair of weights throughout."""
    found = [
        (block, offset, labels.terms(text), weights)
        for block in blocks
        if isinstance(block, Paragraph) and labels.names_headline(block.text)
        for offset, text in sentences(block.text)
        if (weights := labels.weights(text)) and weights["cpi"].value
    ]
    if len({round(w["wpi"].value / w["cpi"].value, 6) for *_, w in found}) == 1:
        paragraph, offset, terms, weights = found[0]
        for index, share in weights.items():
            span = offset + share.start, offset + share.end
            fields = {"unit": share.unit, "group": ACTUAL_GROUP, "terms": terms}
            document.add_span(paragraph, *span, weight_of(index), **fields)
