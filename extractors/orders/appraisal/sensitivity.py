"""A table of tariffs under changed assumptions, each row naming its changes in words."""

import re

from calc.records.figures import Gap
from extractors.layout.model import Table
from extractors.orders.appraisal.labels import (
    BASE_CASE,
    NUMBER,
    base_figure,
    fits,
    meanings,
    unit_in,
    variation,
    written,
)
from extractors.orders.document import Document
from extractors.text.numbers import parse_number
from extractors.text.phrases import any_of

Changes = dict[str, str]  # the new level of each input, in per cent as printed
_CLAUSES = re.compile(r"[,;]\s|\s(?:and|with|plus|\+)\s(?!maintenance)", re.I)


def read_sensitivity(document: Document, table: Table) -> None:
    heads, *rows = table.texts()
    named = [i for i, head in enumerate(heads) if re.search(r"\blevel\w+ tariff", head, re.I)]
    base = base_figure(document, "levelised_tariff")
    if len(named) != 1 or not named[0]:
        return
    column = named[0]
    unit = unit_in(heads[column]) or (base.unit if base else "")
    if not fits("levelised_tariff", unit):
        return
    labels = [max(range(column), key=lambda i: len(row[i])) for row in rows]
    changes = [_changes(document, row[at]) for row, at in zip(rows, labels, strict=True)]
    if not any(changes):
        return

    done: list[Changes] = [{}]
    for row, (cells, at, own) in enumerate(zip(rows, labels, changes, strict=True), 1):
        if own is None or (own and own in done):
            if parse_number(cells[column]):
                detail = f"the case '{cells[at]}'"
                document.gaps.append(Gap(table.page, "not understood", detail, table.line))
            continue
        fields = {"case": BASE_CASE}
        if own:
            parent = max((c for c in done if c.items() <= own.items()), key=len)
            fields = variation(_percent(own), variation(_percent(parent))["case"] or BASE_CASE)
            if any(figure.case == fields["case"] for figure in document.collector.figures):
                parent = own  # the prose has given its inputs
            for name in (name for name in own if name not in parent):
                document.add_cell(table, row, at, name, unit="%", **written(own[name]), **fields)
            done.append(own)
        document.add_cell(table, row, column, "levelised_tariff", unit=unit, **fields)


def _percent(changes: Changes) -> dict[str, str]:
    return {name: f"{level}%" for name, level in changes.items()}


def _changes(document: Document, label: str) -> Changes | None:
    """None unless every clause is understood."""
    base_case = any_of(document.vocabulary.phrases("appraisal_words")["base_case"])
    if base_case.fullmatch(label.strip()):
        return {}
    changes: Changes = {}
    for clause in _CLAUSES.split(label):
        levels = NUMBER.findall(clause)
        name = next(meanings(document, "appraisal_change", clause), None)
        signed = re.search(r"[-−+±(]\s*\d", clause)
        if name is None or name in changes or len(levels) != 1 or signed or unit_in(clause) != "%":
            return None
        changes[name] = levels[0]
    return changes
