"""Records an auditor's decision or correction, and publishes what follows from it."""

import difflib
from dataclasses import replace

from extractors.errors import Refused
from extractors.numbers import parse_number
from flows.run import Run
from flows.summary import Summary
from warehouse.draft import Row
from warehouse.files import now
from warehouse.reviews import (
    CORRECTED,
    WITHDRAWN,
    Review,
    read_reviews,
    record_reviews,
    standing,
)


def review(
    run: Run, check_id: str, decision: str, *, note: str, reviewer: str, printed: str = ""
) -> tuple[Review, Summary]:
    """`printed` is what the page really shows, for a correction. Repeating an entry adds none."""
    held = read_reviews(run.home.reviews)
    if decision == WITHDRAWN:
        entry = _withdrawal(check_id, standing(held))
    else:
        entry = _entry(run, check_id, decision, printed)
    entry = replace(entry, note=note, reviewer=reviewer)
    again = any(replace(old, reviewed_at=entry.reviewed_at) == entry for old in standing(held))
    if not again:
        record_reviews(run.home.reviews, [entry])
    return entry, run.finish(reread=False, about=[entry.document])


def _withdrawal(check_id: str, in_force: list[Review]) -> Review:
    """Found among the reviews, since a lapsed one's check may be gone."""
    found = {old.check_id: old for old in in_force if old.check_id.startswith(_id(check_id))}
    if len(found) != 1:
        raise Refused(check_id, "several ids start so" if found else "it has no review to withdraw")
    (old,) = found.values()
    return replace(old, decision=WITHDRAWN, reviewed_at=now(), corrected_value=None)


def _entry(run: Run, check_id: str, decision: str, printed: str) -> Review:
    check, figure = _find(run, check_id)
    about = figure["document"], figure["figure_id"], figure["quantity"], decision, "", "", now()
    if decision == CORRECTED:
        number = parse_number(printed)
        if number is None:
            raise Refused(f"--correct {printed}", "give the number as the page prints it: 12.56")
        return Review(
            figure["check_id"],
            *about,
            figure["value"],
            figure["raw"],
            corrected_value=number.value,
            corrected_decimals=number.decimals,
        )
    if check is None:
        raise Refused(check_id, "this figure is an input with no verdict; it can only be corrected")
    shown = check["published"], check["raw"], check["verdict"], check["recomputed"]
    return Review(check["check_id"], *about, *shown)


def _find(run: Run, check_id: str) -> tuple[Row | None, Row]:
    starting = "WHERE starts_with(check_id, ?) LIMIT 2"
    checks = run.draft.records(f"FROM verdicts {starting}", _id(check_id))
    if len(checks) == 1:
        key = checks[0]["document"], checks[0]["figure_id"]
        figures = run.draft.records("FROM figures WHERE document = ? AND figure_id = ?", *key)
    else:
        live = "(FROM figures SEMI JOIN audits USING (document))"
        figures = run.draft.records(f"FROM {live} {starting}", _id(check_id))
    if len(checks) > 1 or len(figures) > 1:
        raise Refused(check_id, "several ids start so; give more of it")
    if not figures:
        ids = [found for (found,) in run.draft.execute(_FINDINGS).fetchall()]
        near = difflib.get_close_matches(_id(check_id), ids, 1)
        advice = f"Did you mean {near[0]}?" if near else f'Try: tariff-audit query "{_FINDINGS}"'
        raise Refused(check_id, f"there is no such check or figure. {advice}")
    return next(iter(checks), None), figures[0]


_FINDINGS = "SELECT check_id FROM discrepancies"


def _id(check_id: str) -> str:
    return check_id.strip().casefold() or "?"
