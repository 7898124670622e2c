"""The clues to whether a mismatch is the author's error.

There are two rivals to an error: the author meant something else, or we misread the structure.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from calc.diagnosis.corrections import is_impossible, rests_on_words
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.finding import ANNOUNCED, Finding
from calc.diagnosis.slips import IS_NEAR, distance
from calc.diagnosis.web import Web
from calc.evidence.link import Link, Value
from calc.evidence.relation import METHODS
from calc.evidence.sameness import is_one_table
from calc.relations.prose.mentions.described import is_contrasted
from calc.scoring.clues import Clues
from calc.scoring.evidence import SLIGHT, TELLING, surprise

_Clues = Iterator[tuple[str, float]]
_FEW = 10  # uses of a rule, which say little of how often it fails


class ErrorClues:
    def __init__(self, web: Web, printed: Elsewhere) -> None:
        self._web, self._printed = web, printed
        # How each rule fares in the whole order and in each table, where it is likely meant.
        self._tried: Counter[object] = Counter()
        self._broken: dict[object, list[Link]] = defaultdict(list)
        for link in web.links:
            for scope in _scopes(link) if link.relation.evidence > 1 else ():
                self._tried[scope] += 1
                if not link.held and not link.is_close:
                    self._broken[scope].append(link)

    def of(self, finding: Finding) -> Clues:
        """A mismatch's clues. It has none if a tariff method or a regulation sets the figure."""
        if any(link.relation.source in METHODS for link in finding.best.mends):
            return {}
        parts = self._for_an_error(finding), self._for_a_meaning(finding), self._misread(finding)
        return {name: float(size) for part in parts for name, size in part}

    def _for_an_error(self, finding: Finding) -> _Clues:
        best, link, relation = finding.best, finding.link, finding.link.relation
        printed, right = self._web.values[finding.root], finding.right
        # Beyond these odds, only a misreading can make the search wrong.
        yield "the odds of its corrections", min(finding.evidence, TELLING)
        is_explained = self._is_a_term_missing(link)
        yield "the difference is printed nearby", is_explained
        length = surprise(printed.mid, 2 * printed.half)
        yield "a long number", length > TELLING - 1
        # Tariffs of three digits lie close together whatever they are for.
        is_slight = abs(printed.mid - right.mid) < SLIGHT * abs(printed.mid) and not is_explained
        yield "a longer number that is only a little out", length > TELLING and is_slight
        if link.is_copy:
            yield "one is a keystroke from the other", bool(best.slip)
            is_quoted = rests_on_words(best.mends) and relation.inputs[0].row
            yield "the sentence's words fit that cell", relation.evidence if is_quoted else 0
        else:
            yield "a keystroke or a known wrong working gives it", bool(best.slip)
            is_announced = _is_announced(link)
            yield ANNOUNCED, is_announced
            yield (
                "that working comes near it",
                is_announced and distance(printed.mid, right.mid) == IS_NEAR,
            )

    def _for_a_meaning(self, finding: Finding) -> _Clues:
        link, result = finding.link, finding.link.relation.result
        if link.is_copy:
            other, by_words = link.relation.inputs[0], rests_on_words(finding.best.mends)
            yield "only wording pairs the two amounts", by_words
            yield from ((by_words and link.relation.clues) or {}).items()
            yield "the sentence sets it against another amount", is_contrasted(result)
            yield "no table prints either amount", by_words and not other.row
            yield "one table prints both", is_one_table(result, other)
            yield "a whole number, which may be rounded", not (result.value or 0.0) % 1
        else:
            yield "it is a mere proportion", link.rule == "proportion"
            is_guess = result.mention and not _is_announced(link)
            yield "the sentence does not write the working out", bool(is_guess)

    def _is_a_term_missing(self, link: Link) -> bool:
        web = self._web
        places = link.at[:1] if link.working.weights else link.at
        wanted = ((web.values[at], web.solve(link, at, {})) for at in places)
        gaps = (Value(own.mid - to.mid, own.half + to.half) for own, to in wanted if to)
        return any(self._printed.is_near(gap, link) for gap in gaps)

    def _misread(self, finding: Finding) -> _Clues:
        best, own = finding.best, {link.at[0] for link in finding.links}
        printed, right = self._web.values[best.root].mid, best.roots[best.root].mid
        is_wild = is_impossible(printed, right) or is_impossible(abs(right), abs(printed))
        yield "the correction is out of all proportion", is_wild and not best.slip
        for where, scope in zip(("order", "table"), _scopes(finding.link), strict=False):
            failing = sum(_is_apart(link, finding.link, own) for link in self._broken[scope])
            share = failing / (self._tried[scope] + _FEW)
            yield f"the rule fails elsewhere in this {where}", math.sqrt(share)


def _is_announced(link: Link) -> bool:
    """Whether words call for a working: a formula, a result's label, or a rate beside its base."""
    relation, result = link.relation, link.relation.result
    if relation.basis or result.mention:
        return bool(relation.basis)
    rates = (f.row for f in relation.inputs if f.unit == "%" and f.row and f.row != result.row)
    is_named = any(line and line.is_result for line in (result.row, result.column))
    return is_named or any("rate" in row.roles for row in rates)


def _is_apart(other: Link, link: Link, results: set[int]) -> bool:
    """Whether a relation is still broken, and neither for this mismatch nor along its row."""
    family = link.relation.family
    is_along = family is not None and other.relation.family == family
    return not other.holds and not is_along and other.at[0] not in results


def _scopes(link: Link) -> list[object]:
    row = link.relation.result.row
    return [link.rule, (link.rule, row.table)] if row else [link.rule]
