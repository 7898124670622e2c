"""What a slip does to the amounts that an order finally approves."""

from collections import defaultdict
from collections.abc import Sequence

from calc import units
from calc.checks import Check
from calc.diagnosis.corrections import Correction, Corrections
from calc.diagnosis.diagnose import Finding
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.grouping import difference
from calc.diagnosis.web import Link, Value, Web
from calc.figures import Figure
from calc.relations.relation import scale

# In the vocabulary's spelling: the revenue gap, the revenue requirement, the fixed charges.
_FINAL = ("gap", "arr", "afc")


def effect_rupees(web: Web, finding: Finding) -> float | None:
    """As printed, less what is right. None where it is unknown, or depends on the suspect."""
    parts = [_of_finding(web, each) for each in (finding, *finding.same_slip)]
    if None in parts:
        return next((float(round(part)) for part in parts if part), None)
    return sum({round(part or 0.0) for part in parts}) + 0.0


def price_chains(web: Web, checks: Sequence[Check]) -> None:
    """Gives each root of a rebuilt chain its effect. All its wrong figures are mended together."""
    wrong: dict[str, dict[int, Value]] = defaultdict(dict)
    for check in checks:
        at = web.place.get(check.figure.id)
        if check.verdict == "discrepancy" and at is not None and check.recomputed is not None:
            right = Value(check.recomputed * scale(check.figure), web.values[at].half)
            wrong[check.caused_by or check.figure.id][at] = right
    corrections = Corrections(web, Elsewhere(()))
    for check in checks:
        if check.is_root and not check.figure.case and (roots := wrong.get(check.figure.id)):
            effect = _of_correction(web, corrections.given(roots))
            check.effect_rupees = effect and float(round(effect))


def _of_finding(web: Web, finding: Finding) -> float | None:
    candidates = finding.candidates[:1] if finding.pinned else finding.candidates
    effects = [_of_correction(web, correction) for correction, _ in candidates]
    if finding.pinned or len(set(effects)) == 1:
        return effects[0]
    # What is paid differs by this much from what the order's own figures give for it.
    worth = finding.link.relation.worth
    return None if worth is None else difference(web, finding) * worth


def _of_correction(web: Web, correction: Correction) -> float | None:
    def moved(at: int) -> float:
        return (correction.before[at] - correction.changes[at].mid) / scale(web.figures[at])

    def rupees(at: int, link: Link) -> float:
        """A slip may reach a total by several of its parts, the last within its rounding."""
        size, worth = scale(web.figures[at]), link.relation.worth or 0.0
        if sum(each in correction.changes for each in link.at[1:]) < 2:
            return moved(at) * worth
        before = {each: Value(mid, 0.0) for each, mid in correction.before.items()}
        return (
            (web.result(link, before).mid - web.result(link, correction.changes).mid) / size * worth
        )

    # A figure of an earlier order changes nothing now, unless it is worked into today's.
    is_old = web.figures[correction.root].stage == "earlier"
    if is_old and not any(web.figures[at].stage == "allowed" for at in correction.changes):
        return 0.0
    paid = {
        at: link
        for at in correction.changes
        for link in web.uses[at]
        if link.at[0] == at
        and link.relation.worth is not None
        and web.figures[at].stage != "earlier"
    }
    if paid:
        return sum(rupees(at, paid[at]) for at in _last(correction, list(paid)))
    figures = {at: web.figures[at] for at in correction.changes}
    if all(
        figure.party == "petitioner" or figure.stage == "earlier" for figure in figures.values()
    ):
        return 0.0
    if _goes_no_further(web, correction):
        return 0.0
    final = [at for at, figure in figures.items() if _is_final(figure)]
    final = final or [at for at in correction.carried_from if _is_approved_total(figures[at])]
    if not final:
        return None
    at = max(final, key=lambda at: (figures[at].page or 0, at))
    return units.in_rupees(moved(at), figures[at].unit)


def _last(correction: Correction, places: list[int]) -> list[int]:
    """Without those from which the slip reached another, so that no rupee counts twice."""
    upstream = set()
    for at in places:
        while at in correction.carried_from and correction.carried_from[at] not in upstream:
            at = correction.carried_from[at]
            upstream.add(at)
    return [at for at in places if at not in upstream]


def _goes_no_further(web: Web, correction: Correction) -> bool:
    """Whether the order goes on with the right value, and works nothing from the wrong one."""
    bypassed = {
        at
        for link in correction.mends
        if link.at[0] not in correction.changes
        for at in link.at[1:]
    }
    sources = set(correction.carried_from.values())
    # What is worked from the slip must itself be set aside by a later sum.
    ends = [at for at in correction.carried_from if at not in sources and at not in bypassed]
    is_worked_with = any(
        link.at[0] == at and not link.is_copy and link.held for at in ends for link in web.uses[at]
    ) or any(_is_final(web.figures[at]) for at in ends)
    return not is_worked_with and (bool(bypassed) or any(link.is_copy for link in correction.mends))


def _is_final(figure: Figure) -> bool:
    words = figure.row.words if figure.row else figure.mention.before if figure.mention else ()
    is_approved = figure.party == "commission" and figure.stage in ("allowed", "")
    return (
        is_approved and units.dimension(figure.unit) == "money" and any(w in words for w in _FINAL)
    )


def _is_approved_total(figure: Figure) -> bool:
    """Such as a business's net cost, where the order leads on to no gap."""
    is_total = figure.row is not None and "total" in figure.row.roles
    return is_total and figure.stage == "allowed" and units.dimension(figure.unit) == "money"
