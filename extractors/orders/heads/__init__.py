"""Says which head of a licensee's accounts a figure may state. calc.facts decides if it does."""

from collections import defaultdict
from dataclasses import replace

from calc.earlier_orders import keeps_accounts
from calc.figures import Figure
from extractors.orders.document import Document
from extractors.orders.heads.catalogue import Catalogue
from extractors.orders.heads.rates import rate_in_sentence
from extractors.orders.heads.table import TableTagger


def read(document: Document) -> None:
    if not keeps_accounts(document.identity):
        return
    catalogue, figures = Catalogue(document.vocabulary), document.collector.figures
    tables: dict[int, list[Figure]] = defaultdict(list)
    terms: dict[str, dict[str, str]] = {}
    for figure in figures:
        if figure.row and figure.column:
            tables[figure.row.table].append(figure)
        elif figure.unit == "%":
            terms[figure.id] = rate_in_sentence(figure, catalogue)
    tagger = TableTagger(catalogue, document)
    for cells in tables.values():
        terms |= tagger.terms(cells)
    for at, figure in enumerate(figures):
        if own := terms.get(figure.id):
            figures[at] = replace(figure, terms={**figure.terms, **own})
