"""Which benchmark some words name, and for which day or span."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from itertools import pairwise

from extractors.orders.rates.wording import Mention, Wording
from extractors.text.dates import MONTH_NAME, find_dates, find_financial_years, parse_month
from extractors.text.units import number_in_words

_MOST_SPECIFIC = ("mclr", "eblr", "base_rate", "other", "repo_rate", "bank_rate", "unnamed")
_POLICY_RATES = ("bank_rate", "repo_rate")
_AS_ON = re.compile(
    r"\b(?:on|as\s+(?:of|at)|w\.?e\.?f\.?|effective(?:\s+from)?|effect\s+from|since)"
    r"(?:\s+(?:the|dated?))?(?:\s+date\s+of\s+\w+,(?:\s+i\.e\.,?)?)?[\s:]*$",
    re.I,
)
_FIRST_OF_APRIL = re.compile(
    r"(?:\b(?:0?1\s?(?:st)?|first)(?:\s+day)?(?:\s+of)?(?:\s+the)?\s*april|\bapril\s+0?1(?:st)?\b"
    r"|\b(?:beginning|start))(?:,|\s+of)?(?:\s+the)?\s*$",
    re.I,
)
_FIRST_DAY = re.compile(rf"\bfirst(?=(?:\s+day)?\s+(?:of\s+)?{MONTH_NAME}\b)", re.I)
_MONTH = re.compile(rf"\b{MONTH_NAME}\b[-,' ]{{1,2}}(?:20)?\d\d\b", re.I)
_UNTIL = re.compile(r"\s*(?:to|till|until|up\s?to|and|through|[-–])\s*", re.I)
_MONTHS = r"(?P<count>three|six|nine|twelve|\d\d?)(?:\s*\(\d+\))?[\s-]*month(?:s|ly)?"
_LAST_MONTHS = (
    re.compile(rf"\b(?:last|latest|past|preceding|previous|recent)\s+(?:\w+\s+)?{_MONTHS}", re.I),
    re.compile(rf"\b{_MONTHS}['’]?\s+(?:average|mean)", re.I),
)
_TAX = re.compile(r"\b(?:(?i:tax|cess)|MAT|115 ?JB)\b")
_OWNER = re.compile(r"(?<!Commission)['’]s\s+(?:\S+\s+){0,2}$")
_DEFINES = re.compile(r"[”\"’' ]*(?:shall\s+(?:be|mean)|means?|is|refers\s+to)\b[^.;%]{0,60}", re.I)


class Benchmarks:
    """Reads benchmarks' names in the light of what the whole order says about them."""

    def __init__(self, wording: Wording, texts: Iterable[str]) -> None:
        self.wording = wording
        tenors, meanings = Counter[str](), set[str]()
        self._bank_rate_is_sbis = False
        for text in texts:
            found = wording.mentions("benchmark", text)
            tenors.update(t for m in found if m.name == "mclr" and (t := self._tenor(text, m)))
            for first, second in pairwise(found):
                defines = _DEFINES.fullmatch(text, first.end, second.start)
                if defines and first.name == "base_rate" and second.name in ("mclr", "eblr"):
                    meanings.add(second.name)
                if defines and first.name == "bank_rate" and second.name not in _POLICY_RATES:
                    self._bank_rate_is_sbis = True
        self._usual_tenor = tenors.most_common(1)[0][0] if tenors else ""
        self._base_rate_means = meanings.pop() if len(meanings) == 1 else ""

    def mentions(self, text: str) -> list[Mention]:
        """Leaves out the "base rate" of a return on equity, or of a tax."""
        found, wording = self.wording.mentions("benchmark", text), self.wording
        if not found or wording.has("bank", "sbi", text):
            return found
        taxed = _TAX.search(text) and not wording.says("interest", text)
        if taxed or wording.has("equity_return", "roe", text):
            return [mention for mention in found if mention.name != "base_rate"]
        return found

    def may_be_anothers(self, text: str) -> bool:
        """Whether words that do not name SBI speak of some bank's own benchmark."""
        if self.wording.has("bank", "sbi", text) or self.is_rbis(self.terms(text)):
            return False
        if any(_OWNER.search(text, 0, name.start) for name in self.mentions(text)):
            return True
        return self.wording.has("bank", "unnamed", self.wording.pattern("benchmark").sub("", text))

    @staticmethod
    def is_rbis(terms: dict[str, str]) -> bool:
        return terms.get("benchmark", "").startswith("rbi/")

    def terms(self, text: str) -> dict[str, str]:
        """`benchmark` is a series, or "base_rate", "mclr" or "other" where that is not certain."""
        found = self.mentions(text)
        if not found:
            return {}
        best = min(found, key=lambda mention: _MOST_SPECIFIC.index(mention.name))
        if best.name == "unnamed":
            return {}
        if best.name == "other" or self.wording.has("bank", "other", text):
            return {"benchmark": "other"}
        if best.name in _POLICY_RATES:
            # CERC's regulations, and those that follow them, call the MCLR plus a spread so.
            sbis = self._bank_rate_is_sbis or self.wording.has("bank", "sbi", text)
            if best.name == "bank_rate" and sbis and not self.wording.has("bank", "rbi", text):
                return {"benchmark": "other"}
            return {"benchmark": f"rbi/{best.name}"}
        if best.name != "base_rate":
            tenors = (self._tenor(text, mention) for mention in found if mention.name == "mclr")
            return {"benchmark": self._series(best.name, next(filter(None, tenors), ""))}
        means = {"means": self._series(self._base_rate_means)} if self._base_rate_means else {}
        return {"benchmark": "base_rate", **means}

    def window(self, text: str) -> dict[str, str]:
        """How the words say that the benchmark is averaged."""
        months = next((found for p in _LAST_MONTHS if (found := p.search(text))), None)
        if not self.wording.says("mean", text):
            return {}
        terms = {"window": "day_weighted" if self.wording.says("weighted", text) else "mean"}
        if months:
            count = months["count"].lower()
            terms["months"] = count if count.isdigit() else str(number_in_words(count))
        return terms

    def _series(self, name: str, tenor: str = "") -> str:
        if name == "eblr":
            return "sbi/eblr"
        tenor = tenor or self._usual_tenor
        return f"sbi/mclr/{tenor}" if tenor else "mclr"

    def _tenor(self, text: str, mention: Mention) -> str:
        """Only a tenor beside the name counts: "the last six months" is a window."""
        left = max(0, mention.start - 40)
        near = text[left : mention.end + 40]
        windows = [match.span() for pattern in _LAST_MONTHS for match in pattern.finditer(near)]
        found = []
        for tenor in self.wording.mentions("tenor", near):
            if any(start <= tenor.start < end for start, end in windows):
                continue
            if left + tenor.end <= mention.start:
                between = text[left + tenor.end : mention.start]
                fits = not re.search(
                    r"\b(?:of|the|and|for)\b|[,.;]", between.replace("of India", "")
                )
            else:
                between = text[mention.end : left + tenor.start]
                named = re.match(r"\)?\s*(?:ten[ou]|maturity|period|\))", near[tenor.end :], re.I)
                fits = bool(named) or not re.search("[a-z]{2}", between, re.I)
            if fits or tenor.name == "1y":
                found.append((len(between), tenor.name))
        return min(found)[1] if found else ""


def periods(text: str) -> list[Mention]:
    """The days and spans that a rate may be quoted for, each named as a figure's period."""
    found: list[Mention] = []
    text = _FIRST_DAY.sub("01 st", text)  # as long as "first", so that offsets hold
    days = find_dates(text)
    months = [
        (month, *match.span())
        for match in _MONTH.finditer(text)
        if (month := parse_month(match[0]))
        and not any(day.start < match.end() and match.start() < day.end for day in days)
    ]
    for marks, form in ((list(map(tuple, days)), "%Y-%m-%d"), (list(map(tuple, months)), "%Y-%m")):
        found += _spans(text, marks, form)  # type: ignore[arg-type]
    for year in find_financial_years(text):
        if _FIRST_OF_APRIL.search(text, max(0, year.start - 40), year.start):
            found.append(Mention(date(year.year, 4, 1).isoformat(), year.start, year.end))
        else:
            found.append(Mention(year.period, year.start, year.end))
    return sorted(found, key=lambda mention: mention.start)


def _spans(text: str, marks: list[tuple[date, int, int]], form: str) -> list[Mention]:
    found = []
    while marks:
        (day, start, end), *marks = marks
        if marks and day < marks[0][0] and _UNTIL.fullmatch(text, end, marks[0][1]):
            (last, _, end), *marks = marks
            found.append(Mention(f"{day:{form}}/{last:{form}}", start, end))
        elif "%d" not in form or _AS_ON.search(text, max(0, start - 48), start):
            found.append(Mention(f"{day:{form}}", start, end))
    return found


def is_day(period: str) -> bool:
    return bool(re.fullmatch(r"\d{4}-\d\d-\d\d", period))
