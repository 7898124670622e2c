"""Finds a review's figure again when a newer reader has given it another id.

An id comes from what a figure was taken to mean, so it can change though the file has not. The
figure is then known by where it is printed. A review of an earlier version of the file stays as it
is, and lapses if it no longer fits.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from warehouse.draft import Draft, Row, among
from warehouse.reviews import Review

_NEAR = 4.0  # points, by which two readers' boxes of one number may differ
_PLACE = ("page", "line", "box", "paragraph", "raw")


def place_of(figure: Row) -> Row:
    return {name: figure[name] for name in _PLACE} | {"box": figure["box"] and list(figure["box"])}


def carried_over(draft: Draft, reviews: Sequence[Review]) -> list[Review]:
    """The reviews, with the ids that their figures have now."""
    if not reviews:
        return []
    ours = among(sorted({review.document for review in reviews}))
    received = dict(
        draft.execute(
            "SELECT r.document, d.received_at FROM readings r JOIN deliveries d USING (delivery_id)"
            f" WHERE r.{ours}"
        ).fetchall()
    )
    texts = {review.original_text for review in reviews}
    texts |= {review.blamed_place["raw"] for review in reviews if review.blamed_place}
    alike: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for figure in draft.records(
        f"SELECT document, check_id, figure_id, {', '.join(_PLACE)} FROM figures"
        f" WHERE {ours} AND raw IN (SELECT unnest(?::VARCHAR[]))",
        sorted(texts - {""}),
    ):
        alike[figure["document"], figure["raw"]].append(figure)

    def now(review: Review) -> Review:
        if review.document not in received or review.reviewed_at < received[review.document]:
            return review
        same_text = alike[review.document, review.original_text]
        found = _at(review.place, same_text) if review.place else _on_its_page(review, same_text)
        if found and review.figure_id not in [figure["figure_id"] for figure in found]:
            review = replace(review, check_id=found[0]["check_id"], figure_id=found[0]["figure_id"])
        if place := review.blamed_place:
            ids = [
                figure["check_id"] for figure in _at(place, alike[review.document, place["raw"]])
            ]
            if ids and review.blamed_check_id not in ids:
                review = replace(review, blamed_check_id=ids[0])
        return review

    return list(map(now, reviews))


def _at(place: Row, figures: Sequence[Row]) -> list[Row]:
    """One printed number can be read as several figures. On a line of text, it must be alone."""
    on_page = [figure for figure in figures if figure["page"] == place["page"]]
    if box := place["box"]:
        return [
            figure
            for figure in on_page
            if figure["box"]
            and all(abs(a - b) < _NEAR for a, b in zip(box, figure["box"], strict=True))
        ]
    on_line = [figure for figure in on_page if figure["line"] == place["line"]]
    found = [figure for figure in on_line if figure["paragraph"] == place["paragraph"]] or on_line
    return found if len(found) == 1 else []


def _on_its_page(review: Review, figures: Sequence[Row]) -> list[Row]:
    """An entry of an earlier release has no place, but its figure's id names the page."""
    page = review.figure_id.split("|")[-2:-1]
    found = [figure for figure in figures if [str(figure["page"] or "")] == page]
    return found if len({str(place_of(figure)) for figure in found}) == 1 else []
