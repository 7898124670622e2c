"""Fits the weights of calc/scoring by logistic regression, and writes them out."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from benchmarks.findings.examples import Example, Examples
from calc.scoring import weights

Weights = dict[str, dict[str, float]]  # by model and clue


def fitted(orders: Iterable[Examples]) -> Weights:
    kinds = zip(("HOLDS", "REPEATS", "ERROR"), zip(*orders, strict=True), strict=True)
    return {name: _regression([e for some in kind for e in some]) for name, kind in kinds}


def _regression(examples: Sequence[Example]) -> dict[str, float]:
    """The library's usual ridge penalty keeps the weight of a rare clue small."""
    names = DictVectorizer()
    clues = names.fit_transform({k: float(v) for k, v in e.clues.items()} for e in examples)
    model = LogisticRegression(max_iter=1000).fit(clues, [each.outcome for each in examples])
    found = zip(names.feature_names_, model.coef_[0], strict=True)
    every = {weights.ALWAYS: model.intercept_[0], **dict(found)}
    return {name: round(float(weight), 2) + 0.0 for name, weight in every.items()}


def write(found: Weights) -> None:
    """Replaces the tables in calc/scoring/weights.py, and keeps the lines before them."""
    path = Path(weights.__file__)
    text = path.read_text(encoding="utf-8").partition("HOLDS = ")[0]
    for name, table in found.items():
        lines = (f"    {json.dumps(clue)}: {weight},\n" for clue, weight in table.items())
        text += f"{name} = {{\n{''.join(lines)}}}\n"
    path.write_text(text, encoding="utf-8")
