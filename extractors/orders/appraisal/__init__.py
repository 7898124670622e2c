"""Reads a project appraisal: a paper or report that works out one plant's tariff or viability."""

import re
from dataclasses import replace

from extractors.layout.model import Paragraph, Table
from extractors.orders.appraisal.assumptions import find_assumptions, read_assumptions
from extractors.orders.appraisal.prose import read_norms, read_results
from extractors.orders.appraisal.schedules import read_schedules
from extractors.orders.appraisal.sensitivity import read_sensitivity
from extractors.orders.document import Document
from extractors.text.phrases import any_of

_OPENING_BLOCKS = 15


def read(document: Document) -> None:
    if not _opens_like_a_paper(document):
        return
    assumptions = find_assumptions(document)
    if not assumptions:
        return
    document.identity = replace(document.identity, kind="paper", regulator="", stage="")
    read_assumptions(document, assumptions)
    read_norms(document)
    read_schedules(document)
    read_results(document)
    for block in document.layout.blocks:
        if isinstance(block, Table) and id(block) not in document.understood:
            read_sensitivity(document, block)


def _opens_like_a_paper(document: Document) -> bool:
    """Looks at the first lines only, so that an order pays nothing for this reader."""
    identity = document.identity
    if identity.case_number or identity.kind == "petition":
        return False
    words = document.vocabulary.phrases("appraisal_words")
    blocks = document.layout.blocks[:_OPENING_BLOCKS]
    lines = [block.text for block in blocks if isinstance(block, Paragraph)]
    if not any(any_of(words["opening"]).match(line.lstrip("#*0123456789. ")) for line in lines):
        return False
    letterhead = re.compile(r"\W*(?:order\W*|.{0,60}regulatory\s+commission\W*)", re.I)
    return not any(
        letterhead.fullmatch(line) or any_of(words["of_an_order"]).search(line) for line in lines
    )
