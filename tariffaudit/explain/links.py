"""What ties a figure to others: the audit's relations, and the formulas of its checks."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from calc.checks import PASSING
from tariffaudit.explain import words
from tariffaudit.explain.derivation import derivation
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.sources import where_from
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
_LONGEST_NAME = 110
_WORDS_BEFORE, _WORDS_AFTER = 9, 4


@dataclass(frozen=True, slots=True)
class Link:
    source: str
    holds: bool | None  # None if no verdict was reached
    worked: str  # the numbers alone
    text: str  # with the names and the places of its figures
    figures: list[Record]  # its result first
    would_be: dict[str, float | None]  # if it is broken: by figure id, the value that mends it
    outside: tuple[str, ...] = ()  # the official values and norms that it uses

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
    return Link(row["source"], row["holds"], worked, text, figures, dict(mending))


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
        yield Link(
            "worked",
            None if check["verdict"] in words.UNDECIDED else check["verdict"] in PASSING,
            worked,
            worked,
            evidence.printed(ids),
            {},
            tuple(
                f"{each.label}: {words.amount(each.value, each.unit)}"
                f" ({where_from(evidence, [each])})"
                for each in cited
                if each.origin in ("official", "rulebook", "missing")
            ),
        )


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
        return _in_its_words(figure["mention"])
    if (row or column) and not figure["year"] and (own or figure["place"] != "assumptions"):
        name = ", ".join(_shortened(part) for part in (row, column) if part)
    elif own or figure["row_heading"]:
        name = _shortened(figure["label"]) or figure["quantity"].replace("_", " ")
    else:
        name = figure["quantity"].replace("_", " ")
    return words.capital(name + (f", year {figure['year']}" if figure["year"] else ""))


def _in_its_words(mention: Record) -> str:
    sentence, start, end = mention["sentence"], mention["start"], mention["end"]
    before, after = sentence[:start].split(" "), sentence[end:].split(" ")
    lead, tail = "… " * (len(before) > _WORDS_BEFORE), " …" * (len(after) > _WORDS_AFTER)
    before_it, after_it = " ".join(before[-_WORDS_BEFORE:]), " ".join(after[:_WORDS_AFTER])
    return f"“{lead}{before_it}{sentence[start:end]}{after_it}{tail}”"


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME].rsplit(' ', 1)[0]} …"
