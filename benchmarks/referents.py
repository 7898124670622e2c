"""Fits the weights by which a sentence's amount is matched to another place in its order.

    python -m benchmarks.referents FOLDER_OR_PDF...

Nobody labels anything: where two places print the same distinctive value, they are taken to mean
the same, and the weights learn to foretell that from the words.
They belong in calc/relations/referents.py.
"""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy
from numpy.typing import NDArray
from scipy.optimize import minimize

from benchmarks.real import orders_in, read
from calc.figures import Reading
from calc.relations.mentions import Index, is_comparable
from calc.relations.referents import WEIGHTS, Clues

_Array = NDArray[numpy.float64]
_DISTINCTIVE = 5.5  # the surprise of an equal value: three digits
_MOST_MENTIONS = 300  # of one order, so that the longest do not decide alone
_MOST_OTHERS, _NEARBY = 300, 100
_SHRINKING = 0.05


def examples(reading: Reading) -> Iterator[tuple[_Array, _Array, _Array]]:
    """For each mention: other places' clues, which print its value, and their weights."""
    index = Index(reading.figures)
    telling = [each for each in index.mentions if len(each.figure.raw.strip("0.")) > 3]
    for mention in telling[:: len(telling) // _MOST_MENTIONS + 1]:
        neighbours = index.neighbours(mention)
        equal = {other.figure.id for other, fit in index.equal(mention) if fit >= _DISTINCTIVE}
        others = [o for o in index.referents.described if is_comparable(mention.figure, o.figure)]
        # Far places are sampled, and each stands for those left out.
        step = len(others) // _MOST_OTHERS + 1
        whole = [o.figure.id in equal or abs(o.number - mention.number) < _NEARBY for o in others]
        sizes = [1 if is_whole else step * (n % step == 0) for n, is_whole in enumerate(whole)]
        others = [other for other, size in zip(others, sizes, strict=True) if size]
        labels = numpy.array([other.figure.id in equal for other in others], float)
        if others:
            clues = [index.referents.clues(mention, other, neighbours) for other in others]
            yield numpy.array(clues, float), labels, numpy.array([s for s in sizes if s], float)


def fitted(readings: Iterable[Reading]) -> Clues:
    found = [each for reading in readings for each in examples(reading)]
    clues, labels, sizes = (numpy.concatenate(part) for part in zip(*found, strict=True))
    owner = numpy.repeat(numpy.arange(len(found)), [len(each) for _, each, _ in found])
    nowhere = numpy.bincount(owner, labels) == 0

    def loss(weights: _Array) -> tuple[float, _Array]:
        odds = sizes * numpy.exp(clues @ weights)
        every, right = (
            numpy.bincount(owner, odds) + 1,
            numpy.bincount(owner, odds * labels) + nowhere,
        )
        slope = (odds / every[owner] - odds * labels / right[owner]) @ clues
        size = _SHRINKING * weights @ weights
        return numpy.log(every / right).sum() + size, slope + 2 * _SHRINKING * weights

    best = minimize(loss, numpy.array(WEIGHTS, float), jac=True, method="L-BFGS-B")
    print(f"{len(found)} mentions, of which {nowhere.sum()} are printed nowhere else")
    print(f"Loss for each: {best.fun / len(found):.3f}")
    return Clues(*(round(float(weight), 1) for weight in best.x))


if __name__ == "__main__":
    paths = orders_in([Path(name) for name in sys.argv[1:]])
    print(fitted(read(path.read_bytes(), path.name) for path in paths))
