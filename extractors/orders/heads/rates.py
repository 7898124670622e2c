"""Which rate a percentage is, where only the words around it say so."""

from collections.abc import Iterable

from calc.facts.fact import FIT, HEAD
from calc.facts.rates import RATES
from calc.records.figures import Figure
from extractors.orders.heads.catalogue import Catalogue


def rate_in_sentence(figure: Figure, catalogue: Catalogue) -> dict[str, str]:
    """A sentence on the return may hold any percentage, so this alone makes no fact."""
    if figure.quantity in RATES.values() and figure.terms.get("wording") != "loose":
        return {HEAD: figure.quantity}
    if not figure.mention:
        return {}
    sentence = figure.mention.sentence
    for subject, rate in RATES.items():
        if catalogue.mentions(sentence, subject):
            return {HEAD: rate, FIT: "loose"}
    return {}


def rate_of_working(label: str, subjects: Iterable[str], catalogue: Catalogue) -> str:
    """A bare "Rate of interest" is that of the first amount below it, or of the caption."""
    if not catalogue.is_bare_rate(label):
        return ""
    return next((RATES[subject] for subject in subjects if subject in RATES), "")
