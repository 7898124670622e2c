"""Norms and results that an order states in sentences."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from calc.models.generic.quantities import is_usual
from calc.records import units
from extractors.layout.model import Paragraph
from extractors.orders.generic.draft_figures import Draft
from extractors.orders.generic.entries import RATIO
from extractors.orders.generic.meaning import Meaning, is_firm, meanings, period_of, sharpened
from extractors.orders.words import Vocabulary
from extractors.text.sentences import sentences
from extractors.text.units import Measure, measures, unit_of

_WINDOWS = (4, 7, 11, 17, 28)  # words before a number, tried nearest first
_CLAUSE_END = re.compile(r"[;,]|\.\s|\band\b|\bwhile\b|\bwhereas\b|\bwhich\b|\bplus\b")
# "17% for the first 20 years and 22% after": the second number goes on from the first.
_GOES_ON = re.compile(r"\band\b|,|;|\bthen\b|\bbut\b")
_LABEL_END = re.compile(r"[:=)]\s*(?:Rs\.?|₹|INR)?\s*$")
# "The return of 14% is grossed up for 20 years" gives the rate before it is grossed up.
_STILL_TO_GROSS = re.compile(r"(?:post[- ]?tax|after[- ]tax)(?!.*gross.*\|)|\|.*gross", re.I)
_LOWEST_CORPORATE_TAX = 22  # per cent; MAT has never been so high
_P = r"(\d+(?:\.\d+)?)\s?(?:%|per\s?cent)"
_TAX_PARTS = {
    "surcharge": rf"{_P}\s*(?:as\s+)?surcharge|surcharge[^\d,+]{{0,12}}{_P}",
    "cess": rf"{_P}\s*(?:[a-z&]+\s+){{0,4}}?cess\b|\bcess\D{{0,12}}{_P}",
}
_HIGHER = re.compile(r"\b(?:higher|more|above|over and above|premium|in addition)\b", re.I)
# The rates reader takes these, with the benchmark that they come from.
_NOT_OURS = frozenset({"other", "escalation", "loan_rate", "working_capital_rate", "capacity"})


@dataclass(slots=True)
class Said:
    """A number in a sentence, with the words that may say which cases it is for."""

    draft: Draft
    before: str  # from the start of the sentence
    after: str  # to the end of its clause
    sentence: str


def said_in(paragraph: Paragraph, heading: str, vocabulary: Vocabulary) -> list[Said]:
    found = []
    for offset, sentence in sentences(paragraph.text):
        for said in _Sentence(paragraph, offset, sentence, heading, vocabulary).read():
            said.draft.aside = bool(vocabulary.matches("aside", sentence))
            said.draft.unsure |= "respectively" in sentence
            found.append(said)
    return found


@dataclass(slots=True)
class _Sentence:
    paragraph: Paragraph
    offset: int
    text: str
    heading: str
    vocabulary: Vocabulary

    def read(self) -> Iterator[Said]:
        yield from self._debt_to_equity()
        numbers = [self._with_unit(number) for number in measures(self.text)]
        numbers = [number for number in numbers if number.unit]
        parts = list(self._tax_parts(numbers))
        yield from parts
        yield from self._years_under_mat(numbers)
        taken = {said.draft.at[0] - self.offset for said in parts}
        last: dict[str, tuple[Measure, Meaning | None]] = {}
        for number in (n for n in numbers if n.start not in taken):
            kind = units.dimension(number.unit)
            previous, inherited = last.get(kind, (None, None))
            later = [n.start for n in numbers if n.start > number.start]
            same = [n.start for n in numbers if n.start > number.start and n.unit == number.unit]
            gap = self.text[previous.stop if previous else 0 : number.start]
            after = _CLAUSE_END.split(self.text[number.stop : min(same, default=None)])[0]
            near = _CLAUSE_END.split(self.text[number.stop : min(later, default=None)])[0]
            meaning = self._meaning(gap, " ".join(near.split()[:7]), number)
            if meaning is None and inherited and _GOES_ON.search(gap) and len(gap.split()) < 22:
                meaning = inherited
            last[kind] = number, meaning
            own = _CLAUSE_END.split(gap, maxsplit=1)[-1] if previous else gap
            of_a_tariff = kind == "price" and "tariff" in self.text.casefold()
            if of_a_tariff and _HIGHER.search(f"{gap[-20:]} {near[:20]}"):
                yield self._said("premium", number, after)
            elif meaning and meaning.usual and meaning.quantity not in _NOT_OURS:
                yield from self._sharpened(meaning, number, own, after)

    def _debt_to_equity(self) -> Iterator[Said]:
        ratio = RATIO.search(self.text)
        named = re.search(r"debt\W+(?:\w+\W+)?equity|gearing|\bD\W+E\b", self.text, re.IGNORECASE)
        if ratio and named and int(ratio[1]) + int(ratio[2]) == 100:
            share = Measure(*ratio.span(1), ratio.end(), float(ratio[1]), 0, "%")
            yield self._said("debt_share", share, "")

    def _with_unit(self, number: Measure) -> Measure:
        """A line such as "Levelised tariff (Rs/kWh): 5.55" gives the unit apart."""
        if number.unit not in ("", "Rs"):
            return number
        before = re.search(r"\(([^()]*)\)\W*(?:is\s+)?$", self.text[: number.start])
        after = re.match(r"\s*\(([^()]*)\)", self.text[number.stop :])
        unit = next((unit_of(found[1]) for found in (before, after) if found), "")
        if not unit and number.decimals and re.search(r"discount|WACC", self.text, re.IGNORECASE):
            unit = "fraction" if number.value < 0.3 and number.decimals > 2 else ""
        return number._replace(unit=unit)

    def _meaning(self, gap: str, after: str, number: Measure) -> Meaning | None:
        """The nearest words that mean something in this unit, sharpened by those further off."""

        def of(label: str, context: str = "") -> list[Meaning]:
            return meanings(self.vocabulary, label, context, number.value, number.unit)

        if number.unit in ("years", "months", "days") and period_of(
            self.text[max(number.start - 16, 0) : number.stop + 9].replace("for ", "")
        ):
            return None  # part of "the first 20 years"
        words = self.vocabulary.words(gap[-300:])
        windows = list(dict.fromkeys(" ".join(words[-size:]) for size in _WINDOWS))
        clause = self.vocabulary.words(gap.rpartition(", ")[2])
        if 1 < len(clause) < _WINDOWS[0]:
            windows.insert(0, " ".join(clause))
        if gap == self.text[: number.start] and len(words) <= 14 and _LABEL_END.search(gap):
            windows = windows[-1:]  # a label, then its value
        best, rest = None, list(windows)
        while rest and best is None:
            best = next((found for found in of(rest.pop(0), after) if found.usual), None)
        if best is None:
            best = next((found for found in of(after) if found.usual), None)
        if best is None and len(self.text) < 120 and re.match(r"\W*\(?\w{1,3}\)", self.text):
            # An item of a list says little by itself: "(b) after stabilisation: 70%".
            return next((found for found in of(f"{self.heading} {self.text}") if found.usual), None)
        if best is None:
            return None
        wider = [*rest[:2], *([self.text, self.heading] if best.quantity == "escalation" else [])]
        for text in wider:
            for found in of(f"{text} {' '.join(best.words)}", after):
                if found.usual and found.words > best.words:
                    return found
        return best

    def _sharpened(
        self, meaning: Meaning, number: Measure, before: str, after: str
    ) -> Iterator[Said]:
        close = " ".join(before.split()[-14:])
        text = after if period_of(after) else f"{close} {after}"
        before_tax = period_of(close) or re.search(r"pre[- ]?tax|before tax", close, re.I)
        if (
            meaning.quantity == "roe"
            and not before_tax
            and _STILL_TO_GROSS.search(f"{close}|{after}")
        ):
            text = "post-tax"
        quantity, period = sharpened(meaning, text)
        said = self._said("post_tax_roe" if quantity == "roe" else quantity, number, after)
        near = " ".join(self.vocabulary.words(before)[-_WINDOWS[1] :])
        said.draft.unsure = not is_firm(
            meaning, "" if quantity != meaning.quantity else near, self.vocabulary
        )
        if is_usual(said.draft.quantity, said.draft.base, number.unit):
            yield said
        if period and meaning.quantity != "mat_rate":
            years = number._replace(value=period[1], decimals=0, unit="years")
            yield self._said(period[0], years, after)

    def _tax_parts(self, numbers: list[Measure]) -> Iterator[Said]:
        """Each tax rate that is given with its parts: basic rate, surcharge and cess."""
        rates, start = [number for number in numbers if number.unit == "%"], 0
        found = [re.finditer(pattern, self.text, re.IGNORECASE) for pattern in _TAX_PARTS.values()]
        for pair in zip(*found, strict=False):
            at = {
                one.start(1 if one[1] else 2): name
                for one, name in zip(pair, _TAX_PARTS, strict=True)
            }
            parts = [(at[number.start], number) for number in rates if number.start in at]
            rest = [n for n in rates if start <= n.start < min(at)][-2:]
            rest += [n for n in rates if n.start > max(at)][: 2 - len(rest)]
            start = max(at) + 1
            if len(parts) != 2 or len(rest) != 2:
                continue
            basic, whole = sorted(rest, key=lambda number: number.value)
            if basic.value >= 10 and whole.value < 1.3 * basic.value:
                # A basic rate that follows its surcharge is no part of the next tax.
                start = max(start, basic.start + 1, whole.start + 1)
                tax = "mat_rate" if basic.value < _LOWEST_CORPORATE_TAX else "corporate_tax_rate"
                for name, number in (*parts, ("basic_tax_rate", basic), (tax, whole)):
                    said = self._said(name, number, "")
                    said.draft.tax = tax
                    yield said

    def _years_under_mat(self, rates: list[Measure]) -> Iterator[Said]:
        if named := re.search(r"\bMAT\b|[Mm]inimum [Aa]lternat", self.text):
            period = period_of(self.text[named.start() :].split(" and ")[0]) or period_of(self.text)
            near = next((number for number in rates if number.start > named.start()), None)
            if period and period.first_years and near:
                years = near._replace(value=period.first_years, decimals=0, unit="years")
                yield self._said("mat_years", years, "")

    def _said(self, quantity: str, number: Measure, after: str) -> Said:
        at = (self.offset + number.start, self.offset + number.end)
        draft = Draft(
            quantity, self.paragraph, at, number.value, number.decimals, number.unit, "", "prose"
        )
        return Said(draft, self.text[: number.start], after, self.text)
