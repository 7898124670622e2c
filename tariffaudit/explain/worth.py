"""What a finding is worth, and to whom."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tariffaudit.explain import words

_PLURAL = re.compile(r".*\b(?:charges|gaps|and)\b")


@dataclass(frozen=True, slots=True)
class Worth:
    """Each value is the printed less the right one, and None if it is not known."""

    pinned: bool
    difference: float | None  # of the figure itself, in rupees
    effect: float | None = None  # on the amounts finally approved, in rupees
    tariff_impact: float | None = None  # Rs/kWh
    rupees_per_mw_year: float | None = None
    is_the_tariff: bool = False
    cost: float | None = None  # to consumers, in rupees
    effect_on: str = ""  # the approved amount that moves
    on_the_claim: str = ""  # in a petition, a clause on how the amount claimed moves
    if_so: str = ""  # where the suspects would cost different sums, a clause on this figure's
    is_proposed: bool = False  # the document is a petition or a draft, and approves nothing yet

    @property
    def moves_the_tariff(self) -> bool:
        return abs(self.tariff_impact or 0) >= words.NO_EFFECT

    @property
    def rupees(self) -> float:
        """The size of what it moves; 0 if nothing, or if that is not known."""
        size = abs(self.cost or self.effect or 0.0)
        return size if size >= 0.5 else 0.0

    @property
    def is_nil(self) -> bool:
        known = any(each is not None for each in (self.cost, self.effect, self.tariff_impact))
        return known and not (self.moves_the_tariff or self.rupees or self.effect_on)

    @property
    def is_known(self) -> bool:
        return any(
            (self.is_nil, self.moves_the_tariff, self.rupees, self.effect_on, self.on_the_claim)
        )

    def is_below(self, floor: float) -> bool:
        """By its effect, or else by the figure's own difference. What has neither is not."""
        size = self.rupees or abs(self.difference or 0.0)
        return 0 < size < floor and not self.moves_the_tariff

    @property
    def briefly(self) -> str:
        """In a few words, for a list."""
        if self.cost and self.rupees:
            pay = "pay" if self.pinned else "may pay"
            return f"consumers {pay} {words.money(self.cost)} {_more_or_less(self.cost)}"
        if self.effect and self.rupees:
            return f"{words.money(self.effect)} too {_way(self.effect)}"
        if self.tariff_impact and self.moves_the_tariff:
            return f"{abs(self.tariff_impact):.4f} Rs/kWh too {_way(self.tariff_impact)}"
        if self.effect_on or self.on_the_claim:
            return f"moves {self.effect_on or 'the claim'}"
        return "none" if self.is_nil else "not known"

    def __str__(self) -> str:
        return " ".join([*self.of_the_figure(), *self.of_the_order()])

    def of_the_figure(self) -> Iterator[str]:
        if self.difference and self.pinned:
            yield f"The figure is {words.money(self.difference)} too {_way(self.difference)}."
        elif self.difference:
            yield f"The figures differ by {words.money(self.difference)}."

    def of_the_order(self) -> Iterator[str]:
        approved = "proposed" if self.is_proposed else "approved"
        if self.is_nil:
            yield f"No amount or tariff that is finally {approved} appears to be affected."
        elif self.if_so:
            yield f"If this is the wrong figure, {self.if_so}."
        elif not self.is_known:
            yield f"The effect on what is finally {approved} has not been worked out."
        verb = "is" if self.pinned else "may be"
        if self.effect and self.rupees:
            moved = words.capital(self.effect_on) or f"What is finally {approved}"
            verb = "are" if self.pinned and _PLURAL.match(self.effect_on) else verb
            yield f"{moved} {verb} {words.money(self.effect)} too {_way(self.effect)}."
        elif self.effect_on:
            yield f"It {'changes' if self.pinned else 'may change'} {self.effect_on}."
        elif self.on_the_claim:
            yield f"{words.capital(self.on_the_claim)}."
        if self.tariff_impact and self.moves_the_tariff:
            text = f"The {'tariff' if self.is_the_tariff else 'tariff most affected'} {verb}"
            text += f" {abs(self.tariff_impact):.4f} Rs/kWh too {_way(self.tariff_impact)}"
            yearly = self.rupees_per_mw_year
            yield f"{text}, or {words.rupees(yearly)} a year for each MW." if yearly else f"{text}."
        if gains := self.who_gains:
            yield f"{words.capital(gains)}."

    @property
    def who_gains(self) -> str:
        """A clause; empty if it is not known."""
        pay = "may pay" if not self.pinned else "would pay" if self.is_proposed else "pay"
        if self.cost and self.rupees:
            side = "gain" if self.cost > 0 else "loss"
            paid = f"{words.money(self.cost)} {_more_or_less(self.cost)}"
            return f"consumers {pay} {paid} than they should, to the licensee's {side}"
        if self.tariff_impact and self.moves_the_tariff:
            side = "gain" if self.tariff_impact > 0 else "loss"
            paid = f"{abs(self.tariff_impact):.4f} Rs/kWh {_more_or_less(self.tariff_impact)}"
            return f"buyers {pay} {paid} than they should, to the generator's {side}"
        return ""


def _way(difference: float) -> str:
    return "high" if difference > 0 else "low"


def _more_or_less(difference: float) -> str:
    return "more" if difference > 0 else "less"
