"""Audits an order, and keeps what the models learn from."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.findings.labels import REAL, Labels
from benchmarks.real import audited
from calc.audit import run
from calc.diagnosis.diagnose import diagnose
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.finding import Finding
from calc.diagnosis.web import Web
from calc.evidence.link import Link
from calc.evidence.order import Order
from calc.records.figures import Reading
from calc.records.series import Indices
from calc.relations.tables import repeats
from calc.scoring.clues import Clues
from calc.scoring.evidence import ADMITTED


class Example(NamedTuple):
    clues: Clues
    outcome: bool


class Examples(NamedTuple):
    holds: list[Example]  # cells under a rule that the rest of their table bears out
    repeats: list[Example]  # cells of two rows that share other figures
    errors: list[Example]  # labelled mismatches, above and below the threshold


def weighed(reading: Reading, indices: Indices) -> tuple[Web, list[Finding]]:
    """Every mismatch that the diagnosis weighs, whatever comes of it."""
    seen = []

    def watched(web: Web, printed: Elsewhere) -> list[Finding]:
        seen.append((web, diagnose(web, printed)))
        return seen[-1][1]

    with patch.object(run, "diagnose", watched):
        audited(reading, indices)
    return seen[-1]


def label_of(document: str, web: Web, finding: Finding, labels: Labels) -> str:
    suspects = [web.figures[each.root] for each, _ in finding.candidates]
    result = finding.link.relation.result
    return labels.of(document, web.figures[finding.root], [result, *suspects]) or (
        labels.of(document, suspects[0]) or labels.of(document, result)
    )


def examples(document: str, reading: Reading, indices: Indices, labels: Labels) -> Examples:
    web, mismatches = weighed(reading, indices)
    errors, wrong = [], set()
    for each in mismatches:
        label = label_of(document, web, each, labels)
        if each.clues and label in (*REAL, "sound"):
            errors.append(Example(each.clues, label in REAL))
        if label in REAL:
            wrong |= {web.figures[at].id for at in (each.root, *each.best.changes)}
    order = Order(reading.identity, reading.figures, indices, {})
    # The audit keeps only the likelier repeats, which would hide how often the rest fail.
    repeated = Web(each.relation() for each in repeats.repeats(order, repeats.equal_values(order)))
    worked = (link for link in web.links if link.relation.rule and not link.is_copy)
    return Examples(list(_cells(worked, wrong)), list(_cells(repeated.links, wrong)), errors)


def _cells(links: Iterable[Link], wrong: set[str]) -> Iterator[Example]:
    """A rule has not failed where the author slipped, or where figures were rounded twice."""
    links = list(links)
    # Where a label leaves several readings of one total open, each is proposed. They count once.
    tried = {(link.at[0], link.relation.family) for link in links if link.held}
    for link in links:
        if not link.held and (link.at[0], link.relation.family) in tried:
            continue
        tried.add((link.at[0], link.relation.family))
        relation = link.relation
        is_excused = link.is_close or any(figure.id in wrong for figure in relation.figures)
        is_telling = relation.pattern >= ADMITTED and relation.result.value
        if relation.clues and is_telling and (link.held or not is_excused):
            yield Example(relation.clues, link.held)
