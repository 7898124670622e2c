"""Totals, sub-totals and balances, by any name, below their rows or above them."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.tables import Axis, Row
from calc.evidence.working import BLUR
from calc.relations.tables.keys import serial_style
from calc.relations.tables.trial import Terms, Trial
from calc.scoring.evidence import ANNOUNCED, GUESS, SUGGESTED, UNANNOUNCED, Prior

# Found by their values, under a label that announces a result or under any other.
_TOTAL, _RESULT = Prior(SUGGESTED, rule="total"), Prior(SUGGESTED - GUESS, rule="labelled result")
_UNNAMED = Prior(UNANNOUNCED, rule="unlabelled sum")
# Taken from the words alone, where no values fit.
_PLAIN_TOTAL, _BALANCE = Prior(ANNOUNCED, rule="total"), Prior(ANNOUNCED, rule="closing balance")
_OVERSHOOT = 10  # terms after which a sum that has grown far too large is given up
_NEAR = 100  # rows that a sum is sought in; a total also reaches back to the total before it
_MOST_IN_SECTIONS = 500  # rows
_MOST_FREE_SIGNS = 4
_SIGNS = [list(product((1, -1), repeat=size)) for size in range(_MOST_FREE_SIGNS + 1)]


def relate(order: Order) -> Iterator[Relation]:
    for axis in order.axes:
        above = list(_sums(axis, axis.rows[::-1], set()))
        parts = {row for trial in above for row in trial.inputs}
        below = list(_sums(axis, axis.rows, parts))
        # "Gross = deduction + net" is "net = gross - deduction" read upside down.
        tops = {_members(trial) for trial in above}
        below = [t for t in below if t.prior.rule != _UNNAMED.rule or _members(t) not in tops]
        # An amount that the same items add up to where all is spent is no second total of them.
        totalled = {frozenset(t.inputs) for t in below if t.result.is_total and t.is_proven}
        above = [t for t in above if t.result.says("total") or frozenset(t.inputs) not in totalled]
        seen = {frozenset((result, *inputs)) for result, inputs in axis.worked.items()}
        for at, trial in enumerate((*below, *above)):
            if at < len(below) or _members(trial) not in seen:
                seen.add(_members(trial))
                if trial.is_proven:
                    axis.worked.setdefault(trial.result, trial.inputs)
                yield from trial.relations("arithmetic")


def _members(trial: Trial) -> frozenset[Row]:
    return frozenset((trial.result, *trial.inputs))


def _sums(axis: Axis, rows: Sequence[Row], parts: set[Row]) -> Iterator[Trial]:
    """Walks along, keeping the rows that no total has taken in yet."""
    forward = rows is axis.rows
    waiting: list[Row] = []
    since_total = 0
    for row in rows:
        # So that a long sheet takes linear time, only its last row is tried against all the others.
        reach = _NEAR + since_total if row.says("total") else _NEAR
        start = 0 if row is rows[-1] else max(len(waiting) - reach, 0)
        near, since_total = waiting[start:], 0 if row.says("total") else since_total + 1
        taken = axis.worked.get(row, ()) if forward else ()
        if not taken and near:
            found = [
                Trial.of_sum(axis, row, terms, _prior(row, terms, forward, axis))
                for terms in _by_values(axis, row, near, parts, forward)
                if not _is_another_year(row, terms)
            ]
            # A total of totals whose first terms are out of reach must not be held to the rest.
            is_cut = bool(start) and near[-1].is_total
            worded = list(_by_words(axis, row, near, parts)) if forward and not is_cut else []
            best = max((*worded, *found), key=lambda trial: trial.score, default=None)
            if best and best.is_proven:
                yield best
                taken = best.inputs
            elif worded:
                yield from worded
                taken = worded[0].inputs if row.is_total else ()
        if taken and (len(taken) > 1 or row.is_total):
            gone = set(taken)
            waiting[start:] = [each for each in near if each not in gone]
        waiting.append(row)


def _is_another_year(row: Row, terms: Terms) -> bool:
    """Whether a total's only term is of another year, as where the amounts stay the same."""
    return len(terms) == 1 and len({row.period, terms[0][1].period} - {""}) > 1


def _prior(row: Row, terms: Terms, forward: bool, axis: Axis) -> Prior:
    named = row.says("total") or row.says("difference") or row.says("all_together")
    prior = _TOTAL if row.is_total or not row.line.label else _RESULT if named else _UNNAMED
    unannounced = any(sign != _sign(each) for sign, each in terms if sign < 0)
    # Among thousands of rows, some are the sum of their neighbours by chance.
    searched = axis.search_cost * (prior is _UNNAMED)
    return prior.less(GUESS * unannounced + (not forward) + searched)


def _sign(row: Row) -> int:
    """A deduction that is printed with its minus is added."""
    return -1 if row.is_deduction and max(row.values) > 0 else 1


def _alike(axis: Axis, row: Row, waiting: list[Row], parts: set[Row]) -> list[list[Row]]:
    """The ways to choose, among the rows before, those that could be added up."""
    kin = [each for each in waiting if each.is_per_cent == row.is_per_cent]
    measures = ("", row.measure) if row.measure else None
    plain = [e for e in kin if e.is_ratio == row.is_ratio and "part" not in e.line.roles]
    choices = [
        [each for each in plain if not measures or each.measure in measures],
        kin,
        [each for each in kin if each not in parts],
    ]
    if row.says("total"):
        choices.append([each for each in kin if each.says("total")])
        if style := serial_style(row):  # the heads of sections are numbered as the total is
            before = axis.rows[max(row.position - _MOST_IN_SECTIONS, 0) : row.position]
            choices.append([each for each in before if serial_style(each) == style])
    if axis.name == "column":  # each year or licensee may have several columns
        choices += [[e for e in kin if (row.position - e.position) % n == 0] for n in (2, 3)]
    if axis.name == "column" and len(row.line.texts) > 1:  # headings in tiers
        choices.append([each for each in kin if each.line.texts[-1:] == row.line.texts[-1:]])
    return [list(each) for each in dict.fromkeys(map(tuple, choices)) if each]


def _by_values(
    axis: Axis, row: Row, waiting: list[Row], parts: set[Row], forward: bool
) -> list[Terms]:
    found: dict[Terms, None] = {}
    hasty, is_balance = not row.says("total"), forward and row.says("closing")
    for number, run in enumerate(_alike(axis, row, waiting, parts) if row.telling_columns else ()):
        least = 1 if row.is_total and not number else 2
        schemes = [[1] * len(run)]
        if forward and -1 in (signs := [_sign(s) if s.is_deduction else 1 for s in run]):
            schemes.append(signs)
        for column in row.telling_columns:
            printed = row.values[column]
            too_large = 3 * abs(printed) if hasty else math.inf
            for scheme in schemes:
                value, reach = 0.0, row.halves[column]
                for size, each in enumerate(reversed(run), 1):
                    value += scheme[-size] * each.values[column]
                    reach += each.halves[column]
                    if abs(value - printed) <= reach * BLUR and size >= least:
                        found[tuple(zip(scheme[-size:], run[-size:], strict=True))] = None
                    elif value > too_large and size > _OVERSHOOT:
                        break
            if forward and number < 2 and len(run) > 1:
                found |= dict.fromkeys(_with_any_signs(row, run, column))
            # A balance may have a row for information among its movements.
            for at in range(1, min(len(run), _MOST_FREE_SIGNS + 1)) if is_balance else ():
                found |= dict.fromkeys(_with_any_signs(row, run[:-at] + run[-at:][1:], column))
    return list(found)


def _with_any_signs(row: Row, run: list[Row], column: int) -> Iterator[Terms]:
    printed, reach = row.values[column], row.halves[column]
    sums = [0.0]
    for size, each in enumerate(run[: -_MOST_FREE_SIGNS - 1 : -1], 1):
        value, reach = each.values[column], reach + each.halves[column]
        sums = [so_far + term for term in (value, -value) for so_far in sums]
        near = reach * BLUR
        for got, signs in zip(sums, _SIGNS[size], strict=True) if size > 1 else ():
            if -near <= got - printed <= near and 1 in signs:
                yield tuple(zip(signs, run[-size:], strict=True))


def _by_words(axis: Axis, row: Row, waiting: list[Row], parts: set[Row]) -> Iterator[Trial]:
    """What the label promises. It stands even in a single column whose sum is wrong."""
    if not (row.is_total or row.says("closing") or row.says("difference")):
        return
    if row.says("average") or not (choices := _alike(axis, row, waiting, parts)):
        return
    run = choices[0]
    if axis.name == "column" and len(row.line.texts) > 1 and not row.says("closing"):
        same_measure = [each for each in run if each.line.texts[-1:] == row.line.texts[-1:]]
        same_group = [each for each in run if each.line.texts[:1] == row.line.texts[:1]]
        run = next((each for each in (same_measure, same_group) if len(each) > 1), run)
    readings: list[tuple[Sequence[Row], Prior]] = []
    balances = [at for at, each in enumerate(run) if each.says("opening") or each.says("closing")]
    opening = balances[-1] if balances else None
    if row.says("closing") and opening is not None:
        readings.append((run[opening:], _BALANCE if run[opening].says("opening") else _PLAIN_TOTAL))
    elif row.is_total:
        last = max((at for at, each in enumerate(run) if each.is_total), default=-1)
        runs = [run[last + 1 :], *([run[last:], run] if last >= 0 else [])]
        runs = [list(each) for each in dict.fromkeys(map(tuple, runs)) if len(each) > 1]
        doubt = math.log(len(runs) or 1) + GUESS * row.says("adjusted")
        readings += [(each, _PLAIN_TOTAL.less(doubt)) for each in runs]
    elif len(run) > 1 and (columns := row.telling_columns):
        first, second = run[-2:]
        rise = first.values[columns[0]] - second.values[columns[0]]
        way = 1 if rise * row.values[columns[0]] > 0 else -1
        yield Trial.of_sum(axis, row, [(way, first), (-way, second)], _RESULT)
    for members, prior in readings:
        if len(members) > 1:
            terms = [(1, members[0]), *((_sign(each), each) for each in members[1:])]
            yield Trial.of_sum(axis, row, terms, prior)
