"""A verdict for each figure that a relation or a rebuilt chain says something of."""

from collections.abc import Sequence

from calc.diagnosis.admission import admitted
from calc.diagnosis.consequences import consequences
from calc.diagnosis.derivation import Derivation
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.finding import Finding
from calc.diagnosis.grouping import grouped
from calc.diagnosis.inheritance import main_causes
from calc.diagnosis.put_right import put_right_at
from calc.diagnosis.questions import ASKED, question_of
from calc.diagnosis.reservations import reservation
from calc.diagnosis.web import Web
from calc.diagnosis.wording import findings as wording
from calc.evidence.link import Link, Value
from calc.evidence.relation import scale
from calc.evidence.working import BLUR, half_digit, value_of
from calc.formulas.judge import Judgement
from calc.formulas.misreading import is_garbled
from calc.formulas.trace import steps
from calc.records.checks import Check, Suspect, Verdict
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
        figures: Sequence[Figure],
        judgement: Judgement,
    ) -> None:
        """`judgement` compares figures with the rebuilt chains, and its checks are filled in."""
        self._web, self._printed, self._figures = web, printed, figures
        self._judged = judgement.judged
        # A typeset conversion has a text layer, but the broken cells of its schedules give it away.
        self._garbled = is_garbled(figure for figure in figures if figure.year)
        self.derivation = Derivation(web, steps(judgement))
        self.questions: list[Question] = []
        self._take_up_chains()
        findings = grouped(web, [each for each in weighed if each.tier == "finding"])
        asked = grouped(web, [each for each in weighed if each.tier == "question"])
        self._found = {link for each in weighed if each.tier == "finding" for link in each.links}
        self.admitted = admitted(web, self._found, {each.link for each in asked})
        # Of the relations that give one figure, its check shows the most telling.
        self._best: dict[int, Link] = {}
        for link in self.admitted:
            self._best[link.at[0]] = max(self._best.get(link.at[0], link), link, key=_rank)
        # A figure that is wrong in itself stays with its own finding, whatever else reaches it.
        self._owners = main_causes(findings)
        self._owners |= {at: each for each in findings if each.pinned for at in each.best.roots}
        self._owners |= {finding.root: finding for finding in findings}
        for finding in findings:
            if finding.root not in self._checks:
                self._accuse(finding)
        for finding in asked:
            if finding.root not in self._checks and not reservation(web, finding, self._garbled):
                self._ask(finding)
        for at, link in self._best.items():
            if at not in self._checks:
                self._checks[at] = self._judge(link)
        self._finish_chains()

    def every_check(self, garbled: Sequence[Figure] = ()) -> tuple[Check, ...]:
        """All the checks. `garbled` has the cells that are no numbers, so are not in the web."""
        others = [check for _, check in sorted(self._checks.items())]
        for figure in garbled:
            check = Check(figure, self.derivation.printed(figure), "unreadable")
            check.reason = "the text is not a number"
            check.parts = tuple(wording.verdict(check))
            others.append(check)
        # A chain's check on a figure stands, unless it has no verdict and another relation has.
        wrong = {check.figure.id for check in others if check.verdict == "discrepancy"}
        chained = (item.check for item in self._judged)
        kept = [c for c in chained if c.verdict != "unchecked" or c.figure.id not in wrong]
        covered = {check.figure.id for check in kept}
        return (*kept, *(check for check in others if check.figure.id not in covered))

    def _take_up_chains(self) -> None:
        """A figure that a chain bears out, or finds to be misread, is cleared of every finding."""
        place = self._web.place
        # Of a figure's checks, the first stands for it.
        items = [(place.get(item.check.figure.id), item) for item in reversed(self._judged)]
        placed = [(at, e) for at, e in items if at is not None and e.check.verdict != "unchecked"]
        self._misfits = {at: item for at, item in placed if item.check.verdict == "discrepancy"}
        self._checks = {at: item.check for at, item in placed if at not in self._misfits}
        self._cleared = {check.figure.id for check in self._checks.values()}

    def _finish_chains(self) -> None:
        """Words the checks that no finding has taken up. A mismatch among them is unchecked."""
        chains = (link.relation.chain for link in self._web.links if link.relation.chain)
        doubts = {each.figure.id: chain.doubt for chain in chains for each in chain.dependents}
        for item in (item for item in self._judged if not item.check.parts):
            check = item.check
            if check.verdict == "discrepancy":
                check.verdict, check.reason = "unchecked", doubts.get(check.figure.id, TOO_WEAK)
            check.parts = tuple(wording.verdict(check, item=item))

    def _check(self, at: int, link: Link | None, verdict: Verdict, right: Value) -> Check:
        figure = self._web.figures[at]
        mid, half = right.mid / scale(figure), right.half / scale(figure)
        step = self.derivation.of(link) if link else self.derivation.printed(figure)
        return Check(figure, step, verdict, mid, mid, mid - half, mid + half)

    def _judge(self, link: Link) -> Check:
        """The check of a result that is in no finding or question."""
        relation, figure = link.relation, link.relation.result
        is_mended = link.holds and not link.held
        value = self._web.result(link, {}) if is_mended else link.printed
        check = self._check(link.at[0], link, "explained", value)
        if relation.rebuilt is not None:
            check.recomputed = relation.rebuilt
        if is_mended:
            check.convention = "the right value of a figure that is misprinted"
        elif not link.held:
            check.verdict = "unchecked"
            check.reason = "it is part of another finding" if link in self._found else TOO_WEAK
        elif relation.adjustment:
            check.convention = relation.adjustment
        else:
            is_same = abs(value.mid - value_of(figure)) <= half_digit(figure) * BLUR
            check.verdict = "agrees" if is_same else "rounding"
        check.parts = tuple(wording.verdict(check, link))
        return check

    def _discrepancy(self, at: int, link: Link | None, right: Value) -> Check:
        """The check of a wrong figure, with a chain's values and steps if one has rebuilt it."""
        item = self._misfits.get(at)
        self._checks[at] = item.check if item else self._check(at, link, "discrepancy", right)
        return self._checks[at]

    def _accuse(self, finding: Finding) -> None:
        web, item = self._web, self._misfits.get(finding.root)
        check = self._discrepancy(finding.root, finding.link, finding.right)
        if reserved := reservation(web, finding, self._garbled):
            check.verdict, check.reason = reserved
            check.parts = tuple(wording.verdict(check))
            if check.verdict == "unchecked":  # a footnote may excuse it, and someone should read it
                self.questions.append(question_of(finding, check))
            return
        check.is_root, check.pinned, check.clues = True, finding.pinned, finding.added
        check.noted_at = self._printed.admission(check.figure, finding.right)
        check.put_right_at = None if check.noted_at else put_right_at(check, self._figures)
        # Any miss of a chain in the last place is one digit, whatever its cause.
        if item is None or abs(item.miss) >= 20 * item.printing.half_digit:
            slip = finding.best.slip if finding.pinned else finding.link.relation.wrong_method
            check.hypothesis = check.hypothesis or slip
        slips = (finding, *finding.same_slip)
        if finding.pinned:
            moved = consequences(web, [e.inherited or e.best for e in slips if e.pinned])
            check.consequences = tuple(c for c in moved if c.figure.id not in self._cleared)
        else:
            check.suspects = self._suspects(slips)
        followers = [
            self._follow(at, value, finding.root)
            for each in slips
            for at, value in each.wrong.items()
            if at not in self._checks and self._owners.get(at, finding) is finding
        ]
        if item:
            check.parts = tuple(wording.rebuilt(item, self.derivation.steps[check.step]))
        elif finding.pinned:
            check.parts = tuple(wording.pinned(web, finding))
        else:
            check.parts = tuple(wording.unpinned(finding.link))
        check.parts += tuple(wording.circumstances(check, followers, item))

    def _follow(self, at: int, right: Value, root: int) -> Figure:
        check, cause = self._discrepancy(at, self._best.get(at), right), self._web.figures[root]
        check.caused_by = cause.id
        check.parts = (wording.follower(check, cause, *map(self._misfits.get, (at, root))),)
        return check.figure

    def _suspects(self, slips: Sequence[Finding]) -> tuple[Suspect, ...]:
        found: dict[int, Suspect] = {}
        for correction, chance in (candidate for each in slips for candidate in each.candidates):
            for at, value in correction.roots.items():
                figure = self._web.figures[at]
                found.setdefault(at, Suspect(figure, value.mid / scale(figure), chance))
        return tuple(found.values())

    def _ask(self, finding: Finding) -> None:
        at, link = finding.root, finding.link
        check = self._checks[at] = self._check(at, link, "unchecked", finding.right)
        check.reason, check.clues = ASKED, finding.added
        check.parts = tuple(wording.question(check, link))
        self.questions.append(question_of(finding, check))


def _rank(link: Link) -> tuple[object, ...]:
    return not link.is_copy, link.holds, _PRECEDENCE.index(link.relation.source), link.support
