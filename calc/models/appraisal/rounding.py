"""How finely an appraisal's author gives inputs and results."""

from calc.formulas.expr import Ref
from calc.formulas.sheet import Node
from calc.models.appraisal.scenarios import Scenario
from calc.models.finance.currency import kind
from calc.models.finance.model import solve
from calc.records import units
from calc.records.case import Conventions

_LARGE = 1000  # from here on, a sentence may round a number to tens


def has_no_rounding(node: Node) -> bool:
    """An author chooses rates and terms; a cost or an output with decimals has been rounded."""
    figure = node.printings[0].figure
    if kind(figure.unit) in ("money", "energy"):
        return figure.decimals == 0
    return node.key.quantity != "tariff" or figure.decimals <= 2


def allow_for_wording(node: Node, key: Ref, scenario: Scenario, conventions: Conventions) -> None:
    """Prose gives 17,810 for 17,812, and "between 20.3 and 20.4" for an IRR found by trial."""
    for figure in scenario.printed[key]:
        if figure.value is None or figure.place != "prose":
            continue
        scale = units.scale(figure.unit)
        if figure.decimals == 0 and abs(figure.value) >= _LARGE and figure.value % 10 == 0:
            node.leeway = 5 * scale
        if (upper := figure.qualifiers.up_to) is not None:
            values = solve(scenario.form(conventions), scenario.with_defaults, (key,)).values
            if key in values and figure.value <= values[key] / scale <= upper:
                node.leeway = (upper - figure.value) * scale
                node.adjustment = f"solving exactly; the author stops at a bracket up to {upper:g}"
