"""Names the rows of a true-up or ARR order, for calc.relations.true_up.

The term `head` is an entry of the vocabulary's [head]. An amount in a sentence on interest has the
term `accrues`: "booked" if the words say that it is from the accounts, else "worked".
"""

from dataclasses import replace
from functools import cache

from calc.earlier_orders import keeps_accounts
from extractors.orders.document import Document
from extractors.orders.rates.wording import Wording


def read(document: Document) -> None:
    if not keeps_accounts(document.identity):
        return
    wording, figures = Wording(document.vocabulary), document.collector.figures

    @cache
    def of_row(label: str) -> dict[str, str]:
        matches = document.vocabulary.matches("head", label)
        return {"head": matches[0].name} if matches else {}

    @cache
    def of_sentence(text: str) -> dict[str, str]:
        if not wording.has("interest_word", "accrues", text):
            return {}
        return {"accrues": "booked" if wording.has("interest_word", "booked", text) else "worked"}

    for at, figure in enumerate(figures):
        if figure.row:
            terms = of_row(figure.row.label)
        else:
            is_sum = figure.mention and figure.unit.startswith("Rs")
            terms = of_sentence(figure.mention.sentence) if figure.mention and is_sum else {}
        if terms:
            figures[at] = replace(
                figure, terms={**figure.terms, **terms} if figure.terms else terms
            )
