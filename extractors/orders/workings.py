"""Names the parts of a requirement's workings, for calc.relations.models. The terms:

head, column_head   a cell's row and column, by the vocabulary's [head] and [head_of_column]
plant               the kind of station that its row names
yields              on a total of the revenue at the tariff that the order sets
accrues             on an amount in a sentence on interest: "booked" from the accounts, or "worked"
met                 on an amount in a sentence that says the tariff meets the requirement
decides             on a percentage in a sentence: the rate or loss that the words before it name
"""

from dataclasses import replace
from functools import cache

from calc.records.earlier_orders import keeps_accounts
from calc.records.figures import Figure, Line, Mention
from extractors.orders.document import Document
from extractors.orders.rates.wording import Wording

_LEAD = 90  # characters before a percentage that say what it is


def read(document: Document) -> None:
    if not keeps_accounts(document.identity):
        return
    names, figures = _Names(document), document.collector.figures
    last_rows = {f.row.table: f.row.at for f in sorted(figures, key=_row_number) if f.row}
    for at, figure in enumerate(figures):
        if figure.row:
            terms = names.of_cell(figure, figure.row, last_rows[figure.row.table] == figure.row.at)
        else:
            terms = names.in_sentence(figure, figure.mention) if figure.mention else {}
        if terms := {term: name for term, name in terms.items() if name}:
            figures[at] = replace(figure, terms={**figure.terms, **terms})


def _row_number(figure: Figure) -> int:
    return figure.row.at if figure.row else 0


class _Names:
    def __init__(self, document: Document) -> None:
        self._vocabulary, self._wording = document.vocabulary, Wording(document.vocabulary)
        self._named, self._says = cache(self._name), cache(self._wording.has)

    def _name(self, section: str, label: str) -> str:
        matches = self._vocabulary.matches(section, label)
        return matches[0].name if matches else ""

    def of_cell(self, figure: Figure, row: Line, is_last: bool) -> dict[str, str]:
        texts = figure.column.texts if figure.column else ()
        named = (self._named("head_of_column", text) for text in reversed(texts))
        column, title = next(filter(None, named), ""), figure.caption.rpartition("Table")[2]
        head = self._named("head", row.label)
        # "Net interest" or "Total" at the foot of a working is the head that the caption names.
        if is_last and not head and self._named("head_of_foot", row.label):
            head = self._named("head", title)
            head = "" if head in ("gap", "total_expenditure", "total_income") else head
        is_new = "new_revenue" in (column, self._named("head_of_column", row.label))
        if column in ("", "revenue") and "total" in row.roles:
            is_new |= self._named("head_of_column", title) == "new_revenue"
            # An annexure works out the revenue of the tariff that the order sets.
            is_annexed = figure.passage == "annexure" and "existing" not in figure.topic
            is_new |= is_annexed and column == "revenue"
        is_whole = column != "new_revenue" or "total" in row.roles
        return {
            "head": head,
            "column_head": column,
            "plant": self._named("head_of_plant", row.label) if column == "total_cost" else "",
            "yields": "yes" * (is_new and is_whole),
        }

    def in_sentence(self, figure: Figure, mention: Mention) -> dict[str, str]:
        text = mention.sentence
        if figure.unit == "%":
            before = text[max(0, mention.start - _LEAD) : mention.start].rpartition("%")[2]
            return {"decides": self._named("head_decided", before) * (text.count("%") == 1)}
        if not figure.unit.startswith("Rs"):
            return {}
        accrues = "booked" if self._says("interest_word", "booked", text) else "worked"
        is_met = self._says("head_word", "met", text) and not self._says("head_word", "unmet", text)
        return {
            "accrues": accrues * self._says("interest_word", "accrues", text),
            "met": "yes" * is_met,
        }
