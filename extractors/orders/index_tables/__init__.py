"""Reads tables of price indices, the inflation weighted from them, and escalated amounts."""

from collections.abc import Sequence

from calc.models.escalation.schema import EFFICIENCY, MEAN_INFLATION, NET, WEIGHTED, weight_of
from calc.models.rates.schema import LOOSE
from extractors.layout.model import Block, Paragraph
from extractors.orders.document import Document
from extractors.orders.index_tables.actual import read_actual
from extractors.orders.index_tables.by_month import (
    Calendar,
    goes_on_under,
    has_months,
    read_by_month,
)
from extractors.orders.index_tables.by_period import PeriodTable
from extractors.orders.index_tables.chains import read_chains
from extractors.orders.index_tables.labels import Labels
from extractors.orders.index_tables.prose import read_sentences
from extractors.orders.index_tables.prose_chains import read_escalations
from extractors.orders.index_tables.section import Section
from extractors.orders.rates.wording import Wording, squashed, text_of
from extractors.orders.table_view import TableView
from extractors.text.sentences import sentences

_NEARBY_BLOCKS = 6
# Tables of one run have only a source note or a caption between them.
_MOST_BETWEEN_CHARACTERS = 400


def read(document: Document) -> None:
    if document.identity.kind == "paper":
        return
    labels, blocks = Labels(Wording(document.vocabulary)), document.layout.blocks
    sections: list[Section] = []
    calendar = Calendar()
    for at, block in enumerate(blocks):
        if isinstance(block, Paragraph):
            if labels.names_headline(block.text):
                read_sentences(document, block, labels, f"indices {at}")
            if "scalat" in block.text:
                read_escalations(document, block, labels, f"chain {at}")
            continue
        if not block.rows:
            continue
        goes_on = bool(sections) and _goes_on(document, sections[-1], at)
        section = sections[-1] if goes_on else _new_section(blocks, at)
        calendar = calendar if goes_on else Calendar()
        text, grids = text_of(block), TableView.both_ways(document, block)
        section.caption = _caption(blocks, at)
        section.following = [b.text for b in blocks[at + 1 : at + 3] if isinstance(b, Paragraph)]
        named = (
            goes_on
            or labels.names_headline(words := f"{section.caption} {text}")
            or "index" in words.lower()
        )
        if named and _read_indices(grids, labels, section, calendar, at):
            sections += [] if goes_on else [section]
        elif document.identity.kind != "generic" and _may_escalate(text):
            any(read_chains(grid, labels, f"chain {at}") for grid in grids)
    for section in sections:
        _read_norms_in_prose(document, labels, section)
    read_actual(document, labels)


def _may_escalate(text: str) -> bool:
    letters = squashed(text)
    return any(stem in letters for stem in ("escalat", "inflation", "indexation"))


def _goes_on(document: Document, section: Section, at: int) -> bool:
    blocks = document.layout.blocks
    if at - section.last > _NEARBY_BLOCKS:
        return False
    between = sum(len(text_of(block)) for block in blocks[section.last + 1 : at])
    same_party = document.party_at(blocks[section.last], 1) == document.party_at(blocks[at], 1)
    return same_party and between <= _MOST_BETWEEN_CHARACTERS


def _new_section(blocks: Sequence[Block], at: int) -> Section:
    nearby = [b for b in blocks[max(0, at - _NEARBY_BLOCKS) : at] if isinstance(b, Paragraph)]
    return Section(f"indices {at}", at, nearby)


def _caption(blocks: Sequence[Block], at: int) -> str:
    before = blocks[at - 1] if at else None
    return before.text[-200:] if isinstance(before, Paragraph) else ""


def _read_indices(
    grids: tuple[TableView, TableView],
    labels: Labels,
    section: Section,
    calendar: Calendar,
    at: int,
) -> bool:
    texts = [text_of(grids[0].table), *(paragraph.text for paragraph in section.nearby)]
    if any(labels.says("om", text) for text in texts):
        section.terms["for"] = "om"
    before, section.last = section.last, at
    upright, turned = grids
    if has_months(turned):
        found = read_by_month(turned, labels, section, Calendar())
    elif has_months(upright) or goes_on_under(upright, calendar):
        found = read_by_month(upright, labels, section, calendar)
    else:
        best = max((PeriodTable(grid, labels, section) for grid in grids), key=PeriodTable.size)
        if found := best.size() > 0:
            best.read()
    section.last = at if found else before
    return found


def _read_norms_in_prose(document: Document, labels: Labels, section: Section) -> None:
    """Weights and an efficiency factor that the tables use without printing them."""
    printed = {f.quantity for f in document.collector.figures if f.group == section.group}
    if not printed & {WEIGHTED, MEAN_INFLATION, NET}:
        return
    for paragraph in reversed(section.nearby):
        for offset, text in sentences(paragraph.text):
            found = {weight_of(index): share for index, share in labels.weights(text).items()}
            if factor := labels.efficiency(text):
                found[EFFICIENCY] = factor
            for quantity, number in found.items():
                if quantity not in printed:
                    span = offset + number.start, offset + number.end
                    document.add_span(
                        paragraph,
                        *span,
                        quantity,
                        unit=number.unit,
                        group=section.group,
                        terms=LOOSE,
                    )
                    printed.add(quantity)
