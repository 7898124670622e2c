"""Follows a correction through the relations that hold, as the author may have carried the slip."""

from collections import deque

from calc.diagnosis.correction import Correction
from calc.diagnosis.slips import IS_NAMED
from calc.diagnosis.web import Web
from calc.evidence.link import Link, Value
from calc.scoring.evidence import ADMITTED, MOST_EVIDENCE

IS_CARRIED, IS_WORKED_WITH = "the order goes on with it", "it is a misprint, yet is worked with"
IS_WIDESPREAD = "one more place prints it"
_FIRM = 2.0  # the evidence from which a relation can have carried a slip
_MOST_CARRIED = 200
_SHORT_SUM = 4  # figures


def given(web: Web, roots: dict[int, Value]) -> Correction:
    """Follows corrections that are known already, all at once."""
    correction = carried(web, Correction(roots, [], 0.0))
    correction.mends += [link for at in roots for link in web.uses[at] if not link.holds]
    return correction


def carried(web: Web, correction: Correction) -> Correction:
    """Fills in all that it changes, and charges it for the relations that it breaks."""
    if correction.changes:
        return correction
    touched, is_worked_with = _follow(web, correction)
    changes, sources = correction.changes, correction.carried_from
    correction.before = {at: web.values[at].mid for at in changes}
    broken = [link for link in touched if not web.holds(link, changes)]
    if len(correction.roots) > 1:  # A figure in another's place equals what that one repeats.
        own = {at for link in correction.mends for at in link.at}
        broken = [link for link in broken if not (link.is_copy and own.issuperset(link.at))]
    # The copies of one figure are one witness.
    correction.evidence -= max((_strength(e, correction) for e in broken if e.is_copy), default=0)
    correction.evidence -= sum(_strength(e, correction) for e in broken if not e.is_copy)
    if sources and not correction.is_wrong_working:
        value = web.figures[correction.root].value
        copies = (figure for at in changes if (figure := web.figures[at]).value == value)
        places = {each.row.table if each.row else each.id for each in copies}
        is_result = any(e.at[0] == correction.root and not e.is_copy for e in correction.mends)
        is_misprint = IS_NAMED in correction.clues or not is_result
        correction.clues += [IS_CARRIED] + [IS_WORKED_WITH] * (is_worked_with and is_misprint)
        # Had the slip been copied to several places, why would one other have the right value?
        if all(link.is_copy for link in correction.mends):
            correction.clues += [IS_WIDESPREAD] * (len(places) - 1)
    _mend_further(web, correction)
    return correction


def _follow(web: Web, correction: Correction) -> tuple[list[Link], bool]:
    """Gives the relations that the changes touch, and whether any but a copy carries them."""
    changes = correction.changes = dict(correction.roots)
    queue, touched, is_worked_with, steps = deque(changes), dict[Link, None](), False, 0
    # To carry it on to the sum that shows it would undo the correction.
    fixed = {*changes, *(link.at[0] for link in correction.mends if len(link.at) > _SHORT_SUM)}
    while queue and steps < _MOST_CARRIED:
        source = queue.popleft()
        for link in (e for e in web.uses[source] if e.holds and not e.relation.may_be_meant):
            touched[link] = None
            target = link.at[-1] if link.is_copy and link.at[0] == source else link.at[0]
            if target in fixed or target in (source, correction.carried_from.get(source)):
                continue
            if _strength(link, correction) < _FIRM or web.holds(link, changes):
                continue
            if link.is_copy and _is_made(web, target, changes):
                continue
            if value := web.solve(link, target, changes):
                correction.carried_from.setdefault(target, source)
                changes[target] = Value(value.mid, max(value.half, web.values[target].half))
                queue.append(target)
                is_worked_with, steps = is_worked_with or not link.is_copy, steps + 1
    return list(touched), is_worked_with


def _strength(link: Link, correction: Correction) -> float:
    """Equality says little of a rate, or of a wrong working's number: it may be right there."""
    is_common = correction.is_wrong_working or link.relation.result.is_rate
    if len(link.at) == 2 and is_common and correction.root in link.at:
        return max(0.0, link.relation.evidence)
    return link.strength


def _is_made(web: Web, at: int, changes: dict[int, Value]) -> bool:
    """Whether a figure follows from others that the slip has not reached."""
    own = (link for link in web.uses[at] if link.at[0] == at and link.holds and not link.is_copy)
    return any(link.strength > _FIRM and changes.keys().isdisjoint(link.at) for link in own)


def _mend_further(web: Web, correction: Correction) -> None:
    """What the slip was carried to may be used, in turn, at its right value."""
    families = {link.relation.family for link in correction.mends}
    for link in (link for at in correction.carried_from for link in web.uses[at]):
        if link.holds or link.spent or link.is_copy or link.is_close or link in correction.mends:
            continue
        # A result that the slip was carried into may mend its other sum as a matter of course.
        is_copy = link.relation.result.value == web.figures[correction.root].value
        if link.at[0] in correction.changes and not is_copy:
            continue
        # Among all that a slip reaches, some weak relation mends by chance.
        if link.relation.evidence > _FIRM and web.holds(link, correction.changes):
            correction.mends.append(link)
            if link.relation.family not in families:  # or it is the same sum again
                correction.evidence += min(link.relation.evidence + ADMITTED, MOST_EVIDENCE)
            families.add(link.relation.family)
