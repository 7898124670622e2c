"""What a finding is worth, and to whom. The outputs word the stored prices by the same class."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from calc.records.checks import Check, Effect, Part
from calc.records.questions import Question
from calc.records.writing import capital, money, rupees

NO_EFFECT = 5e-5  # Rs/kWh: less than this rounds to nothing
_PLURAL = re.compile(r"\b(?:charges|gaps|and)\b")


@dataclass(frozen=True, slots=True)
class Worth:
    """A finding's worth. Each value is the printed less the right one; None if not known."""

    pinned: bool
    effect: Effect
    tariff_impact: float | None = None  # Rs/kWh
    rupees_per_mw_year: float | None = None
    is_the_tariff: bool = False
    is_proposed: bool = False  # the document is a petition or a draft, and approves nothing yet

    @property
    def moves_the_tariff(self) -> bool:
        return abs(self.tariff_impact or 0) >= NO_EFFECT

    @property
    def rupees(self) -> float:
        """The size of what it moves; 0 if nothing, or if that is not known."""
        return round(abs(self.effect.cost or self.effect.rupees or 0.0))

    @property
    def moves(self) -> bool:
        """Whether it is known to move anything that is approved or claimed."""
        return bool(self.moves_the_tariff or self.rupees or self.effect.on or self.effect.claimed)

    @property
    def is_nil(self) -> bool:
        prices = self.effect.cost, self.effect.rupees, self.tariff_impact
        return not self.moves and any(each is not None for each in prices)

    @property
    def briefly(self) -> str:
        """The worth in a few words, for a list."""
        if self.effect.cost and self.rupees:
            return f"consumers {'pay' if self.pinned else 'may pay'} {self._paid(self.effect.cost)}"
        if self.rupees or self.moves_the_tariff:
            return too(self.effect.rupees or self.tariff_impact or 0.0, self._size)
        if self.moves:
            return f"moves {self.effect.on or 'the claim'}"
        return "none" if self.is_nil else "not known"

    def __str__(self) -> str:
        return " ".join(part.text for part in self.parts())

    def parts(self) -> Iterator[Part]:
        if self.effect.rupees or not self.rupees:  # of some questions only the cost is known
            yield Part("worth", self.outcome)
        if self.effect.how:
            yield Part("route", f"{capital(self.effect.how)}.")
        if self.who_gains:
            yield Part("gains", f"{capital(self.who_gains)}.")

    @property
    def outcome(self) -> str:
        effect, approved = self.effect, "proposed" if self.is_proposed else "approved"
        if effect.claimed:
            name, size = effect.claimed
            return f"{capital(name)} as claimed {self._seems(name)} {too(size)}."
        if effect.if_so:
            name, size = effect.if_so
            return f"If this is the wrong figure, {name} {_is(name)} {too(size)}."
        if effect.rupees and self.rupees:
            name = effect.on or f"what is finally {approved}"
            return f"{capital(name)} {self._seems(name)} {too(effect.rupees)}."
        if effect.on:
            return f"It {'changes' if self.pinned else 'may change'} {effect.on}."
        if self.moves_the_tariff:
            name = "The tariff" if self.is_the_tariff else "The tariff most affected"
            text, yearly = f"{name} {self._seems(name)} {self.briefly}", self.rupees_per_mw_year
            return f"{text}, or {rupees(yearly)} a year for each MW." if yearly else f"{text}."
        if self.is_nil:
            return f"No amount or tariff that is finally {approved} appears to be affected."
        return f"The effect on what is finally {approved} has not been worked out."

    @property
    def who_gains(self) -> str:
        """A clause; empty if it is not known."""
        cost = self.effect.cost if self.rupees else self.moves_the_tariff and self.tariff_impact
        if not cost:
            return ""
        payers, seller = ("consumers", "licensee") if self.rupees else ("buyers", "generator")
        pay = "may pay" if not self.pinned else "would pay" if self.is_proposed else "pay"
        side = "gain" if cost > 0 else "loss"
        return f"{payers} {pay} {self._paid(cost)} than they should, to the {seller}'s {side}"

    @property
    def _size(self) -> str:
        return money(self.rupees) if self.rupees else f"{abs(self.tariff_impact or 0):.4f} Rs/kWh"

    def _paid(self, cost: float) -> str:
        return f"{self._size} {'more' if cost > 0 else 'less'}"

    def _seems(self, name: str) -> str:
        return _is(name) if self.pinned else "may be"


def _is(name: str) -> str:
    return "are" if _PLURAL.search(name) else "is"


def too(excess: float, size: str = "") -> str:
    """Such as "Rs 3.45 lakh too high". `size` is for an excess that is no sum of rupees."""
    return f"{size or money(excess)} too {'high' if excess > 0 else 'low'}"


def of_finding(check: Check, is_draft: bool) -> Iterator[Part]:
    tariff = check.tariff_impact, check.rupees_per_mw_year, check.figure.quantity.endswith("tariff")
    return Worth(check.pinned, check.effect, *tariff, is_draft).parts()


def with_worth(question: Question, effect: Effect) -> Question:
    more = (*question.more, *Worth(False, effect).parts())
    return replace(question, worth=effect.cost, more=more)
