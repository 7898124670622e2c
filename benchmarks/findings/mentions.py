"""Examples of which place a sentence's amount repeats.

Nobody labels these. Where two places print the same value, they are taken to mean the same unless
chance accounts for it, and the weights learn to foretell that from the words.
"""

import math
from collections.abc import Iterator

import numpy

from benchmarks.findings.fit import Choice
from calc.records.figures import Reading
from calc.relations.prose.mentions.clues import FITTED_WITHIN, Referents
from calc.relations.prose.mentions.described import described
from calc.relations.prose.mentions.index import Index
from calc.scoring.evidence import surprise

_TWO_DIGITS, _LONG = 2.5, 6.0  # the surprise of an equal value


def mentions(reading: Reading) -> Iterator[Choice]:
    """Each mention, with the places near it in value that it might repeat."""
    if not any(figure.mention and figure.value for figure in reading.figures):
        return
    index = Index(described(reading.figures))
    referents, everything = Referents(index), numpy.arange(len(index.figures))
    for mention in index.mentions:
        size, last = index.sizes[mention], 10.0 ** -index.figures[mention].decimals
        sizes = index.sizes * index.factors[index.units[mention], index.units]
        is_near = (size / FITTED_WITHIN < sizes) & (sizes < size * FITTED_WITHIN)
        places = everything[is_near & index.comparable(mention, everything)]
        if len(places) and (length := surprise(size, last)) > _TWO_DIGITS:
            clues = referents.clues(numpy.full(len(places), mention), places)
            # A long number that is one last digit out has been rounded another way.
            is_equal = numpy.abs(sizes[places] - size) < last * (1.01 if length > _LONG else 0.51)
            yield Choice(
                {name: clue.astype(numpy.float32) for name, clue in clues},
                is_equal,
                # An amount that repeats nothing has just this value by chance.
                math.exp(-length) / (2 * math.log(FITTED_WITHIN)),
            )
