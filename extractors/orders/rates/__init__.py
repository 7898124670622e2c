"""Reads interest rates: benchmarks, spreads and their sums, in prose and in tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from calc.models.rates.schema import MEAN
from extractors.layout.model import Block, Paragraph, Table
from extractors.orders.document import Document
from extractors.orders.rates.applied import read_applied
from extractors.orders.rates.benchmark import Benchmarks
from extractors.orders.rates.equity import read_equity_prose, read_equity_table
from extractors.orders.rates.history import read_history
from extractors.orders.rates.prose import purpose_from, read_paragraph
from extractors.orders.rates.rows import read_rows
from extractors.orders.rates.wording import Wording, text_of
from extractors.orders.table_view import TableView

_A_RATE = re.compile(r"%|per\s?cent|basis|bps?\b", re.I)
_A_SUM = re.compile(r"%\s*(?:\+|plus)|\d\)?\s*(?:[Bb]asis|bps|BPS)|basis point")
_TAXED = re.compile("[Tt]ax|MAT")
_LEAD_IN_BLOCKS = 3


@dataclass(slots=True)
class _OpenHistory:
    """A benchmark table that has not reached its mean, and may go on overleaf."""

    at: int
    group: str
    context: str


def read(document: Document) -> None:
    if document.identity.kind == "paper":
        return
    wording, blocks = Wording(document.vocabulary), document.layout.blocks
    texts = [text_of(block) for block in blocks]
    named = {at for at, text in enumerate(texts) if wording.may_have("benchmark", text)}
    benchmarks = Benchmarks(wording, (texts[at] for at in sorted(named)))
    generic, history = document.identity.kind == "generic", None
    for at, (block, text) in enumerate(zip(blocks, texts, strict=True)):
        before = blocks[max(0, at - _LEAD_IN_BLOCKS) : at]
        wanted = at in named or (
            generic and (wording.says("interest", text) or wording.says("spread", text))
        )
        if not generic and _TAXED.search(text) and wording.may_have("equity_return", text):
            _read_equity(document, block, wording, f"equity {at}")
        if isinstance(block, Table):
            if wanted or not named.isdisjoint(range(at - _LEAD_IN_BLOCKS, at)):
                history = _read_table(document, block, benchmarks, before, at, history)
            if not generic and "orking" in text:
                read_applied(TableView(document, block), benchmarks)
        elif (wanted and _A_RATE.search(text)) or _A_SUM.search(text):
            read_paragraph(document, block, benchmarks, before, at)


def _read_equity(document: Document, block: Block, wording: Wording, group: str) -> None:
    if isinstance(block, Paragraph):
        read_equity_prose(document, block, wording, group)
    else:
        any(
            read_equity_table(grid, wording, group) for grid in TableView.both_ways(document, block)
        )


def _read_table(
    document: Document,
    table: Table,
    benchmarks: Benchmarks,
    before: Sequence[Block],
    at: int,
    open_: _OpenHistory | None,
) -> _OpenHistory | None:
    context = " ".join(block.text for block in before[-2:] if isinstance(block, Paragraph))
    grids, group = TableView.both_ways(document, table), f"rate {at}"
    if open_ and at - open_.at <= _LEAD_IN_BLOCKS:
        last, *between = document.layout.blocks[open_.at : at]
        if last.page != table.page and not any(benchmarks.mentions(text_of(b)) for b in between):
            context, group = open_.context, open_.group
    found = len(document.collector.figures)
    history = next((h for g in grids if (h := read_history(g, benchmarks, context, group))), "")
    has_mean = any(figure.quantity == MEAN for figure in document.collector.figures[found:])
    purposes = {m.name for m in benchmarks.wording.mentions("rate_purpose", text_of(table))}
    if purposes - {"other"} == {"working_capital"}:
        purpose = "working_capital"
    else:
        purpose = "" if len(purposes) > 1 else purpose_from(" ".join(purposes), before, benchmarks)
    any(read_rows(grid, benchmarks, purpose, f"rate {at}", history) for grid in grids)
    if not history or has_mean:
        return None
    return _OpenHistory(at, group, f"{context} {' '.join(table.texts()[0])}")
