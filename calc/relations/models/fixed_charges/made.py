"""A relation for a printed formula."""

from collections import Counter
from collections.abc import Hashable

from calc.evidence.relation import Relation, Source
from calc.models.fixed_charges.printed import Printed
from calc.records import units

# The odds, as a natural logarithm, that CERC meant its regulation's formula for a row of that name.
REGULATION = 8.0
# A row that we know by its other years, or a balance that an order may adjust unseen.
INFERRED = 6.0
# The order's own words give the formula.
STATED = 10.0
_EACH_OTHER_YEAR, _MOST_OTHER_YEARS = 1.0, 4


def relation(
    printed: Printed,
    basis: str,
    family: Hashable,
    rebuilt: float | None = None,
    source: Source = "model",
    evidence: float = REGULATION,
) -> Relation:
    """The relation of a printed line to its formula. `rebuilt` is in Rs lakh, or a fraction."""
    result = printed.result
    return Relation(
        source,
        result,
        printed.formula,
        printed.inputs,
        evidence,
        basis,
        family,
        leeway=printed.leeway if len(printed.inputs) else 0.0,
        rebuilt=None if rebuilt is None else rebuilt / units.scale(result.unit),
    )


def borne_out(relations: list[Relation]) -> list[Relation]:
    """The relations, each with more evidence for the other years that follow its formula."""
    holds = [Printed(r.result, r.formula, list(r.inputs)).fits for r in relations]
    holding = Counter(r.family for r, fits in zip(relations, holds, strict=True) if fits)
    for each, fits in zip(relations, holds, strict=True):
        if each.family is not None:
            others = min(holding[each.family] - fits, _MOST_OTHER_YEARS)
            each.evidence = min(each.evidence + _EACH_OTHER_YEAR * others, STATED)
    return relations
