"""Which formulas an order says that it follows."""

import re

from calc.records.qualifiers import Basis
from extractors.layout.model import Paragraph
from extractors.orders.document import Document
from extractors.orders.generic.draft_figures import Draft

_WACC = r"(?:wacc|weighted\s+(?:average\s+)?cost|cost\s+of\s+capital)"
_NET = r"(?:post[- ]?tax|after[- ]tax|net of tax|tax[- ](?:shield|adjusted))"


def note_methods(document: Document, drafts: list[Draft]) -> None:
    """A discount rate or a pre-tax return is held to a formula only if the order names it."""
    text = " ".join(
        block.text if isinstance(block, Paragraph) else "|".join(map(" ".join, block.texts()))
        for block in document.layout.blocks
    ).casefold()
    basis: Basis = ""
    if re.search(rf"pre[- ]?tax\W+(?:\w+\W+){{0,2}}{_WACC}", text):
        basis = "pre-tax"
    if re.search(rf"(?:post|after)[- ]?tax\W+(?:\w+\W+){{0,3}}(?:{_WACC}|weighted)", text) or (
        not basis and re.search(_WACC, text)
    ):
        basis = "post-tax"
    near = r"(?:[^.|]|\.\d){0,160}"  # in one sentence
    if not basis and re.search(rf"discount{near}{_NET}|{_NET}{near}discount", text):
        basis = "post-tax"
    grossed = re.search(r"gross(?:ed|ing|es)?\W(?:\w+\W){0,3}up\b", text)
    for draft in drafts:
        if draft.quantity == "discount_rate":
            draft.basis = basis or "unstated"
        elif draft.quantity in ("early_roe", "later_roe") and not grossed:
            draft.basis = "unstated"
