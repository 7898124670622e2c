"""Prices a slip by running a model of printed lines, from the slip to what is approved."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from math import copysign, isfinite

from calc.diagnosis.pricing.effect import Slip, no_effect
from calc.evidence.relation import scale
from calc.evidence.sameness import is_one_table
from calc.evidence.working import value_of
from calc.facts.fact import ALL
from calc.models.distribution.model import Approved, Line, Model, Values
from calc.models.distribution.ties import Ties
from calc.records import units
from calc.records.checks import Effect
from calc.records.figures import Figure
from calc.records.writing import listed

_NIL = 1e-9
_MOST_NAMED = 3


class ModelPricer:
    def __init__(
        self, model: Model, ties: Ties, figures: Mapping[str, Figure], wrong: Collection[str]
    ) -> None:
        """`wrong` has the ids of the figures whose own departure from their working is known."""
        self._model, self._ties, self._figures, self._wrong = model, ties, figures, wrong
        self._lines: dict[str, list[int]] = defaultdict(list)
        for at, line in enumerate(model.lines):
            self._lines[line.figure_id].append(at)

    def __call__(self, slip: Slip) -> Effect | None:
        """The slip's effect; None if nothing approved is seen to move, though something may."""
        own = dict(self._same_lines(slip))
        others = {
            at: right * (0.01 if self._model.lines[at].unit == "%" else 1.0)
            for name, right in slip.others.items()
            for at in self._lines.get(name, ())
            # What follows from the slip is for the model to say, once the slip is in it.
            if _shares_the_slip(self._figures[name], slip.figure, bool(own))
        }
        if not (own or others) or (values := self._corrected(own, others)) is None:
            return None
        if effect := effect_of(self._model, values):
            return effect._replace(values=self._moved_figures(values))
        return self._cancelled(own | others, values) or self._passed_by(values)

    def _moved_figures(self, values: Values) -> dict[str, float]:
        return {
            line.figure_id: value / scale(self._figures[line.figure_id])
            for line, value in zip(self._model.lines, values, strict=True)
            if line.figure_id in self._figures and abs(value - line.printed) > line.half
        }

    def _cancelled(self, given: Mapping[int, float], values: Values) -> Effect | None:
        """Figures that have changed places within one sum leave it as it was."""
        model = self._model
        totals = (
            at
            for at in model.behind(each.line for each in model.approved)
            if len(given.keys() & set(model.lines[at].inputs)) > 1 and not model.lines[at].is_broken
        )
        if any(abs(values[at] - model.lines[at].printed) <= _NIL for at in totals):
            return no_effect("their total is the same either way")
        return None

    def _passed_by(self, values: Values) -> Effect | None:
        """A requirement that follows only from the right value has been worked from it."""
        model = self._model
        for entry in (each.requirement for each in model.statements):
            if not entry or not (line := model.lines[entry.line]).is_broken:
                continue
            if abs(model.worked(entry.line, values) - line.printed) <= line.reach:
                return no_effect("the requirement is worked from the right value")
        return None

    def _same_lines(self, slip: Slip) -> list[tuple[int, float]]:
        """The slip's own line, and those that print the same fact in other tables."""
        figure, right = slip.figure, slip.right * scale(slip.figure)
        found = [(at, right) for at in self._lines.get(figure.id, ())]
        for copy in self._ties.copies(figure) if figure.value else ():
            if _is_same_fact(copy, figure):
                theirs = value_of(copy) * right / value_of(figure)
                found += [(at, theirs) for at in self._lines.get(copy.id, ())]
        return found

    def _corrected(self, own: Mapping[int, float], others: Mapping[int, float]) -> Values | None:
        """The lines without the slip. None if the order leaves in doubt whether it was carried."""
        model, given = self._model, {**others, **own}
        values, moved = [line.printed for line in model.lines], set[int]()
        carried: set[int] = set()  # the lines that a sound working has worked from the slip
        for at, line in enumerate(model.lines):
            if at in own or (at in others and (line.is_broken or moved.isdisjoint(line.inputs))):
                values[at] = given[at]
            elif not (line.assumption or moved.isdisjoint(line.inputs)):
                worked = model.worked(at, values)
                miss = abs(line.printed - worked)
                if line.is_broken and miss <= line.reach:
                    continue  # the order has gone on with the right value
                if not isfinite(worked):
                    return None
                is_first_step = carried.isdisjoint(line.inputs)
                if not line.is_copy and self._may_be_bypassed(line, miss, is_first_step):
                    return None
                values[at] = worked + line.rest
                if not (is_first_step and line.is_copy):
                    carried.add(at)
            if abs(values[at] - line.printed) > _NIL:
                moved.add(at)
        return values

    def _may_be_bypassed(self, line: Line, miss: float, is_first_step: bool) -> bool:
        """Whether it may have been worked from the right value. `miss` is how far that is out."""
        if line.is_broken:
            return line.figure_id not in self._wrong
        return is_first_step and miss < abs(line.rest)


def effect_of(model: Model, right: Values) -> Effect | None:
    """What the printed lines approve beyond these. None if that is nothing."""
    slips = {at: line.printed - right[at] for at, line in enumerate(model.lines)}
    moved = [each for each in model.approved if abs(slips[each.line]) > _NIL]
    if not (paid := [each for each in moved if each.cost is not None]):
        return _on_charges(model, moved, slips)
    last = _last(model, paid)
    cost = float(round(sum(slips[each.line] * (each.cost or 0.0) for each in last)))
    # The year's own gap says more than a later balance that it is merely carried into.
    named = next(([a] for a in paid if abs(slips[a.line] * (a.cost or 0.0) - cost) < 1), last)
    # An amount is named by what it is, so a surplus that is too high is so with either sign.
    signs = {copysign(1, model.lines[a.line].printed * (a.cost or 0.0) or 1) for a in named}
    size = cost * signs.pop() if len(signs) == 1 else cost
    name = _listed([each.name for each in named]) if not signs else "the revenue gaps together"
    if not cost:
        return None
    if named[0].is_claim:
        return Effect(0.0, 0.0, claimed=(name, size))
    return Effect(size, cost, name, _through(model, named, slips))


def _last(model: Model, moved: Sequence[Approved]) -> list[Approved]:
    """The approved amounts, without those that another takes in, so that no rupee counts twice."""
    by_group = list({each.group or str(each.line): each for each in moved}.values())
    last = [
        each
        for each in by_group
        if each.line not in model.behind(other.line for other in by_group if other is not each)
    ]
    return [each for each in last if not any(_takes_in(other, each) for other in last)]


def _takes_in(whole: Approved, part: Approved) -> bool:
    """Whether one amount includes another by what they are, as the order may print no link."""
    ours, theirs = whole.group.split("|"), part.group.split("|")
    if len(ours) < 3 or whole is part:
        return False
    if len(theirs) < 3:
        return True  # a cumulative balance moves with the year's gap, and by no more
    licensee, period, business = ours
    is_of_all = licensee == ALL != theirs[0]
    return period == theirs[1] and not business and (is_of_all or licensee == theirs[0])


def _through(model: Model, named: Sequence[Approved], slips: Mapping[int, float]) -> str:
    groups = {each.group for each in named}
    labels = [
        f"“{model.lines[entry.line].name}”"
        for statement in model.statements
        if "|".join(statement[:3]) in groups
        for entry in statement.entries
        if abs(slips[entry.line]) > _NIL and not entry.head.endswith(("_arr", "gap", "_new_tariff"))
        if units.dimension(model.lines[entry.line].unit) == "money"
    ]
    return f"the slip passes through {_listed(labels)}" if labels else ""


def _on_charges(
    model: Model, moved: Sequence[Approved], slips: Mapping[int, float]
) -> Effect | None:
    shown = [each for each in moved if abs(slips[each.line]) >= model.lines[each.line].half]
    if not shown or shown[0].is_claim:
        return None
    most = max(shown, key=lambda each: abs(slips[each.line]))
    line, slip = model.lines[most.line], slips[most.line]
    size = f"Rs {abs(slip) * units.scale(line.unit):.2f} a unit too {'high' if slip > 0 else 'low'}"
    return Effect(None, None, _listed([each.name for each in shown]), f"{most.name} is {size}")


def _shares_the_slip(other: Figure, figure: Figure, is_modelled: bool) -> bool:
    """A plain cell's slip may run along its row or column, and the rest is the model's to follow.

    A sentence, or a rate that a chain has rebuilt, enters the model by what the audit ties to it.
    """
    if figure.row and figure.quantity.startswith("table_"):
        in_line = other.row == figure.row or other.column == figure.column
        return is_one_table(other, figure) and in_line
    return not is_modelled or other.value == figure.value


def _is_same_fact(copy: Figure, figure: Figure) -> bool:
    """A claim that is allowed in full is printed twice, and is two facts all the same."""
    if is_one_table(copy, figure) or figure.table_role == "memo":
        return False
    stages = {copy.stage, figure.stage} - {""}
    is_adopted = stages == {"allowed"} or (stages == {"actual"} and figure.is_rate)
    return copy.stage == figure.stage or is_adopted


def _listed(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more"]
    return listed(names)
