"""Two stored documents, fact by fact, as rows for the terminal, the desk and the Python API."""

import re
from collections.abc import Iterator, Sequence
from math import log10
from typing import NamedTuple

from calc.facts.comparison import (
    Pair,
    are_versions,
    changed_figures,
    largest_first,
    own_facts,
    paired,
    paired_by_year,
)
from calc.facts.fact import MONEY, Fact, unit_of, value_of
from calc.facts.find import facts_of
from calc.models.distribution.drafts import Changed, not_reached
from calc.records import units
from calc.records.earlier_orders import keeps_accounts
from calc.records.figures import Figure, Reading
from extractors.errors import Refused
from warehouse.read import Warehouse

_VERSION = re.compile(r"(.+)@(\d{1,6})")


class Row(NamedTuple):
    licensee: str
    period: str  # the two, where they differ
    stage: str  # likewise
    head: str  # empty for a number that is no fact
    category: str  # or that number's label
    first: float | None
    second: float | None
    difference: float | None
    unit: str
    first_page: int | None
    second_page: int | None
    first_figure_id: str
    second_figure_id: str


class Unreached(NamedTuple):
    """A figure that is worked from a changed one, and still stands as it did."""

    label: str
    place: str  # in the first version
    printed: float
    should_be: float
    unit: str


class Comparison(NamedTuple):
    first: str
    second: str
    rows: list[Row]  # those that differ, the largest difference first
    equal: int  # facts that both have, with one value
    unreached: tuple[Unreached, ...] = ()


def compare(
    warehouse: Warehouse, first: str, second: str, period: str = "", every_number: bool = False
) -> Comparison:
    """A name may end in a version, as "draft.pdf@1" does."""
    names, readings = zip(*(_reading(warehouse, name) for name in (first, second)), strict=True)
    facts = [facts_of(reading) for reading in readings]
    if every_number or are_versions(readings[0].identity, readings[1].identity):
        pairs = paired(facts[0], facts[1], ("period", "stage", "head", "category"))
        pairs = largest_first([pair for pair in pairs if period in pair.either.key.period])
        rows = list(_fact_rows(pairs))
        told = {id_ for row in rows for id_ in (row.first_figure_id, row.second_figure_id)}
        every = list(changed_figures(*readings))
        changed = [pair for pair in every if not all(f.id in told for f in pair if f)]
        numbers = [_figure_row(*pair) for pair in sorted(changed, key=_size, reverse=True)]
        numbers = [row for row in numbers if period in row.period]
        stale = tuple(_unreached(warehouse, names[0], readings[0], every, period))
        return Comparison(names[0], names[1], rows + numbers, len(pairs) - len(rows), stale)
    own = [own_facts(reading.identity, side) for reading, side in zip(readings, facts, strict=True)]
    for name, side in zip(names, own, strict=True):
        if not side:
            advice = "--every-number compares two versions of one document"
            raise Refused(name, f"we found nothing that it claims or allows; {advice}")
    pairs = paired_by_year(own[0], own[1], period)
    rows = list(_fact_rows(pairs))
    return Comparison(names[0], names[1], rows, len(pairs) - len(rows))


def _unreached(
    warehouse: Warehouse, name: str, first: Reading, changed: Sequence[Changed], period: str
) -> Iterator[Unreached]:
    """By the first version's model, in which the figures still followed from one another."""
    if not (keeps_accounts(first.identity) and any(all(pair) for pair in changed)):
        return
    model = warehouse.requirement(name)
    if model is None and _VERSION.fullmatch(name):
        from calc.audit.run import audit  # only the current version's model is stored

        model = audit(first, warehouse.indices()).requirement
    for line, value in not_reached(model, changed) if model else ():
        size, digits = 100 if line.unit == "%" else 1, round(-log10(2 * line.half))
        if period in line.period:
            old, new = (round(round(each, digits) * size, 8) for each in (line.printed, value))
            yield Unreached(line.label, line.place, old, new, line.unit)


def _reading(warehouse: Warehouse, wanted: str) -> tuple[str, Reading]:
    """Only the current version's figures are stored: an earlier one is read from the archive."""
    versioned = _VERSION.fullmatch(wanted)
    if not versioned or warehouse.records("FROM documents WHERE document = ?", wanted):
        name = warehouse.find_document(wanted)["document"]
        return name, warehouse.reading(name)
    document, number = warehouse.find_document(versioned[1]), int(versioned[2])
    name = document["document"]
    if number == document["version"]:
        return f"{name}@{number}", warehouse.reading(name)
    sql = "FROM document_versions WHERE document = ? AND version = ?"
    if not (versions := warehouse.records(sql, name, number)):
        raise Refused(wanted, f"{name} has the versions 1 to {document['version']}")
    return f"{name}@{number}", _read_again(warehouse, name, versions[0]["sha256"])


def _read_again(warehouse: Warehouse, name: str, sha256: str) -> Reading:
    from extractors.orders.words import load_vocabulary
    from flows.home import Home
    from flows.step1_extract.file import Item, Options, extract

    options = Options(load_vocabulary(Home.at(warehouse.folder.path).vocabulary))
    extracted = extract(Item(name, warehouse.archived(sha256), name), options)
    if not (extracted.content and extracted.content.reading):
        raise Refused(name, extracted.refusal or "that version is no order")
    return extracted.content.reading


def _fact_rows(pairs: list[Pair]) -> Iterator[Row]:
    printed = [fact.figure.unit for pair in pairs for fact in pair if fact and fact.unit == MONEY]
    money = "Rs lakh" if printed.count("Rs lakh") > printed.count(MONEY) else MONEY
    for pair in (pair for pair in pairs if pair.differs):
        key, unit = pair.either.key, money if pair.either.unit == MONEY else pair.either.unit
        factor = units.scale(pair.either.unit) / units.scale(unit)
        first, second = (round(fact.value * factor, 8) if fact else None for fact in pair)
        yield Row(
            _both(pair, "licensee"),
            _both(pair, "period"),
            _both(pair, "stage"),
            key.head,
            key.category,
            first,
            second,
            round(pair.difference * factor, 8),
            unit,
            *_places(*map(_figure, pair)),
        )


def _figure(fact: Fact | None) -> Figure | None:
    return fact.figure if fact else None


def _both(pair: Pair, field: str) -> str:
    return " > ".join(dict.fromkeys(getattr(fact.key, field) for fact in pair if fact))


def _places(first: Figure | None, second: Figure | None) -> tuple[int | None, int | None, str, str]:
    pages = first.page if first else None, second.page if second else None
    return *pages, first.id if first else "", second.id if second else ""


def _figure_row(first: Figure | None, second: Figure | None) -> Row:
    figure = second or first
    assert figure
    old, new = first.value if first else None, second.value if second else None
    change = None if old is None or new is None else round(new - old, 8)
    label = ", ".join(filter(None, (figure.paragraph, figure.case, figure.label)))
    stage, unit = figure.stage, figure.unit
    return Row("", figure.period, stage, "", label, old, new, change, unit, *_places(first, second))


def _size(pair: tuple[Figure | None, Figure | None]) -> tuple[bool, bool, float]:
    """Changed numbers come before those put in or taken out, and money before the rest."""
    old, new = (value_of(figure) if figure else 0.0 for figure in pair)
    return all(pair), any(unit_of(f) == MONEY for f in pair if f), abs(new - old)
