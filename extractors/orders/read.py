"""Reads an order: from paragraphs and tables to figures."""

from calc.beside import Beside, in_turn
from calc.figures import Reading
from extractors.layout.model import Layout
from extractors.orders import (
    appraisal,
    balances,
    charges,
    generic,
    index_tables,
    rates,
    true_up,
    unread,
)
from extractors.orders.amounts import Amounts, Prose
from extractors.orders.document import Document, Found
from extractors.orders.identity import identify
from extractors.orders.party import attribute
from extractors.orders.words import Vocabulary

# A reader leaves alone the cells that those before it have taken. `amounts` takes all the rest.
_BEFORE_AMOUNTS = (appraisal, generic, rates, index_tables)
_AFTER_AMOUNTS = (balances, true_up, charges, unread)


def read_order(layout: Layout, vocabulary: Vocabulary, beside: Beside = in_turn) -> Reading:
    identity = identify(layout, vocabulary)
    document = Document(layout, vocabulary, identity, attribute(layout, identity, vocabulary))
    amounts = Amounts(document)

    def read_first() -> tuple[Found, Prose]:
        for reader in _BEFORE_AMOUNTS:
            reader.read(document)
        return document.found(), amounts.survey_prose()

    with beside(read_first) as first:
        tables = amounts.survey_tables()
        found, prose = first()
    document.go_on_from(found)
    amounts.read(prose, tables)
    for reader in _AFTER_AMOUNTS:
        reader.read(document)
    figures = tuple(document.collector.figures)
    return Reading(document.identity, figures, layout.pages, tuple(document.gaps))
