"""Findings and checks in the words of an auditor's note."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from calc.diagnosis.finding import Finding
from calc.diagnosis.joint_corrections import SWAP
from calc.diagnosis.web import Web
from calc.evidence.citing import (
    amount,
    capital,
    name,
    number,
    opening,
    place,
    within,
)
from calc.evidence.link import Link
from calc.evidence.relation import scale
from calc.evidence.working import Working
from calc.formulas.judge import Judged
from calc.formulas.notation import in_words, operand
from calc.formulas.ranges import Range
from calc.records.checks import Check, Step, Suspect
from calc.records.figures import Figure

_IF_SAME = "Only their wording says that the two are one fact."
_IF_MEANT = "The order may mean another working."
_MOST_WITNESSES, _MOST_SUSPECTS = 3, 5
_LONGEST_WORKING = 180
_TELLING = -1.5  # a relation with less evidence of its own is not worth citing
_WHOSE = {
    "claimed": "The figure is the petitioner's claim.",
    "actual": "The figure is from the licensee's accounts.",
    "earlier": "The figure is quoted from an earlier order.",
}


def _other_place(figure: Figure) -> str:
    gives = f"{place(figure) or 'another place'} gives {amount(figure)}"
    return f"{gives} in “{figure.label}”" if figure.mention else f"{gives} for {name(figure)}"


def worked(link: Link, corrected: dict[int, float] | None = None) -> str:
    """The formula with the numbers put in."""
    values = map((corrected or {}).get, link.at[1:])
    return spelt(link, list(map(number, link.relation.inputs, values)))


def spelt(link: Link, inputs: Sequence[str]) -> str:
    """The formula with these texts for its inputs."""
    return _template(link.working).format(*map(operand, inputs))


@lru_cache(maxsize=1024)
def _template(working: Working) -> str:
    return in_words(working.formula, lambda found: f"{{{found.year or 0}}}")


def shows(link: Link) -> str:
    """What a relation makes of its result."""
    relation = link.relation
    given = number(relation.result, link.printed.mid / scale(relation.result))
    if link.is_copy or (len(link.at) == 2 and link.working.weights == [1.0] and not relation.basis):
        return _other_place(relation.inputs[0])
    working = worked(link)
    sum_ = given if working == given or not relation.inputs else f"{working} = {given}"
    return (
        f"by {relation.basis} it is {sum_}"
        if relation.basis
        else f"the printed figures give {sum_}"
    )


def _finely(figure: Figure, value: float | None) -> str:
    """A chain's value, to two more decimals than the order prints, less their zeros."""
    finer = f"{value or 0.0:.{figure.decimals + 2}f}"
    decimals = figure.decimals + len(finer[-2:].rstrip("0"))
    return amount(replace(figure, decimals=decimals), value or 0.0)


def compared(item: Judged) -> str:
    """A chain's check that is no discrepancy."""
    check, figure = item.check, item.check.figure
    ours = _finely(figure, check.recomputed)
    if check.verdict == "unreadable":
        reads = f"“{figure.raw or '?'}”" if figure.value is None else amount(figure)
        expected = "" if check.recomputed is None else f" We expected {ours}."
        return f"The {item.node.name} reads {reads}, but {check.reason}.{expected}"
    if check.verdict == "unchecked":
        return f"{opening(figure, item)}. Not checked: {check.reason}."
    if check.verdict == "explained":
        return f"{opening(figure, item)}. {ours} follows from {check.convention}."
    rounding = "; the rounding of its inputs covers that" * (check.verdict == "rounding")
    convention = f" Worked with {check.convention}." if check.convention else ""
    return f"{opening(figure, item)}, and recomputes to {ours}{rounding}.{convention}"


def rebuilt(item: Judged, step: Step) -> list[str]:
    """A root that departs from its chain, pinned or not."""
    check, figure = item.check, item.check.figure
    sentences = [f"{opening(figure, item)}, but recomputes to {_finely(figure, check.recomputed)}."]
    if len(step.inputs) > 1 and len(step.formula + step.worked) <= _LONGEST_WORKING:
        sentences.append(f"The working is {step.formula}: {step.worked}.")
    if check.convention:
        sentences.append(f"Worked with {check.convention}.")
    right = Range(item.printing.value - item.miss)
    for other in item.node.printings:
        if other.figure.value is not None and right.meets(*other.ends) and place(other.figure):
            sentences.append(f"The order has {amount(other.figure)} for it {within(other.figure)}.")
            break
    if abs((check.from_printed or 0.0) - (check.recomputed or 0.0)) * 10**figure.decimals >= 2:
        given = _finely(figure, check.from_printed)
        sentences.append(f"The printed figures that it is made from give {given}.")
    sentences += _hypothesis(check.hypothesis)
    return sentences if check.pinned else [*sentences, _could_be(check.suspects)]


def _hypothesis(slip: str) -> list[str]:
    return [f"The printed value would follow from {slip}."] if slip else []


def pinned(web: Web, finding: Finding, right: float) -> list[str]:
    root, best = web.figures[finding.root], finding.best
    corrected = {at: value.mid / scale(web.figures[at]) for at, value in best.changes.items()}
    sentences = [f"{opening(root)}, but should be {amount(root, right)}."]
    for link in _witnesses(finding):
        result = link.relation.result
        if link.at[0] == finding.root:
            text = shows(link)
        elif link.is_copy or (len(link.at) == 2 and link.working.weights == [1.0]):
            text = _other_place(result)
        else:
            sum_ = f"{worked(link, corrected)} = {number(result, corrected.get(link.at[0]))}"
            where = "" if place(result) == place(root) else f" {within(result)}"
            text = f"only then does {name(result)}{where} follow: {sum_}"
        sentences.append(f"{capital(text)}.")
    if swapped := _swapped(web, finding):
        sentences.insert(1, swapped)
    else:
        sentences += _hypothesis(best.slip)
    return sentences


def _swapped(web: Web, finding: Finding) -> str:
    """Empty unless the finding is of two rows with their figures in each other's place."""
    rows = [web.figures[at].row for at in finding.best.roots]
    labels = [f"“{row.label}”" for row in sorted(set(filter(None, rows))) if row.label]
    if finding.best.slip != SWAP or len(labels) != 2:
        return ""
    what = "rows" if finding.same_slip else "figures of"
    return f"The {what} {labels[0]} and {labels[1]} are swapped."


def _witnesses(finding: Finding) -> list[Link]:
    """The root's own working, then the sums that use it, then other places: the best of each."""
    # One that holds as printed was broken only by another correction, and is no witness.
    direct = [link for link in finding.best.mends if finding.root in link.at and not link.held]
    direct.sort(key=lambda link: -link.relation.evidence)
    direct = direct[:1] + [link for link in direct[1:] if link.relation.evidence > _TELLING]
    own = [link for link in direct if link.at[0] == finding.root and not link.is_copy]
    users = [link for link in direct if link.at[0] != finding.root and not link.is_copy]
    copies = [link for link in direct if link.is_copy]
    return [*own[:1], *users[:1], *copies[:2], *users[1:]][:_MOST_WITNESSES]


def unpinned(finding: Finding, check: Check) -> list[str]:
    return [_mismatch(finding.link), _could_be(check.suspects), *_hypothesis(check.hypothesis)]


def question(web: Web, finding: Finding) -> str:
    """A mismatch that may be meant. It names no right value as a fact."""
    link, best = finding.link, finding.best
    sentences = [_mismatch(link)]
    if finding.root != link.at[0]:
        root = web.figures[finding.root]
        right = amount(root, best.roots[finding.root].mid / scale(root))
        sentences = [f"{opening(root)}, where other figures suggest {right}.", *sentences]
    return " ".join([*sentences, _IF_SAME if link.is_copy else _IF_MEANT])


def _mismatch(link: Link) -> str:
    result = link.relation.result
    gap = abs((result.value or 0.0) - link.printed.mid / scale(result))
    return f"{opening(result)}, but {shows(link)}: a difference of {amount(result, gap)}."


def _could_be(suspects: Sequence[Suspect]) -> str:
    named = [
        f"{number(each.figure)} ({name(each.figure)}) if it should be "
        f"{number(each.figure, each.would_be)}"
        for each in suspects[:_MOST_SUSPECTS]
    ]
    more = f"; or one of {len(suspects) - len(named)} more" if len(suspects) > len(named) else ""
    if len(named) == 1:
        return f"The evidence does not single out one figure. The likeliest is {named[0]}."
    return f"The document does not show which is wrong. It could be {'; or '.join(named)}{more}."


def follows(check: Check, root: Figure, item: Judged | None, root_item: Judged | None) -> str:
    """`item` and `root_item` are the figure and its root in a chain, where they are in one."""
    figure, called = check.figure, f"the {root_item.node.name}" if root_item else name(root)
    right = _finely(figure, check.recomputed) if item else amount(figure, check.recomputed)
    cause = f"{called}, {number(root)} {within(root)}"
    return f"{opening(figure, item)}, but works out to {right}. It goes back to {cause}."


def consequences(root: Figure, followers: Sequence[Figure], noted: Figure | None) -> list[str]:
    """How every finding ends. `noted` is where the order itself speaks of the slip."""
    sentences = []
    if followers:
        places = list(dict.fromkeys(place(each) for each in followers))
        count = "one more figure" if len(followers) == 1 else f"{len(followers)} more figures"
        where = f", in {_listed(places[:3])}" if any(places) else ""
        sentences.append(f"It also shows in {count}{where}.")
    if whose := _WHOSE.get(root.stage or "claimed" * (root.party == "petitioner")):
        sentences.append(whose)
    if noted:
        sentences.append(f"The order itself notes this {within(noted)}.")
    return sentences


def effect_on_tariff(impact: float) -> str:
    effect = f"{impact:+.4f} Rs/kWh" if round(impact, 4) else "none"
    return f"Effect on the tariff: {effect}."


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))
