"""What each table of weights learns from, in one order."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial

from benchmarks.findings import slips
from benchmarks.findings.fit import Choice, Example
from benchmarks.findings.labels import REAL, Labels
from benchmarks.findings.mentions import mentions
from calc.audit.run import prepared
from calc.diagnosis.diagnose import diagnose
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.finding import Finding
from calc.diagnosis.settling import with_chains
from calc.diagnosis.web import Web
from calc.evidence.link import Link
from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.records.figures import Reading
from calc.records.series import Indices
from calc.relations.prose import sentences
from calc.relations.sources import find_relations
from calc.relations.tables import carried, repeats, stated, sums, workings
from calc.scoring.evidence import ADMITTED
from extractors.rulebooks import load_rulebooks


class Examples:
    """Each kind is made under the weights that are then in force."""

    def __init__(self, document: str, reading: Reading, indices: Indices, labels: Labels) -> None:
        self._document, self._reading, self._indices = document, reading, indices
        self._labels = labels

    def mentions(self) -> Iterator[Choice]:
        return mentions(self._reading)

    def holds(self) -> Iterator[Example]:
        """Figures under a rule that their words, or the rest of their table, bear out."""
        order = self._order()
        sources = (stated, sums, workings, carried, sentences)
        return self._cells(each for source in sources for each in source.relate(order))

    def repeats(self) -> Iterator[Example]:
        """All cells of two rows that share figures. The audit itself keeps only the likelier."""
        order = self._order()
        return self._cells(
            e.relation() for e in repeats.repeats(order, repeats.equal_values(order))
        )

    def slips(self) -> Iterator[slips.Event]:
        web, weighed = self.weighed()
        labels = [self._labels.of(self._document, figure) for figure in web.figures]
        yield from slips.amounts(web, (label in ("slip", "mismatch") for label in labels))
        for finding, _ in weighed:
            right = [each for each, _ in finding.candidates if labels[each.root] == "slip"]
            yield from slips.of_a_slip(right[0]) if right else ()

    def errors(self) -> Iterator[Example]:
        """The labelled mismatches, above and below the threshold."""
        for finding, label in self.weighed()[1]:
            if finding.clues and label in (*REAL, "sound"):
                yield Example(finding.clues, label in REAL)

    def weighed(self) -> tuple[Web, list[tuple[Finding, str]]]:
        """Every mismatch that the diagnosis weighs, whatever comes of it, with its label."""
        web = Web(self._relations)
        found = diagnose(web, Elsewhere(self._reading.figures))
        return web, [(each, self._label(web, each)) for each in found]

    def _label(self, web: Web, finding: Finding) -> str:
        suspects = [web.figures[each.root] for each, _ in finding.candidates]
        result, of = finding.link.relation.result, partial(self._labels.of, self._document)
        return of(web.figures[finding.root], [result, *suspects]) or of(suspects[0]) or of(result)

    @cached_property
    def _relations(self) -> Sequence[Relation]:
        """Those that an audit hands to the diagnosis."""
        context, order = prepared(self._reading, self._indices, load_rulebooks(), ())
        return with_chains(context, find_relations(order), Elsewhere(self._reading.figures))[1]

    def _order(self) -> Order:
        return Order(self._reading.identity, self._reading.figures, self._indices, {})

    def _cells(self, relations: Iterable[Relation]) -> Iterator[Example]:
        """A rule has not failed where the author slipped, or where figures were rounded twice."""
        links = Web(relations).links
        # The several readings of a total that its label leaves open count once.
        tried = {(link.at[0], link.relation.family) for link in links if link.held}
        for link in links:
            relation, key = link.relation, (link.at[0], link.relation.family)
            is_telling = relation.pattern >= ADMITTED and relation.result.value
            if (
                relation.clues
                and is_telling
                and (link.held or not (key in tried or self._is_excused(link)))
            ):
                yield Example(relation.clues, link.held)
            tried.add(key)

    def _is_excused(self, link: Link) -> bool:
        labels = {self._labels.of(self._document, figure) for figure in link.relation.figures}
        return link.is_close or not labels.isdisjoint(("slip", "mismatch"))
