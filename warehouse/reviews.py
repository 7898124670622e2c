"""Auditors' decisions and corrections.

They stand in `reviews.jsonl`, one JSON line each, and are only ever added to. An entry remembers
what the auditor was shown. When the figure or its verdict is no longer that, the entry lapses and
is reported: it is never applied to something that nobody looked at.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from calc.records.figures import Reading
from calc.records.flags import Flag
from warehouse.audits import same
from warehouse.draft import Draft, Row, among
from warehouse.errors import WarehouseError
from warehouse.files import append_lines, read_lines
from warehouse.ids import check_id

CONFIRMED, DISMISSED, CORRECTED, WITHDRAWN = "confirmed", "dismissed", "corrected", "withdrawn"
BLAMED = "blamed"  # the finding stands, but the slip is in another figure
FLAGGED = "flagged"  # a finding of the auditor's own, or a question that they adopt
# The earlier entries on the same check that each kind of entry puts an end to.
_REPLACES = {
    CONFIRMED: (CONFIRMED, DISMISSED),
    DISMISSED: (CONFIRMED, DISMISSED),
    CORRECTED: (CORRECTED,),
    BLAMED: (BLAMED, DISMISSED),
    FLAGGED: (FLAGGED, BLAMED, CONFIRMED, DISMISSED),
    WITHDRAWN: (FLAGGED, BLAMED, CONFIRMED, DISMISSED, CORRECTED),
}


@dataclass(frozen=True, slots=True)
class Review:
    check_id: str
    document: str
    figure_id: str
    quantity: str
    decision: str
    note: str
    reviewer: str
    reviewed_at: datetime
    original_value: float | None  # as read for a correction; as checked for a decision
    original_text: str
    verdict: str | None = None  # that was confirmed or dismissed
    recomputed: float | None = None
    corrected_value: float | None = None
    corrected_decimals: int = 0
    blamed_check_id: str | None = None
    blamed_value: float | None = None  # as the auditor was shown it
    should_be: float | None = None
    last_only: bool = False  # of a withdrawal: it takes back the check's last entry alone
    place: Row | None = None  # where the figure is printed
    blamed_place: Row | None = None

    def without_remarks(self) -> "Review":
        """What an audit depends on, so that a new note does not have it done again."""
        return replace(self, note="", reviewer="", reviewed_at=datetime.min)


def read_reviews(path: Path) -> list[Review]:
    try:
        records = read_lines(path)
        for record in records:
            record["reviewed_at"] = datetime.fromisoformat(record["reviewed_at"])
        return [Review(**record) for record in records]
    except (KeyError, TypeError, ValueError) as error:
        raise WarehouseError(f"{path}: an entry is damaged ({error})") from None


def record_reviews(path: Path, reviews: Iterable[Review]) -> None:
    append_lines(path, map(asdict, reviews))


def histories(reviews: Iterable[Review]) -> dict[str, list[Review]]:
    """Each check's entries in the order made, without those that were undone."""
    found: dict[str, list[Review]] = defaultdict(list)
    for review in reviews:
        if review.last_only:
            del found[review.check_id][-1:]
        else:
            found[review.check_id].append(review)
    return found


def standing(reviews: Iterable[Review]) -> list[Review]:
    """The entries that no later one has replaced or withdrawn."""
    return [review for history in histories(reviews).values() for review in _standing(history)]


def _standing(history: Sequence[Review]) -> Iterator[Review]:
    ended: set[str] = set()
    for review in reversed(history):
        if review.decision not in ended and review.decision != WITHDRAWN:
            yield review
        ended.update(_REPLACES.get(review.decision, ()))


def corrections(reviews: Iterable[Review]) -> list[Review]:
    return [review for review in standing(reviews) if review.decision == CORRECTED]


def apply_corrections(document: str, reading: Reading, reviews: Iterable[Review]) -> Reading:
    ours = {entry.figure_id: entry for entry in corrections(reviews) if entry.document == document}
    figures = list(reading.figures)
    for position, figure in enumerate(figures if ours else ()):
        entry = ours.get(figure.id)
        if entry and _reads_as(entry, figure.value, figure.raw):
            value, decimals = entry.corrected_value, entry.corrected_decimals
            figures[position] = replace(
                figure, value=value, decimals=decimals, damage="", method="entered"
            )
    return replace(reading, figures=tuple(figures))


def flags(reviews: Iterable[Review]) -> list[Review]:
    """The entries that name a wrong figure, which the audit then prices."""
    return [review for review in standing(reviews) if review.decision in (FLAGGED, BLAMED)]


def apply_flags(document: str, reading: Reading, reviews: Iterable[Review]) -> Reading:
    """Call it on the corrected reading. An entry on a figure that has changed is left out."""
    ours = [entry for entry in flags(reviews) if entry.document == document]
    figures = {check_id(document, figure.id): figure for figure in reading.figures if ours}
    found = []
    for entry in ours:
        own = figures.get(check_id(document, entry.figure_id))
        if own is None or not same(own.value, entry.original_value):
            continue
        blamed = figures.get(entry.blamed_check_id or "")
        if entry.decision == FLAGGED:
            found.append(Flag(own.id, entry.should_be))
        elif blamed and same(blamed.value, entry.blamed_value):
            found.append(Flag(blamed.id, entry.should_be, own.id))
    return replace(reading, flags=tuple(found))


def _reads_as(review: Review, value: float | None, raw: str) -> bool:
    return same(review.original_value, value) and (value is not None or review.original_text == raw)


def store_reviews(draft: Draft, reviews: Sequence[Review]) -> None:
    """Rewrites the `reviews` table. Call it once the checks are up to date."""
    draft.execute("DELETE FROM reviews")
    if not reviews:
        return
    ours = among(sorted({review.document for review in reviews}))
    found: dict[str, dict[str, Row]] = {}
    for table in ("verdicts", "figures"):
        rows = draft.records(
            f"FROM {table} WHERE {ours} AND check_id IN (SELECT unnest(?::VARCHAR[]))",
            [each for r in reviews for each in (r.check_id, r.blamed_check_id) if each],
        )
        found[table] = {row["check_id"]: row for row in rows}
    held = dict(
        draft.execute(f"SELECT document, superseded_by FROM readings WHERE {ours}").fetchall()
    )
    in_force = {id(review) for review in standing(reviews)}
    for number, review in enumerate(reviews, 1):
        state: dict[str, Any] = {"review_id": number, "state": "replaced", "lapsed_because": ""}
        if review.decision == WITHDRAWN:
            state["state"] = "applies"
        elif id(review) in in_force:
            if review.document not in held:
                lapse = "the document is no longer in the warehouse"
            elif held[review.document]:
                lapse = f"{held[review.document]} has taken the place of this reference entry"
            elif review.decision == FLAGGED:
                lapse = _flag_lapse(review, found["figures"].get(review.check_id), reviews)
            elif review.decision == CORRECTED:
                lapse = _correction_lapse(review, found["figures"].get(review.check_id))
            else:
                lapse = _decision_lapse(review, found["verdicts"].get(review.check_id))
                lapse = lapse or _blame_lapse(review, found, reviews)
            state |= {"state": "lapsed" if lapse else "applies", "lapsed_because": lapse}
        draft.add("reviews", [asdict(review) | state])


def _correction_lapse(review: Review, figure: Row | None) -> str:
    if figure is None:
        return "the figure is no longer found in the document"
    if _reads_as(review, figure["value"], figure["raw"]):
        return ""
    if same(figure["value"], review.corrected_value):
        return "the figure now reads as it was corrected"
    return f"the figure now reads '{figure['raw']}', not '{review.original_text}'"


def _flag_lapse(review: Review, figure: Row | None, reviews: Sequence[Review]) -> str:
    if figure is None:
        return "the figure is no longer found in the document"
    value = checked_value(figure, reviews)
    if same(value, review.original_value):
        return ""
    return f"the figure is now {value}, not {review.original_value}"


def _decision_lapse(review: Review, check: Row | None) -> str:
    if check is None:
        return "the check no longer exists"
    if not same(check["published"], review.original_value):
        return f"the figure is now {check['published']}, not {review.original_value}"
    if check["verdict"] != review.verdict:
        return f"the verdict is now {check['verdict']}, not {review.verdict}"
    now, then = check["recomputed"], review.recomputed
    if now is not None and then is not None and abs(now - then) > 0.5 * 10 ** -check["decimals"]:
        return f"it now recomputes to {now:.6g}, not {then:.6g}"
    return ""


def _blame_lapse(
    review: Review, found: dict[str, dict[str, Row]], reviews: Sequence[Review]
) -> str:
    if review.blamed_check_id is None:
        return ""
    figure = found["figures"].get(review.blamed_check_id)
    if figure is None:
        return "the figure that was blamed is no longer found in the document"
    if not same(value := checked_value(figure, reviews), review.blamed_value):
        return f"the figure that was blamed is now {value}, not {review.blamed_value}"
    return "" if found["verdicts"][review.check_id]["is_root"] else "it is no longer a finding"


def checked_value(figure: Row, reviews: Iterable[Review]) -> float | None:
    """Of a row of `figures`: as it was read, or as an auditor has corrected that."""
    for entry in corrections(reviews):
        if entry.check_id == figure["check_id"] and _reads_as(
            entry, figure["value"], figure["raw"]
        ):
            return entry.corrected_value
    return figure["value"]
