"""Gives the numbers of assumptions, norms and summary tables their meaning."""

import re
from dataclasses import dataclass, field

from calc.models.generic.quantities import UNLABELLED, is_usual
from calc.records import units
from extractors.layout.model import Table
from extractors.orders.generic.draft_figures import Draft
from extractors.orders.generic.entries import Entry, entries, headings
from extractors.orders.generic.indexation import indexation_quantity
from extractors.orders.generic.meaning import Meaning, is_firm, meanings, sharpened
from extractors.orders.generic.traits import traits_of
from extractors.orders.words import Vocabulary
from extractors.structure.grid import Grid
from extractors.text.units import is_unit, unit_of

# A longer label is a sentence, or several rows that a conversion has run together.
_MOST_WORDS = 24
_UNUSUAL = "it is not of a size that this quantity can have"
# What marks a table as a case's assumptions, as against a table of costs or of one norm.
_MODEL_INPUTS = frozenset({
    "capacity", "capacity_factor", "auxiliary_share", "useful_life", "capital_cost", "debt_share",
    "equity_share", "loan_rate", "loan_years", "working_capital_rate", "discount_rate",
    "depreciation_rate", "om_escalation", "early_roe", "post_tax_roe", "spares_share",
    "receivable_months", "receivable_days", "mat_rate", "corporate_tax_rate", "heat_rate",
    "calorific_value", "fuel_price", "om_months", "first_year_om",
})  # fmt: skip


@dataclass(slots=True)
class Listed:
    """A table's numbers, each with the words that may say which case it is for."""

    table: Table
    grid: Grid  # of which it is a printed part
    header: list[str]
    drafts: list[tuple[Draft, str]] = field(default_factory=list)

    @property
    def inputs(self) -> frozenset[str]:
        return _MODEL_INPUTS & {draft.quantity for draft, _ in self.drafts}


def listed(
    table: Table, grid: Grid, above: Listed | None, caption: str, vocabulary: Vocabulary
) -> Listed:
    """`above` is the table just before, whose header this one may go on under."""
    header = headings(grid)
    if above and not any(header) and len(above.header) == len(header):
        header = above.header
    result = Listed(table, grid, header)
    corner = [cell.text for cell in table.rows[0] if cell.text]
    caption = corner[0] if len(corner) == 1 and is_unit(corner[0]) else caption
    bare = []
    for entry in entries(grid, table, header):
        found = _finds(table, entry, caption, vocabulary)
        result.drafts += found
        bare += [draft for draft, _ in found[:1] if not entry.unit]
    # Beside a debt share of 0.7, an escalation of 0.05 is a fraction too.
    if sum(draft.unit == "fraction" for draft in bare) > 1:
        for draft in bare:
            if draft.unit == "%" and is_usual(draft.quantity, draft.value or 0.0):
                draft.unit = "fraction"
    return result


def _finds(
    table: Table, entry: Entry, caption: str, vocabulary: Vocabulary
) -> list[tuple[Draft, str]]:
    row = " ".join(entry.labels)
    draft = Draft(
        UNLABELLED, table, entry.at, entry.value, entry.decimals, entry.unit, row, "table"
    )
    if quantity := indexation_quantity(entry.labels[0]):
        draft.quantity = quantity
        draft.unit = draft.unit or ("Rs lakh/MW" if quantity.endswith("_cost") else "")
        return [(draft, entry.header)]
    if len(row.split()) > _MOST_WORDS:
        return []

    unit = entry.unit
    by_column = _best(vocabulary, entry.header, entry.rest, entry, unit or unit_of(caption))
    by_row = _by_row(vocabulary, entry)
    # "Tariff period" heads a column of its own; "Value (%)" or "Cost" heads nothing.
    if by_column and (
        not by_row or (by_column.usual and not by_row.usual) or _is_case(row, vocabulary)
    ):
        meaning, words, about = by_column, entry.header, _about(entry, vocabulary)
        draft.label = entry.header
    elif by_row:
        meaning, words, about = by_row, entry.labels[-1], entry.header
        words = words if len(words.split()) > 4 else row
    else:
        return [(draft, entry.header)]
    if meaning.quantity == "other":
        return []
    draft.quantity, period = sharpened(meaning, words)
    draft.quantity = "om_escalation" if draft.quantity == "escalation" else draft.quantity
    draft.unit = meaning.unit
    if draft.unit not in (entry.unit, unit_of(caption)) and units.dimension(draft.unit) not in (
        "ratio",
        "price",
    ):
        draft.doubt = "unit"
    elif not is_firm(meaning, words if meaning is by_column else entry.labels[-1], vocabulary):
        draft.doubt = "label"
    if draft.value is not None and not is_usual(draft.quantity, draft.base, draft.unit):
        draft.damage = _UNUSUAL
        if len(words.split()) > _MOST_WORDS / 2:  # so long a label means too many things
            draft.quantity, draft.unit, draft.damage = UNLABELLED, entry.unit, ""
    found = [draft]
    if period:
        found.append(Draft(period[0], table, entry.at, period[1], 0, "years", draft.label, "table"))
    if draft.quantity.endswith("_roe") and (base := re.search(r"([\d.]+) ?% gross", words)):
        found.append(Draft("post_tax_roe", table, entry.at, float(base[1]), 0, "%", row, "table"))
    return [(item, about) for item in found]


def _about(entry: Entry, vocabulary: Vocabulary) -> str:
    """A row's label, then its headings. One that names only another technology has ended."""
    about = " ".join(entry.labels)
    merged = entry.heads
    for title in entry.titles:
        merged = merged.replace(title, "").strip()
    named = entry.header if _is_case(entry.header, vocabulary) else ""
    for heading in filter(None, (merged, *entry.titles, named)):
        ours, theirs = (traits_of(text, vocabulary).technologies for text in (about, heading))
        if not ours or theirs <= ours:
            about += f" | {heading}"
    return about


def _is_case(label: str, vocabulary: Vocabulary) -> bool:
    return bool(vocabulary.matches("technology", label))


def _best(
    vocabulary: Vocabulary, label: str, context: str, entry: Entry, unit: str
) -> Meaning | None:
    found = meanings(vocabulary, label, context, entry.value, unit)
    if not found and unit and not entry.unit:
        found = meanings(vocabulary, label, context, entry.value, "")
    return found[0] if found else None


def _by_row(vocabulary: Vocabulary, entry: Entry) -> Meaning | None:
    """The innermost label that means something, sharpened by what it stands under."""
    for depth in range(1, len(entry.labels) + 1):
        label = " ".join((*entry.labels[-depth:], entry.rest))
        context = " ".join(entry.labels[:-depth]) or entry.heads
        if found := _best(vocabulary, label, context, entry, entry.unit):
            return found
    return None
