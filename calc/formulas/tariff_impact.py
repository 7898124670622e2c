"""What each finding is worth: how far it moves the later values, and the tariff."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

from calc.formulas.belief import Belief, work_out
from calc.formulas.expr import Key
from calc.formulas.judge import Judged, Judgement
from calc.records.checks import PASSING
from calc.records.figures import Figure

K = TypeVar("K")


def shifts_of(
    judgement: Judgement, slips: Mapping[K, Sequence[Judged]]
) -> dict[K, dict[Key, float]]:
    """How far each slip, which is one or more wrong cells, moves each later value."""
    users = _users(judgement) if slips else {}
    return {
        slip: _shifts(judgement, {cell.node.key: cell.printing.value for cell in cells}, users)
        for slip, cells in slips.items()
    }


def impact_of_correction(
    judgement: Judgement, figure: Figure, right: float
) -> tuple[float, float | None] | None:
    """Printed less right, of the tariff that it moves most: in Rs/kWh, and a year for each MW.

    None if the figure is no input of a tariff model, or another place has its right value already.
    """
    nodes, printed, corrected = judgement.sheet.nodes, {}, {}
    for key, node in nodes.items():
        own = next((each for each in node.printings if each.figure.id == figure.id), None)
        used = judgement.value(key)
        if own and used is not None and abs(used - right * own.scale) > own.half_digit:
            printed[key], corrected[key] = own.value, right * own.scale
    users = _users(judgement) if printed else {}
    before, after = (_shifts(judgement, values, users) for values in (printed, corrected))
    impacts = {key: before[key] - after[key] for key in after.keys() & before.keys()}
    tariffs = [key for key in impacts if nodes[key].tariff_energy]
    if not tariffs:
        return None
    worst = max(tariffs, key=lambda key: abs(impacts[key]))
    return impacts[worst], _for_each_mw(judgement, worst, impacts[worst])


def _for_each_mw(judgement: Judgement, tariff: Key, impact: float) -> float | None:
    formula = judgement.sheet.nodes[tariff].tariff_energy
    energy = work_out(formula, tariff.scope, judgement.beliefs) if formula else None
    return impact * energy.exact * 1e6 if isinstance(energy, Belief) else None


def _users(judgement: Judgement) -> dict[Key, list[Key]]:
    users = defaultdict(list)
    for key, formula in judgement.formulas.items():
        for found in formula.refs():
            users[found.key(key.scope)].append(key)
    return users


def _shifts(
    judgement: Judgement, printed: Mapping[Key, float], users: dict[Key, list[Key]]
) -> dict[Key, float]:
    """How far each later value moves when a finding's printed figures replace the right ones."""
    values = dict(printed)
    affected, queue = set(values), list(values)
    while queue:
        fresh = set(users.get(queue.pop(), ())) - affected
        affected |= fresh
        queue += fresh

    for key in judgement.beliefs:
        if key in affected and key not in values:
            try:
                values[key] = judgement.formulas[key].evaluate(
                    lambda r, scope=key.scope: values.get(
                        r.key(scope), judgement.value(r.key(scope))
                    )  # type: ignore[misc]
                )
            except (ArithmeticError, ValueError, TypeError):
                continue
    return {key: value - (judgement.value(key) or 0.0) for key, value in values.items()}


def price(judgement: Judgement) -> None:
    """A root's effect is the largest that it has on any tariff; unknown where none is modelled."""
    tariffs = {key: node for key, node in judgement.sheet.nodes.items() if node.tariff_energy}
    on_node, cells = defaultdict(list), defaultdict(list)
    for item in judgement.judged if tariffs else ():
        on_node[item.node.key].append(item)
        if item.is_fresh or item.check.is_root:
            cells[item.check.caused_by or item.check.figure.id].append(item)
    shifts = shifts_of(judgement, cells)

    def set_impact(item: Judged, key: Key, impact: float) -> None:
        item.check.tariff_impact = impact
        item.check.rupees_per_mw_year = _for_each_mw(judgement, key, impact)

    for key in tariffs:
        for item in on_node[key]:
            if item.check.verdict == "discrepancy":
                set_impact(item, key, item.printing.value - (judgement.value(key) or 0.0))

    followed = {cause for item in judgement.judged for cause in item.rests_on}
    for head in (item for item in judgement.judged if tariffs and item.check.is_root):
        effects = {}
        # Printed rightly elsewhere, and followed by nothing: a misprint that no sum has used.
        idle = head.check.figure.id not in followed and any(
            item.check.verdict in PASSING for item in on_node[head.node.key]
        )
        for key, shift in shifts[head.check.figure.id].items():
            if key in tariffs:
                # A printed tariff that is right although the error would show did not take it up.
                printed = on_node[key]
                ignored = (
                    key != head.node.key
                    and printed
                    and all(
                        i.check.verdict in PASSING and abs(shift) > 2 * i.printing.half_digit
                        for i in printed
                    )
                )
                effects[key] = 0.0 if ignored or (idle and key != head.node.key) else shift
        if effects:
            worst = max(effects, key=lambda key: abs(effects[key]))
            set_impact(head, worst, effects[worst])
        else:
            head.check.tariff_impact = head.check.rupees_per_mw_year = 0.0
