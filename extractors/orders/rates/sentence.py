"""Takes a sentence apart into statements of the form: benchmark + spread = rate.

A number gets its role from the words around it, or from the arithmetic where that works out.
A role that rests on loose wording alone is marked, and can then confirm but never accuse.
"""

import re

from extractors.orders.rates.parts import Parts, Statement
from extractors.orders.rates.results import add_result, bracketed
from extractors.orders.rates.spreads import Spread
from extractors.orders.rates.wording import PER_CENT, Span, blanked
from extractors.text.dates import find_dates

_CLOSED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_NAMED_AFTER = re.compile(r"\s*(?:\([^()%]*\)|,?\s*being[^;%]*|,\s*the\s[^;%]*$)")
_THIS_IS = re.compile(
    r"(?:This|It|That|The\s+(?:resulting\s+)?rate)\s+(?:(?:thus|therefore|then)\s+)?"
    r"(?:is|gives|comes\s+to|works\s+out\s+(?:to|at))\s+(?:(?:thus|therefore|be)\s+)?"
)
_CHANGES = {"revised", "raised", "increased", "reduced", "cut", "changed", "rose", "fell", "its"}


class Sentence(Parts):
    def statements(self) -> list[Statement]:
        """Those with a spread, then benchmarks quoted alone, then rates stated alone."""
        made = [self._with_benchmark(i) for i in range(len(self.spreads))]
        # A sum in brackets explains the number before it, so it has the first claim on it.
        for i in sorted(range(len(made)), key=lambda i: not bracketed(self, i)):
            add_result(self, made[i], i)
        return (made or self._listed()) + self._quotations() + self._lone_rates()

    def _with_benchmark(self, i: int) -> Statement:
        spread, (left, right) = self.spreads[i], self.limits(i)
        made = Statement(spread=spread.number, purpose=self.purpose(spread.start, spread.end))
        before = [number for number in self.free if left <= number.start < spread.start]
        after = [number for number in self.free if spread.end <= number.start < right]
        start, end = (spread.end, right) if spread.leads else (left, spread.start)
        # In "200 points above the MCLR is 10.99%" the only number is the result.
        linked = after and re.search(r"(?:\bof|\(|@)\s*$", self.text[: after[0].start])
        if spread.leads and (linked or after[1:]) and self.named(after[0], spread.end):
            made.benchmark = after[0]
        elif before and not spread.leads and self._added_to(before[-1], spread):
            made.benchmark = before[-1]
        elif before:
            # "The MCLR is 8.65%, so the rate is 12.15% after adding 350 points."
            last = before[-2 if before[1:] and self.includes(before[-1], spread) else -1]
            if (named := self.named(last, left)) and not self._is_defined(last, spread):
                made.benchmark, made.loose_benchmark = last, named == "loosely"
                start, end = left, spread.start
        if made.benchmark:
            self.free.remove(made.benchmark)
        self.describe(made, start, end)
        return made

    def _is_defined(self, number: Span, spread: Spread) -> bool:
        """ "The Bank Rate is 11.25%, i.e. the MCLR plus 350 points" quotes no benchmark."""
        own = [name.name for name in self.names if name.end <= number.start][-1]
        later = {name.name for name in self.names if number.after <= name.start < spread.start}
        return bool(later - {own}) and own not in ("mclr", "eblr")

    def _added_to(self, number: Span, spread: Spread) -> bool:
        between = _CLOSED.sub("", self.plain[number.after : spread.start])
        return not re.search(r"[(\[=]|i\.?e\b|being|\bis\b", between) and self.only_filler(
            between.replace(" and ", " ").replace(" with ", " ")
        )

    def _listed(self) -> list[Statement]:
        """ "The MCLR on two days was 7.00% and 8.50% respectively", or "rose from 7% to 8% on"."""
        days, numbers = [day.date.isoformat() for day in find_dates(self.text)], self.free
        if len(self.names) != 1 or len(numbers) < 2:
            return []
        rest = re.sub(PER_CENT, "", blanked(self.plain, [number[:2] for number in numbers]))
        words = {word.lower() for word in self.other_words(rest)} - {"s"}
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
            named = self.named(number, left)
            right = number.after
            # "8.65% as on 1.4.2024" and "8.65% (SBI MCLR as on 1.4.2024)" name it afterwards.
            if trailing := _NAMED_AFTER.match(self.text[right:]):
                if not named and self.benchmarks.mentions(trailing[0]):
                    # The "lending rate" in the MCLR's full name is no rate that the order allows.
                    rest = blanked(self.text, [name[1:] for name in self.names])
                    plain = "being" in trailing[0] and not self.wording.says("interest", rest)
                    named = "plainly" if plain and not self.spreads else "loosely"
                right += trailing.end()
            for period in self.periods:
                if re.fullmatch(r"[a-z., ]{1,22}", self.text[number.after : period.start]):
                    right = (
                        right if " and " in self.text[number.after : period.start] else period.end
                    )
            if named:
                made = Statement(benchmark=number, loose_benchmark=named == "loosely")
                self.describe(made, left, right)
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
            elif "%" not in between and self.unbroken(between):
                made = Statement(result=number, purpose=self.purpose(number.start, number.after))
                made.loose_result = "respectively" in self.text or not (
                    self.wording.says("concludes", self.text) and made.purpose
                )
                found.append(made)
        return found
