"""Puts a judgement into words: an explanation for each check, and the steps behind it."""

from collections.abc import Iterable
from contextlib import suppress
from math import isclose

from calc import units
from calc.checks import Check, Origin, Step
from calc.engine.belief import Lack
from calc.engine.expr import Expr, Key, Ref
from calc.engine.judge import Judgement
from calc.engine.notation import in_words
from calc.figures import Figure


def explained_checks(judgement: Judgement) -> tuple[Check, ...]:
    named = {item.check.figure.id: (item.check.figure, item.node.name) for item in judgement.judged}
    for item in judgement.judged:
        root = named.get(item.check.caused_by or "")
        item.check.explanation = _explanation(item.check, item.node.name, root)
    return tuple(item.check for item in judgement.judged)


def _printed(figure: Figure) -> str:
    if figure.value is None:
        return f"“{figure.raw or '?'}”"
    return units.with_unit(f"{figure.value:.{figure.decimals}f}", figure.unit)


def _where(figure: Figure) -> str:
    if figure.page:
        return f" on page {figure.page}"
    return f" on line {figure.line}" if figure.line else ""


def _explanation(check: Check, name: str, root: tuple[Figure, str] | None) -> str:
    figure = check.figure

    def number(value: float | None) -> str:
        return units.with_unit(f"{(value or 0.0) + 0.0:.{figure.decimals + 2}f}", figure.unit)

    whose = "The petitioner's " if figure.party == "petitioner" else "The "
    opening = f"{whose}{name} is printed as {_printed(figure)}"
    ours = number(check.recomputed)
    using = f" Worked with {check.convention}." if check.convention else ""
    if check.verdict == "agrees":
        return f"{opening}, and recomputes to {ours}.{using}"
    if check.verdict == "rounding":
        return f"{opening} and recomputes to {ours}; the rounding of its inputs covers that.{using}"
    if check.verdict == "explained":
        return f"{opening}. {ours} follows from {check.convention}."
    if check.verdict == "unchecked":
        return f"{opening}. Not checked: {check.reason}."
    if check.verdict == "unreadable":
        expected = "" if check.recomputed is None else f" We expected {ours}."
        return f"The {name} reads {_printed(figure)}, but {check.reason}.{expected}"
    text = f"{opening}, but recomputes to {ours}."
    if root:
        return f"{text} It goes back to the {root[1]}, {_printed(root[0])}{_where(root[0])}."
    apart = abs((check.from_printed or 0.0) - (check.recomputed or 0.0)) * 10**figure.decimals
    if check.from_printed is not None and apart >= 0.5:
        text += f" The printed figures that it is made from give {number(check.from_printed)}."
    if check.hypothesis:
        text += f" The printed value would follow from {check.hypothesis}."
    if check.tariff_impact is not None:
        effect = (
            f"{check.tariff_impact:+.4f} Rs/kWh" if abs(check.tariff_impact) >= 5e-5 else "none"
        )
        text += f" Effect on the tariff: {effect}."
    return text + using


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
