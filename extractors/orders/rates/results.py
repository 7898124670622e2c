"""Finds the number in a sentence that a benchmark and its spread are said to add up to."""

import re
from enum import IntEnum, auto
from itertools import pairwise

from extractors.orders.rates.parts import Parts, Statement
from extractors.orders.rates.spreads import Spread
from extractors.orders.rates.wording import Mention, Span

_FAR_BELOW = 0.7  # of its benchmark, a number is no slip in adding to it
_CLOSED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_OPENS = re.compile(
    r"[\s,]*(?:(?:as\s+on|for)\s+(?:the\s+)?(?:year\s+)?)?[\s,]*"
    r"(?:[(\[=:]|i\.?e\b|being|that\s+is|which\s+is|comprising|viz|namely"
    r"|(?:is\s+)?(?:made\s+up|composed|the\s+sum)\s+of|(?:based\s+)?(?:on|at)\s+(?:the\s+)?(?:basis|sbi))",
    re.I,
)
_WORKS_OUT = re.compile(
    r"\b(?:work(?:s|ed|ing)?\s+out|com(?:es?|ing))\s+(?:to|at|as)(?:\s+be)?\s*$"
)
_PART_OF_A_YEAR = re.compile(
    r"\s*(?:p\.m\b|(?:for|per|an?|each|every)\s+(?:\w+\s+){0,2}?(?:half|quarter|month))", re.I
)


class _Fit(IntEnum):
    """How well a number fits as the result of a sum, the best first."""

    ADDS_UP = auto()
    BRACKETED = auto()  # 12.15% (8.65% + 350 bps)
    AFTER = auto()  # 8.65% plus 350 bps, i.e. 12.15%
    BEFORE = auto()  # 12.15%, being 8.65% plus 350 bps
    LOOSELY_AFTER = auto()
    LOOSELY_BEFORE = auto()
    NONE = auto()


def bracketed(parts: Parts, i: int) -> bool:
    before = _CLOSED.sub("", parts.text[parts.limits(i)[0] : parts.spreads[i].start])
    return "(" in before or "[" in before


def add_result(parts: Parts, made: Statement, i: int) -> None:
    spread, (left, right) = parts.spreads[i], parts.limits(i)
    last = max(spread.end, made.benchmark.after if made.benchmark else 0)
    before = [number for number in parts.free if left <= number.start < spread.start][-1:]
    after = [number for number in parts.free if last <= number.start < right][:1]
    ranked = [(_Fit.ADDS_UP, number) for number in before + after if made.adds_up(number)]
    if after and not spread.leads and parts.named(after[0], last) == "plainly":
        after = []  # in a list of sums, it is the next one's benchmark
    ranked += [(_fit_before(parts, made, i, number), number) for number in before]
    ranked += [(_fit_after(parts, made, spread, last, number), number) for number in after]
    fit, number = min(ranked, default=(_Fit.NONE, None))
    if number is None or fit is _Fit.NONE:
        return
    made.result = number
    made.loose_result = fit is not _Fit.ADDS_UP and (
        fit > _Fit.BEFORE or _goes_on(parts, i, last) or _is_another(parts, made, number, last)
    )
    parts.free.remove(number)
    years = [p for p in parts.periods if p.name[0] == "F" and p.name != made.period]
    following = [p for p in years if 0 <= p.start - last < 12]
    if following or len(years) == 1:
        made.year = _years(parts, (following or years)[0])


def _is_another(parts: Parts, made: Statement, number: Span, last: int) -> bool:
    """Whether the words leave room for a rate other than the sum that ends at `last`."""
    between, says = parts.plain[last : number.start], parts.wording.says
    clause = re.split(r"\band\b", between)[1:]
    new_subject = clause and not any(says(cue, clause[-1]) for cue in ("gives", "concludes"))
    return bool(
        new_subject
        or (made.benchmark and number.value < _FAR_BELOW * made.benchmark.value)
        or "%" in between
        or (says("borrowed", between) and not _WORKS_OUT.search(between))
        or says("limits", parts.text)
        or _PART_OF_A_YEAR.match(parts.text, number.after)
    )


def _years(parts: Parts, first: Mention) -> str:
    """ "for FY 2024-25 to FY 2028-29" is a span."""
    for period in parts.periods:
        if period.name[0] == "F" and parts.text[first.end : period.start] in (" to ", " and "):
            return f"{first.name}/{period.name}"
    return first.name


def _fit_before(parts: Parts, made: Statement, i: int, number: Span) -> _Fit:
    spread = parts.spreads[i]
    starts = [spread.start, *([made.benchmark.start] if made.benchmark else [])]
    between = parts.plain[number.after : min(s for s in starts if s >= number.after)]
    if not parts.unbroken(between):
        return _Fit.NONE
    if _OPENS.match(between) or parts.includes(number, spread):
        return _Fit.BRACKETED if bracketed(parts, i) else _Fit.BEFORE
    return _Fit.LOOSELY_BEFORE


def _fit_after(parts: Parts, made: Statement, spread: Spread, last: int, number: Span) -> _Fit:
    between = parts.plain[last : number.start]
    purposes = {p.name for p in parts.purposes if last <= p.start < number.start}
    if not parts.unbroken(between) or (made.purpose and purposes - {made.purpose}):
        return _Fit.NONE
    says = parts.wording.says
    if _WORKS_OUT.search(between) or (says("interest", between) and ";" not in between):
        return _Fit.AFTER
    rest = parts.wording.pattern("rate_word", "gives", "concludes").sub(" ", between)
    rest = parts.wording.pattern("rate_purpose").sub(" ", rest)
    # In "200 points above the MCLR, i.e. 8.65%" it may be the benchmark's value.
    aside = (
        spread.leads
        and not made.benchmark
        and re.search(r"i\.?e\b|\(|viz|being|(?:which|that)\s+is|\bor\b", between)
    )
    plain = parts.only_filler(rest.replace(" and ", " ")) and not aside
    return _Fit.AFTER if plain else _Fit.LOOSELY_AFTER


def _goes_on(parts: Parts, i: int, last: int) -> bool:
    """Whether more may be done to the sum than we have read."""
    rest = re.split(r"[)\]]", parts.text[last:])[0][:40] if bracketed(parts, i) else ""
    beside = parts.spreads[max(0, i - 1) : i + 2]
    chained = any(
        b.start - a.end < 25 and not re.search(r"[\d(]|\b(?:for|on)\b", parts.text[a.end : b.start])
        for a, b in pairwise(beside)
    )
    unsure = re.search(r"respectively|\bround|compound", parts.text)
    return chained or bool(unsure) or parts.wording.says("breaks", rest)
