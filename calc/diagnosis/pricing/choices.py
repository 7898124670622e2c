"""Arguable choices of rate: each is true as printed, but another reading would cost otherwise."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from calc.diagnosis.pricing.approved import effect_of
from calc.diagnosis.wording.worth import with_worth
from calc.evidence.order import Order
from calc.evidence.working import value_of
from calc.models.distribution.model import Model, Rule
from calc.models.distribution.named_rates import INFLATION
from calc.models.escalation.schema import mean_growth_of
from calc.models.rates.official import on_day
from calc.models.rates.schema import QUOTED
from calc.records import benchmarks, units
from calc.records.checks import Check
from calc.records.figures import Figure
from calc.records.questions import Question

_SAME_RATE = 5e-5
_CHANCE = 0.6  # that an auditor takes one up


def choices(model: Model, order: Order, checks: Sequence[Check]) -> Iterator[Question]:
    """Questions on rates that the audit has let pass. Any other is a finding's to name."""
    explained = (check.figure for check in checks if check.verdict in ("explained", "unchecked"))
    for figure in (each for each in explained if each.party == "commission"):
        if figure.quantity == QUOTED:
            yield from _superseded(model, order, figure)
        elif figure.terms.get("leaves_out") == "negative" and figure.quantity == mean_growth_of(
            "wpi"
        ):
            yield from _fall_left_out(model, order, figure)


def _superseded(model: Model, order: Order, quoted: Figure) -> Iterator[Question]:
    """A benchmark that had changed before the order was made, and before its year began."""
    series, printed = quoted.terms.get("benchmark", ""), value_of(quoted)
    rules = {
        at: line.rule
        for at, line in enumerate(model.lines)
        if line.rule and line.rule.series == series
        if abs(line.printed - line.rule.spread - printed) < _SAME_RATE
    }
    if not rules or not order.identity.date:
        return
    rule = next(iter(rules.values()))
    day = min(order.identity.date, date(rule.year, 4, 1))
    found = on_day(order.indices, series, day)
    if not found or found.doubt or abs(found.value - printed) < _SAME_RATE:
        return
    since = found.rates[0].date
    text = (
        f"The order takes the {benchmarks.NAMES[series]} as {_shown(printed)}, but on {day}"
        f" it had been {_shown(found.value)} for {(day - since).days} days, since {since}."
    )
    given = {at: found.value + each.spread for at, each in rules.items()}
    yield _asked(model, quoted, text, rule, found.value, given)


def _fall_left_out(model: Model, order: Order, mean: Figure) -> Iterator[Question]:
    lines = {
        at: line.rule
        for at, line in enumerate(model.lines)
        if line.rule and line.rule.series == INFLATION and line.rule.without_falls
    }
    falls = [
        figure
        for figure in order.figures
        if (figure.group, figure.quantity) == (mean.group, "wpi_growth")
        if figure.period[:10] and mean.period[:10] <= figure.period <= mean.period[-10:]
    ]
    if not falls or min(map(value_of, falls)) >= 0:
        return
    whole = sum(map(value_of, falls)) / len(falls)
    text = (
        f"The mean WPI growth of {_shown(value_of(mean))} leaves out the year in which prices fell."
        f" Over all {len(falls)} years it is {_shown(whole)}."
    )
    given = {
        at: model.lines[at].printed + rule.wpi_weight * (whole - value_of(mean))
        for at, rule in lines.items()
    }
    if given:
        at = next(iter(given))
        text += (
            f" The escalation would be {_shown(given[at])}, not {_shown(model.lines[at].printed)}."
        )
    yield _asked(model, mean, text, next(iter(lines.values()), None), whole, given)


def _asked(
    model: Model,
    figure: Figure,
    text: str,
    rule: Rule | None,
    expected: float,
    given: Mapping[int, float],
) -> Question:
    values = model.solve(given)
    effect = effect_of(model, values) if given else None
    assumed = (line for line, value in zip(model.lines, values, strict=True) if value and effect)
    for assumption in dict.fromkeys(line.assumption for line in assumed if line.assumption):
        text += f" What it is worth is an estimate: {assumption}."
    clause = rule.clause if rule else ""
    question = Question(figure, "choice", text, clause, round(expected * 100, 6), chance=_CHANCE)
    return with_worth(question, effect) if effect else question


def _shown(rate: float) -> str:
    return f"{rate / units.scale('%'):.2f}%"
