"""Ways to take back an accusation, and the signs that call for it."""

from collections.abc import Iterable

from calc.checks import Verdict
from calc.engine.judge import Judged

LOOSE = "its wording leaves us unsure what it stands for"
FAR_OFF = "it is so far from our figure that we have likely misread what it, or an input, is"
_NEAR = 0.02


def is_near_miss(item: Judged, share: float = _NEAR) -> bool:
    check = item.check
    gap = abs((check.figure.value or 0.0) - (check.from_printed or 0.0))
    return gap <= 1.5 * 10.0**-check.figure.decimals + share * abs(check.from_printed or 0.0)


def is_wild(item: Judged) -> bool:
    """People's errors are mostly small; those of a misread label are of any size."""
    figure, ours = item.check.figure, item.check.recomputed or 1e-12
    by_a_digit = abs((figure.value or 0.0) - ours) <= 1.5 * 10.0**-figure.decimals
    return not by_a_digit and not 0.7 < (figure.value or 0.0) / ours < 1.45


def is_followed(root: Judged, items: Iterable[Judged]) -> bool:
    """Later figures that use a wrong value show that it is what we take it for."""
    return any(root.check.figure.id in item.causes and item.node is not root.node for item in items)


def doubt(items: Iterable[Judged], reason: str) -> bool:
    """Lets the printed values stand in. Says whether the sheet must be judged again."""
    fresh = [item.node for item in items if not item.node.guess]
    for node in fresh:
        node.guess = reason
    return bool(fresh)


def spare(root: Judged, reason: str, items: list[Judged], verdict: Verdict = "unchecked") -> None:
    """Takes back a root that nothing follows from, with the repeats of it."""
    for item in [root, *(item for item in items if item.causes == {root.check.figure.id})]:
        item.check.verdict, item.check.is_root, item.check.reason = verdict, False, reason
        item.causes = frozenset()


def put_under(root: Judged, item: Judged, items: list[Judged]) -> None:
    """Makes a root, with all that follows from it, a consequence of another."""
    old, new = item.check.figure.id, root.check.figure.id
    item.check.is_root, item.causes = False, frozenset({old})
    for other in items:
        if old in other.causes:
            other.causes = other.causes - {old} | {new}
