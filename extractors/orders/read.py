"""Reads an order: from paragraphs and tables to figures."""

from calc.beside import Beside, in_turn
from calc.figures import Reading
from extractors.layout.model import Layout
from extractors.orders import (
    amounts,
    appraisal,
    balances,
    charges,
    generic,
    index_tables,
    rates,
    true_up,
    unread,
)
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

    def read_first() -> Found:
        for reader in _BEFORE_AMOUNTS:
            reader.read(document)
        return document.found()

    with beside(read_first) as found:
        survey = amounts.Survey(document)
        document.go_on_from(found())
    survey.read()
    for reader in _AFTER_AMOUNTS:
        reader.read(document)
    figures = tuple(document.collector.figures)
    return Reading(document.identity, figures, layout.pages, tuple(document.gaps))
