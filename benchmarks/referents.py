"""Fits the weights by which a sentence's amount is matched to another place in its order.

    python -m benchmarks.referents FOLDER_OR_PDF...

Nobody labels anything: where two places print the same value, they are taken to mean the same
unless chance accounts for it, and the weights learn to foretell that from the words.
They belong in calc/relations/prose/mentions/weights.py.
"""

import math
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy
from scipy.optimize import minimize

from benchmarks.real import orders_in, read
from calc.records.figures import Figure, Reading
from calc.relations.prose.mentions.bags import Floats
from calc.relations.prose.mentions.clues import FITTED_WITHIN, Referents
from calc.relations.prose.mentions.described import described
from calc.relations.prose.mentions.index import Index
from calc.scoring.evidence import surprise

_TELLING = 2.5  # the surprise of an equal value: two digits
_SHRINKING = 1.0


class Example(NamedTuple):
    """One mention, and the places that it might repeat."""

    clues: dict[str, numpy.ndarray]
    is_equal: numpy.ndarray
    chance: float  # that an amount which repeats nothing has just this value


def examples(reading: Reading) -> Iterator[Example]:
    if not any(figure.mention and figure.value for figure in reading.figures):
        return
    index = Index(described(reading.figures))
    referents, everything = Referents(index), numpy.arange(len(index.figures))
    for mention in index.mentions:
        figure, size = index.figures[mention], index.sizes[mention]
        sizes = index.sizes * index.factors[index.units[mention], index.units]
        is_near = (size / FITTED_WITHIN < sizes) & (sizes < size * FITTED_WITHIN)
        places = everything[is_near & index.comparable(mention, everything)]
        if len(places) and _surprise(figure) > _TELLING:
            clues = referents.clues(numpy.full(len(places), mention), places)
            # A long number that is one last digit out has been rounded another way.
            reach = 10.0**-figure.decimals * (1.01 if _surprise(figure) > 6 else 0.51)
            yield Example(
                {name: clue.astype(numpy.float32) for name, clue in clues},
                numpy.abs(sizes[places] - size) < reach,
                math.exp(-_surprise(figure)) / (2 * math.log(FITTED_WITHIN)),
            )


def _surprise(figure: Figure) -> float:
    return surprise(figure.value or 0.0, 10.0**-figure.decimals)


def fitted(found: Iterable[Example]) -> dict[str, float]:
    """A conditional logit, whose other choice is "printed nowhere else"."""
    tables, equal, chances = zip(*found, strict=True)
    names = list(tables[0])
    clues = numpy.column_stack([numpy.concatenate([t[name] for t in tables]) for name in names])
    labels = numpy.concatenate(equal)
    owner = numpy.repeat(numpy.arange(len(equal)), [len(each) for each in equal])
    shrinking = _SHRINKING * (numpy.array(names) != "always")

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds = numpy.exp((clues @ weights.astype(numpy.float32)).astype(float))
        every = numpy.bincount(owner, odds) + 1
        right = numpy.bincount(owner, odds * labels) + chances
        slope = (odds / every[owner] - odds * labels / right[owner]).astype(numpy.float32) @ clues
        size = shrinking @ weights**2
        return numpy.log(every / right).sum() + size, slope + 2 * shrinking * weights

    best = minimize(loss, numpy.zeros(len(names)), jac=True, method="L-BFGS-B", tol=1e-6)
    print(f"{len(equal)} mentions; loss for each: {best.fun / len(equal):.3f}", file=sys.stderr)
    return {name: round(float(w), 1) + 0.0 for name, w in zip(names, best.x, strict=True)}


if __name__ == "__main__":
    paths = orders_in([Path(name) for name in sys.argv[1:]])
    readings = (read(path.read_bytes(), path.name) for path in paths)
    for clue, weight in fitted(e for reading in readings for e in examples(reading)).items():
        print(f'    "{clue}": {weight},')
