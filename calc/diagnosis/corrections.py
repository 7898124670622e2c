"""The corrections of one figure that would mend broken relations."""

import math
from collections.abc import Iterator, Sequence
from operator import attrgetter

from calc.diagnosis.correction import Correction
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.slips import coincidence, misquotation, rarity, slip
from calc.diagnosis.web import Web
from calc.evidence.link import Link, Value
from calc.evidence.sameness import coordinates
from calc.evidence.working import BLUR
from calc.scoring.evidence import ANNOUNCED, MOST_EVIDENCE, TELLING, surprise

HOPELESS = -5.0  # the log odds below which a correction is not followed up
_WILD = 20  # times the printed value
_EVIDENCE = attrgetter("relation.evidence")


class Corrections:
    def __init__(self, web: Web, printed: Elsewhere) -> None:
        self.web, self.printed = web, printed
        self._singles: dict[int, list[Correction]] = {}

    def forget(self) -> None:
        self._singles.clear()

    def of(self, link: Link) -> list[Correction]:
        """A link's one-figure corrections. They have yet to pay for what they break."""
        for at in link.at:
            if at not in self._singles:
                self._singles[at] = list(self._of(at))
        return [each for at in set(link.at) for each in self._singles[at] if link in each.mends]

    def _of(self, at: int) -> Iterator[Correction]:
        """A correction for each value that the figure's broken relations ask for."""
        web, figure = self.web, self.web.figures[at]
        broken = [link for link in web.uses[at] if not link.holds and not link.spent]
        broken = [link for link in broken if figure not in link.relation.cleared]
        wanted = {link: value for link in broken if (value := web.solve(link, at, {}))}
        while wanted:
            value = min(wanted.values(), key=attrgetter("half"))
            mends = [e for e, v in wanted.items() if abs(v.mid - value.mid) <= v.half + value.half]
            correction = self._to(at, value, {link: wanted.pop(link) for link in mends})
            if correction and correction.score > HOPELESS:
                is_meant = self.printed.is_deliberate(figure, correction.roots[at], mends)
                correction.evidence -= ANNOUNCED * is_meant
                yield correction

    def _to(self, at: int, value: Value, asking: dict[Link, Value]) -> Correction | None:
        """The correction to a value; None if it would be printed the same, or is impossible."""
        figure, own, mends = self.web.figures[at], self.web.values[at], list(asking)
        earned = _earned(at, own, asking)
        method = next((e.relation.wrong_method for e in mends if e.at[0] == at), "")
        if rests_on_words(mends):
            # A sentence quotes what is printed, even where an earlier slip has reached that.
            best = max(mends, key=_EVIDENCE)
            value = best.printed if best.at[0] == at else value
            how = misquotation(figure, value, earned)
        else:
            how = slip(figure, value, method)
        is_result = any(link.at[0] == at and not link.is_copy for link in mends)
        is_wild = not is_result and not how.name and is_impossible(own.mid, value.mid)
        if is_wild or abs(value.mid - own.mid) * BLUR < own.half:
            return None
        roots = {at: Value(value.mid, max(value.half, own.half))}
        found = Correction(
            roots, mends, earned + how.evidence, [*rarity(figure), how.kind], how.name
        )
        is_chain = any(link.relation.chain for link in mends)
        found.is_wrong_working = is_result and (is_chain or bool(method))
        # A chain has weighed the other printings already, and a copy is one of them.
        if not is_chain and not any(link.is_copy for link in mends):
            found.evidence += self.printed.evidence(own, value)
        return found


def _earned(at: int, own: Value, asking: dict[Link, Value]) -> float:
    """The first relation fixes the value. Each further one that asks for it is a surprise."""
    if len(asking) == 1:
        return _gain(*asking)
    witnesses: dict[object, tuple[float, float]] = {}
    for link, value in asking.items():
        half, kind = value.half + own.half, _kind(link, at)
        fit = min(coincidence(value.mid - own.mid, half), 2 + surprise(value.mid, half))
        witness = _gain(link), fit * (not _is_of_two_years(link))
        witnesses[kind] = max(witnesses.get(kind, witness), witness)
    (first, its_fit), *others = sorted(witnesses.values(), reverse=True)
    further = sum(max(0.0, evidence + min(fit, its_fit)) for evidence, fit in others)
    return first + further + math.log1p(len(asking) - len(witnesses))


def rests_on_words(mends: Sequence[Link]) -> bool:
    """Whether nothing but a sentence's wording says that the figures should agree."""
    best = max(mends, key=_EVIDENCE)
    if not best.is_copy or best.relation.result.mention is None:
        return False
    return not any(not link.is_copy and link.relation.evidence > 0 for link in mends)


def is_impossible(printed: float, right: float) -> bool:
    """Whether a correction leaves a figure of another kind, such as an age of 18,735 years."""
    return 0 < _WILD * abs(printed) < abs(right) or right < 0 < printed


def _gain(link: Link) -> float:
    """Figures that are cut off or rounded twice often miss by a last digit, and that is no slip."""
    most = math.inf if link.relation.chain else MOST_EVIDENCE
    return min(link.relation.evidence, most) - TELLING * link.is_close


def _is_of_two_years(link: Link) -> bool:
    """Whether a repeat is of two years. Where little changes, a working gives last year's value."""
    return link.is_copy and bool(coordinates(*link.relation.figures)["another period"])


def _kind(link: Link, at: int) -> object:
    """Copies, or formulas of one shape along one axis, fail together: they are one witness."""
    family = link.relation.family
    if len(link.at) == 2 and link.relation.source != "carried":
        return "copy"
    if link.relation.source == "arithmetic" and isinstance(family, tuple):
        return family[0], link.at[0] == at, len(link.at)
    return link
