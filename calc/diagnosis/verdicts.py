"""A verdict for each figure that the web says something of, and the steps and ties behind it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.diagnosis import wording
from calc.diagnosis.admission import admitted
from calc.diagnosis.chain_checks import ChainChecks
from calc.diagnosis.consequences import consequences
from calc.diagnosis.derivation import Derivation
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.finding import Finding
from calc.diagnosis.grouping import grouped
from calc.diagnosis.inheritance import main_causes
from calc.diagnosis.questions import ASKED
from calc.diagnosis.reservations import reservation
from calc.diagnosis.web import Web
from calc.evidence import citing
from calc.evidence.link import Link, Value
from calc.evidence.relation import scale
from calc.evidence.working import BLUR, half_digit, value_of
from calc.formulas.judge import Judgement
from calc.records.checks import Check, Step, Suspect, Tie, Verdict
from calc.records.figures import Figure
from calc.records.questions import Question
from calc.scoring.evidence import TOO_WEAK

_PRECEDENCE = ("repeated", "carried", "arithmetic", "stated", "earlier order", "official", "model")


class Verdicts:
    def __init__(
        self,
        web: Web,
        weighed: Sequence[Finding],
        printed: Elsewhere,
        garbled: bool,
        judgement: Judgement,
    ) -> None:
        """`judgement` compares figures with the rebuilt chains, and its checks are filled in."""
        self._web, self._printed, self._garbled = web, printed, garbled
        self.chains = ChainChecks(judgement, web)
        self.checks: dict[int, Check] = dict(self.chains.cleared)
        self.questions: list[Question] = []
        self._derivation = Derivation(web)
        self.weighed = weighed
        findings = grouped(web, [each for each in weighed if each.tier == "finding"])
        asked = grouped(web, [each for each in weighed if each.tier == "question"])
        self._found = {link for each in weighed if each.tier == "finding" for link in each.links}
        self.admitted = admitted(web, self._found, {each.link for each in asked})
        self._admitted = set(self.admitted)
        # A figure that is wrong in itself stays with its own finding, whatever else reaches it.
        self._owners = main_causes(findings)
        self._owners |= {at: each for each in findings if each.pinned for at in each.best.roots}
        self._owners |= {finding.root: finding for finding in findings}
        for finding in findings:
            self._accuse(finding)
        for finding in asked:
            self._ask(finding)
        best: dict[int, Link] = {}
        for link in self.admitted:
            if link.at[0] not in self.checks:
                best[link.at[0]] = max(best.get(link.at[0], link), link, key=_rank)
        for at, link in best.items():
            self.checks[at] = self._judged(link)
        self.checks = dict(sorted(self.checks.items()))
        self.chains.finish()

    def every_check(self) -> tuple[Check, ...]:
        return self.chains.together_with(self.checks.values())

    def unreadable(self, figures: Sequence[Figure]) -> None:
        """Cells that are no numbers, and so have no place in the web."""
        for number, figure in enumerate(figures, 1):
            self.checks[-number] = self._unreadable(figure)

    def _unreadable(self, figure: Figure) -> Check:
        key, reason = self._derivation.printed(figure), "the text is not a number"
        text = f"{citing.name(figure)} reads “{figure.raw}” {citing.within(figure)}: {reason}."
        return Check(figure, key, "unreadable", reason=reason, explanation=text)

    def _check(self, at: int, link: Link | None, verdict: Verdict, right: Value) -> Check:
        figure = self._web.figures[at]
        mid, half = right.mid / scale(figure), right.half / scale(figure)
        rebuilt = link.relation.rebuilt if link and at == link.at[0] else None
        step = self._derivation.of(link) if link else self._derivation.printed(figure)
        return Check(
            figure, step, verdict, mid if rebuilt is None else rebuilt, mid, mid - half, mid + half
        )

    def _judged(self, link: Link) -> Check:
        relation, figure = link.relation, link.relation.result
        check = self._check(link.at[0], link, "rounding", link.printed)
        text = f"{citing.opening(figure)}, {'and' if link.held else 'but'} {wording.shows(link)}."
        if link.held and relation.adjustment:
            check.verdict, check.convention = "explained", relation.adjustment
            text += f" That is with {relation.adjustment}."
        elif link.held:
            if abs(link.printed.mid - value_of(figure)) <= half_digit(figure) * BLUR:
                check.verdict = "agrees"
            else:
                text += " Rounding covers the difference."
        elif link.holds:
            check = self._check(link.at[0], link, "explained", self._web.result(link, {}))
            check.convention = "the right value of a figure that is misprinted"
            text += f" It follows from {check.convention}."
        else:
            check.verdict = "unchecked"
            is_found = link in self._found
            check.reason = "it is part of another finding" if is_found else TOO_WEAK
            text += f" No verdict: {check.reason}."
        check.explanation = text
        return check

    def _discrepancy(self, at: int, link: Link | None, right: Value) -> Check:
        """Where a chain has rebuilt the figure, the check has the chain's values and steps."""
        if item := self.chains.misfits.get(at):
            check = item.check
        else:
            check = self._check(at, link, "discrepancy", right)
            check.recomputed = check.from_printed
        self.checks[at] = check
        return check

    def _accuse(self, finding: Finding) -> None:
        web, at, best = self._web, finding.root, finding.best
        if at in self.checks:
            return
        root, right = web.figures[at], finding.right
        check = self._discrepancy(at, finding.link, right)
        if reserved := reservation(web, finding, self._garbled):
            check.verdict, check.reason = reserved
            shown = f"we expected {citing.amount(root, check.recomputed)}"
            check.explanation = f"{citing.opening(root)}; {shown}. No verdict: {check.reason}."
            if check.verdict == "unchecked":  # a footnote may excuse it, and someone should read it
                self._raise(finding, check)
            return
        check.clues = finding.added
        check.is_root, check.pinned = True, finding.pinned
        followers = [
            self._follow(other, value, at)
            for each in (finding, *finding.same_slip)
            for other, value in each.wrong.items()
            if other not in self.checks and self._owners.get(other, finding) is finding
        ]
        if finding.pinned:
            parts = (each for each in (finding, *finding.same_slip) if each.pinned)
            moved = consequences(web, [each.inherited or each.best for each in parts])
            cleared = self.chains.cleared
            check.consequences = tuple(c for c in moved if web.place[c.figure.id] not in cleared)
        else:
            check.suspects = tuple(self._suspects(finding))
        slip = best.slip if finding.pinned else finding.link.relation.wrong_method
        item = self.chains.misfits.get(at)
        # Any miss of a chain in the last place is one digit, whatever its cause.
        if item is None or abs(item.miss) >= 20 * item.printing.half_digit:
            check.hypothesis = check.hypothesis or slip
        noted = self._printed.admission(root, right)
        check.is_noted = noted is not None
        if item:
            sentences = wording.rebuilt(item, self.chains.steps[check.step])
        elif finding.pinned:
            sentences = wording.pinned(web, finding, right.mid / scale(root))
        else:
            sentences = wording.unpinned(finding, check)
        # A tariff model is the order's own, whatever forms it is set out in.
        owner = replace(root, stage="") if item and item.node.method else root
        check.explanation = " ".join([*sentences, *wording.consequences(owner, followers, noted)])

    def _ask(self, finding: Finding) -> None:
        web, at, link = self._web, finding.root, finding.link
        if at in self.checks or reservation(web, finding, self._garbled):
            return
        check = self.checks[at] = self._check(at, link, "unchecked", finding.right)
        check.recomputed, check.reason, check.clues = check.from_printed, ASKED, finding.added
        check.explanation = wording.question(web, finding)
        self._raise(finding, check)

    def _raise(self, finding: Finding, check: Check) -> None:
        others = tuple(each for each in finding.link.relation.figures if each != check.figure)
        question = Question(check.figure, "mismatch", check.explanation, others=others)
        self.questions.append(replace(question, expected=check.recomputed, chance=finding.chance))

    def _follow(self, at: int, right: Value, root: int) -> Figure:
        own = [link for link in self._web.uses[at] if link.at[0] == at and link in self._admitted]
        check = self._discrepancy(at, max(own, key=_rank, default=None), right)
        cause = self._web.figures[root]
        check.caused_by = cause.id
        check.explanation = wording.follows(
            check, cause, self.chains.misfits.get(at), self.chains.misfits.get(root)
        )
        return check.figure

    def _suspects(self, finding: Finding) -> Iterator[Suspect]:
        named = set()
        for each in (finding, *finding.same_slip):
            for correction, chance in each.candidates:
                for at, value in correction.roots.items():
                    if at not in named:
                        named.add(at)
                        figure = self._web.figures[at]
                        yield Suspect(figure, value.mid / scale(figure), chance)

    @property
    def steps(self) -> tuple[Step, ...]:
        return (*self.chains.steps.values(), *self._derivation.steps.values())

    def ties(self) -> Iterator[Tie]:
        figures = self._web.figures
        for link in self.admitted:
            relation, result = link.relation, link.relation.result
            given = citing.number(result, link.printed.mid / scale(result))
            working = wording.worked(link) if relation.inputs else given
            yield Tie(
                relation.source,
                tuple([figures[at].id for at in link.at]),
                link.held,
                link.support,
                given if working == given else f"{working} = {given}",
                () if link.held else self._would_be(link),
                cited=relation.cited,
                rule=link.rule,
            )

    def _would_be(self, link: Link) -> tuple[float | None, ...]:
        """For each figure of a broken link, the value that would mend it alone."""
        figures = self._web.figures
        printed = {each: Value(value_of(figures[each]), 0.0) for each in link.at}
        solved = zip(link.at, self._web.solve_each(link, printed), strict=True)
        return tuple(value.mid / scale(figures[at]) if value else None for at, value in solved)


def _rank(link: Link) -> tuple[object, ...]:
    """Of the relations that give one figure, its check shows the most telling."""
    return not link.is_copy, link.holds, _PRECEDENCE.index(link.relation.source), link.support
