"""Fits a table of calc/scoring/weights.py to its examples, and writes the tables out."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy
from scipy.optimize import minimize
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from calc.scoring import weights
from calc.scoring.clues import Clues

# The inverse of the ridge penalty. Left-out commissions are foretold worse with less, and no better
# with more.
_C = 3
Table = dict[str, float]  # by clue


class Example(NamedTuple):
    clues: Clues
    outcome: bool


class Choice(NamedTuple):
    """Rivals of which one at most is so. Each array has an entry for each rival."""

    clues: Mapping[str, numpy.ndarray]
    is_right: numpy.ndarray  # whether it fits what was seen
    none: float  # the chance of what was seen, if none of them is so


def regression(examples: Sequence[Example]) -> Table:
    """A logistic regression, whose ridge penalty keeps a rare clue's weight small."""
    names = DictVectorizer()
    clues = names.fit_transform({k: float(v) for k, v in e.clues.items()} for e in examples)
    model = LogisticRegression(C=_C, max_iter=1000).fit(clues, [each.outcome for each in examples])
    found = zip(names.feature_names_, model.coef_[0], strict=True)
    return {weights.ALWAYS: model.intercept_[0], **dict(found)}


def conditional_logit(choices: Sequence[Choice]) -> Table:
    """A conditional logit with a ridge penalty. One choice is that none of the rivals is so."""
    tables, rights, none = zip(*choices, strict=True)
    names, is_right = list(tables[0]), numpy.concatenate(rights)
    clues = numpy.column_stack([numpy.concatenate([t[name] for t in tables]) for name in names])
    owner = numpy.repeat(numpy.arange(len(rights)), list(map(len, rights)))
    ridge = numpy.array(names) != weights.ALWAYS

    def loss(found: numpy.ndarray) -> tuple[float, numpy.ndarray]:
        odds = numpy.exp(clues @ found.astype(numpy.float32), dtype=float)
        every = numpy.bincount(owner, odds) + 1
        right = numpy.bincount(owner, odds * is_right) + none
        slope = (odds / every[owner] - odds * is_right / right[owner]).astype(numpy.float32) @ clues
        return numpy.log(every / right).sum() + ridge @ found**2 / 2, slope + ridge * found

    best = minimize(loss, numpy.zeros(len(names)), jac=True, method="L-BFGS-B", tol=1e-7)
    return dict(zip(names, best.x, strict=True))


def rounded(table: Table) -> Table:
    names = sorted(table, key=lambda name: (name != weights.ALWAYS, name))
    return {name: round(float(table[name]), 2) + 0.0 for name in names}


def write(tables: Mapping[str, Table]) -> None:
    """Replaces the tables in calc/scoring/weights.py, and keeps the lines before them."""
    path = Path(weights.__file__)
    text = path.read_text(encoding="utf-8").partition(next(iter(tables)) + " = ")[0]
    for name, table in tables.items():
        lines = (f"    {json.dumps(clue)}: {weight},\n" for clue, weight in table.items())
        text += f"{name} = {{\n{''.join(lines)}}}\n"
    path.write_text(text, encoding="utf-8")
