"""A slip that shows in several places is one finding."""

from calc.diagnosis.finding import Finding
from calc.diagnosis.joint_corrections import SWAP
from calc.diagnosis.web import Web
from calc.evidence.relation import scale
from calc.evidence.sameness import is_one_table
from calc.records.figures import Figure


def grouped(web: Web, findings: list[Finding]) -> list[Finding]:
    heads: list[Finding] = []
    for finding in sorted(findings, key=lambda each: (not each.pinned, _position(web, each))):
        head = next(
            (h for h in heads if any(_is_same(web, finding, e) for e in (h, *h.same_slip))), None
        )
        (head.same_slip if head else heads).append(finding)
    return heads


def _position(web: Web, finding: Finding) -> tuple[int, ...]:
    figure = web.figures[finding.root]
    return figure.page or 0, figure.line or 0, figure.row.at if figure.row else 0


def difference(web: Web, finding: Finding) -> float:
    """The root as printed, less what it should be, in its own unit."""
    figure = web.figures[finding.root]
    return (figure.value or 0.0) - finding.right.mid / scale(figure)


def _is_same(web: Web, first: Finding, second: Finding) -> bool:
    ours, theirs = web.figures[first.root], web.figures[second.root]
    if first.root == second.root:
        return True
    if _methods(first) & _methods(second):
        return True
    if all(any(link.relation.chain for link in each.best.mends) for each in (first, second)):
        # A chain knows what follows from what. What is left is one wrong value in several places.
        gaps = abs(difference(web, first) - difference(web, second))
        return _fact(ours) == _fact(theirs) and gaps < 0.5 * 10.0**-ours.decimals
    if first.best.slip == second.best.slip == SWAP and _rows(web, first) == _rows(web, second):
        return bool(ours.row)
    slack = 3 * 10.0 ** -min(ours.decimals, theirs.decimals)
    size = abs(difference(web, first))
    if abs(size - abs(difference(web, second))) <= min(slack, 0.1 * size):
        shared = _values(web, first) & _values(web, second)
        if shared or is_one_table(ours, theirs):
            return True
    # A run of wrong cells in one row or column. Slips of the hand are each their own.
    family = first.link.relation.family
    if family is None or family != second.link.relation.family:
        return False
    if first.pinned and second.pinned and (first.best.slip or second.best.slip):
        return (ours.value, first.best.slip) == (theirs.value, second.best.slip)
    is_result = first.root == first.link.at[0] and second.root == second.link.at[0]
    return is_result or ours.row == theirs.row or ours.column == theirs.column


def _methods(finding: Finding) -> set[object]:
    """The wrong workings that account for a finding, each with the row that it runs along."""
    relations = (link.relation for link in (finding.link, *finding.best.mends))
    return {(r.family, r.wrong_method) for r in relations if r.family and r.wrong_method}


def _rows(web: Web, finding: Finding) -> set[object]:
    return {web.figures[at].row for at in finding.best.roots}


def _fact(figure: Figure) -> tuple[object, ...]:
    return figure.quantity, figure.year, figure.period, figure.party, figure.value


def _values(web: Web, finding: Finding) -> set[float]:
    places = {at for link in finding.best.mends for at in link.at}
    return {abs(value) for at in places if (value := web.figures[at].value)}
