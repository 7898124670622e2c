"""The explanation of each check in a chain, in the words of an auditor's note."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from calc.checks import Check, Step
from calc.diagnosis import wording
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.web import Value
from calc.engine.judge import Judged, Judgement
from calc.engine.ranges import Range
from calc.figures import Figure
from calc.relations.relation import scale

_LONGEST_WORKING, _LONGEST_LABEL = 180, 80
_NO_EFFECT = 5e-5  # Rs/kWh


def explain(judgement: Judgement, steps: Sequence[Step], figures: Sequence[Figure]) -> None:
    names = {item.check.figure.id: f"the {item.node.name}" for item in judgement.judged}
    by_id, by_key = {figure.id: figure for figure in figures}, {step.key: step for step in steps}
    followers = defaultdict(list)
    for item in judgement.judged:
        followers[item.check.caused_by].append(item.check.figure)
    for item in judgement.judged:
        check = item.check
        if check.is_root:
            later = followers[check.figure.id]
            check.explanation = " ".join(_finding(item, by_key.get(check.step), later, figures))
        elif check.caused_by:
            check.explanation = _follows(item, by_id[check.caused_by], names)
        else:
            check.explanation = _verdict(item)


def _printed(figure: Figure) -> str:
    return f"“{figure.raw or '?'}”" if figure.value is None else wording.amount(figure)


def _ours(check: Check, value: float | None) -> str:
    """To two more decimals than the order prints, less their zeros."""
    decimals = check.figure.decimals
    finer = f"{value or 0.0:.{decimals + 2}f}"
    decimals += len(finer[-2:].rstrip("0"))
    return wording.amount(replace(check.figure, decimals=decimals), value or 0.0)


def _opening(item: Judged) -> str:
    figure = item.check.figure
    whose = "The petitioner's" if figure.party == "petitioner" else "The"
    return f"{whose} {item.node.name} is printed as {_printed(figure)}"


def _using(check: Check) -> list[str]:
    return [f"Worked with {check.convention}."] if check.convention else []


def _verdict(item: Judged) -> str:
    check, opening = item.check, _opening(item)
    ours = _ours(check, check.recomputed)
    if check.verdict == "explained":
        return f"{opening}. {ours} follows from {check.convention}."
    if check.verdict == "unchecked":
        return f"{opening}. Not checked: {check.reason}."
    if check.verdict == "unreadable":
        expected = "" if check.recomputed is None else f" We expected {ours}."
        return f"The {item.node.name} reads {_printed(check.figure)}, but {check.reason}.{expected}"
    text = f"{opening}, and recomputes to {ours}."
    if check.verdict == "rounding":
        text = f"{opening} and recomputes to {ours}; the rounding of its inputs covers that."
    return " ".join([text, *_using(check)])


def _follows(item: Judged, root: Figure, names: Mapping[str, str]) -> str:
    cause = f"{names.get(root.id) or wording.name(root)}, {_printed(root)}"
    where = f" {wording.within(root)}" if wording.place(root) else ""
    ours = _ours(item.check, item.check.recomputed)
    return f"{_opening(item)}, but recomputes to {ours}. It goes back to {cause}{where}."


def _finding(
    item: Judged, step: Step | None, later: Sequence[Figure], figures: Sequence[Figure]
) -> list[str]:
    check, figure = item.check, item.check.figure
    sentences = [
        f"{_subject(item)} is printed as {_printed(figure)}, "
        f"but recomputes to {_ours(check, check.recomputed)}."
    ]
    if step and len(step.inputs) > 1 and len(step.formula + step.worked) <= _LONGEST_WORKING:
        sentences.append(f"The working is {step.formula}: {step.worked}.")
    if right := _printed_rightly(item):
        sentences.append(f"The order has {_printed(right)} for it {wording.within(right)}.")
    apart = abs((check.from_printed or 0.0) - (check.recomputed or 0.0)) * 10**figure.decimals
    if check.from_printed is not None and apart >= 2:
        given = _ours(check, check.from_printed)
        sentences.append(f"The printed figures that it is made from give {given}.")
    if check.hypothesis:
        sentences.append(f"The printed value would follow from {check.hypothesis}.")
    if not check.pinned:
        sentences.append(wording.could_be(check.suspects))
    # A tariff model is the order's own, whatever forms it is set out in.
    owner = replace(figure, stage="") if item.node.method else figure
    sentences += wording.consequences(owner, later)
    ours = Value((check.recomputed or 0.0) * scale(figure), 0.0)
    if noted := Elsewhere(figures).admission(figure, ours):
        check.is_noted = True
        sentences.append(f"The order itself notes this {wording.within(noted)}.")
    if (impact := check.tariff_impact) is not None:
        effect = f"{impact:+.4f} Rs/kWh" if abs(impact) >= _NO_EFFECT else "none"
        sentences.append(f"Effect on the tariff: {effect}.")
    return sentences + _using(check)


def _subject(item: Judged) -> str:
    figure, name = item.check.figure, item.node.name
    if figure.case and figure.case.casefold() not in name.casefold():
        name += f" for {figure.case}"
    label = figure.label
    is_telling = figure.place != "prose" and label.casefold() not in name.casefold()
    if is_telling and len(label) <= _LONGEST_LABEL:
        name += f" (“{label}”)"
    if not wording.place(figure):
        return f"The {name}"
    where = wording.within(figure)
    return f"{where[0].upper()}{where[1:]}, the {name}"


def _printed_rightly(item: Judged) -> Figure | None:
    right = Range(item.printing.value - item.miss)
    others = (each for each in item.node.printings if each.figure.value is not None)
    return next(
        (each.figure for each in others if right.meets(*each.ends) and wording.place(each.figure)),
        None,
    )
