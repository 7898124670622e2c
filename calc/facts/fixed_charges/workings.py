"""An order's workings, and which summary of charges each of them supports."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from calc.facts.fixed_charges.quantities import COMPONENTS, MANY_ROWS, QUANTITIES, RESULTS
from calc.formulas.expr import Ref
from calc.records import units
from calc.records.figures import Figure, Stage

_SAME_WITHIN = 0.05  # Rs lakh
_TARIFF_PERIOD = 5
# Orders for stations work these out in tables of their own, and take the result into another.
_SUPPORTS = {"capital": "depreciation", "receivables": "working_capital"}


def size(figure: Figure) -> float:
    """In Rs lakh, or as a fraction."""
    return (figure.value or 0.0) * units.scale(figure.unit)


@dataclass(eq=False)
class Working:
    """One table, or one asset's part of it."""

    kind: str
    number: int  # in the order of printing
    figures: list[Figure]
    shift: int = 0  # added to its years, where they are headed as another tariff period's
    cells: dict[Ref, list[Figure]] = field(init=False)

    def __post_init__(self) -> None:
        found: dict[Ref, list[Figure]] = defaultdict(list)
        for figure in self.figures:
            found[Ref(figure.terms["line"], self.year_of(figure))].append(figure)
        self.cells = {}
        for line, figures in found.items():
            name, first = line.quantity, figures[0]
            if name in MANY_ROWS or name not in QUANTITIES:
                self.cells[line] = figures
            elif all(figure.value == first.value for figure in figures):
                self.cells[line] = [first]
            else:  # two rows of one name: neither can be trusted to be the line
                self.cells.setdefault(Ref("", line.year), []).extend(figures)

    def year_of(self, figure: Figure) -> int:
        return int(figure.terms["year"]) + self.shift

    @property
    def asset(self) -> str:
        return next((figure.case for figure in self.figures if figure.case), "")

    @property
    def stage(self) -> Stage:
        return self.figures[0].stage

    @property
    def years(self) -> list[int]:
        return sorted({line.year for line in self.cells if line.year})

    def value(self, name: str, year: int) -> float:
        return sum(map(size, self.cells.get(Ref(name, year), ())))

    def has_unknown_rows(self, year: int) -> bool:
        return any(figure.value for figure in self.cells.get(Ref("", year), ()))


class Linked(NamedTuple):
    summary: Working | None
    workings: list[Working]
    # Additions beyond the original scope earn another rate, in a table of their own.
    second_equity: Working | None = None


def workings_of(figures: Iterable[Figure]) -> list[Working]:
    groups: dict[str, list[Figure]] = defaultdict(list)
    for figure in figures:
        if {"working", "line", "year"} <= figure.terms.keys():
            groups[figure.terms["working"]].append(figure)
    found = [Working(key.split()[0], int(key.split()[1]), group) for key, group in groups.items()]
    return sorted(found, key=lambda working: working.number)


def linked(workings: Sequence[Working]) -> list[Linked]:
    """By their amounts first, and then by their names: captions are often wrong or missing."""
    summaries = [working for working in workings if working.kind == "summary"]
    offers = [
        (score, summary, working, shift)
        for working in workings
        if working.kind not in _SUPPORTS and working.kind != "summary"
        for summary in summaries
        for shift, score in _scores(working, summary)
    ]
    groups = {summary: Linked(summary, []) for summary in summaries}
    left = [working for working in workings if working.kind != "summary"]
    for _, summary, working, shift in sorted(offers, key=lambda offer: offer[0], reverse=True):
        held, moved = groups[summary].workings, replace(working, shift=shift) if shift else working
        rivals = (w for w in held if w.kind == working.kind and set(w.years) & set(moved.years))
        if working in left and not any(rivals):
            left.remove(working)
            held.append(moved)
    for kind, supported in _SUPPORTS.items():
        for group in groups.values():
            for target in [w for w in group.workings if w.kind == supported]:
                if source := _source(target, [w for w in left if w.kind == kind]):
                    left.remove(source)
                    group.workings.append(source)
    found = [_with_parts(summary, group.workings, left) for summary, group in groups.items()]
    return [*found, *(Linked(None, [working]) for working in left)]


def _source(target: Working, candidates: Sequence[Working]) -> Working | None:
    """The nearest table whose result the target takes over in most of its years."""

    def is_taken(source: Working) -> bool:
        name = RESULTS[source.kind]
        pairs = [(source.value(name, year), target.value(name, year)) for year in target.years]
        return 2 * sum(a > 0 and abs(a - b) <= _SAME_WITHIN for a, b in pairs) > len(pairs)

    if Ref("opening_block", target.years[0]) in target.cells:
        return None
    taken = filter(is_taken, candidates)
    return min(taken, key=lambda source: abs(source.number - target.number), default=None)


def _with_parts(summary: Working, held: list[Working], left: list[Working]) -> Linked:
    """Where two tables add up to a component, the model has a place only for those of equity."""
    second_equity = None
    for first in [working for working in held if working.kind not in _SUPPORTS]:
        second = next((other for other in left if _completes(first, other, summary)), None)
        if second and first.kind == "equity":
            second_equity = second
        elif second:
            held.remove(first)
            left.append(first)
    return Linked(summary, held, second_equity)


def _completes(first: Working, other: Working, summary: Working) -> bool:
    name = RESULTS[first.kind]

    def adds_up(year: int) -> bool:
        rest = summary.value(name, year) + summary.value("extra_return", year) * (
            first.kind == "equity"
        )
        rest -= first.value(name, year)
        return rest > _SAME_WITHIN and abs(rest - other.value(name, year)) <= _SAME_WITHIN

    return other.kind == first.kind and any(map(adds_up, other.years))


def _scores(working: Working, summary: Working) -> Iterator[tuple[int, tuple[float, ...]]]:
    # The O&M that was claimed is mostly allowed, and the sentence before its table says both.
    if summary.stage != ("allowed" if working.kind == "om" else working.stage):
        return
    same_name, distance = working.asset == summary.asset, abs(working.number - summary.number)
    for shift in (0, _TARIFF_PERIOD, -_TARIFF_PERIOD):
        results = {
            year + shift: working.value(RESULTS[working.kind], year)
            for year in working.years
            if year + shift in summary.years and Ref(RESULTS[working.kind], year) in working.cells
        }
        # With any component, as two rows of the summary may be swapped.
        equal = [
            any(abs(summary.value(name, year) - value) <= _SAME_WITHIN for name in COMPONENTS)
            for year, value in results.items()
            if value
        ]
        share = sum(equal) / max(len(equal), 1)
        nearness = -abs(
            sum(results.values()) - sum(summary.value(RESULTS[working.kind], y) for y in results)
        )
        # An O&M table may well give only a part of the allowance.
        by_name = same_name and bool(results) and not shift and working.kind != "om"
        if by_name or (share >= 0.5 and (not shift or sum(equal) >= 3)):
            in_place = working.stage == summary.stage, working.number < summary.number  # no annex
            yield (
                shift,
                (share >= 0.5, not shift, same_name, share, *in_place, round(nearness), -distance),
            )
