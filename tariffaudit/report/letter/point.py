"""What the letter and the marked order say of one finding."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from tariffaudit.explain import quoting, words
from tariffaudit.explain.finding import Finding
from tariffaudit.explain.parts import said
from tariffaudit.report.letter.wording import in_words, points

_MOST_SUSPECTS, _MOST_CARRIED = 4, 20
_UNTRACED = "We have not been able to trace how far that reaches."
_AS_RECORDED = "The figure is the petitioner's, as the order records it."


def heading(finding: Finding) -> str:
    """An amount in a sentence has no name, and the point itself quotes the sentence."""
    name, case = finding.name, finding.figure["case_name"]
    if name.startswith("“"):
        name = f"The figure of {finding.printed}"
    about = f"{name}, {case}" if case and case not in name else name
    return f"{finding.number}. {about}" + (f" ({finding.where})" if finding.where else "")


def complaint(finding: Finding) -> str:
    """What is printed, what is wrong with it, and how we know."""
    told = [*_objection(finding), *map(words.in_plain_words, finding.working)]
    for role, text in finding.grounds:
        if role != "claimant":
            told.append(words.in_plain_words(text))
        elif not words.is_filing(finding.evidence.document):  # where every figure is a claim
            told.append(_AS_RECORDED)
    return " ".join(told)


def _as_printed(finding: Finding) -> str:
    where = finding.where if "!" in finding.where else words.capital(finding.where)
    subject = f"{where}," if "," in where else where or "The document"
    if mention := finding.figure["mention"]:
        return f"{subject} reads: {quoting.sentence_of(mention)}"
    return f"{subject} gives this as {finding.printed}."


def _objection(finding: Finding) -> Iterator[str]:
    subject = f"The figure of {finding.printed}" if finding.figure["mention"] else "It"
    mismatch = said(finding.check, "mismatch")
    if finding.question and not (finding.pinned or mismatch):
        yield words.in_plain_words(finding.statement)  # which says itself what is printed
        return
    yield _as_printed(finding)
    if finding.pinned:
        yield (
            f"{subject} should be {finding.right}." if finding.right else f"{subject} seems wrong."
        )
    elif mismatch:
        yield words.in_plain_words(mismatch)
    elif finding.right:
        yield f"{subject} works out to {finding.right}."


def effect(finding: Finding) -> str:
    """Empty where there is nothing to tell. The same sum of money is not given twice over."""
    worth, own = finding.worth, finding.difference_in_words
    is_other = worth.pinned and words.money(worth.rupees) != words.money(finding.difference or 0.0)
    if worth.moves or worth.is_nil or worth.effect.if_so:
        return finding.worth_in_words if is_other else str(worth)
    return f"{own} {_UNTRACED}" if is_other else ""


def sought(finding: Finding, others: Mapping[str, Sequence[int]]) -> Iterator[str]:
    """A correction; or, where no one figure is singled out, a question that asserts none.

    `others` has, by figure id, the other points that change that figure.
    """
    at = f" at {finding.where}" if finding.where else ""
    suspects = finding.suspects
    if finding.pinned:
        if finding.right and finding.right != finding.printed:
            yield f"For {finding.printed}{at}, read {finding.right}."
        else:
            yield f"That {finding.printed}{at} be checked and corrected."
        yield from _consequential(finding, others)
    elif len(suspects) > _MOST_SUSPECTS:
        yield f"Is {finding.printed}{at} in error, or one of the figures that it is worked from?"
    elif len(suspects) > 1:
        yield "Which of these figures is in error, and what should it be?"
        yield from (f"({letter}) {each}" for letter, each in zip("abcd", suspects, strict=False))
    else:
        yield f"How is {finding.printed}{at} arrived at?"


def _consequential(finding: Finding, others: Mapping[str, Sequence[int]]) -> Iterator[str]:
    """The figures that inherit the slip: each by itself, unless they are many."""
    carried = finding.carried
    if len(carried) > _MOST_CARRIED or any(each.would_be is None for each in carried):
        where = words.place(*(each.figure for each in carried))
        on = f" on {where}" if where else ""
        count = in_words(len(carried), "more figure")
        yield f"The same error reaches {count}{on}, which should be corrected with it."
        return
    changes = Counter(
        (
            words.shown(figure),
            words.cited(figure),
            words.shown(figure, would_be),
            tuple(others.get(figure["figure_id"], ())),
        )
        for figure, would_be in carried
    )
    for (printed, where, right, also), times in changes.items():
        at = f" at {where}" * bool(where) + f" (in {times} places)" * (times > 1)
        before = f", before any correction under {points(also)}" if also else ""
        yield f"In consequence, for {printed}{at}, read {right}{before}."
