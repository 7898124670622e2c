"""Reads interest rates: benchmarks, spreads and their sums, in prose and in tables."""

import re
from collections.abc import Sequence

from extractors.layout.model import Block, Paragraph, Table
from extractors.orders.document import Document
from extractors.orders.rates.benchmark import Benchmarks
from extractors.orders.rates.equity import read_equity_prose, read_equity_table
from extractors.orders.rates.grid import Grid
from extractors.orders.rates.history import read_history
from extractors.orders.rates.prose import purpose_from, read_paragraph
from extractors.orders.rates.rows import read_rows
from extractors.orders.rates.wording import Wording, text_of

_A_RATE = re.compile(r"%|per\s?cent|basis|bps?\b", re.I)
_A_SUM = re.compile(r"%\s*(?:\+|plus)|\d\)?\s*(?:[Bb]asis|bps|BPS)|basis point")
_TAXED = re.compile("[Tt]ax|MAT")
_LEAD_IN_BLOCKS = 3


def read(document: Document) -> None:
    if document.identity.kind == "paper":
        return
    wording, blocks = Wording(document.vocabulary), document.layout.blocks
    texts = [text_of(block) for block in blocks]
    named = {at for at, text in enumerate(texts) if wording.may_have("benchmark", text)}
    benchmarks = Benchmarks(wording, (texts[at] for at in sorted(named)))
    generic = document.identity.kind == "generic"
    for at, (block, text) in enumerate(zip(blocks, texts, strict=True)):
        before = blocks[max(0, at - _LEAD_IN_BLOCKS) : at]
        wanted = at in named or (generic and wording.says("interest", text))
        if not generic and _TAXED.search(text) and wording.may_have("equity_return", text):
            _read_equity(document, block, wording, f"equity {at}")
        if isinstance(block, Table):
            if wanted or at - 1 in named or at - 2 in named:
                _read_table(document, block, benchmarks, before, at)
        elif (wanted and _A_RATE.search(text)) or _A_SUM.search(text):
            read_paragraph(document, block, benchmarks, before, at)


def _read_equity(document: Document, block: Block, wording: Wording, group: str) -> None:
    if isinstance(block, Paragraph):
        read_equity_prose(document, block, wording, group)
    else:
        any(read_equity_table(grid, wording, group) for grid in Grid.both_ways(document, block))


def _read_table(
    document: Document, table: Table, benchmarks: Benchmarks, before: Sequence[Block], at: int
) -> None:
    context = " ".join(block.text for block in before[-2:] if isinstance(block, Paragraph))
    grids, group = Grid.both_ways(document, table), f"rate {at}"
    history = next((h for g in grids if (h := read_history(g, benchmarks, context, group))), "")
    purposes = {m.name for m in benchmarks.wording.mentions("rate_purpose", text_of(table))}
    if "working_capital" in purposes and "loan" not in purposes:
        purpose = "working_capital"
    else:
        purpose = "" if len(purposes) > 1 else purpose_from(" ".join(purposes), before, benchmarks)
    any(read_rows(grid, benchmarks, purpose, group, history) for grid in grids)
