"""The facts of CERC's fixed charges, by asset or station: each summary's lines and their rates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from math import log

from calc.facts.fact import CATEGORY, Fact, Key, alike, fact_of
from calc.facts.fixed_charges.quantities import CHARGES, COMPONENTS, ENERGY_RATE, RATE, WITHIN
from calc.facts.fixed_charges.workings import Linked, Working, linked, size, workings_of
from calc.formulas.expr import Ref
from calc.records.figures import Figure, Reading, Stage
from calc.records.prices import year_name

# The head of each line of a summary.
_SUMMARY = {name: name for name in (*COMPONENTS, CHARGES) if name != "other_charges"}
_SUMMARY |= {"return_on_equity": "return"}
# The head of each line that only a working prints.
_WORKINGS = {RATE: RATE, "loan_rate": "loan_rate", "post_tax_roe": "return_rate"}
_WORKINGS |= {"closing_block": "capital_cost"}
_FAR_NEARER = 3


def facts(reading: Reading) -> Iterator[Fact]:
    """Where two tables give one key different values, as for a revised claim or a year that a
    new unit splits, neither makes a fact."""
    licensee = reading.identity.licensee
    if not licensee:
        return
    groups = [group for group in linked(workings_of(reading.figures)) if _is_sure(group.summary)]
    found = [fact for group in groups for fact in _of_asset(group, groups, licensee)]
    found += _interim(reading.figures, licensee)
    found += _energy_rates(reading.figures, groups, licensee)
    by_key: dict[Key, list[Fact]] = defaultdict(list)
    for fact in found:
        if fact.figure.value is not None and not fact.figure.damage:
            by_key[fact.key].append(fact)
    for first, *others in by_key.values():
        if all(alike(first.figure, other.figure) for other in others):
            yield replace(first, printings=(*first.printings, *(each.figure for each in others)))


def _is_sure(summary: Working | None) -> bool:
    """Whether we know whose a summary is, and its arithmetic confirms how we have read it."""
    if not summary or not summary.stage:
        return False
    gaps = (
        summary.value(CHARGES, year) - sum(summary.value(name, year) for name in COMPONENTS)
        for year in summary.years
    )
    return any(abs(gap) <= WITHIN for gap in gaps)


def _of_asset(group: Linked, groups: Sequence[Linked], licensee: str) -> Iterator[Fact]:
    summary = group.summary
    assert summary
    for year in summary.years:
        key = Key(licensee, year_name(year), summary.stage, "", _category(summary.figures[0]))
        swapped = _swapped(group, groups, year)
        for name, head in _SUMMARY.items():
            figures = summary.cells.get(line := Ref(name, year), [])
            worked = _printings(group, line)
            if len(figures) == 1 and name not in swapped:
                same = (each for each in worked if alike(each, figures[0]))
                fact = fact_of(key._replace(head=head), figures[0], same)
                yield fact if name == CHARGES else replace(fact, part_of=CHARGES)
        for name, head in _WORKINGS.items():
            for figure in _printings(group, Ref(name, year)):
                yield fact_of(key._replace(head=head), figure)


def _printings(group: Linked, line: Ref) -> list[Figure]:
    return [figure for working in group.workings for figure in working.cells.get(line, ())]


def _swapped(group: Linked, groups: Sequence[Linked], year: int) -> set[str]:
    """The lines of a summary that seem to have changed places: each of two is far nearer to the
    other's working, or failing that to the other's amount in another summary of the asset."""
    summary = group.summary
    assert summary
    others = [
        other
        for other, _, _ in groups
        if other and other is not summary and other.asset == summary.asset and year in other.years
    ]
    expected = {name: others[-1].value(name, year) for name in COMPONENTS} if others else {}
    for name in COMPONENTS:
        if worked := _printings(group, Ref(name, year)):
            expected[name] = size(worked[0])

    def distance(line: str, like: str) -> float:
        return abs(log(summary.value(line, year) / expected[like]))

    known = [name for name in expected if min(expected[name], summary.value(name, year)) > 0]
    return {
        name
        for a, b in combinations(known, 2)
        if _FAR_NEARER * (distance(a, b) + distance(b, a)) < distance(a, a) + distance(b, b)
        for name in (a, b)
    }


def _interim(figures: Sequence[Figure], licensee: str) -> Iterator[Fact]:
    for figure in figures:
        if "interim" in figure.terms and figure.period.startswith("FY "):
            head = "interim_charges" if figure.stage == "allowed" else CHARGES
            key = Key(licensee, figure.period, figure.stage, head, _category(figure))
            yield fact_of(key, figure)


def _energy_rates(
    figures: Sequence[Figure], groups: Sequence[Linked], licensee: str
) -> Iterator[Fact]:
    """A rate is the Commission's if it stands among the workings of the charges that it allows.
    One without a year holds for all of their years."""
    rates = [figure for figure in figures if figure.quantity == ENERGY_RATE]
    for summary, workings, _ in groups:
        if not summary or summary.stage != "allowed" or not workings:
            continue
        first = min(_table(working.figures[0]) for working in workings)
        category, periods = _category(summary.figures[0]), [*map(year_name, summary.years)]
        for rate in (each for each in rates if first < _table(each) < _table(summary.figures[0])):
            stage: Stage = rate.stage or "allowed"
            # A lead-in often recalls the claim, so only a column beside the allowed one is a claim.
            is_compared = any(_table(r) == _table(rate) and r.stage == "allowed" for r in rates)
            for period in periods if stage == "allowed" or is_compared else ():
                if rate.period in ("", period):
                    yield fact_of(Key(licensee, period, stage, ENERGY_RATE, category), rate)


def _category(figure: Figure) -> str:
    return figure.terms.get(CATEGORY) or figure.case


def _table(figure: Figure) -> int:
    return figure.row.table if figure.row else 0
