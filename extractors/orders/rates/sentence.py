"""Takes a sentence apart into statements of the form: benchmark + spread = rate.

A number gets its role from the words around it, or from the arithmetic where that works out.
A role that rests on loose wording alone is marked, and can then confirm but never accuse.
"""

import re
from dataclasses import dataclass, field

from extractors.dates import find_dates
from extractors.orders.rates.benchmark import Benchmarks, is_day, periods
from extractors.orders.rates.spreads import Spread, find_spreads
from extractors.orders.rates.wording import Span, blanked, percents

LOWEST_RATE, HIGHEST_RATE = 3.0, 20.0  # per cent; beyond these it is a share or a tax
_FARTHEST = 170  # characters between the parts of one statement
_CLOSED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_A_YEAR = re.compile(r"\bp\.\s?a\.?|\bper\s+(?:annum|year)|\ba\s+year", re.I)
_SHARE = re.compile(r"\s*of\b(?!\s+(?:the\s+)?(?:sbi|state\s+bank))", re.I)
_OPENS = re.compile(
    r"[\s,]*(?:(?:as\s+on|for)\s+(?:the\s+)?(?:year\s+)?)?[\s,]*"
    r"(?:[(\[=:]|i\.?e\b|being|that\s+is|which\s+is|comprising|made\s+up\s+of|viz|namely)",
    re.I,
)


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
        return made + self._quotations() + self._lone_rates()

    def _limits(self, i: int) -> tuple[int, int]:
        left = self.spreads[i - 1].end if i else 0
        return left, self.spreads[i + 1].start if i + 1 < len(self.spreads) else len(self.text)

    def _with_benchmark(self, i: int) -> Statement:
        spread, (left, right) = self.spreads[i], self._limits(i)
        made = Statement(spread=spread.number, purpose=self._purpose(spread.start, spread.end))
        start, end = (spread.end, right) if spread.leads else (left, spread.start)
        numbers = [number for number in self.free if start <= number.start < end]
        if spread.leads:
            # In "200 points above the MCLR is 10.99%" the only number is the result.
            linked = numbers and re.search(r"(?:\bof|\(|@)\s*$", self.text[: numbers[0].start])
            if numbers and (linked or len(numbers) > 1) and self._named(numbers[0], start):
                made.benchmark = numbers[0]
        elif numbers and self._added_to(numbers[-1], spread):
            made.benchmark = numbers[-1]
        elif numbers and (named := self._named(numbers[-1], start)):
            made.benchmark, made.loose_benchmark = numbers[-1], named == "loosely"
        if made.benchmark:
            self.free.remove(made.benchmark)
        self._describe(made, start, end, (made.benchmark or spread.number).start)
        return made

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
        if self._only_filler(between):
            return "plainly"
        return "" if self.wording.says("interest", between) else "loosely"

    def _only_filler(self, text: str) -> bool:
        for section in ("benchmark", "tenor", "bank"):
            text = self.wording.pattern(section).sub(" ", text)
        text = re.sub(r"\b(?:1st|first|april|day|financial)\b", " ", text, flags=re.I)
        return not re.search(r"[^\W_]", self.wording.pattern("rate_word", "filler").sub(" ", text))

    def _describe(self, made: Statement, start: int, end: int, at: int) -> None:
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
        if fitting:
            made.period = min(fitting, key=lambda p: min(abs(p.end - at), abs(p.start - at))).name
            # With several dates to choose from, or one far off, we may have paired them wrongly.
            named = [name.start for name in self.names if start <= name.start < end]
            far = abs(fitting[0].start - min([*named, at], key=lambda n: abs(n - fitting[0].start)))
            made.loose_benchmark |= len({p.name for p in fitting}) > 1 or far > 110

    def _bracketed(self, i: int) -> bool:
        return "(" in _CLOSED.sub("", self.text[self._limits(i)[0] : self.spreads[i].start])

    def _add_result(self, made: Statement, i: int) -> None:
        spread, (left, right) = self.spreads[i], self._limits(i)
        first = min(spread.start, made.benchmark.start if made.benchmark else spread.start)
        last = max(spread.end, made.benchmark.after if made.benchmark else 0)
        ranked: list[tuple[int, Span]] = []
        if before := [number for number in self.free if left <= number.start < first]:
            between = self._plain[before[-1].after : first]
            if self._unbroken(between):
                opens = _OPENS.match(between)
                ranked.append(
                    (1 if opens and self._bracketed(i) else 3 if opens else 5, before[-1])
                )
        if after := [number for number in self.free if last <= number.start < right]:
            between = self._plain[last : after[0].start]
            other = {p.name for p in self.purposes if last <= p.start < after[0].start}
            if self._unbroken(between) and not (made.purpose and other - {made.purpose}):
                plain = self.wording.says("gives", between) and (made.benchmark or not spread.leads)
                ranked.append((2 if plain or between.strip() == "(" else 4, after[0]))
        ranked += [(0, number) for number in before[-1:] + after[:1] if made.adds_up(number)]
        if ranked:
            rank, made.result = min(ranked)
            made.loose_result = rank > 3 or (rank > 0 and "respectively" in self.text)
            self.free.remove(made.result)
            years = [p for p in self.periods if p.name[0] == "F" and p.name != made.period]
            following = [p for p in years if 0 <= p.start - last < 12]
            made.year = (following or years)[0].name if following or len(years) == 1 else ""

    def _unbroken(self, between: str) -> bool:
        return len(between) <= _FARTHEST and not self.wording.says("breaks", between)

    def _quotations(self) -> list[Statement]:
        found, left = [], 0
        for number in list(self.free):
            named = self._named(number, left)
            right = number.after
            # "8.65% as on 1.4.2024" and "8.65% (SBI MCLR as on 1.4.2024)" name it afterwards.
            if trailing := re.match(r"\s*(?:\([^()%]*\)|,?\s*being[^,;%]*)", self.text[right:]):
                if not named and self.benchmarks.mentions(trailing[0]):
                    named = "loosely"
                right += trailing.end()
            for period in self.periods:
                if re.fullmatch(r"[a-z. ]{1,22}", self.text[number.after : period.start]):
                    right = (
                        right if " and " in self.text[number.after : period.start] else period.end
                    )
            if named:
                made = Statement(benchmark=number, loose_benchmark=named == "loosely")
                self._describe(made, left, right, number.start)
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
            if "%" not in between and self._unbroken(between):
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
