"""The names, spreads, periods and percentages of a sentence, and the words that link them."""

import re
from dataclasses import dataclass, field

from extractors.orders.rates.benchmark import Benchmarks, is_day, periods
from extractors.orders.rates.spreads import Spread, find_spreads
from extractors.orders.rates.wording import PER_CENT, Mention, Span, blanked, percents
from extractors.text.dates import find_dates

LOWEST_RATE, HIGHEST_RATE = 3.0, 20.0  # per cent; beyond these it is a share or a tax
_FARTHEST = 170  # characters between the parts of one statement
_A_YEAR = re.compile(r"\bp\.\s?a\.?|\bper\s+(?:annum|year)|\ba\s+year", re.I)
_SHARE = re.compile(r"\s*of\b(?!\s+(?:the\s+)?(?:sbi|state\s+bank))", re.I)
_INCLUDING = re.compile(r"[\s,(]*(?:after|including|inclusive\s+of)\s*(?:an?\s+|the\s+)?", re.I)
_BOUND = re.compile(r"\b(?:above|over)\s*$")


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


class Parts:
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
        self.plain = blanked(text, marks + [match.span() for match in _A_YEAR.finditer(text)])

    def limits(self, i: int) -> tuple[int, int]:
        left = self.spreads[i - 1].end if i else 0
        return left, self.spreads[i + 1].start if i + 1 < len(self.spreads) else len(self.text)

    def includes(self, number: Span, spread: Spread) -> bool:
        return bool(_INCLUDING.fullmatch(self.plain, number.after, spread.start))

    def named(self, number: Span, left: int) -> str:
        """Whether a benchmark's name leads up to the number: "plainly", "loosely" or ""."""
        names = [name for name in self.names if left <= name.start and name.end <= number.start]
        if not names:
            return ""
        start = names[-1].end
        between = self.plain[start : number.start]
        if len(between) > _FARTHEST or "%" in between or self.wording.says("breaks", between):
            return ""
        if any(start <= spread.start < number.start for spread in self.spreads):
            return ""
        if self.only_filler(between) and not _BOUND.search(between):
            return "plainly"
        return "" if self.wording.says("interest", between) else "loosely"

    def only_filler(self, text: str) -> bool:
        return not self.other_words(text)

    def other_words(self, text: str) -> list[str]:
        for section in ("benchmark", "tenor", "bank"):
            text = self.wording.pattern(section).sub(" ", text)
        return re.findall(r"[^\W_]+", self.wording.pattern("rate_word", "filler").sub(" ", text))

    def describe(self, made: Statement, start: int, end: int) -> None:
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
        # A policy rate is often quoted with no date, in a sentence about some tariff's year.
        if tied or (fitting and not self.benchmarks.is_rbis(made.terms)):
            made.period = (tied or fitting)[-1].name
            # A mean over the sentence's only span of dates can be no other.
            only = "window" in made.terms and "/" in made.period and len(self.periods) == 1
            made.loose_benchmark |= len({period.name for period in tied}) != 1 and not only
        made.loose_benchmark |= self._may_be_no_quotation(made)

    def unbroken(self, between: str) -> bool:
        return len(between) <= _FARTHEST and not self.wording.says("breaks", between)

    def purpose(self, start: int, end: int) -> str:
        """What is named right after "for" or "on", else the last one before, else the next."""
        before = [purpose for purpose in self.purposes if purpose.end <= start]
        after = [purpose for purpose in self.purposes if purpose.start >= end]
        link = (
            r"\)?\s*(?:for|on|in\s+(?:the\s+)?case\s+of)\s+(?:(?:the|interest|on|long|term)[\s-]+)*"
        )
        if after and re.fullmatch(link, self.plain[end : after[0].start], re.I):
            return after[0].name
        return before[-1].name if before else after[0].name if after else ""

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
            between = self.plain[end : period.start] if follows else self.plain[period.end : start]
            others = self.other_words(re.sub(PER_CENT, "", between))
            if len(others) <= 2 * follows and not self.wording.says("interest", between):
                return True
        return False
