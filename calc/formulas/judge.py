"""Works through a sheet, inputs first, and compares every bound figure with its cell.

It blames nothing. A figure that does not fit goes to the diagnosis, with what it rests on.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from calc.formulas.belief import Belief, Lack, mixes, work_out
from calc.formulas.expr import Expr, Key
from calc.formulas.graph import inputs_first
from calc.formulas.ranges import Range
from calc.formulas.sheet import Node, Printing, Sheet, Variants
from calc.formulas.verdict import Ruling, rule
from calc.records.checks import PASSING, Check


@dataclass(slots=True)
class Judged:
    """A check, with the cell that it prints."""

    check: Check
    node: Node
    printing: Printing
    # The ids of the earlier mismatches that it fits, if they are taken as printed.
    rests_on: frozenset[str] = frozenset()

    @property
    def is_fresh(self) -> bool:
        """Whether it is a mismatch that no earlier one accounts for."""
        return self.check.verdict == "discrepancy" and not self.rests_on

    @property
    def miss(self) -> float:
        """Printed minus recomputed, in base units."""
        return self.printing.value - (self.check.recomputed or 0.0) * self.printing.scale

    def is_near(self, share: float = 0.02) -> bool:
        """To what the printed figures that it is made from give."""
        given = (self.check.from_printed or 0.0) * self.printing.scale
        return abs(self.printing.value - given) <= 3 * self.printing.half_digit + share * abs(given)


@dataclass(slots=True)
class Judgement:
    sheet: Sheet
    beliefs: dict[Key, Belief | Lack] = field(default_factory=dict)  # inputs first
    formulas: dict[Key, Expr] = field(default_factory=dict)  # those that gave the values
    judged: list[Judged] = field(default_factory=list)

    def value(self, key: Key) -> float | None:
        belief = self.beliefs.get(key)
        return belief.exact if isinstance(belief, Belief) else None


def judge(sheet: Sheet, also: Iterable[Key] = ()) -> Judgement:
    """Works out what is printed, the tariffs, `also`, and all that these need."""
    judgement = Judgement(sheet)
    shown = [key for key, node in sheet.nodes.items() if node.printings or node.tariff_energy]
    _settle(judgement, [*shown, *also])
    return judgement


def _settle(judgement: Judgement, wanted: list[Key]) -> None:
    nodes, beliefs = judgement.sheet.nodes, judgement.beliefs

    def unsettled(keys: list[Key]) -> list[Key]:
        return [key for key in keys if key in nodes and key not in beliefs]

    for key in inputs_first(unsettled(wanted), lambda key: unsettled(nodes[key].inputs())):
        if key not in beliefs:  # a variant may have needed it first
            beliefs[key] = Lack(("a formula that is not circular",))
            belief = _judge_node(judgement, nodes[key])
            del beliefs[key]  # keeps the order: after whatever its variants needed
            beliefs[key] = belief


def _judge_node(judgement: Judgement, node: Node) -> Belief | Lack:
    belief: Belief | Lack = Lack((node.missing or f"a readable value for {node.name}",))
    if node.formula is not None and not node.missing:
        belief = work_out(node.formula, node.key.scope, judgement.beliefs)
    readable = []
    for printing in node.printings:
        if printing.figure.value is None:
            reason = printing.figure.damage or "the text is not a number"
            _record(judgement, node, printing, "unreadable", belief).reason = reason
        else:
            readable.append(printing)

    if isinstance(belief, Lack):
        if not readable:
            return belief
        # With nothing to work it out from, a printing stands in, and the others must match it.
        sound = [printing for printing in readable if not printing.figure.damage] or readable
        stated = _finest(sound[0], sound)
        if node.formula is not None or node.missing:
            for printing in [p for p in readable if _same(p, stated)]:
                check = _record(judgement, node, printing, "unchecked", belief)
                check.reason = f"we lack {_listed(belief.missing)}"
                readable.remove(printing)
        else:
            readable.remove(stated)
        belief = Belief.stated(stated, node.exact)
    elif node.formula is not None:
        judgement.formulas[node.key] = node.formula
    if node.guess:
        belief = replace(belief, guess=node.guess)
    if node.leeway:
        belief = belief.widened(node.leeway)
    return _judge_printings(judgement, node, readable, belief) if readable else belief


def _judge_printings(
    judgement: Judgement, node: Node, printings: list[Printing], belief: Belief
) -> Belief:
    scope, formula = node.key.scope, judgement.formulas.get(node.key)
    tried: dict[str, Expr] = {}

    def mixed() -> Iterator[Range]:
        return mixes(formula, scope, judgement.beliefs) if formula else iter(())

    def variants(source: Variants | None) -> Iterator[tuple[str, Belief]]:
        for text, other in source() if source else ():
            _settle(judgement, [found.key(scope) for found in other.refs()])
            result = work_out(other, scope, judgement.beliefs)
            if isinstance(result, Belief):
                tried[text] = other
                yield text, result

    rulings: list[tuple[Printing, Ruling]] = []
    for printing in printings:
        ruling = rule(node, printing, belief, mixed, lambda: variants(node.alternatives))
        if _is_fresh(ruling):
            first = next((p for p, r in rulings if _is_fresh(r) and _same(p, printing)), None)
            if first:
                ruling = replace(ruling, rests_on=frozenset({first.figure.id}))
        rulings.append((printing, ruling))
        by_alternative = ruling.verdict == "explained" and ruling.note in tried
        shown = ruling.belief if by_alternative else belief
        check = _record(judgement, node, printing, ruling.verdict, shown, ruling.rests_on)
        if ruling.verdict in ("unchecked", "unreadable"):
            check.reason = ruling.note
        elif by_alternative:
            judgement.formulas[node.key] = tried[ruling.note]
            usual = f"{belief.exact / printing.scale:.{printing.figure.decimals + 1}f}"
            check.convention = f"{ruling.note} (otherwise {usual})"
        elif ruling.verdict == "explained":
            check.convention = ruling.note
        elif _is_fresh(ruling):
            check.hypothesis = next(
                (
                    text
                    for text, other in variants(node.hypotheses)
                    if other.carried.meets(*printing.ends) or other.clean.meets(*printing.ends)
                ),
                "",
            )
    return _going_on_with(rulings)


def _going_on_with(rulings: list[tuple[Printing, Ruling]]) -> Belief:
    """Where a value is printed more than once, later figures may follow any of the printings."""

    def finest(*verdicts: str) -> Ruling | None:
        fitting = [
            (printing.half_digit, i)
            for i, (printing, ruling) in enumerate(rulings)
            if ruling.verdict in verdicts and not printing.figure.damage
        ]
        return rulings[min(fitting)[1]][1] if fitting else None

    passed, wrong = finest(*PASSING), finest("discrepancy")
    root = next((ruling for _, ruling in rulings if _is_fresh(ruling)), None)
    if root or wrong:
        belief = (root or wrong or rulings[0][1]).belief
        if passed:
            return replace(belief, clean=passed.belief.clean, bypassed=passed.belief.carried)
        return belief
    return (passed or finest("unchecked", "unreadable") or rulings[0][1]).belief


def _is_fresh(ruling: Ruling) -> bool:
    return ruling.verdict == "discrepancy" and not ruling.rests_on


def _same(a: Printing, b: Printing) -> bool:
    """Whether two printings are one number, perhaps to different decimals."""
    finer, coarser = sorted((a, b), key=lambda printing: printing.half_digit)
    return Range(finer.value).meets(*coarser.ends)


def _finest(first: Printing, printings: list[Printing]) -> Printing:
    return min((p for p in printings if _same(p, first)), key=lambda p: p.half_digit)


def _listed(items: tuple[str, ...]) -> str:
    return "; ".join(items[:4]) + (f"; and {len(items) - 4} more" if len(items) > 4 else "")


def _record(
    judgement: Judgement,
    node: Node,
    printing: Printing,
    verdict: str,
    belief: Belief | Lack,
    rests_on: frozenset[str] = frozenset(),
) -> Check:
    check = Check(printing.figure, str(node.key), verdict, convention=node.convention)  # type: ignore[arg-type]
    if isinstance(belief, Belief):
        check.recomputed = belief.exact / printing.scale
        check.from_printed = belief.typed / printing.scale
        check.low, check.high = (
            belief.clean.low / printing.scale,
            belief.clean.high / printing.scale,
        )
    judgement.judged.append(Judged(check, node, printing, rests_on))
    return check
