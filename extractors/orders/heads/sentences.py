"""The head of a charge, a loss, an energy or a rate that a sentence claims or decides."""

import re
from collections.abc import Sequence

from calc.facts.fact import ALL, CATEGORY, FIT, HEAD, LICENSEE, MONEY, unit_of
from calc.facts.rates import RATES
from calc.records.figures import Figure
from extractors.orders.document import Document
from extractors.orders.heads.catalogue import Catalogue

_CLAUSE_END = re.compile(r"[,;:]|\b(?:against|while|whereas|which)\b|(?<!of )\band\b(?! [Dd]ist)")
_NOT_ITS_OWN = ("objection", "quotation", "example")


def stated_in(
    figures: Sequence[Figure], catalogue: Catalogue, document: Document
) -> dict[str, dict[str, str]]:
    """By the figure's id. `figures` are those of one sentence."""
    found, start = {}, 0
    for figure in figures:
        assert figure.mention
        sentence, end = figure.mention.sentence, figure.mention.end
        before = _CLAUSE_END.split(sentence[start : figure.mention.start])[-1]
        after = _CLAUSE_END.split(sentence[end:])[0]
        start = end
        if not _is_decisive(figure, sentence, catalogue):
            continue
        head = _head(document.licensees.without(before), unit_of(figure), catalogue)
        licensee = _licensee(figure, sentence, document)
        if head and licensee is not None and not catalogue.patterns["unsettled"].search(after):
            category = catalogue.category_in(before) or catalogue.category_in(after)
            terms = {HEAD: head, FIT: "stated", CATEGORY: category, LICENSEE: licensee}
            found[figure.id] = {name: term for name, term in terms.items() if term}
    return found


def _is_decisive(figure: Figure, sentence: str, catalogue: Catalogue) -> bool:
    if figure.passage in _NOT_ITS_OWN or catalogue.patterns["hedge"].search(sentence):
        return False
    if figure.party == "petitioner":
        return figure.stage == "claimed"
    return figure.stage in ("", "allowed") and bool(catalogue.patterns["decides"].search(sentence))


def _head(clause: str, unit: str, catalogue: Catalogue) -> str:
    """The clause must name the head and say nothing else of it."""
    if unit in (MONEY, "") or catalogue.patterns["unsettled"].search(clause):
        return ""
    for kind in ("category", "decides", "sentence_filler"):
        clause = catalogue.patterns[kind].sub(" ", clause)
    if naming := catalogue.named(clause, unit):
        # In a sentence, an average tariff is as often that of a purchase.
        return naming.head if naming.is_plain and naming.head != "average_billing_rate" else ""
    # "Return on equity at 14%" names the amount, and gives its rate.
    amount = catalogue.named(re.sub(r"\brate\b", "", clause), MONEY) if unit == "%" else None
    return RATES.get(amount.head, "") if amount and amount.is_plain else ""


def _licensee(figure: Figure, sentence: str, document: Document) -> str | None:
    """None if it is one of several that the sentence does not name. A charge is common to all."""
    if len(document.licensees.names) < 2:
        return ""
    names_none = document.licensees.without(sentence) == sentence
    is_common = names_none and unit_of(figure) == "Rs/kWh"
    return document.licensees.named(sentence) or (ALL if is_common else None)
