"""Records an auditor's decision or correction, and publishes what follows from it."""

import difflib
from dataclasses import replace

from calc.records.units import right_decimals
from extractors.errors import Refused
from extractors.text.numbers import parse_number
from extractors.text.typed import typed_amount
from flows.run import Run
from flows.summary import Summary
from warehouse.audits import same
from warehouse.blame import mending_values
from warehouse.draft import Row
from warehouse.files import now
from warehouse.review_places import carried_over, place_of
from warehouse.reviews import (
    BLAMED,
    CONFIRMED,
    CORRECTED,
    FLAGGED,
    WITHDRAWN,
    Review,
    checked_value,
    histories,
    read_reviews,
    record_reviews,
    standing,
)

UNDONE = "undone"  # recorded as a withdrawal of the last entry alone
_NOTHING_ENTERED: Row = dict.fromkeys(
    ("corrected_value", "blamed_check_id", "blamed_value", "blamed_place", "should_be")
)


def review(
    run: Run,
    check_id: str,
    decision: str,
    *,
    note: str | None = None,
    reviewer: str,
    printed: str = "",
    other: str = "",
    should_be: str = "",
) -> tuple[Review, Summary]:
    """Repeating an entry adds none. With no `note`, it keeps that of the last such entry.

    `printed` is what the page really shows, for a correction. `other` is the id of the figure to
    blame. `should_be` is the right value of a blamed or flagged figure, if the auditor gives one.
    """
    held = carried_over(run.draft, read_reviews(run.home.reviews))
    if decision in (WITHDRAWN, UNDONE):
        entry = _withdrawal(check_id, held, last_only=decision == UNDONE)
    else:
        entry = _entry(run, check_id, decision, printed, held)
    if entry.decision == BLAMED:
        entry = _blaming(run, entry, other, should_be, held)
    note = _last_note(entry, held) if note is None else note
    entry = replace(entry, note=note, reviewer=reviewer)
    if entry.decision == FLAGGED:
        entry = _flagging(run, entry, should_be, held)
    if not _repeats(entry, held):
        record_reviews(run.home.reviews, [entry])
    return entry, run.finish(reread=False, about=[entry.document])


def _repeats(entry: Review, held: list[Review]) -> bool:
    def in_force(reviews: list[Review]) -> set[str]:
        own = (old for old in standing(reviews) if old.check_id == entry.check_id)
        return {repr(replace(old, reviewed_at=entry.reviewed_at)) for old in own}

    return entry.decision != WITHDRAWN and in_force(held) == in_force([*held, entry])


def _last_note(entry: Review, held: list[Review]) -> str:
    """Of the same decision only, so that a dismissal's reason never reaches a letter."""
    for old in reversed(histories(held)[entry.check_id]):
        if WITHDRAWN in (old.decision, entry.decision):
            break
        if (old.decision, old.blamed_check_id) == (entry.decision, entry.blamed_check_id):
            return old.note
    return ""


def _withdrawal(check_id: str, held: list[Review], *, last_only: bool) -> Review:
    """Found among the reviews, since a lapsed one's check may be gone."""
    entries = [h[-1] for h in histories(held).values() if h] if last_only else standing(held)
    found = {old.check_id: old for old in entries if old.check_id.startswith(_id(check_id))}
    if len(found) != 1:
        raise Refused(check_id, "several ids start so" if found else "it has no review to withdraw")
    (old,) = found.values()
    return replace(
        old, decision=WITHDRAWN, last_only=last_only, reviewed_at=now(), **_NOTHING_ENTERED
    )


def _entry(run: Run, check_id: str, decision: str, printed: str, held: list[Review]) -> Review:
    check, figure = _find(run, check_id)
    if decision == CONFIRMED and check and not check["is_root"] and _is_a_question(run, figure):
        decision = FLAGGED  # To confirm a question is to adopt it.
    about = figure["document"], figure["figure_id"], figure["quantity"], decision, "", "", now()
    entry = Review(
        figure["check_id"], *about, figure["value"], figure["raw"], place=place_of(figure)
    )
    if decision == CORRECTED:
        number = parse_number(printed)
        if number is None:
            raise Refused(f"--correct {printed}", "give the number as the page prints it: 12.56")
        return replace(entry, corrected_value=number.value, corrected_decimals=number.decimals)
    if decision == FLAGGED:
        return replace(entry, original_value=checked_value(figure, held))
    if check is None:
        raise Refused(
            check_id, "this figure is an input with no verdict; it can only be corrected or flagged"
        )
    return replace(
        entry,
        check_id=check["check_id"],
        original_value=check["published"],
        verdict=check["verdict"],
        recomputed=check["recomputed"],
    )


def _is_a_question(run: Run, figure: Row) -> bool:
    return bool(run.draft.records("FROM raised_questions WHERE check_id = ?", figure["check_id"]))


def _flagging(run: Run, entry: Review, should_be: str, held: list[Review]) -> Review:
    """With no `should_be`, it asks about the figure and asserts nothing."""
    _, figure = _find(run, entry.check_id)
    if entry.original_value is None:
        raise Refused(entry.check_id, f"'{figure['raw']}' is no number; correct its reading first")
    right = _right_value(should_be, figure, held) if should_be.strip() else None
    if right is None and not entry.note and not _is_a_question(run, figure):
        raise Refused(entry.check_id, "say what it should be, or in a note what is wrong with it")
    return replace(entry, should_be=right)


def _right_value(text: str, figure: Row, held: list[Review]) -> float:
    amount = typed_amount(text)
    right = amount.in_unit(figure["unit"]) if amount else None
    if right is None:
        unit = f", in {figure['unit']} as the figure is" if figure["unit"] else ""
        raise Refused(f"--should-be {text}", f"give a number, such as 12.56{unit}")
    if same(right, value := checked_value(figure, held)):
        said = f"it reads {figure['raw'] or value} already, so it needs no correction"
        raise Refused(figure["check_id"], said)
    return right


def _blaming(run: Run, entry: Review, other: str, should_be: str, held: list[Review]) -> Review:
    (finding,) = run.draft.records("FROM verdicts WHERE check_id = ?", entry.check_id)
    if not finding["is_root"]:
        root = f"; it follows from {finding['caused_by']}" if finding["caused_by"] else ""
        raise Refused(entry.check_id, f"it is no finding, so it has no blame to move{root}")
    _, figure = _find(run, other)
    if figure["document"] != entry.document:
        raise Refused(other, f"it is in {figure['document']}, and the finding in {entry.document}")
    value = checked_value(figure, held)
    right = mending_values(run.draft, finding).get(figure["figure_id"])
    if should_be.strip():
        right = _right_value(should_be, figure, held)
    elif right is not None:
        decimals = right_decimals(right, figure["decimals"], figure["unit"])
        right = _right_value(f"{right:.{decimals}f}", figure, held)
    return replace(
        entry,
        blamed_check_id=figure["check_id"],
        blamed_value=value,
        blamed_place=place_of(figure),
        should_be=right,
    )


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
