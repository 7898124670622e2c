"""Takes a sentence apart into statements of the form: benchmark + spread = rate.

A number gets its role from the words around it, or from the arithmetic where that works out.
A role that rests on loose wording alone is marked, and can then confirm but never accuse.
"""

import re
from dataclasses import dataclass, field
from enum import IntEnum, auto
from itertools import pairwise

from extractors.dates import find_dates
from extractors.orders.rates.benchmark import Benchmarks, is_day, periods
from extractors.orders.rates.spreads import Spread, find_spreads
from extractors.orders.rates.wording import PER_CENT, Mention, Span, blanked, percents

LOWEST_RATE, HIGHEST_RATE = 3.0, 20.0  # per cent; beyond these it is a share or a tax
_FAR_BELOW = 0.7  # of its benchmark, a number is no slip in adding to it
_FARTHEST = 170  # characters between the parts of one statement
_CLOSED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_A_YEAR = re.compile(r"\bp\.\s?a\.?|\bper\s+(?:annum|year)|\ba\s+year", re.I)
_SHARE = re.compile(r"\s*of\b(?!\s+(?:the\s+)?(?:sbi|state\s+bank))", re.I)
_OPENS = re.compile(
    r"[\s,]*(?:(?:as\s+on|for)\s+(?:the\s+)?(?:year\s+)?)?[\s,]*"
    r"(?:[(\[=:]|i\.?e\b|being|that\s+is|which\s+is|comprising|viz|namely"
    r"|(?:is\s+)?(?:made\s+up|composed|the\s+sum)\s+of|(?:based\s+)?(?:on|at)\s+(?:the\s+)?(?:basis|sbi))",
    re.I,
)


_INCLUDING = re.compile(r"[\s,(]*(?:after|including|inclusive\s+of)\s*(?:an?\s+|the\s+)?", re.I)
_NAMED_AFTER = re.compile(r"\s*(?:\([^()%]*\)|,?\s*being[^;%]*|,\s*the\s[^;%]*$)")
_THIS_IS = re.compile(
    r"(?:This|It|That|The\s+(?:resulting\s+)?rate)\s+(?:(?:thus|therefore|then)\s+)?"
    r"(?:is|gives|comes\s+to|works\s+out\s+(?:to|at))\s+(?:(?:thus|therefore|be)\s+)?"
)
_WORKS_OUT = re.compile(
    r"\b(?:work(?:s|ed|ing)?\s+out|com(?:es?|ing))\s+(?:to|at|as)(?:\s+be)?\s*$"
)
_CHANGES = {"revised", "raised", "increased", "reduced", "cut", "changed", "rose", "fell", "its"}
_BOUND = re.compile(r"\b(?:above|over)\s*$")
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


@dataclass(slots=True)
class Statement:
    benchmark: Span | None = None
    spread: Span | None = None
    result: Span | None = None
    purpose: str = ""
    period: str = ""  # of the benchmark
    year: str = ""  # the financial year that the result is for
    terms: dict[str, str] = field(default_factory=dict)  # of the benchmark
    loose_benchmark: bool = False
    loose_result: bool = False

    def adds_up(self, result: Span) -> bool:
        if self.benchmark is None or self.spread is None:
            return False
        return abs(self.benchmark.value + self.spread.points - result.value) < 0.0101


class Sentence:
    def __init__(self, text: str, benchmarks: Benchmarks) -> None:
        self.text, self.benchmarks, self.wording = text, benchmarks, benchmarks.wording
        self.names = benchmarks.mentions(text)
        self.spreads = find_spreads(text, self.names, self.wording)
        self.periods = periods(text)
        self.purposes = self.wording.mentions("rate_purpose", text)
        self.free = [
            number
            for number in percents(text)
            if LOWEST_RATE <= number.value <= HIGHEST_RATE
            and not _SHARE.match(text, number.after)
            and not any(s.start <= number.start < s.end for s in self.spreads)
        ]
        marks = [m[1:] for m in self.periods] + [day[1:] for day in find_dates(text)]
        self._plain = blanked(text, marks + [match.span() for match in _A_YEAR.finditer(text)])

    def statements(self) -> list[Statement]:
        """Those with a spread, then benchmarks quoted alone, then rates stated alone."""
        made = [self._with_benchmark(i) for i in range(len(self.spreads))]
        # A sum in brackets explains the number before it, so it has the first claim on it.
        for i in sorted(range(len(made)), key=lambda i: not self._bracketed(i)):
            self._add_result(made[i], i)
        return (made or self._listed()) + self._quotations() + self._lone_rates()

    def _limits(self, i: int) -> tuple[int, int]:
        left = self.spreads[i - 1].end if i else 0
        return left, self.spreads[i + 1].start if i + 1 < len(self.spreads) else len(self.text)

    def _with_benchmark(self, i: int) -> Statement:
        spread, (left, right) = self.spreads[i], self._limits(i)
        made = Statement(spread=spread.number, purpose=self._purpose(spread.start, spread.end))
        before = [number for number in self.free if left <= number.start < spread.start]
        after = [number for number in self.free if spread.end <= number.start < right]
        start, end = (spread.end, right) if spread.leads else (left, spread.start)
        # In "200 points above the MCLR is 10.99%" the only number is the result.
        linked = after and re.search(r"(?:\bof|\(|@)\s*$", self.text[: after[0].start])
        if spread.leads and (linked or after[1:]) and self._named(after[0], spread.end):
            made.benchmark = after[0]
        elif before and not spread.leads and self._added_to(before[-1], spread):
            made.benchmark = before[-1]
        elif before:
            # "The MCLR is 8.65%, so the rate is 12.15% after adding 350 points."
            last = before[-2 if before[1:] and self._includes(before[-1], spread) else -1]
            if (named := self._named(last, left)) and not self._is_defined(last, spread):
                made.benchmark, made.loose_benchmark = last, named == "loosely"
                start, end = left, spread.start
        if made.benchmark:
            self.free.remove(made.benchmark)
        self._describe(made, start, end)
        return made

    def _is_defined(self, number: Span, spread: Spread) -> bool:
        """ "The Bank Rate is 11.25%, i.e. the MCLR plus 350 points" quotes no benchmark."""
        own = [name.name for name in self.names if name.end <= number.start][-1]
        later = {name.name for name in self.names if number.after <= name.start < spread.start}
        return bool(later - {own}) and own not in ("mclr", "eblr")

    def _includes(self, number: Span, spread: Spread) -> bool:
        return bool(_INCLUDING.fullmatch(self._plain, number.after, spread.start))

    def _added_to(self, number: Span, spread: Spread) -> bool:
        between = _CLOSED.sub("", self._plain[number.after : spread.start])
        return not re.search(r"[(\[=]|i\.?e\b|being|\bis\b", between) and self._only_filler(
            between.replace(" and ", " ").replace(" with ", " ")
        )

    def _named(self, number: Span, left: int) -> str:
        """Whether a benchmark's name leads up to the number: "plainly", "loosely" or ""."""
        names = [name for name in self.names if left <= name.start and name.end <= number.start]
        if not names:
            return ""
        start = names[-1].end
        between = self._plain[start : number.start]
        if len(between) > _FARTHEST or "%" in between or self.wording.says("breaks", between):
            return ""
        if any(start <= spread.start < number.start for spread in self.spreads):
            return ""
        if self._only_filler(between) and not _BOUND.search(between):
            return "plainly"
        return "" if self.wording.says("interest", between) else "loosely"

    def _only_filler(self, text: str) -> bool:
        return not self._other_words(text)

    def _other_words(self, text: str) -> list[str]:
        for section in ("benchmark", "tenor", "bank"):
            text = self.wording.pattern(section).sub(" ", text)
        return re.findall(r"[^\W_]+", self.wording.pattern("rate_word", "filler").sub(" ", text))

    def _describe(self, made: Statement, start: int, end: int) -> None:
        """Names the benchmark and its period from the words between `start` and `end`."""
        words = self.text[start:end]
        made.terms = self.benchmarks.terms(words) or self.benchmarks.terms(self.text)
        if self.wording.has("bank", "other", self.text):
            made.terms = {"benchmark": "other"}
        made.terms |= self.benchmarks.window(words)
        near = [p for p in self.periods if start <= p.start < end]
        if "window" in made.terms:
            fitting = [p for p in near if "/" in p.name] or [p for p in near if p.name[0] == "F"]
        else:
            fitting = [p for p in near if is_day(p.name)] or near
        tied = [period for period in fitting if self._is_tied(period, made.benchmark)]
        if fitting:
            made.period = (tied or fitting)[-1].name
            # A mean over the sentence's only span of dates can be no other.
            only = "window" in made.terms and "/" in made.period and len(self.periods) == 1
            made.loose_benchmark |= len({period.name for period in tied}) != 1 and not only
        made.loose_benchmark |= self._may_be_no_quotation(made)

    def _may_be_no_quotation(self, made: Statement) -> bool:
        says, text = self.wording.says, self.text
        if says("forecast", text) and "window" not in made.terms:
            return True
        if made.period.startswith("F") and says("aside", text):
            return True
        if made.terms.get("benchmark") == "base_rate" and not made.spread:
            lent = says("interest", text) or self.wording.has("bank", "sbi", text)
            if not lent and (says("breaks", text) or not is_day(made.period)):
                return True
        return self.benchmarks.may_be_anothers(text)

    def _is_tied(self, period: Mention, value: Span | None) -> bool:
        """Whether a date is the benchmark's, and not that of a petition or of the tariff."""
        for start, end in [name[1:] for name in self.names] + ([value[:2]] if value else []):
            follows = end <= period.start
            between = (
                self._plain[end : period.start] if follows else self._plain[period.end : start]
            )
            others = self._other_words(re.sub(PER_CENT, "", between))
            if len(others) <= 2 * follows and not self.wording.says("interest", between):
                return True
        return False

    def _bracketed(self, i: int) -> bool:
        before = _CLOSED.sub("", self.text[self._limits(i)[0] : self.spreads[i].start])
        return "(" in before or "[" in before

    def _add_result(self, made: Statement, i: int) -> None:
        spread, (left, right) = self.spreads[i], self._limits(i)
        last = max(spread.end, made.benchmark.after if made.benchmark else 0)
        before = [number for number in self.free if left <= number.start < spread.start][-1:]
        after = [number for number in self.free if last <= number.start < right][:1]
        ranked = [(_Fit.ADDS_UP, number) for number in before + after if made.adds_up(number)]
        ranked += [(self._fit_before(made, i, number), number) for number in before]
        ranked += [(self._fit_after(made, spread, last, number), number) for number in after]
        fit, number = min(ranked, default=(_Fit.NONE, None))
        if number is None or fit is _Fit.NONE:
            return
        made.result = number
        made.loose_result = fit is not _Fit.ADDS_UP and (
            fit > _Fit.BEFORE or self._goes_on(i, last) or self._is_another(made, number, last)
        )
        self.free.remove(number)
        years = [p for p in self.periods if p.name[0] == "F" and p.name != made.period]
        following = [p for p in years if 0 <= p.start - last < 12]
        if following or len(years) == 1:
            made.year = self._years((following or years)[0])

    def _is_another(self, made: Statement, number: Span, last: int) -> bool:
        """Whether the words leave room for a rate other than the sum that ends at `last`."""
        between, says = self._plain[last : number.start], self.wording.says
        clause = re.split(r"\band\b", between)[1:]
        new_subject = clause and not any(says(cue, clause[-1]) for cue in ("gives", "concludes"))
        return bool(
            new_subject
            or (made.benchmark and number.value < _FAR_BELOW * made.benchmark.value)
            or "%" in between
            or (says("borrowed", between) and not _WORKS_OUT.search(between))
            or says("limits", self.text)
            or _PART_OF_A_YEAR.match(self.text, number.after)
        )

    def _years(self, first: Mention) -> str:
        """ "for FY 2024-25 to FY 2028-29" is a span."""
        for period in self.periods:
            if period.name[0] == "F" and self.text[first.end : period.start] in (" to ", " and "):
                return f"{first.name}/{period.name}"
        return first.name

    def _fit_before(self, made: Statement, i: int, number: Span) -> "_Fit":
        spread = self.spreads[i]
        starts = [spread.start, *([made.benchmark.start] if made.benchmark else [])]
        between = self._plain[number.after : min(s for s in starts if s >= number.after)]
        if not self._unbroken(between):
            return _Fit.NONE
        if _OPENS.match(between) or self._includes(number, spread):
            return _Fit.BRACKETED if self._bracketed(i) else _Fit.BEFORE
        return _Fit.LOOSELY_BEFORE

    def _fit_after(self, made: Statement, spread: Spread, last: int, number: Span) -> "_Fit":
        between = self._plain[last : number.start]
        purposes = {p.name for p in self.purposes if last <= p.start < number.start}
        if not self._unbroken(between) or (made.purpose and purposes - {made.purpose}):
            return _Fit.NONE
        says = self.wording.says
        if _WORKS_OUT.search(between) or (says("interest", between) and ";" not in between):
            return _Fit.AFTER
        rest = self.wording.pattern("rate_word", "gives", "concludes").sub(" ", between)
        rest = self.wording.pattern("rate_purpose").sub(" ", rest)
        # In "200 points above the MCLR, i.e. 8.65%" it may be the benchmark's value.
        aside = (
            spread.leads
            and not made.benchmark
            and re.search(r"i\.?e\b|\(|viz|being|(?:which|that)\s+is|\bor\b", between)
        )
        plain = self._only_filler(rest.replace(" and ", " ")) and not aside
        return _Fit.AFTER if plain else _Fit.LOOSELY_AFTER

    def _goes_on(self, i: int, last: int) -> bool:
        """Whether more may be done to the sum than we have read."""
        rest = re.split(r"[)\]]", self.text[last:])[0][:40] if self._bracketed(i) else ""
        beside = self.spreads[max(0, i - 1) : i + 2]
        chained = any(
            b.start - a.end < 25
            and not re.search(r"[\d(]|\b(?:for|on)\b", self.text[a.end : b.start])
            for a, b in pairwise(beside)
        )
        unsure = re.search(r"respectively|\bround|compound", self.text)
        return chained or bool(unsure) or self.wording.says("breaks", rest)

    def _unbroken(self, between: str) -> bool:
        return len(between) <= _FARTHEST and not self.wording.says("breaks", between)

    def _listed(self) -> list[Statement]:
        """ "The MCLR on two days was 7.00% and 8.50% respectively", or "rose from 7% to 8% on"."""
        days, numbers = [day.date.isoformat() for day in find_dates(self.text)], self.free
        if len(self.names) != 1 or len(numbers) < 2:
            return []
        rest = re.sub(PER_CENT, "", blanked(self._plain, [number[:2] for number in numbers]))
        words = {word.lower() for word in self._other_words(rest)} - {"s"}
        link = self.text[numbers[0].after : numbers[1].start].strip()
        if len(numbers) == 2 and link == "to" and words <= _CHANGES and len(self.periods) == 1:
            numbers = numbers[1:] if self.periods[0].start > numbers[1].after else []
        elif words != {"and", "respectively"}:
            return []
        if len(days) != len(numbers):
            return []
        terms = self.benchmarks.terms(self.text) | self.benchmarks.window(self.text)
        loose = "window" in terms or self.benchmarks.may_be_anothers(self.text)
        self.free = []
        return [
            Statement(number, period=day, terms=dict(terms), loose_benchmark=loose)
            for number, day in zip(numbers, days, strict=True)
        ]

    def _quotations(self) -> list[Statement]:
        found, left = [], 0
        for number in list(self.free):
            named = self._named(number, left)
            right = number.after
            # "8.65% as on 1.4.2024" and "8.65% (SBI MCLR as on 1.4.2024)" name it afterwards.
            if trailing := _NAMED_AFTER.match(self.text[right:]):
                if not named and self.benchmarks.mentions(trailing[0]):
                    plain = "being" in trailing[0] and not self.wording.says("interest", self.text)
                    named = "plainly" if plain and not self.spreads else "loosely"
                right += trailing.end()
            for period in self.periods:
                if re.fullmatch(r"[a-z., ]{1,22}", self.text[number.after : period.start]):
                    right = (
                        right if " and " in self.text[number.after : period.start] else period.end
                    )
            if named:
                made = Statement(benchmark=number, loose_benchmark=named == "loosely")
                self._describe(made, left, right)
                made.loose_benchmark |= "respectively" in self.text
                found.append(made)
                self.free.remove(number)
            left = right if named else number.after
        return found

    def _lone_rates(self) -> list[Statement]:
        found = []
        interest = list(self.wording.pattern("rate_word", "interest").finditer(self.text))
        for number in self.free:
            leads = [match.end() for match in interest if match.end() <= number.start]
            between = _CLOSED.sub("", self.text[leads[-1] : number.start]) if leads else "%"
            if _THIS_IS.fullmatch(self.text, 0, number.start):
                found.append(Statement(result=number, loose_result=True))
            elif "%" not in between and self._unbroken(between):
                made = Statement(result=number, purpose=self._purpose(number.start, number.after))
                made.loose_result = "respectively" in self.text or not (
                    self.wording.says("concludes", self.text) and made.purpose
                )
                found.append(made)
        return found

    def _purpose(self, start: int, end: int) -> str:
        """What is named right after "for" or "on", else the last one before, else the next."""
        before = [purpose for purpose in self.purposes if purpose.end <= start]
        after = [purpose for purpose in self.purposes if purpose.start >= end]
        link = (
            r"\)?\s*(?:for|on|in\s+(?:the\s+)?case\s+of)\s+(?:(?:the|interest|on|long|term)[\s-]+)*"
        )
        if after and re.fullmatch(link, self._plain[end : after[0].start], re.I):
            return after[0].name
        return before[-1].name if before else after[0].name if after else ""
