"""What the labels of an index table say: which index, which period, which weights."""

import re
from difflib import SequenceMatcher
from itertools import combinations

from extractors.orders.rates.benchmark import periods
from extractors.orders.rates.wording import Span, Wording, percents, span_of, squashed
from extractors.text.dates import find_financial_years, is_calendar_year, parse_date, parse_month
from extractors.text.periods import period_of

_RATIO = re.compile(r"(?<![\d.])(\d\d)\s*%?\s*[:/]\s*(\d\d)(?![\d/]|\.\d)")
_SHARE = re.compile(r"(?<=PI)[ -]?(\d[05])(?![\d.%])")
_FRACTION = re.compile(r"(?<![\d.])(0\.\d\d?)(?![\d%])")
_BASE = re.compile(r"\b(2004[-–]05|2011[-–]12|2022[-–]23|2001|2012|2016|2024)\b(?![-–]\d)")
_COUNTS = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "ten": 10}
_YEARS = re.compile(
    rf"(?<![\d.-])\b({'|'.join(_COUNTS)}|[2-9]|10)(?:\s*\(\d+\))?[\s-]*(?:financial\s+)?(?:year|yr)",
    re.I,
)
_MARKS = re.compile(r"[*#^]|\([pe]\)", re.I)
_BROKEN_WORD = 8  # a phrase this long is safe to find across broken words


class Labels:
    def __init__(self, wording: Wording) -> None:
        self.wording = wording
        entries = wording.phrases("price_index")
        self._headline_phrases = [squashed(p) for name in ("wpi", "cpi") for p in entries[name]]

    def says(self, name: str, text: str) -> bool:
        return self.wording.has("index_word", name, text)

    def only_filler(self, text: str, name: str) -> bool:
        """Whether the words add nothing to those of this entry, and to the indices' names."""
        wording = self.wording
        for pattern in (
            wording.pattern("index_word", name),
            wording.pattern("cpi_series"),
            wording.pattern("price_index", "wpi", "cpi"),
            wording.pattern("rate_word", "gives", "filler"),
        ):
            text = pattern.sub(" ", text)
        return not re.search(r"[^\W\d_]", text)

    def says_mean(self, text: str) -> bool:
        """A weighted average of two indices is no mean over years."""
        return self.wording.says("mean", re.sub(r"(?i)weighted\s+(?:average|avg|mean)", "", text))

    def names_headline(self, text: str) -> bool:
        """A quick test for the WPI or CPI, which also sees words that are broken across cells."""
        letters = squashed(text)
        return any(phrase in letters for phrase in self._headline_phrases)

    def indices(self, text: str) -> list[str]:
        """In the order named. "WPI of steel" is steel."""
        names = [mention.name for mention in self.wording.mentions("price_index", text)]
        if not names:
            letters = squashed(text)
            names = [
                name
                for name, phrases in self.wording.phrases("price_index").items()
                if any(len(p) >= _BROKEN_WORD and squashed(p) in letters for p in phrases)
            ]
        commodities = [name for name in names if name in ("steel", "electrical")]
        return list(dict.fromkeys(commodities or names))

    def respelt(self, title: str) -> str:
        """The index's name that a garbled title begins with, or ""."""
        letters = squashed(title)
        for phrase in (p for entry in self.wording.phrases("price_index").values() for p in entry):
            name = squashed(phrase)
            close = SequenceMatcher(None, name, letters[: len(name)]).ratio() >= 0.85
            if close and len(name) >= _BROKEN_WORD:
                return phrase
        return ""

    def terms(self, text: str) -> dict[str, str]:
        terms = {}
        base = _BASE.search(text)
        # The newest base is also a year that tables are about.
        if base and (not base[1].startswith("2022") or re.search(r"(?i)base|= ?100", text)):
            terms["base"] = base[1].replace("–", "-")
        if series := self.wording.mentions("cpi_series", text):
            terms["series"] = series[0].name
        if count := _YEARS.search(text):
            terms["years"] = str(_COUNTS.get(count[1].lower(), count[1]))
        return terms

    def weights(self, text: str) -> dict[str, Span]:
        """Two shares that make a whole go with the two indices in the order of their names."""
        names = self.indices(text)
        if sorted(names) != ["cpi", "wpi"]:
            return {}
        pairs = [(span_of(m, 1), span_of(m, 2)) for m in _RATIO.finditer(text)]
        pairs += combinations(percents(text), 2)
        pairs += combinations((span_of(m, 1, "fraction") for m in _FRACTION.finditer(text)), 2)
        if ":" in text:  # "CPI 70 : WPI 30"
            pairs += combinations(map(span_of, _SHARE.finditer(text)), 2)
        for first, second in pairs:
            if abs(first.value + second.value - (100 if first.unit == "%" else 1)) < 1e-9:
                return dict(zip(names, (first, second), strict=True))
        return {}

    def efficiency(self, text: str) -> Span | None:
        for name in self.wording.pattern("index_word", "efficiency").finditer(text):
            for number in percents(text):
                gap = max(number.start - name.end(), name.start() - number.after)
                if gap <= 16 and number.value <= 3:
                    return number
        return None

    def period(self, text: str) -> str:
        """The one month or year that a label stands for, if it says little else."""
        plain = _MARKS.sub("", self.wording.pattern("index_word", "provisional").sub("", text))
        plain = plain.strip(" ()")
        years = find_financial_years(plain)
        if len(years) == 1:
            rest = plain[: years[0].start] + plain[years[0].end :]
            short = len(re.findall(r"[a-z]{2,}", rest, re.I)) <= 2
            meaning = self.indices(rest) or self.says("escalation", rest) or self.says_mean(rest)
            return years[0].period if short and not meaning else ""
        if is_calendar_year(plain.removeprefix("CY").lstrip()):
            return plain[-4:]
        if re.fullmatch(r"[\d.,]+%?", plain):
            return ""
        day = parse_date(plain)
        month = parse_month(plain) or (day if day and day.day == 1 else None)
        return f"{month:%Y-%m}" if month else ""

    def is_provisional(self, text: str) -> bool:
        return bool(_MARKS.search(text)) or self.says("provisional", text)


def span_in(text: str) -> str:
    """ "Average from FY19 to FY23" is over a span; a label that names one year, over that year."""
    if spans := [
        found.name for found in periods(text) if re.fullmatch(r"[\d-]{7}/[\d-]{7}", found.name)
    ]:
        return spans[0]
    return period_of(year.year for year in find_financial_years(text))
