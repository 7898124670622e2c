"""Whether two printed numbers are one value."""

from collections.abc import Hashable
from functools import lru_cache
from itertools import product

from calc.evidence.relation import Relation, scale, slot
from calc.evidence.working import BLUR
from calc.facts.fact import CATEGORY, HEAD, LICENSEE
from calc.formulas.expr import Expr
from calc.records import units
from calc.records.figures import Figure
from calc.records.record import CACHE_SIZE
from calc.scoring.evidence import TELLING, surprise


def leading_digits(figure: Figure) -> str:
    """A key for indexing values, which is much the same in any unit and to any precision."""
    return f"{abs(figure.value or 0):.3e}".partition("e")[0]


@lru_cache(CACHE_SIZE)
def conversion(unit: str, into: str) -> float | None:
    """The factor between two units: None for different measures, and 1 if either is unknown."""
    if unit == into or not units.dimension(unit) or not units.dimension(into):
        return 1.0
    if units.dimension(unit) != units.dimension(into):
        return None
    return _tidy(units.scale(unit) / units.scale(into))


def _tidy(factor: float) -> float:
    return float(f"{factor:.12g}")


def may_go_together(first: Figure, second: Figure) -> bool:
    """Whether nothing says that they are of different years, stages or licensees."""
    ours, theirs = ((f.period, f.stage, f.entity, f.terms.get(LICENSEE)) for f in (first, second))
    return all(a == b or not a or not b for a, b in zip(ours, theirs, strict=True))


def agreement(first: Figure, second: Figure) -> float | None:
    """The surprise that two figures are equal; None if they are not.

    Signs are ignored: a surplus is a negative gap in one place and a positive one in the next.
    """
    one, other = first.value, second.value
    factor = 1.0 if first.unit == second.unit else conversion(second.unit, first.unit)
    if factor is None or one is None or other is None:
        return None
    if one == other and first.decimals == second.decimals:
        return surprise(one, 10.0**-first.decimals) if factor == 1 else None
    # Two roundings of one number differ by half the coarser digit at most, or by one last digit.
    fine, coarse = 10.0**-first.decimals, 10.0**-second.decimals * factor
    if fine > coarse:
        fine, coarse = coarse, fine
    if first.mention or second.mention:
        coarse = max(coarse, _is_padded(first), _is_padded(second) * factor)
    if abs(abs(one) - abs(other) * factor) > (coarse + fine) / 2 * BLUR:
        return None
    return surprise(one, coarse if abs(one) == abs(other) else 3 * coarse)


def coordinates(first: Figure, second: Figure) -> dict[str, float]:
    """Clues to whether two figures are one fact. A coordinate that either lacks says nothing."""
    ours, theirs = first.terms, second.terms
    return {
        "another head": _differ(ours.get(HEAD, ""), theirs.get(HEAD, "")),
        "another period": _differ(first.period, second.period),
        "another asset or licensee": _differ(first.entity, second.entity)
        or _differ(ours.get(LICENSEE, ""), theirs.get(LICENSEE, "")),
        "another part of the business": _is_a_part(first, second) or _is_a_part(second, first),
        "another stage": _differ(first.stage, second.stage),
        "the same stage": first.stage == second.stage != "",
    }


def is_by_digits(copy: Relation) -> bool:
    """Whether two equal figures may be equal by chance, so that neither verifies the other.

    Tariffs and per cents have few digits and lie close together, so their words must agree too.
    """
    first, second = copy.figures
    if (agreement(first, second) or 0.0) > TELLING:
        return False
    is_unequal = (first.decimals, first.unit) == (second.decimals, second.unit) and (
        abs(first.value or 0.0) != abs(second.value or 0.0)
    )
    return bool(
        copy.evidence < 0
        or is_one_table(first, second)
        or is_unequal
        or are_two_facts(first, second)
    )


def is_one_table(first: Figure, second: Figure) -> bool:
    return bool(first.row and second.row and first.row.table == second.row.table)


def is_adjusted_from(first: Figure, second: Figure) -> bool:
    """Whether one's label is the other's with a word such as "adjusted" or "excluding" added."""
    for ours, theirs in product((first.row, first.column), (second.row, second.column)):
        if ours and theirs and ("adjusted" in ours.roles) != ("adjusted" in theirs.roles):
            adjusted, plain = (ours, theirs) if "adjusted" in ours.roles else (theirs, ours)
            if plain.words and set(plain.words) < set(adjusted.words):
                return True
    return False


def _is_a_part(figure: Figure, other: Figure) -> bool:
    """Whether a figure is one business's share, and the other's words do not name that business."""
    if figure.table_role != "memo":
        return False
    if not (business := figure.terms.get(CATEGORY, "").split()):
        return other.row is not None and other.table_role != "memo"
    words = f"{other.caption} {other.mention.sentence if other.mention else other.label}"
    return business[0].casefold() not in words.casefold()


def are_two_facts(first: Figure, second: Figure) -> bool:
    """Whether their coordinates rule out that two figures state one fact."""
    return any(size for name, size in coordinates(first, second).items() if "another" in name)


def _differ(first: str, second: str) -> bool:
    return bool(first and second) and first != second


def _is_padded(figure: Figure) -> bool:
    """A sentence may write a rounded amount with two zeros: "Rs 3499.00 crore"."""
    value = figure.value or 0.0
    return bool(figure.mention) and value >= 100 and value % 1 == 0 and figure.decimals > 0


def repeat(later: Figure, earlier: Figure, evidence: float, family: Hashable = None) -> Relation:
    factor, leeway = 1.0, 0.0
    if later.unit != earlier.unit:
        factor = (conversion(earlier.unit, later.unit) or 1.0) * scale(later) / scale(earlier)
    if later.mention or earlier.mention:
        leeway = max(_is_padded(later), _is_padded(earlier) * factor) / 2
    formula = _times(-factor if (later.value or 0) * (earlier.value or 0) < 0 else factor)
    rule = "amount in a sentence" if later.mention else "cell printed twice"
    return Relation("repeated", later, formula, [earlier], evidence, "", family, leeway, rule=rule)


@lru_cache(CACHE_SIZE)
def _times(factor: float) -> Expr:
    return slot(0) if factor == 1 else slot(0) * _tidy(factor)
