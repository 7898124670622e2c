"""Says which head of a licensee's accounts a figure may state. calc.facts decides if it does."""

from collections import defaultdict
from dataclasses import replace

from calc.facts.fact import FIT
from calc.records.earlier_orders import keeps_accounts
from calc.records.figures import Figure
from extractors.orders.document import Document
from extractors.orders.heads.catalogue import Catalogue
from extractors.orders.heads.rates import rate_in_sentence
from extractors.orders.heads.sentences import stated_in
from extractors.orders.heads.table import TableTagger


def read(document: Document) -> None:
    if not keeps_accounts(document.identity):
        return
    catalogue, figures = Catalogue(document.vocabulary), document.collector.figures
    tables: dict[int, list[Figure]] = defaultdict(list)
    sentences: dict[int, list[Figure]] = defaultdict(list)
    terms: dict[str, dict[str, str]] = {}
    for figure in figures:
        if figure.row and figure.column:
            tables[figure.row.table].append(figure)
        elif figure.unit == "%":
            terms[figure.id] = rate_in_sentence(figure, catalogue)
        if figure.mention:
            sentences[figure.mention.at].append(figure)
    for amounts in sentences.values():
        # A rate that its own reader has named needs no more words.
        stated = stated_in(amounts, catalogue, document)
        terms |= {at: own for at, own in stated.items() if not terms.get(at) or FIT in terms[at]}
    tagger = TableTagger(catalogue, document)
    for cells in tables.values():
        terms |= tagger.terms(cells)
    for at, figure in enumerate(figures):
        if own := terms.get(figure.id):
            figures[at] = replace(figure, terms={**figure.terms, **own})
