"""Follows a figure back to what it is worked from, through the relations that the audit admitted.

Where the order leaves the way in doubt, the figure is taken as printed: a link that is missing
loses a price, but a false one invents it.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from math import copysign, isnan, log10
from typing import NamedTuple

from calc.evidence import citing
from calc.evidence.link import Link
from calc.evidence.relation import slot
from calc.evidence.working import BLUR, Rounded, Working, half_digit, holds, value_of
from calc.facts.fact import ALL, CATEGORY, HEAD, LICENSEE
from calc.formulas.expr import Call, Expr
from calc.models.distribution.model import Line, origin
from calc.models.distribution.storage import can_be_stored
from calc.models.distribution.ties import Ties
from calc.records.figures import Figure

_PRECEDENCE = ("arithmetic", "carried", "official", "stated", "model")
_DEEPEST = 60
# Heads that regulations do set as a share of another line.
_SHARES = ("tax", "bad_debts")


class Way(NamedTuple):
    """A way in which a figure may have been worked."""

    formula: Expr
    inputs: Sequence[Figure]
    leeway: float = 0.0
    is_copy: bool = False


class Tracer:
    def __init__(self, ties: Ties, suspected: Collection[str]) -> None:
        """`suspected` has the figures of the findings, which account for a broken working."""
        self.ties, self._suspected = ties, suspected
        self.lines: list[Line] = []
        self.at: dict[str, int] = {}  # by the figure's id
        self.known: dict[str, list[Way]] = {}  # ways to try before any other
        self.last_resort: dict[str, Way] = {}
        self.reserved: set[str] = set()  # figures that are traced from their own summary only
        self.through_memos = False  # a charge may rest on an allocation; a requirement never does
        self._open: dict[str, None] = {}  # the figures that are being traced

    def add(self, line: Line) -> int:
        if line.formula:
            inputs = [self.lines[at] for at in line.inputs]
            working = Working(line.formula, len(inputs))
            value, radius = working([i.printed for i in inputs], [i.half for i in inputs])
            reach = (line.reach + radius + line.half) * BLUR
            line = replace(line, rest=line.printed - value, reach=reach)
        self.lines.append(line)
        return len(self.lines) - 1

    def trace(self, figure: Figure) -> int:
        if figure.id in self.at:
            return self.at[figure.id]
        if figure.id in self.reserved or len(self._open) > _DEEPEST:
            return self.add(line_of(figure))
        self._open[figure.id] = None
        line = line_of(figure)
        if way := next(filter(self._leads_back, self._ways(figure)), None):
            inputs = tuple(map(self.trace, way.inputs))
            line = replace(line, formula=way.formula, inputs=inputs, reach=way.leeway)
            line = replace(line, is_copy=way.is_copy)
        del self._open[figure.id]
        self.at[figure.id] = self.add(line)
        return self.at[figure.id]

    def _ways(self, figure: Figure) -> Iterator[Way]:
        yield from self.known.get(figure.id, ())
        workings = list(self._workings(figure))
        # A figure that differs from the one it should repeat may well repeat another.
        miscopied = [
            way for way in workings if len(way.inputs) == 1 and not holds(figure, *way[:2])
        ]
        yield from (way for way in workings if way not in miscopied)
        copies = [each for each in self.ties.copies(figure) if self._may_be_source(each, figure)]
        for copy in sorted(copies, key=_likeliest_source):
            if self._has_working(copy):
                yield Way(_copied(figure, copy), [copy], 2 * half_digit(figure), True)
        yield from miscopied
        if figure.id in self.last_resort:
            yield self.last_resort[figure.id]

    def _has_working(self, figure: Figure) -> bool:
        """A figure that only repeats another is no source, even if it is "100% of" that one."""
        if figure.id in self.at:
            return bool(self.lines[origin(self.lines, self.at[figure.id])].formula)
        ways = (*self.known.get(figure.id, ()), *self._workings(figure))
        return any(
            self._leads_back(way) and [each.value for each in way.inputs] != [figure.value]
            for way in ways
        )

    def _may_be_source(self, copy: Figure, figure: Figure) -> bool:
        if copy.id in self._open or (copy.id in self.reserved and copy.id not in self.at):
            return False
        if copy.table_role == "memo" != figure.table_role and not self.through_memos:
            return False
        return copy.stage != "earlier" and not (figure.is_rate and _is_other_case(copy, figure))

    def _workings(self, figure: Figure) -> Iterator[Way]:
        links = [link for link in self.ties.workings.get(figure.id, ()) if self._is_sound(link)]
        for link in sorted(links, key=_merit, reverse=True):
            relation = link.relation
            leeway = max(relation.leeway, link.printed.half if relation.chain else 0.0)
            yield Way(relation.formula, relation.inputs, leeway, link.is_copy)

    def _is_sound(self, link: Link) -> bool:
        relation = link.relation
        if isnan(link.printed.mid) or not can_be_stored(relation.formula):
            return False
        # One licensee's figure can be had from the others' and their total, but is not made so.
        own = relation.result.terms.get(LICENSEE, ALL)
        theirs = {figure.terms.get(LICENSEE, ALL) for figure in relation.inputs}
        if own != ALL and not theirs <= {own, ALL}:
            return False
        if not link.held:
            return any(figure.id in self._suspected for figure in relation.figures)
        if relation.source == "arithmetic" and _has_fitted_factor(relation.formula):
            # Rows that grow alike are in proportion, though neither is worked from the other.
            result, source = relation.result, relation.inputs[0]
            is_escalated = result.row == source.row and result.period > source.period > ""
            return is_escalated or result.terms.get(HEAD) in _SHARES
        return True

    def _leads_back(self, way: Way) -> bool:
        """A formula can be turned round: then it rests on a figure that is worked from this one."""
        if len(way.inputs) == 1 and way.inputs[0].id not in self._open:
            return True
        return not any(
            each.id in self._open
            for figure in way.inputs
            if figure.id not in self.at
            for each in (figure, *(self.ties.copies(figure) if figure.value else ()))
        )


def line_of(figure: Figure) -> Line:
    label = figure.row.label if figure.row and figure.row.label else figure.label
    if figure.row and figure.column and figure.column.label:
        label = f"{label} [{figure.column.label}]" if label != figure.label else label
    return Line(
        label,
        figure.unit,
        value_of(figure),
        half_digit(figure),
        licensee=figure.terms.get(LICENSEE, ""),
        period=figure.period,
        category=figure.terms.get(CATEGORY, ""),
        figure_id=figure.id,
        place=citing.place(figure),
    )


def _copied(figure: Figure, source: Figure) -> Expr:
    """A unit may be unprinted, so the values themselves give the power of ten between them."""
    ratio = value_of(figure) / value_of(source) if figure.value and source.value else 1.0
    factor = copysign(10.0 ** round(log10(abs(ratio))), ratio)
    return slot(0) if factor == 1 else slot(0) * factor


def _likeliest_source(figure: Figure) -> tuple[bool, int, int]:
    """The commission's own working comes before a claim that it adopts, and before its uses."""
    is_adopted = figure.stage in ("claimed", "actual") or figure.party == "petitioner"
    return is_adopted, figure.page or 0, figure.line or 0


def _is_other_case(first: Figure, second: Figure) -> bool:
    """Rates are often equal without being one."""
    return any(
        ours and theirs and ours != theirs
        for ours, theirs in ((first.period, second.period), (first.stage, second.stage))
    )


def _merit(link: Link) -> tuple[bool, bool, int, float]:
    """A total over licensees is their sum, whatever average rate is printed beside it."""
    relation = link.relation
    licensees = {figure.terms.get(LICENSEE, ALL) for figure in relation.inputs}
    column = relation.result.column
    is_across = ALL not in licensees and len(licensees) > 1
    is_across |= bool(column and "all_together" in column.roles) and all(
        figure.row == relation.result.row for figure in relation.inputs
    )
    source = _PRECEDENCE.index(relation.source) if relation.source in _PRECEDENCE else -1
    return link.held, is_across and link.working.is_sum, source, link.support


def _has_fitted_factor(formula: Expr) -> bool:
    if isinstance(formula, Call):
        return any(map(_has_fitted_factor, formula.arguments))
    return isinstance(formula, Rounded)
