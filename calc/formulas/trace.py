"""The steps by which a judgement's values are reached."""

from collections.abc import Iterable
from contextlib import suppress
from math import isclose

from calc.formulas.belief import Lack
from calc.formulas.expr import Expr, Key, Ref
from calc.formulas.judge import Judgement
from calc.formulas.notation import in_words
from calc.records import units
from calc.records.checks import Origin, Step


def steps(judgement: Judgement) -> tuple[Step, ...]:
    nodes = judgement.sheet.nodes
    names = {key: nodes[key].name for key in judgement.beliefs}
    shown = {
        key: units.show(value, nodes[key].unit)
        for key in judgement.beliefs
        if (value := judgement.value(key)) is not None
    }
    return tuple(_step(judgement, key, names, shown) for key in judgement.beliefs)


def _step(judgement: Judgement, key: Key, names: dict[Key, str], shown: dict[Key, str]) -> Step:
    node, belief = judgement.sheet.nodes[key], judgement.beliefs[key]
    figure_id = node.printings[0].figure.id if node.printings else None
    if isinstance(belief, Lack):
        source = "; ".join(belief.missing[:4])
        return Step(str(key), node.name, None, node.unit, "missing", source=source)
    value = belief.exact / units.scale(node.unit)
    if found := node.observation:
        return Step(
            str(key), node.name, value, node.unit, "official",
            series=found.series, date=found.date, vintage=found.vintage,
        )  # fmt: skip
    formula = judgement.formulas.get(key)
    if formula is None or node.source:
        origin: Origin = "stated" if formula is None else "rulebook"
        return Step(
            str(key), node.name, value, node.unit, origin, figure_id=figure_id, source=node.source
        )

    def words(table: dict[Key, str]) -> str:
        def name(found: Ref) -> str:
            return table.get(found.key(key.scope), "?")

        return in_words(formula, name)

    inputs = dict.fromkeys(found.key(key.scope) for found in formula.refs())
    return Step(
        str(key),
        node.name,
        value,
        node.unit,
        "formula",
        words(names),
        words(_in_base_units(judgement, key, formula, inputs) or shown),
        tuple(map(str, inputs)),
        figure_id,
    )


def _in_base_units(
    judgement: Judgement, key: Key, formula: Expr, inputs: Iterable[Key]
) -> dict[Key, str]:
    """The inputs restated, if the sum would not come out in the document's own units."""
    nodes = judgement.sheet.nodes
    own = {each: nodes[each].unit for each in (*inputs, key) if each in judgement.beliefs}
    sizes = {each: units.scale(unit) for each, unit in own.items() if units.base(unit) != unit}
    if not sizes:
        return {}
    values = {each: value for each in own if (value := judgement.value(each)) is not None}
    as_shown = {each: value / sizes.get(each, 1) for each, value in values.items()}
    with suppress(ArithmeticError, KeyError, ValueError):
        if isclose(formula.evaluate(lambda found: as_shown[found.key(key.scope)]), as_shown[key]):
            return {}
    return {each: units.show(value, units.base(own[each])) for each, value in values.items()}
