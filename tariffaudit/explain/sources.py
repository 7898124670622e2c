"""Where a derivation ends: on pages, index vintages and rulebooks' clauses."""

import datetime
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.records.checks import Step
from tariffaudit.explain import words
from tariffaudit.explain.derivation import in_rows, label_of, result_of
from tariffaudit.explain.evidence import Evidence, holds, year_of
from warehouse.read import Record

_MOST_OF_A_SERIES = 12


@dataclass(frozen=True, slots=True)
class Source:
    key: str
    label: str
    value: float | None  # the first, for a row of years or many values of a series
    unit: str
    result: str
    origin: str
    where: str  # all that follows, in words
    page: int | None = None
    line: int | None = None
    review_id: str | None = None  # `review --correct` takes it
    series: str | None = None
    date: datetime.date | None = None
    vintage: int | None = None
    seen_at: datetime.datetime | None = None
    seen_in: str | None = None
    sha256: str | None = None


def sources(evidence: Evidence, top: Step, *, every_year: bool = False) -> list[Source]:
    """The nearest first."""
    ends = list(_ends(evidence, top))
    if every_year:
        return [_source(evidence, [step]) for step in ends]
    return _in_series([_source(evidence, row) for row in in_rows(ends)])


def _in_series(found: list[Source]) -> list[Source]:
    """Many values of one series, vintage and file become one line."""
    groups = defaultdict(list)
    for source in found:
        groups[(source.series, source.where) if source.series else source.key].append(source)
    return [
        source
        for group in groups.values()
        for source in (group if len(group) <= _MOST_OF_A_SERIES else [_as_one(group)])
    ]


def _as_one(group: list[Source]) -> Source:
    first, *_, last = sorted(group, key=lambda source: str(source.date))
    values = [source.value or 0.0 for source in group]
    return replace(
        first,
        label=f"{first.series}, {len(group)} values of {first.date} to {last.date}",
        result=f"{words.digits(min(values))} to {words.amount(max(values), first.unit)}",
    )


def _ends(evidence: Evidence, top: Step) -> Iterator[Step]:
    seen, queue = {top.key}, deque([top])
    while queue:
        step = queue.popleft()
        # A first year's discount factor is 1 by definition, and comes from nowhere.
        if not step.inputs and not (step.origin == "formula" and year_of(step)):
            yield step
        fresh = [each for each in evidence.inputs(step) if each.key not in seen]
        seen.update(each.key for each in fresh)
        queue += fresh


def _source(evidence: Evidence, row: Sequence[Step]) -> Source:
    step = row[0]
    figure = evidence.figure(step) or {}
    vintage = (evidence.vintage(step) if step.origin == "official" else None) or {}
    return Source(
        step.key, label_of(row), step.value, step.unit, result_of(row), step.origin,
        where_from(evidence, row),
        figure.get("page"), figure.get("line"), figure.get("check_id"),
        step.series, step.date, step.vintage,
        vintage.get("seen_at"), vintage.get("origin"), vintage.get("sha256"),
    )  # fmt: skip


def where_from(evidence: Evidence, row: Sequence[Step]) -> str:
    step = row[0]
    figures = [figure for each in row if (figure := evidence.figure(each))]
    place = words.place(*figures)
    if step.origin == "official":
        return _official(step, evidence.vintage(step))
    if step.origin == "missing":
        return f"MISSING: we lack {step.source}"
    if step.origin == "rulebook":
        return f"not found in the document; assumed from {step.source}"
    if step.origin == "formula":
        return f"worked out; printed on {place}" if place else "worked out"
    notes = _notes(evidence, step, figures[0]) if figures else ()
    return "; ".join([place or "stated, with no page given", *notes])


def _official(step: Step, vintage: Record | None) -> str:
    text = f"official, vintage {step.vintage}"
    if vintage is None:
        return text
    # A path on this machine means nothing to whoever is handed the report.
    file = vintage["origin"] if vintage["origin"].startswith("http") else vintage["file_name"]
    file = "the reference set" if vintage["is_reference"] else file
    text += f", seen on {vintage['seen_at']:%Y-%m-%d} in {file}"
    return text if vintage["is_latest"] else f"{text}; revised since"


def _notes(evidence: Evidence, step: Step, figure: Record) -> Iterator[str]:
    if review := evidence.corrections.get(figure["check_id"]):
        read = review["original_text"] or words.digits(review["original_value"])
        yield f"read as “{read}”, corrected by {review['reviewer']}"
    elif figure["value"] is not None and not holds(step, figure["value"], figure["unit"]):
        shown = words.amount(figure["value"], figure["unit"], figure["decimals"])
        yield f"printed there as {shown}"
    if figure["damage"] and not review:
        yield f"in doubt: {figure['damage']}"
    for check in evidence.verdicts.get(step.key, ()):
        if check["verdict"] == "unchecked":
            yield f"taken as printed: {check['reason']}"
            break
