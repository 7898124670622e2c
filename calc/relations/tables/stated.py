"""Formulas that a table prints, such as "(A+B-C)". One reading serves the whole row or column."""

import math
import re
from collections.abc import Iterator
from itertools import islice, product

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Axis, Row
from calc.evidence.working import power_of_ten, rescaled
from calc.formulas.expr import Expr, Ref, substituted
from calc.records.figures import Gap
from calc.relations.formula_text import FormulaError, parse
from calc.relations.notation import Stated, Token, read_wording
from calc.relations.tables.keys import Keys
from calc.relations.tables.trial import Trial
from calc.scoring.evidence import ANNOUNCED, GUESS, UNANNOUNCED, Prior

_SURE = Prior(ANNOUNCED, rule="printed formula")
_DOUBTFUL = Prior(UNANNOUNCED + GUESS, rule="printed formula")  # what may be no formula at all
_NEARBY = 12  # rows in which one that is wrongly named is sought
_MOST_BINDINGS, _MOST_VARIED = 16, 4
_USUAL_CONSTANTS = ("2", "10", "12", "100")


def relate(order: Order) -> Iterator[Relation]:
    for axis in order.axes:
        trials = list(_best_readings(order, axis))
        # Formulas that hold show that the table's keys are sound, and that we read them rightly.
        borne_out = GUESS * any(trial.is_proven for trial in trials)
        for trial in trials:
            if trial.is_proven:
                axis.worked[trial.result] = trial.inputs
            elif trial.prior.meant > 0:
                trial.prior = trial.prior.less(-borne_out)
            else:
                continue
            yield from trial.relations("stated")


def _best_readings(order: Order, axis: Axis) -> Iterator[Trial]:
    keys = None
    for row in axis.rows:
        formulas = [each for text in row.line.texts for each in read_wording(text).formulas]
        if not formulas:
            continue
        keys = keys or Keys(axis)
        trials = (trial for stated in formulas for trial in _readings(keys, row, stated))
        if best := max(trials, key=lambda trial: trial.score, default=None):
            yield best
        elif (
            formulas[0].sure
            and "+" in formulas[0].printed
            and (cell := next(filter(None, row.cells)))
        ):
            detail = (
                f"not checked: the {axis.name}s that “{formulas[0].printed}” names were not found"
            )
            order.gaps.append(
                Gap(cell.page, "not understood", detail, None if cell.page else cell.line)
            )


def _readings(keys: Keys, row: Row, stated: Stated) -> Iterator[Trial]:
    prior, basis = _SURE if stated.sure else _DOUBTFUL, f"the table's own formula {stated.printed}"
    if stated.sure and row.line.is_result:
        prior = prior.less(-1)
    elif stated.sure and re.fullmatch(r"\W*\d\+\d\W*", stated.printed):
        prior = prior.less(2 * GUESS)  # "Wanakbori (1+2)" may be a station's units
    plain = []
    for rank, text in enumerate(islice(_bindings(keys, row, stated.tokens), _MOST_BINDINGS)):
        try:
            formula, inputs = _over_slots(keys.axis, parse(text))
        except FormulaError:
            continue
        likelihood = prior.less(math.log(rank + 1) + GUESS * text.split().count("0"))
        plain.append(Trial(keys.axis, row, formula, inputs, likelihood, basis))
        yield plain[-1]
        if plain[-1].is_proven and not plain[-1].misfits:
            return
    for trial in plain[:_MOST_VARIED]:
        yield from _variants(trial)
    if plain and not any(trial.fits for trial in plain):
        yield from _other_keys(plain[0])


def _other_keys(trial: Trial) -> Iterator[Trial]:
    """A formula that fits nowhere may name a wrong row, as when rows were numbered again."""
    axis, result = trial.axis, trial.result
    nearby = axis.rows[max(0, result.position - _NEARBY) : result.position]
    prior = trial.prior._replace(meant=-math.log(len(nearby) * len(trial.inputs) + 1))
    for at, row in product(range(len(trial.inputs[:_MOST_VARIED])), nearby):
        inputs = [*trial.inputs[:at], row, *trial.inputs[at + 1 :]]
        change = f"“{row.line.label}” where the formula names “{trial.inputs[at].line.label}”"
        other = Trial(
            axis, result, trial.formula, inputs, prior, trial.basis, change, trial.working
        )
        if other.is_proven and row not in trial.inputs:
            other.score += trial.prior.meant
            yield other


def _over_slots(axis: Axis, formula: Expr) -> tuple[Expr, list[Row]]:
    names = list(dict.fromkeys(found.quantity for found in formula.refs()))
    inputs = [axis.rows[int(name[1:])] for name in names]
    return substituted(formula, lambda found: slot(names.index(found.quantity))), inputs


def _bindings(keys: Keys, row: Row, tokens: tuple[Token, ...]) -> Iterator[str]:
    """The formula over rows, the likeliest reading first."""
    has_keys = any(token.kind == "key" for token in tokens)
    numbers = [token.text for token in tokens if token.kind == "number"]
    literal = not has_keys and (
        all("%" in number for number in numbers)
        or any(len(n) > 4 and "%" not in n and n.strip("10") for n in numbers)
    )
    choices: list[list[str]] = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        around = [tokens[i].text if 0 <= i < len(tokens) else "" for i in (at - 1, at + 1)]
        if around[1] == "to" and at + 2 < len(tokens):
            choices.append(keys.runs(row, token.text, tokens[at + 2].text))
            at += 2
        elif token.kind == "key":
            # A row of dashes has no figures, so its key is not found.
            is_added = len(tokens) > 3 and not {"*", "/"} & set(around)
            choices.append(keys.refs(row, token.text) or (["0"] if is_added else []))
        elif token.kind == "number" and not literal:
            choices.append(_key_or_constant(keys, row, token.text, around, has_keys))
        else:
            choices.append([token.text])
        at += 1
    for parts in islice(product(*choices), _MOST_VARIED * _MOST_BINDINGS):
        text = " ".join(parts)
        if (literal and len(row.telling_columns) == 1) or re.search(r"r\d", text):
            yield text


def _key_or_constant(
    keys: Keys, row: Row, number: str, around: list[str], has_keys: bool
) -> list[str]:
    refs = keys.refs(row, number)
    if not has_keys and "*" not in around and "/" not in around:
        if number in ("1", "100") and around[1] == "-" and refs:
            return [*refs, number]
        return refs or (["0"] if "+" in around and keys.is_skipped(number) else [])
    if has_keys or not refs or (number in _USUAL_CONSTANTS and around[0] in ("/", "*")):
        return [number, *refs]
    return [*refs, number]


def _variants(trial: Trial) -> Iterator[Trial]:
    """The formula with other per cents, units and signs, which its author leaves to the reader."""
    formula, inputs = trial.formula, trial.inputs

    def variant(other: Expr, adjustment: str = "") -> Trial:
        prior = trial.prior.less(GUESS)
        return Trial(trial.axis, trial.result, other, inputs, prior, trial.basis, adjustment)

    def where(changed: list[bool], change: float) -> Expr:
        def replaced(found: Ref) -> Expr:
            return found * change if changed[found.year or 0] else found

        return substituted(formula, replaced)

    if power := _power_of_ten(trial):
        is_per_cent = abs(power) == 2 and any(s.is_ratio for s in (trial.result, *inputs))
        change = "" if is_per_cent else f"its formula and a change of unit by {10 ** abs(power)}"
        scaled = variant(rescaled(formula, power), change)
        if not trial.fits and not trial.working.weights:  # a slip does not hide a change of unit
            scaled.prior, scaled.score = trial.prior, max(scaled.score + GUESS, trial.score + 1)
        yield scaled
    if trial.working.weights == [1, -1] and not inputs[0].is_ratio:
        share = slot(1) if inputs[1].is_per_cent else slot(1) / 100
        yield variant(slot(0) * (1 - share), f"“{inputs[1].line.label}” as a per cent")
    if any(per_cent := [row.is_per_cent for row in inputs]):  # "100 - A", "A + 2"
        yield variant(
            where(per_cent, 100) / 100 if trial.result.is_per_cent else where(per_cent, 100)
        )
    if weights := trial.working.weights:
        twice = [
            row.says("less") if weight > 0 else max(row.values) <= 0
            for weight, row in zip(weights, inputs, strict=True)
        ]
        if any(twice):
            yield variant(where(twice, -1), "its formula, with each deduction taken off once")
    if any(value * trial.result.values[column] < 0 for column, value in trial.misfits.items()):
        yield variant(-formula, "its formula, with the opposite sign")


def _power_of_ten(trial: Trial) -> int:
    """The power of ten by which most of the misfits are out."""
    printed = trial.result.values
    powers = [power_of_ten(printed[at], value) for at, value in trial.misfits.items()]
    power = max(powers, key=powers.count, default=0)
    # In a plain sum nothing changes the unit, and a lost decimal point is the slip.
    units = {cell.unit for s in (trial.result, *trial.inputs) for cell in s.cells if cell}
    is_plain = trial.working.weights and len(units) == 1 and len(trial.misfits) < 2
    return 0 if is_plain else power
