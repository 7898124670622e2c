"""What ties a figure to others: the audit's relations, and the formulas of its checks."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from calc.records.checks import PASSING, Step
from extractors.indices.names import is_monthly
from extractors.text.units import is_unit
from tariffaudit.explain import quoting, words
from tariffaudit.explain.derivation import derivation
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.series_names import plain_name
from warehouse.read import Record

SOURCES = {
    "stated": "The order's own formula",
    "arithmetic": "The table's arithmetic",
    "carried": "A balance carried on",
    "repeated": "The same figure elsewhere",
    "official": "An official rate or norm",
    "model": "The tariff method",
    "earlier order": "An earlier order",
    "worked": "The working",
}
_MOST_INPUTS = 12  # a levelised figure has a hundred
_LONGEST_NAME = 160


@dataclass(frozen=True, slots=True)
class Link:
    source: str
    holds: bool | None  # None if no verdict was reached
    worked: str  # the numbers alone
    text: str  # with the names and the places of its figures
    figures: list[Record]  # its result first
    would_be: dict[str, float | None]  # if it is broken: by figure id, the value that mends it
    outside: tuple[str, ...] = ()  # the official values and norms that it uses
    cited: Record | None = None  # the figure that it takes from an earlier order

    @property
    def name(self) -> str:
        return SOURCES.get(self.source, words.capital(self.source))


def links(evidence: Evidence, figure: Record) -> list[Link]:
    """The broken ones first, and then the surest."""
    rows = evidence.warehouse.records(
        "FROM relations WHERE document = ? AND list_contains(figure_ids, ?)"
        " ORDER BY holds, evidence DESC, relation_number",
        evidence.name,
        figure["figure_id"],
    )
    evidence.printed(each for row in rows for each in row["figure_ids"])  # in one query
    found = [_link(evidence, row) for row in rows]
    # The audits of rates and of tariff models keep their working as steps, and give the web
    # only its result.
    if workings := list(_workings(evidence, figure)):
        found = [link for link in found if link.figures[1:]] + workings
    return sorted(found, key=lambda link: link.holds is not False)


def _link(evidence: Evidence, row: Record) -> Link:
    result, *inputs = figures = evidence.printed(row["figure_ids"])
    printed, worked = _described(result), row["worked"]
    if len(inputs) == 1 and "=" not in worked:
        verb = "agrees" if row["holds"] else "does not agree"
        text = f"{_described(inputs[0])} {verb} with {printed}"
    elif row["holds"]:
        text = f"{name_of(result)}: {worked}"
    else:
        text = f"{worked if '=' in worked else f'It works out to {worked}'}, against {printed}"
    mending = zip(row["figure_ids"], json.loads(row["would_be"] or "[]"), strict=False)
    earlier = row["cited_document"]
    cited = evidence.of(earlier).printed([row["cited_figure_id"]]) if earlier else []
    return Link(
        row["source"],
        row["holds"],
        worked,
        text,
        figures,
        dict(mending),
        (),
        next(iter(cited), None),
    )


def _described(figure: Record) -> str:
    return (
        f"{words.shown(figure)} ({'; '.join(filter(None, (name_of(figure), words.cited(figure))))})"
    )


def is_a_relation(step_key: str) -> bool:
    return step_key.partition("|")[0] in SOURCES


def _workings(evidence: Evidence, figure: Record) -> Iterator[Link]:
    for check in evidence.checks("figure_id", figure["figure_id"]):
        if is_a_relation(check["step"]) or not (step := evidence.steps.get(check["step"])):
            continue
        top = evidence.unaliased(step)
        inputs = evidence.inputs(top) or [top]
        line = derivation(evidence, top, 0)[0][0]
        sums = line.sums or (line.worked if line.worked != line.result else "")
        parts = (line.formula, sums, "" if line.sums else line.result) if top.inputs else ()
        cited = inputs if len(inputs) <= _MOST_INPUTS else []
        ids = [figure["figure_id"], *(each.figure_id for each in cited if each.figure_id)]
        if not parts and top.origin == "stated" and len(set(ids)) == 1:
            continue
        worked = " = ".join(filter(None, parts)) or f"{line.label}: {line.result}"
        worked = words.in_plain_words(words.formal(worked))
        if all(each.origin == "official" for each in inputs) and len(inputs) == 1:
            worked = ""  # The official value is the whole working, and is given below.
        yield Link(
            "worked",
            None if check["verdict"] in words.UNDECIDED else check["verdict"] in PASSING,
            worked,
            worked,
            evidence.printed(ids),
            {},
            tuple(filter(None, (_from_outside(evidence, each) for each in cited))),
        )


def _from_outside(evidence: Evidence, step: Step) -> str:
    """A sentence on an input that the document does not print; empty for any other."""
    in_two = step.unit == "%" and abs((step.value or 0) - round(step.value or 0, 2)) < 1e-9
    value = words.formal(words.amount(step.value, step.unit, 2 if in_two else None))
    if step.origin == "official" and step.series and step.date:
        monthly, vintage = is_monthly(step.series), evidence.vintage(step)
        when = f"for {step.date:%B %Y}" if monthly else f"from {words.long_date(step.date)}"
        revised = ", before it was revised" if vintage and not vintage["is_latest"] else ""
        return f"{plain_name(step.series)} was {value} {when}{revised}"
    if step.origin == "rulebook":
        return f"we have taken the {step.label} as {value}, following {step.source}"
    return f"we do not have {step.source}" if step.origin == "missing" else ""


def place_of(figure: Record) -> tuple[object, ...]:
    """The same for the figures of one table on one page, or of one sentence."""
    if figure["row_heading"]:
        return figure["page"], "table", figure["row_heading"]["table"]
    if figure["mention"]:
        return figure["page"], "sentence", figure["mention"]["at"]
    return figure["page"], figure["place"], figure["group_name"] or figure["line"]


def by_place(figures: Iterable[Record]) -> list[list[Record]]:
    places: dict[object, dict[str, Record]] = defaultdict(dict)
    for figure in figures:
        places[place_of(figure)][figure["figure_id"]] = figure
    return [list(place.values()) for place in places.values()]


def name_of(figure: Record) -> str:
    """What a figure is: by its row and column, its label, or the words around it."""
    row, column = (
        figure[line]["label"] if figure[line] else "" for line in ("row_heading", "column_heading")
    )
    own = figure["quantity"] == "amount" or figure["quantity"].startswith("table_")
    if figure["mention"] and own:
        return quoting.clause(figure["mention"])
    if (row or column) and not figure["year"] and (own or figure["place"] != "assumptions"):
        name = ", ".join(_shortened(part) for part in (row, column) if part and not is_unit(part))
        name = name or _shortened(row or column)
    elif own or figure["row_heading"]:
        name = _shortened(figure["label"]) or figure["quantity"].replace("_", " ")
    else:
        name = figure["quantity"].replace("_", " ")
    return words.capital(name + (f", year {figure['year']}" if figure["year"] else ""))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME].rsplit(' ', 1)[0]} …"
