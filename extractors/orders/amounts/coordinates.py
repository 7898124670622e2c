"""The period, stage and entity that a heading or a phrase names."""

import re
from functools import lru_cache
from typing import NamedTuple, cast

from calc.records.figures import Party, Stage
from extractors.orders.amounts.wording import Wording
from extractors.text.dates import find_financial_years

_DESIGNATION = (
    r"(?![a-z])[\s:–-]*(?!A[st]\b|I[nst]\b|O[fn]\b)"
    r"((?:\d{1,2}|[IVX]{1,5}|[A-Z])(?: ?\([a-zA-Z]\)|[a-z])?)(?![\w.]\w|\w)"
)
# A case's number is no claim, and the actual inflation is in nobody's accounts.
_NO_STAGE = re.compile(
    r"\bpetition(?= No\b)|\bactual(?= (?:rate of )?(?:inflation|escalation))", re.I
)
_THIS_ORDER = re.compile(r"\b(?:this|present|instant) (?:\w+ ){0,2}order\b", re.I)
# The commission's own estimate is no claim.
_BY_COMMISSION = re.compile(
    r"\b(?:estimated|projected|computed|considered|determined|assessed) by (?:the )?commission\b"
    r"|\bcommission['’]s (?:estimate|projection)s?\b|\bapproved projections?\b",
    re.I,
)
# In a true-up this is an earlier order's. An order that sets a tariff approves an ARR itself.
_APPROVED_ARR = re.compile(
    r"\bARR(?:\W+(?:and )?ERC)? approved|\bapproved ARR(?:\W+(?:and )?ERC)?", re.I
)
_YEAR = re.compile(r"\d\d ?[-–‐/] ?\d\d|FY", re.I)


class Named(NamedTuple):
    """Empty where the text names none, or several."""

    period: str = ""
    stage: Stage = ""
    entity: str = ""

    def otherwise(self, other: "Named") -> "Named":
        return Named(
            self.period or other.period, self.stage or other.stage, self.entity or other.entity
        )


class Namer:
    def __init__(self, wording: Wording, sets_tariff: bool = False) -> None:
        self._sets_tariff = sets_tariff
        self._stages, self._named = wording.stages, wording.entities["named"]
        self._numbered = re.compile(f"((?i:{wording.entities['numbered'].pattern})){_DESIGNATION}")
        self.of = lru_cache(maxsize=None)(self._of)

    def _of(self, text: str) -> Named:
        periods, entities = set(self.periods(text)), set(self.entities(text))
        return Named(
            periods.pop() if len(periods) == 1 else "",
            self.stage(text),
            entities.pop() if len(entities) == 1 else "",
        )

    def periods(self, text: str) -> list[str]:
        return [year.period for year in find_financial_years(text)] if _YEAR.search(text) else []

    def entities(self, text: str) -> list[str]:
        numbered = [
            f"{m[1] if m[1].isupper() and len(m[1]) < 4 else m[1].title()}-{m[2].replace(' ', '')}"
            for m in self._numbered.finditer(text)
        ]
        return numbered or [m[0].title().removesuffix("s") for m in self._named.finditer(text)]

    def stage(self, text: str) -> Stage:
        """A text that names the claim and the approval says nothing."""
        text = _NO_STAGE.sub("", text)
        text = _BY_COMMISSION.sub("approved", _THIS_ORDER.sub("approved", text))
        if self._sets_tariff:
            text = _APPROVED_ARR.sub("approved", text)
        found = [name for name, pattern in self._stages.items() if pattern.search(text)]
        if "earlier" not in found and {"claimed", "allowed"} <= set(found):
            return "" if re.search(r"\b(?:and|vs|against)\b|&", text, re.I) else "claimed"
        return cast(Stage, found[0]) if found else ""

    def last_stage(self, text: str) -> Stage:
        """In a sentence, the verb nearest before an amount governs it."""
        text = _NO_STAGE.sub("", text)
        ends = {
            name: found[-1].end()
            for name, pattern in self._stages.items()
            if (found := list(pattern.finditer(text)))
        }
        if not ends:
            return ""
        last = max(ends, key=lambda name: ends[name])
        # "vide order dated ... allowed" is the earlier order's allowance.
        return "earlier" if last == "allowed" and "earlier" in ends else cast(Stage, last)


def party_of(stage: Stage, otherwise: Party) -> Party:
    """A licensee's accounts and claims are its own, wherever the order prints them."""
    if stage in ("claimed", "actual"):
        return "petitioner"
    return "commission" if stage in ("earlier", "allowed") else otherwise
