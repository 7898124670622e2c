"""Findings, questions and other verdicts in the words of an auditor's note."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.diagnosis.derivation import equation, worked
from calc.diagnosis.finding import Finding
from calc.diagnosis.joint_corrections import SWAP
from calc.diagnosis.web import Web
from calc.evidence.citing import amount, name, number, opening, place, within
from calc.evidence.link import Link
from calc.evidence.relation import scale
from calc.formulas.judge import Judged
from calc.formulas.ranges import Range
from calc.records.checks import PASSING, Check, Part, Step
from calc.records.figures import Figure
from calc.records.writing import capital, listed

_MOST_WITNESSES, _MOST_SUSPECTS, _MOST_PLACES = 3, 5, 3
_LONGEST_WORKING, _LONGEST_LABEL = 180, 80
_TELLING = -1.5  # a relation with less evidence of its own is not worth citing
_WHOSE = {
    "claimed": Part("claimant", "The figure is the petitioner's claim."),
    "actual": Part("source", "The figure is from the licensee's accounts."),
    "earlier": Part("source", "The figure is quoted from an earlier order."),
}


def verdict(check: Check, link: Link | None = None, item: Judged | None = None) -> Iterator[Part]:
    """A check that accuses nobody. It rests on `link`, or on `item` of a chain, if on either."""
    figure, printed = check.figure, _opening(check.figure, item)
    if link:
        yield Part("statement", f"{printed}, {'and' if link.held else 'but'} {_shows(link)}.")
    elif check.verdict in PASSING:
        yield Part(
            "statement", f"{printed}, and recomputes to {_finely(figure, check.recomputed)}."
        )
    else:
        yield Part("statement", f"{printed}.")
        if check.recomputed is not None:
            yield Part("mismatch", f"We expected {amount(figure, check.recomputed)}.")
    if check.verdict == "rounding":
        yield Part("convention", "Rounding covers the difference.")
    if check.verdict not in PASSING:
        yield Part("doubt", f"No verdict: {check.reason}.")
    elif check.convention:
        lead = "It follows from" if check.verdict == "explained" else "Worked with"
        yield Part("convention", f"{lead} {check.convention}.")


def pinned(web: Web, finding: Finding) -> Iterator[Part]:
    root, best = web.figures[finding.root], finding.best
    right = amount(root, finding.right.mid / scale(root))
    yield Part("statement", f"{opening(root)}, but should be {right}.")
    rows = sorted(set(filter(None, (web.figures[at].row for at in best.roots))))
    labels = [f"“{row.label}”" for row in rows if row.label]
    if best.slip == SWAP and len(labels) == 2:
        what = "rows" if finding.same_slip else "figures of"
        yield Part("slip", f"The {what} {listed(labels)} are swapped.")
    corrected = {at: value.mid / scale(web.figures[at]) for at, value in best.changes.items()}
    for link in _witnesses(finding):
        result = link.relation.result
        if link.at[0] == finding.root:
            text = _shows(link)
        elif _repeats(link):
            text = _other_place(result)
        else:
            sum_ = f"{worked(link, corrected)} = {number(result, corrected.get(link.at[0]))}"
            where = "" if place(result) == place(root) else f" {within(result)}"
            text = f"only with {right} does {name(result)}{where} follow: {sum_}"
        yield Part("witness", f"{capital(text)}.")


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


def unpinned(link: Link) -> Iterator[Part]:
    yield Part("statement", f"{opening(link.relation.result)}.")
    yield Part("mismatch", f"However, {_disagrees(link)}.")


def rebuilt(item: Judged, step: Step) -> Iterator[Part]:
    """A root that departs from its chain, pinned or not."""
    check, figure = item.check, item.check.figure
    ours = amount(figure, check.recomputed)
    yield Part("statement", f"{_opening(figure, item)}, but recomputes to {ours}.")
    if len(step.inputs) > 1 and len(step.formula + step.worked) <= _LONGEST_WORKING:
        yield Part("working", f"The working is {step.formula}: {step.worked}.")
    if check.convention:
        yield Part("convention", f"Worked with {check.convention}.")
    right = Range(item.printing.value - item.miss)
    agreeing = (each.figure for each in item.node.printings if right.meets(*each.ends))
    if other := next((each for each in agreeing if each.value is not None and place(each)), None):
        yield Part("witness", f"The order has {amount(other)} for it {within(other)}.")
    if abs((check.from_printed or 0.0) - (check.recomputed or 0.0)) * 10**figure.decimals >= 2:
        given = _finely(figure, check.from_printed)
        yield Part("witness", f"The printed figures that it is made from give {given}.")


def circumstances(check: Check, followers: Sequence[Figure], item: Judged | None) -> Iterator[Part]:
    """What every finding adds to its parts. `item` is its figure in a chain, if it is in one."""
    if check.hypothesis and not any(part.role == "slip" for part in check.parts):
        is_an_act = check.hypothesis.split()[0].endswith("ing")
        lead = "The error seems to lie in" if is_an_act else "This looks like"
        yield Part("slip", f"{lead} {check.hypothesis}.")
    if check.suspects:
        yield Part("suspects", _could_be(check))
    if followers:
        places = list(dict.fromkeys(place(each) for each in followers))
        count = "one more figure" if len(followers) == 1 else f"{len(followers)} more figures"
        where = f", in {listed(places[:_MOST_PLACES])}" if any(places) else ""
        yield Part("carried", f"It also shows in {count}{where}.")
    # A tariff model is the order's own, whatever forms it is set out in.
    stage = "" if item and item.node.method else check.figure.stage
    if whose := _WHOSE.get(stage or "claimed" * (check.figure.party == "petitioner")):
        yield whose
    if check.put_right_at:
        yield Part("noted", f"The commission has it right {within(check.put_right_at)}.")
    elif check.noted_at:
        yield Part("noted", f"The order itself notes this {within(check.noted_at)}.")


def _could_be(check: Check) -> str:
    named = [
        f"{number(figure)} ({name(figure)}) if it should be {number(figure, would_be)}"
        for figure, would_be, _ in check.suspects[:_MOST_SUSPECTS]
    ]
    if more := len(check.suspects) - len(named):
        named.append(f"one of {more} more")
    if len(named) == 1:
        return f"The evidence does not single out one figure. The likeliest is {named[0]}."
    return f"The document does not show which is wrong. It could be {'; or '.join(named)}."


def follower(check: Check, root: Figure, item: Judged | None, root_item: Judged | None) -> Part:
    """The statement on a figure that follows from a root. The items are theirs in a chain."""
    figure, called = check.figure, f"the {root_item.node.name}" if root_item else name(root)
    right = _finely(figure, check.recomputed) if item else amount(figure, check.recomputed)
    cause = f"It goes back to {called}, {number(root)} {within(root)}."
    return Part("statement", f"{_opening(figure, item)}, but works out to {right}. {cause}")


def question(check: Check, link: Link) -> Iterator[Part]:
    """A mismatch that may be meant. It names no right value as a fact."""
    figure, result = check.figure, link.relation.result
    if figure.id == result.id:
        yield from unpinned(link)
    else:
        yield Part("statement", f"{opening(figure)}.")
        yield Part("mismatch", f"Other figures suggest {amount(figure, check.recomputed)}.")
        yield Part("witness", f"{opening(result)}, but {_disagrees(link)}.")
    if link.is_copy:
        yield Part("doubt", "Only their wording says that the two are one fact.")
    else:
        yield Part("doubt", "The order may mean another working.")


def flagged(figure: Figure, right: float | None) -> Part:
    if right is None:
        return Part("statement", f"{opening(figure)}, and an auditor questions it.")
    finds = f"an auditor finds it to be {amount(figure, right)}"
    return Part("statement", f"{opening(figure)}, but {finds}.")


def _opening(figure: Figure, item: Judged | None) -> str:
    """A figure of a chain, `item`, goes by the model's name for it."""
    if item is None:
        return opening(figure)
    called = f"the {item.node.name}"
    if figure.case and figure.case.casefold() not in called.casefold():
        called += f" for {figure.case}"
    is_telling = figure.place != "prose" and figure.label.casefold() not in called.casefold()
    if is_telling and len(figure.label) <= _LONGEST_LABEL:
        called += f" (“{figure.label}”)"
    return opening(figure, called)


def _shows(link: Link) -> str:
    """What a relation makes of its result."""
    basis = link.relation.basis.removesuffix(",")
    if link.is_copy or (_repeats(link) and not basis):
        return _other_place(link.relation.inputs[0])
    lead = f"going by {basis}, it is" if basis else "the printed figures give"
    return f"{lead} {equation(link)}"


def _disagrees(link: Link) -> str:
    result = link.relation.result
    gap = abs((result.value or 0.0) - link.printed.mid / scale(result))
    return f"{_shows(link)}: a difference of {amount(result, gap)}"


def _repeats(link: Link) -> bool:
    return link.is_copy or (len(link.at) == 2 and link.working.weights == [1.0])


def _other_place(figure: Figure) -> str:
    gives = f"{place(figure) or 'another place'} gives {amount(figure)}"
    return f"{gives} {'as' if figure.mention else 'for'} {name(figure)}"


def _finely(figure: Figure, value: float | None) -> str:
    """A chain's value, to two more decimals than the order prints, less their zeros."""
    finer = f"{value or 0.0:.{figure.decimals + 2}f}"
    decimals = figure.decimals + len(finer[-2:].rstrip("0"))
    return amount(replace(figure, decimals=decimals), value or 0.0)
