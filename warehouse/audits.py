"""An audit's checks, steps and cases into rows, and the history of what changed."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from calc.audit.result import Audit
from calc.records.checks import Check, Effect, Step, Tie
from warehouse.draft import Draft, Row, among
from warehouse.facts import fact_rows
from warehouse.ids import check_id
from warehouse.readings import gap_rows

_AUDIT_TABLES = (
    "audits",
    "verdicts",
    "steps",
    "cases",
    "solved_cases",
    "unsolved_cases",
    "relations",
    "suspicions",
    "consequences",
    "blame_prices",
    "raised_questions",
    "found_facts",
    "earlier_orders",
    "assets",
    "solved_charges",
    "requirements",
    "solved_requirements",
)
_SAME_WITHIN = 1e-9


def remove_audits(draft: Draft, documents: Sequence[str]) -> None:
    draft.remove(_AUDIT_TABLES, documents)
    if documents:
        draft.execute(f"DELETE FROM gaps WHERE {among(documents)} AND found_by = 'audit'")


def store_audit(draft: Draft, document: str, audit: Audit, **basis: Any) -> list[Row]:
    """`basis` has the columns of `audits` that say what it rests on. Gives the checks' rows."""
    verdicts = Counter(check.verdict for check in audit.checks)
    counts = {
        "agrees": verdicts["agrees"],
        "rounding": verdicts["rounding"],
        "explained": verdicts["explained"],
        "discrepancies": verdicts["discrepancy"],
        "root_discrepancies": sum(map(_is_finding, audit.checks)),
        "unreadable": verdicts["unreadable"],
        "unchecked": verdicts["unchecked"],
        "amounts": audit.amounts,
        "amounts_tied": audit.amounts_tied,
    }
    checks = list(_check_rows(document, audit.checks))
    draft.add("audits", [{"document": document} | basis | counts])
    draft.add("verdicts", checks)
    draft.add("steps", (_step_row(document, step) for step in audit.steps))
    draft.add("relations", (_tie_row(document, *pair) for pair in enumerate(audit.ties, 1)))
    draft.add("suspicions", _suspect_rows(document, audit.checks))
    draft.add("consequences", _consequence_rows(document, audit))
    draft.add("blame_prices", (_price_row(document, *each) for each in audit.blamed))
    draft.add("raised_questions", _question_rows(document, audit))
    draft.add("found_facts", fact_rows(document, audit.facts))
    draft.add("cases", _case_rows(document, audit))
    draft.add("unsolved_cases", _unsolved_rows(document, audit))
    draft.add("assets", _asset_rows(document, audit))
    draft.add("requirements", _requirement_rows(document, audit))
    draft.add("gaps", gap_rows(document, audit.gaps, "audit"))
    return checks


def store_earlier_orders(draft: Draft, document: str, earlier: Sequence[str]) -> None:
    draft.add("earlier_orders", ({"document": document, "earlier_document": e} for e in earlier))


def _tie_row(document: str, number: int, tie: Tie) -> Row:
    cited_document, cited_figure_id = tie.cited or (None, None)
    return {
        "document": document,
        "relation_number": number,
        "source": tie.source,
        "figure_ids": tie.figure_ids,
        "holds": tie.holds,
        "evidence": tie.evidence,
        "worked": tie.worked,
        "would_be": json.dumps(tie.would_be) if tie.would_be else None,
        "rule": tie.rule,
        "cited_document": cited_document,
        "cited_figure_id": cited_figure_id,
    }


def _suspect_rows(document: str, checks: Sequence[Check]) -> Iterator[Row]:
    for check in checks:
        for suspect in check.suspects:
            yield {
                "check_id": check_id(document, check.figure.id),
                "document": document,
                "figure_id": suspect.figure.id,
                "would_be": suspect.would_be,
                "chance": suspect.chance,
            }


def _consequence_rows(document: str, audit: Audit) -> Iterator[Row]:
    own = [(check.figure.id, check) for check in audit.checks if _is_finding(check)]
    for is_blamed, findings in ((False, own), (True, audit.blamed)):
        for name, check in findings:
            row = {"check_id": check_id(document, name), "document": document}
            for figure, would_be in check.consequences:
                yield row | {"figure_id": figure.id, "would_be": would_be, "is_blamed": is_blamed}


def _price_row(document: str, figure_id: str, check: Check) -> Row:
    return {
        "check_id": check_id(document, figure_id),
        "document": document,
        "effect_rupees": check.effect_rupees,
        "tariff_impact": check.tariff_impact,
        "rupees_per_mw_year": check.rupees_per_mw_year,
        "cost_to_consumers": check.cost_to_consumers,
        "effect_on": check.effect_on,
        "explanation": check.explanation,
        "other_effect": _other_effect(check.effect),
    }


def _other_effect(effect: Effect) -> str | None:
    if not (effect.claimed or effect.if_so):
        return None
    return json.dumps({"claimed": effect.claimed, "if_so": effect.if_so}, ensure_ascii=False)


def _question_rows(document: str, audit: Audit) -> Iterator[Row]:
    for rank, question in enumerate(audit.questions, 1):
        yield {
            "check_id": check_id(document, question.figure.id),
            "document": document,
            "rank": rank,
            "kind": question.kind,
            "explanation": question.explanation,
            "clause": question.clause,
            "expected": question.expected,
            "worth": question.worth,
            "chance": question.chance,
            "other_figure_ids": json.dumps([figure.id for figure in question.others]),
            "parts": json.dumps(question.parts, ensure_ascii=False),
        }


def _is_finding(check: Check) -> bool:
    return bool(check.is_root) and check.verdict == "discrepancy"


def _check_rows(document: str, checks: Sequence[Check]) -> Iterator[Row]:
    seen: Counter[str] = Counter()
    for check in checks:
        figure = check.figure
        seen[figure.id] += 1  # a figure that two formulas give has two checks
        name = figure.id if seen[figure.id] == 1 else f"{figure.id}#{seen[figure.id]}"
        yield {
            "check_id": check_id(document, name),
            "document": document,
            "case_name": figure.case,
            "quantity": figure.quantity,
            "year": figure.year,
            "period": figure.period,
            "page": figure.page,
            "line": figure.line,
            "published": figure.value,
            "decimals": figure.decimals,
            "recomputed": check.recomputed,
            "unit": figure.unit,
            "verdict": check.verdict,
            "is_root": _is_finding(check),
            "caused_by": check_id(document, check.caused_by) if check.caused_by else None,
            "tariff_impact": check.tariff_impact,
            "rupees_per_mw_year": check.rupees_per_mw_year,
            "explanation": check.explanation,
            "from_printed": check.from_printed,
            "low": check.low,
            "high": check.high,
            "convention": check.convention,
            "hypothesis": check.hypothesis,
            "reason": check.reason,
            "label": figure.label,
            "raw": figure.raw,
            "place": figure.place,
            "party": figure.party,
            "method": figure.method,
            "figure_id": figure.id,
            "step": check.step,
            "pinned": check.pinned if _is_finding(check) else None,
            "paragraph": figure.paragraph,
            "entity": figure.entity,
            "stage": figure.stage,
            "difference_rupees": check.difference_rupees,
            "effect_rupees": check.effect_rupees,
            "cost_to_consumers": check.cost_to_consumers,
            "effect_on": check.effect_on or None,
            "aside": check.aside,
            "clues": json.dumps(check.clues) if check.clues else None,
            "parts": json.dumps(check.parts, ensure_ascii=False) if _is_finding(check) else None,
            "other_effect": _other_effect(check.effect),
        }


def _step_row(document: str, step: Step) -> Row:
    return {
        "document": document,
        "key": step.key,
        "label": step.label,
        "value": step.value,
        "unit": step.unit,
        "origin": step.origin,
        "formula": step.formula,
        "worked": step.worked,
        "inputs": step.inputs,
        "figure_id": step.figure_id,
        "source": step.source,
        "series": step.series,
        "date": step.date,
        "vintage": step.vintage,
    }


def _case_rows(document: str, audit: Audit) -> Iterator[Row]:
    seen: Counter[str] = Counter()
    for position, audited in enumerate(audit.cases):
        name = audited.case.name
        seen[name] += 1
        yield {
            "document": document,
            "case_name": name if seen[name] == 1 else f"{name} ({seen[name]})",
            "position": position,
            "published": audited.published,
            "recomputed": audited.recomputed,
            "model": json.dumps(audited.case.to_dict(), default=str),
        }


def _unsolved_rows(document: str, audit: Audit) -> Iterator[Row]:
    for position, case in enumerate(audit.unsolved, len(audit.cases)):
        yield {
            "document": document,
            "case_name": case.name,
            "position": position,
            "published": case.published,
            "reason": case.reason,
        }


def _asset_rows(document: str, audit: Audit) -> Iterator[Row]:
    for position, asset in enumerate(audit.assets):
        model = json.dumps(asset.to_dict())
        yield {"document": document, "case_name": asset.name, "position": position, "model": model}


def _requirement_rows(document: str, audit: Audit) -> Iterator[Row]:
    from calc.models.distribution.storage import to_dict

    if audit.requirement and audit.requirement.statements:
        names = [statement.name for statement in audit.requirement.statements]
        model = json.dumps(to_dict(audit.requirement), separators=(",", ":"))
        yield {"document": document, "case_names": names, "model": model}


_REMEMBERED = ("case_name", "quantity", "published", "verdict", "recomputed", "is_root")


def last_verdicts(draft: Draft, documents: Sequence[str]) -> dict[str, dict[str, Row]]:
    """By document and check. It comes from the history, which outlives a rebuild."""
    found: dict[str, dict[str, Row]] = {document: {} for document in documents}
    for row in draft.records(
        f"SELECT document, check_id, {', '.join(_REMEMBERED)} FROM verdict_history"
        f" WHERE {among(documents)}"
        " QUALIFY row_number() OVER (PARTITION BY document, check_id ORDER BY run_id DESC) = 1"
    ):
        if row["verdict"]:
            found[row["document"]][row["check_id"]] = row
    return found


def verdict_changes(before: dict[str, Row], checks: Sequence[Row]) -> Iterator[tuple[str, Row]]:
    """Rows for `verdict_history` that lack their run and cause, each with its check's step."""
    left = dict(before)
    for check in checks:
        old = left.pop(check["check_id"], None)
        if old is None or not all(same(old[name], check[name]) for name in _REMEMBERED):
            yield check["step"], _history_row(check, old)
    for old in left.values():
        yield "", _history_row({**old, "verdict": None, "recomputed": None, "is_root": None}, old)


def _history_row(new: Row, old: Row | None) -> Row:
    row = {name: new[name] for name in ("document", "check_id", *_REMEMBERED)}
    if old:
        row["previous_verdict"], row["previous_recomputed"] = old["verdict"], old["recomputed"]
        row["was_root"] = old["is_root"]
    return row


def same(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return not abs(first - second) > _SAME_WITHIN * max(1.0, abs(first))
    return first == second
