"""The slips that are seen to reach nothing. One whose way is merely lost is not among them."""

from collections.abc import Mapping

from calc.diagnosis.pricing.effect import Slip, no_effect
from calc.evidence.link import Link
from calc.evidence.relation import scale
from calc.evidence.working import BLUR, half_digit, value_of
from calc.models.distribution.ties import Ties
from calc.records.checks import Effect
from calc.records.figures import Figure


def quoted_only(slip: Slip, figures: Mapping[str, Figure]) -> Effect | None:
    """A claim or an earlier order's figure, unless the commission's own figures share its slip."""
    reached = [figures[name] for name in slip.values if name in figures]
    if all(_is_claim(figure) or figure.stage == "earlier" for figure in reached):
        return no_effect()
    return None


def dead_end(
    slip: Slip, figures: Mapping[str, Figure], ties: Ties, sets_wheeling: bool
) -> Effect | None:
    """A nil effect, if the slip leads nowhere. With `sets_wheeling`, the wires may matter."""
    reached = _reached(slip, figures, ties)
    is_memo = all(figure.table_role == "memo" for figure in reached)
    if is_memo and not (sets_wheeling and _may_be_of_the_wires(slip.figure)):
        return no_effect("the figure only divides up a requirement that is already fixed")
    mended = [
        link for name in slip.values for link in ties.broken.get(name, ()) if _mends(slip, link)
    ]
    # A result that is right has been worked from the right value, whatever is printed above it.
    bypassed = {
        figure.id
        for link in mended
        if link.is_copy or link.relation.result.id not in slip.values
        for figure in link.relation.figures
    }
    ends = [f for f in reached if not any(link.held for link in ties.uses.get(f.id, ()))]
    is_worked = any(link.held for f in reached for link in ties.uses.get(f.id, ()))
    if bypassed and (all(figure.id in bypassed for figure in ends) or not is_worked):
        return no_effect("the order has the right value elsewhere, and works nothing from this one")
    return None


def _may_be_of_the_wires(figure: Figure) -> bool:
    return not figure.column or {"supply", "retail"}.isdisjoint(figure.column.words)


def _position(figure: Figure) -> tuple[int, int]:
    return figure.page or 0, figure.line or 0


def _is_claim(figure: Figure) -> bool:
    return figure.stage == "claimed" or (figure.party == "petitioner" and figure.stage != "allowed")


def _reached(slip: Slip, figures: Mapping[str, Figure], ties: Ties) -> list[Figure]:
    """The slip, and all that repeats it or is worked from it."""
    found = {name: figures[name] for name in slip.values if name in figures}
    waiting = list(found.values())
    # What is printed before an allocation is its source, and cannot be worked from it.
    first = _position(slip.figure) if slip.figure.table_role == "memo" else (0, 0)
    while waiting:
        figure = waiting.pop()
        results = [link.relation.result for link in ties.uses.get(figure.id, ()) if link.held]
        copies = ties.copies(figure) if figure.value else []
        # A share that is wrongly printed in full equals its whole, which is right all the same.
        wholes = {f.id for link in ties.workings.get(figure.id, ()) for f in link.relation.inputs}
        is_whole = figure is slip.figure and any(copy.id in wholes for copy in copies)
        for each in (*results, *(() if is_whole else copies)):
            if each.id not in found and each.id not in wholes and _position(each) >= first:
                found[each.id] = each
                waiting.append(each)
    return list(found.values())


def _mends(slip: Slip, link: Link) -> bool:
    right, figures = slip.values, link.relation.figures
    result, *inputs = (right[f.id] * scale(f) if f.id in right else value_of(f) for f in figures)
    value, radius = link.working(inputs, [half_digit(figure) for figure in figures[1:]])
    reach = max(radius + link.relation.leeway, link.printed.half) + half_digit(figures[0])
    return abs(value - result) <= reach * BLUR
