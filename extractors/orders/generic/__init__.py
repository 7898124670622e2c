"""Reads a generic tariff order: its cases, their assumptions and schedules, and its norms."""

from collections import defaultdict
from dataclasses import replace

from calc.models.generic.quantities import UNLABELLED, is_usual
from extractors.layout.model import Paragraph
from extractors.orders.document import Document
from extractors.orders.generic.annexure_index import described
from extractors.orders.generic.annexures import Annexure, might_hold_cases, split
from extractors.orders.generic.base_years import base_years_in_body
from extractors.orders.generic.body import Body
from extractors.orders.generic.doubtful_labels import settle
from extractors.orders.generic.draft_figures import Draft, record
from extractors.orders.generic.methods import note_methods
from extractors.orders.generic.naming import cases_among
from extractors.orders.generic.reconcile import reconciled
from extractors.orders.generic.scope import Cases
from extractors.orders.generic.sections import settings
from extractors.orders.generic.summary import summary_drafts, told_apart
from extractors.orders.generic.yearly import RESULTS

_OTHER_KINDS = ("true-up", "retail", "multi-year", "transmission")
_TAX_PARTS = ("basic_tax_rate", "surcharge", "cess")


def read(document: Document) -> None:
    # An order about something else may still annex a project's tariff; its body says nothing of it.
    incidental = document.identity.kind in _OTHER_KINDS
    if document.identity.kind == "paper" or not might_hold_cases(document.layout, incidental):
        return
    parts = split(document)
    tables = {id(table.table): table for part in parts for table in part.tables}
    index = described((table.grid for table in tables.values()), document.vocabulary)
    annexures = cases_among(parts, index, document.vocabulary)
    annexures = [a for a in annexures if not incidental or (a.has_assumptions and a.has_schedule)]
    if not annexures:
        return
    if not incidental:
        document.identity = replace(document.identity, kind="generic")

    cases = Cases([annexure.name for annexure in annexures], document.vocabulary)
    body = Body(cases, {annexure.name: _numbered_rows(annexure) for annexure in annexures})
    for block, setting in settings(document, annexures, cases):
        if incidental and setting.annexure is None:
            continue
        if isinstance(block, Paragraph):
            body.paragraph(block, setting)
        elif id(block) in tables:
            body.table(tables[id(block)], setting)
    for draft in body.said:
        at = draft.at[0] if isinstance(draft.block, Paragraph) else draft.at[1]
        draft.aside |= document.party_at(draft.block, at) == "petitioner"

    drafts = _settled(body)
    note_methods(document, drafts)
    position = {id(block): index for index, block in enumerate(document.layout.blocks)}
    for draft in sorted(drafts, key=lambda draft: position[id(draft.block)]):
        record(document, draft, cases.names)


def _numbered_rows(annexure: Annexure) -> list[Draft]:
    """Tells a second row of one quantity from the rest of the first, on a later page."""
    held: dict[str, list[tuple[str, set[int | None]]]] = defaultdict(list)
    for row in annexure.rows:
        label, years = row[0].label, {draft.year for draft in row} - {None}
        rows = held[row[0].quantity]
        # A scan may spell a label otherwise on the next page, but then no row has that label.
        free = [n for n, (_, seen) in enumerate(rows) if not seen & years]
        alike = [n for n in free if rows[n][0] == label]
        known = any(other == label for other, _ in rows) or row[0].quantity == UNLABELLED
        goes_on = alike or ([] if known or 1 in years else free)
        if not goes_on:
            rows.append((label, set()))
        number = goes_on[0] if goes_on else len(rows) - 1
        rows[number][1].update(years)
        for draft in row:
            if number and draft.year:
                draft.row = str(number + 1)
    return [draft for row in annexure.rows for draft in row]


def _settled(body: Body) -> list[Draft]:
    parts = [draft for draft in body.said if draft.quantity in _TAX_PARTS]
    said = [draft for draft in body.said if draft.quantity not in _TAX_PARTS]
    for case, own in body.own.items():
        settle(own, [draft for draft in said if case in draft.cases])
        for draft in own:
            draft.cases = (case,)
    base_years_in_body(said, body.own)

    printed = {
        (case, draft.quantity): draft
        for case, own in body.own.items()
        for draft in sorted(own, key=lambda draft: draft.decimals)
        if draft.quantity in RESULTS and draft.value is not None
    }
    summaries = [
        draft
        for results, setting in body.summaries
        for draft in summary_drafts(results, setting, body.cases, printed, body.premiums)
    ]
    for premium in [one.draft for one in body.premiums if one.draft.quantity == "premium"]:
        if is_usual("adder", premium.base):  # no row takes it, so it may be a levy on all
            premium.quantity, premium.cases = "adder", body.cases.names
            said.append(premium)
    variants = _other_fuels(said, body)
    technologies = {traits.technologies for traits in body.cases.traits.values()}
    rest = [draft for draft in said if draft not in variants]
    kept = reconciled(rest, body.own, body.mentioned, len(technologies))
    own_finds = [draft for own in body.own.values() for draft in own]
    return [*own_finds, *kept, *parts, *told_apart(summaries, body.own), *variants]


def _other_fuels(said: list[Draft], body: Body) -> list[Draft]:
    """A paragraph that works out a case's variable charge for another fuel is a case of its own."""
    variants = []
    for charge in [f for f in said if f.quantity == "variable_charge" and len(f.cases) == 1]:
        base = charge.cases[0]
        known = [f for f in body.own[base] if "variable_charge" in f.quantity]
        beside = [f for f in said if f.block is charge.block and f is not charge]
        fuel = [f for f in beside if f.quantity in ("fuel_price", "calorific_value")]
        if known and len(fuel) == 2 and not any(charge.agrees(draft) for draft in known):
            norms = [f for f in beside if f.quantity in ("heat_rate", "auxiliary_share")]
            name = f"{base}, on fuel at Rs {max(draft.value or 0 for draft in fuel):g}/t"
            for draft in (charge, *fuel, *norms):
                draft.move_to(name, base)
                variants.append(draft)
    return variants
