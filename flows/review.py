"""Records an auditor's decision or correction, and publishes what follows from it."""

import difflib
from dataclasses import replace

from extractors.errors import Refused
from extractors.text.numbers import parse_number
from flows.run import Run
from flows.summary import Summary
from warehouse.audits import same
from warehouse.blame import mending_values
from warehouse.draft import Row
from warehouse.files import now
from warehouse.reviews import (
    BLAMED,
    CORRECTED,
    WITHDRAWN,
    Review,
    checked_value,
    read_reviews,
    record_reviews,
    standing,
)

_NOTHING_ENTERED: Row = dict.fromkeys(
    ("corrected_value", "blamed_check_id", "blamed_value", "should_be")
)


def review(
    run: Run,
    check_id: str,
    decision: str,
    *,
    note: str,
    reviewer: str,
    printed: str = "",
    other: str = "",
    should_be: str = "",
) -> tuple[Review, Summary]:
    """Repeating an entry adds none.

    `printed` is what the page really shows, for a correction. `other` is the id of the figure to
    blame, and `should_be` its right value where the auditor gives one.
    """
    held = read_reviews(run.home.reviews)
    if decision == WITHDRAWN:
        entry = _withdrawal(check_id, standing(held))
    else:
        entry = _entry(run, check_id, decision, printed)
    if decision == BLAMED:
        entry = _blaming(run, entry, other, should_be, held)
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
    return replace(old, decision=WITHDRAWN, reviewed_at=now(), **_NOTHING_ENTERED)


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


def _blaming(run: Run, entry: Review, other: str, should_be: str, held: list[Review]) -> Review:
    (finding,) = run.draft.records("FROM verdicts WHERE check_id = ?", entry.check_id)
    if not finding["is_root"]:
        root = f"; it follows from {finding['caused_by']}" if finding["caused_by"] else ""
        raise Refused(entry.check_id, f"it is no finding, so it has no blame to move{root}")
    _, figure = _find(run, other)
    if figure["document"] != entry.document:
        raise Refused(other, f"it is in {figure['document']}, and the finding in {entry.document}")
    right = mending_values(run.draft, finding).get(figure["figure_id"])
    if should_be.strip():
        if (number := parse_number(should_be)) is None:
            raise Refused(f"--should-be {should_be}", "give a number, such as 12.56")
        right = number.value
    value = checked_value(figure, held)
    if right is not None and same(right, value):
        raise Refused(
            other, f"it reads {figure['raw'] or value} already, so it needs no correction"
        )
    return replace(entry, blamed_check_id=figure["check_id"], blamed_value=value, should_be=right)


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
