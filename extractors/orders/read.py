"""Reads an order: from paragraphs and tables to figures."""

from calc.records.figures import Reading
from extractors.layout.model import Layout
from extractors.orders import (
    amounts,
    appraisal,
    balances,
    charges,
    generic,
    heads,
    index_tables,
    rates,
    unread,
    workings,
)
from extractors.orders.document import Document
from extractors.orders.identity import identify
from extractors.orders.party import attribute
from extractors.orders.words import Vocabulary
from extractors.structure import Structure

# A reader leaves alone the cells that those before it have taken. `amounts` takes all the rest.
_READERS = (
    appraisal,
    generic,
    rates,
    index_tables,
    amounts,
    balances,
    workings,
    heads,
    charges,
    unread,
)


def read_order(layout: Layout, vocabulary: Vocabulary) -> Reading:
    identity = identify(layout, vocabulary)
    structure = Structure(layout, vocabulary.sections)
    party_at = attribute(layout, structure, identity, vocabulary)
    document = Document(layout, structure, vocabulary, identity, party_at)
    for reader in _READERS:
        reader.read(document)
    figures = tuple(document.collector.figures)
    return Reading(document.identity, figures, layout.pages, tuple(document.gaps))
