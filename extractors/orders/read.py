"""Reads an order: from paragraphs and tables to figures."""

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
from extractors.orders.amounts import Amounts
from extractors.orders.document import Document
from extractors.orders.identity import identify
from extractors.orders.party import attribute
from extractors.orders.words import Vocabulary

# A reader leaves alone the cells that those before it have taken. `amounts` takes all the rest.
_BEFORE_AMOUNTS = (appraisal, generic, rates, index_tables)
_AFTER_AMOUNTS = (balances, true_up, charges, unread)


def read_order(layout: Layout, vocabulary: Vocabulary) -> Reading:
    identity = identify(layout, vocabulary)
    document = Document(layout, vocabulary, identity, attribute(layout, identity, vocabulary))
    for reader in _BEFORE_AMOUNTS:
        reader.read(document)
    amounts = Amounts(document)
    amounts.read(amounts.survey_prose(), amounts.survey_tables())
    for reader in _AFTER_AMOUNTS:
        reader.read(document)
    figures = tuple(document.collector.figures)
    return Reading(document.identity, figures, layout.pages, tuple(document.gaps))
