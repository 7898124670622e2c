"""The lines that an order's approved amounts rest on, each worked from others or as printed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from calc.evidence.working import Working
from calc.facts.fact import ALL
from calc.formulas.expr import Expr
from calc.records.record import record

Values = list[float]  # one for each line


class Rule(NamedTuple):
    """How a true-up will take a rate from the official series."""

    series: str  # a benchmark; or "inflation", the weighted growth of the WPI and the CPI
    year: int  # on whose 1 April the benchmark is taken; or the last whose growth counts
    spread: float = 0.0
    years: int = 1  # over which growth is averaged
    wpi_weight: float = 0.0
    without_falls: bool = False  # a year of falling prices is left out of the average
    clause: str = ""


@record
class Line:
    """Values are as printed, in `unit`, but a per cent is a fraction."""

    label: str
    unit: str
    printed: float
    half: float = 0.0  # of the last printed digit
    formula: Expr | None = None  # over the `slot`s of `inputs`; None if it is taken as printed
    inputs: tuple[int, ...] = ()  # earlier lines
    is_copy: bool = False  # of its one input, perhaps in another unit or with the other sign
    rest: float = 0.0  # the printed value, less what the formula gives on its printed inputs
    reach: float = 0.0  # how far rounding can put those two apart
    head: str = ""  # by which a what-if names it
    licensee: str = ""
    period: str = ""
    category: str = ""
    figure_id: str = ""  # empty if the order prints it in no cell or sentence of its own
    place: str = ""
    # Where the order prints no link, we assume one: a line that is nil until its inputs change.
    changes: tuple[int, ...] = ()  # such lines, which are added to this one
    assumption: str = ""  # of such a line: what it assumes
    rule: Rule | None = None  # of a rate that follows an official series

    @property
    def name(self) -> str:
        """Its label without its column's heading."""
        return self.label.rpartition(" [")[0] or self.label

    @property
    def is_broken(self) -> bool:
        """Whether the order's own working does not give it."""
        return abs(self.rest) > self.reach


class Entry(NamedTuple):
    """A row of a statement."""

    head: str
    line: int
    factor: float  # turns the line into Rs crore or MU, with a deficit and income positive
    part_of: str = ""  # the requirement that it is added into


class Statement(NamedTuple):
    """One licensee's summary for one year."""

    licensee: str
    period: str
    business: str  # empty for the whole
    stage: str  # "allowed", or "claimed" in a petition
    entries: tuple[Entry, ...]

    @property
    def who(self) -> str:
        name = "All licensees" if self.licensee == ALL else self.licensee
        return ", ".join(filter(None, (name, self.business)))

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.who, self.period)))

    def entry(self, *heads: str) -> Entry | None:
        """That of the first of these heads which it has."""
        return next((e for head in heads for e in self.entries if e.head == head), None)

    @property
    def requirement(self) -> Entry | None:
        return self.entry("total_arr", "net_arr", "gross_arr")


class Approved(NamedTuple):
    """An amount that the order ends with."""

    line: int
    name: str  # "the revenue gap for FY 2025-26"
    cost: float | None  # rupees that consumers pay for each unit of the line; None if unknown
    group: str = ""  # those of one group say the same thing over, so the last answers for all
    is_claim: bool = False


@dataclass(frozen=True)
class Model:
    lines: tuple[Line, ...] = ()  # each after its inputs
    statements: tuple[Statement, ...] = ()
    approved: tuple[Approved, ...] = ()

    @cached_property
    def workings(self) -> dict[int, Working]:
        return {
            at: Working(line.formula, len(line.inputs))
            for at, line in enumerate(self.lines)
            if line.formula
        }

    @property
    def wholes(self) -> list[Statement]:
        """One statement for each licensee and year: of its whole business, if there is one."""
        ordered = sorted(self.statements, key=lambda each: not each.business)
        return list({(each.licensee, each.period): each for each in ordered}.values())

    def worked(self, at: int, values: Values) -> float:
        """What a line's formula gives, without what the order's rounding or slips add."""
        return self.workings[at].value([values[each] for each in self.lines[at].inputs])

    def solve(self, given: Mapping[int, float] | None = None) -> Values:
        """With nothing given, these are the printed values: each line keeps its `rest`."""
        values, moved = [line.printed for line in self.lines], set(given or ())
        for at, line in enumerate(self.lines):
            if given and at in given:
                values[at] = given[at]
            elif not moved.isdisjoint(line.inputs + line.changes):
                worked = self.worked(at, values) + line.rest if line.formula else line.printed
                values[at] = worked + sum(values[each] for each in line.changes)
                moved.add(at)
        return values

    def rebuilt(self) -> list[tuple[float, float]]:
        """Each line from the printed inputs alone, and how far their rounding can move it."""
        found: list[tuple[float, float]] = []
        for at, line in enumerate(self.lines):
            if line.formula and not line.assumption:
                values, halves = zip(*(found[each] for each in line.inputs), strict=True)
                value, radius = self.workings[at](values, halves)
                found.append((value, radius + line.half))
            else:
                found.append((line.printed, line.half))
        return found

    def behind(self, lines: Iterable[int], assumed: bool = False) -> set[int]:
        """These lines, and all that the order works them from, or that we assume it does."""
        found = set(lines)
        for at in range(max(found, default=-1), -1, -1):
            if at in found:
                found.update(self.lines[at].inputs, self.lines[at].changes * assumed)
        return found

    def origin(self, at: int) -> int:
        return origin(self.lines, at)

    def on_workings(self, statement: Statement) -> float:
        """The share of a statement's costs that is worked from other lines."""
        costs = [entry for entry in statement.entries if entry.part_of]
        sizes = {entry: abs(self.lines[entry.line].printed * entry.factor) for entry in costs}
        worked = sum(size * self.worked_share(entry.line) for entry, size in sizes.items())
        return worked / (sum(sizes.values()) or 1.0)

    def worked_share(self, at: int) -> float:
        """A total over licensees has no more working than theirs have."""
        line = self.lines[self.origin(at)]
        if len({self.lines[each].licensee for each in line.inputs} - {""}) < 2:
            return float(bool(line.formula))
        sizes = {each: abs(self.lines[each].printed) for each in line.inputs}
        worked = sum(size * self.worked_share(each) for each, size in sizes.items())
        return worked / (sum(sizes.values()) or 1.0)


def origin(lines: Sequence[Line], at: int) -> int:
    """The line that this one repeats, or itself."""
    while lines[at].is_copy:
        at = lines[at].inputs[0]
    return at
