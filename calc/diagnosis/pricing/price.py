"""Prices one given correction, whoever found it, and with that each finding and question."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from calc.diagnosis.pricing.approved import ModelPricer
from calc.diagnosis.pricing.choices import choices
from calc.diagnosis.pricing.dead_ends import dead_end, quoted_only
from calc.diagnosis.pricing.effect import Slip
from calc.diagnosis.pricing.fixed_charges import ChargesPricer
from calc.diagnosis.pricing.tariff_yield import tariff_yield
from calc.diagnosis.wording.worth import with_worth
from calc.evidence.link import Link
from calc.evidence.order import Order
from calc.models.distribution.build import build
from calc.models.distribution.ties import Ties
from calc.models.distribution.totals import short_of_rows, unexplained_totals
from calc.records.checks import Check, Consequence, Effect
from calc.records.earlier_orders import keeps_accounts
from calc.records.questions import Question

_LIKELY = 0.6  # the chance that the suspects with one effect must have together


class Pricing:
    def __init__(self, order: Order, links: Iterable[Link], checks: Sequence[Check]) -> None:
        """`links` are the relations that the audit admitted."""
        self._figures = {figure.id: figure for figure in order.figures}
        self._ties = Ties(
            links, order.facts, order.figures if keeps_accounts(order.identity) else ()
        )
        roots = [check for check in checks if check.is_root and check.verdict == "discrepancy"]
        suspected = {check.figure.id for check in roots}
        suspected |= {suspect.figure.id for check in roots for suspect in check.suspects}
        wrong = {check.figure.id for check in roots if check.pinned}
        self.model = build(order, self._ties, suspected)
        wrong |= {line.figure_id for line in short_of_rows(self.model, self._figures)}
        self.charges = ChargesPricer(order, checks)
        self._approved = ModelPricer(self.model, self._ties, self._figures, wrong)
        self._sets_wheeling = any(fact.key.head == "wheeling_charge" for fact in order.facts)

    def of(self, slip: Slip) -> Effect | None:
        """A slip's effect; None if its way to the approved amounts is not known."""
        effect = tariff_yield(self._ties, slip) or self._approved(slip) or self.charges(slip)
        if quoted := quoted_only(slip, self._figures):
            # A claim that is allowed in full does reach the approval, but only its reader can say
            # whether the commission meant the claim or the number.
            return quoted if effect is None else None if effect.on else effect
        return effect or dead_end(slip, self._figures, self._ties, self._sets_wheeling)

    def price_findings(self, checks: Sequence[Check]) -> None:
        """Gives each root its effect, where that is known."""
        followers: dict[str, dict[str, float]] = defaultdict(dict)
        for check in checks:
            if check.caused_by and check.verdict == "discrepancy" and check.recomputed is not None:
                followers[check.caused_by][check.figure.id] = check.recomputed
        for check in checks:
            # Where the order has a tariff model, the effect on its tariff is what a slip is worth.
            if not check.is_root or check.tariff_impact is not None or check.recomputed is None:
                continue
            slip = Slip(check.figure, check.recomputed, followers[check.figure.id])
            effect = self.of(slip) if check.pinned else self._of_suspects(check, slip)
            if effect:
                self.enter(effect, check)
            elif not check.pinned and (own := self.of(slip)) and own.rupees:
                check.effect = Effect(if_so=(own.on, own.rupees))

    def enter(self, effect: Effect, check: Check) -> None:
        """The consequences take the model's values, so that they agree with the price.

        The diagnosis follows a slip only while a relation breaks, and misses a small knock-on.
        """
        check.effect = effect
        if not check.consequences:
            return
        modelled = {name: value for name, value in effect.values.items() if name != check.figure.id}
        # A figure that repeats one of the model's moves with it.
        repeated = {
            (figure.value, round(value, figure.decimals)): modelled[figure.id]
            for figure, value in check.consequences
            if figure.id in modelled
        }
        values = {
            figure.id: repeated.get((figure.value, round(value, figure.decimals)), value)
            for figure, value in check.consequences
        }
        check.consequences = tuple(
            Consequence(self._figures[name], value) for name, value in (values | modelled).items()
        )

    def _of_suspects(self, check: Check, own: Slip) -> Effect | None:
        """The effect that does not depend on which of the suspects is the slip.

        Failing that, how far the approved amount is from the order's own working, if the result
        of that working is likely to be the slip.
        """
        chances = {suspect.figure.id: suspect.chance for suspect in check.suspects}
        others = [Slip(s.figure, s.would_be) for s in check.suspects if s.figure is not own.figure]
        effect = self.of(own)
        if effect is None:
            return None
        alike = [each for each in others if _is_alike(effect, self.of(each))]
        if len(alike) == len(others):
            return effect
        chance = sum(chances.get(each.figure.id, 0.0) for each in (own, *alike))
        return effect if effect.on and chance >= _LIKELY else None

    def questions(self, order: Order, checks: Sequence[Check]) -> list[Question]:
        """What only the model can ask."""
        return [*choices(self.model, order, checks), *unexplained_totals(self.model, self._figures)]

    def priced(self, question: Question) -> Question:
        """The question with its worth, if it names a value that would move an approved amount."""
        if question.worth is not None or question.expected is None:
            return question
        effect = self.of(Slip(question.figure, question.expected))
        return with_worth(question, effect) if effect and effect.on else question


def _is_alike(first: Effect, second: Effect | None) -> bool:
    if second is None or first.on != second.on:
        return False
    return abs((first.cost or 0.0) - (second.cost or 0.0)) <= 0.02 * abs(first.cost or 0.0)
