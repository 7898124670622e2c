"""How likely it is that a sentence's amount is the one printed in another place, by words alone."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import get_args

import numpy

from calc.records.figures import Figure, Stage
from calc.relations.prose.mentions.bags import Bags, Floats, Lexicon, Numbers, Words
from calc.relations.prose.mentions.described import Described, Manner
from calc.relations.prose.mentions.index import Index
from calc.relations.prose.mentions.neighbours import Neighbours, numbered, passages
from calc.scoring import weights

# The weights are fitted among the places whose value is within this ratio of the mention's, which
# is a fifth of all amounts.
FITTED_WITHIN = 2.0
_AMONG_ALL = math.log(0.2)
_TABLE = re.compile(r"\btable\W{0,3}(\d+(?:\.\d+)?)", re.I)
_STAGES = {stage: number for number, stage in enumerate(get_args(Stage))}  # 0 is not known
_STAGES["actual"] = _STAGES["claimed"]  # A licensee claims what its accounts show.

Clues = Iterator[tuple[str, numpy.ndarray]]


def _share(part: Floats, whole: Floats) -> Floats:
    return part / numpy.where(whole > 0, whole, 1)


def _known(names: Iterable[str]) -> Numbers:
    """A number for each name, which is 0 for one that is not known."""
    return numbered(["", *names])[1:]


class Referents:
    """Weighs pairs in bulk: `ours` are mentions, and `theirs` the places that they may repeat."""

    def __init__(self, index: Index) -> None:
        self.coordinates = _Coordinates(index)
        self._kinds = _Words(index.amounts), self.coordinates, _Places(index)

    def clues(self, ours: Numbers, theirs: Numbers) -> Clues:
        """The pairs' clues by name, each from 0 to 1 but for the logarithms."""
        yield weights.ALWAYS, numpy.ones(len(ours))
        for kind in self._kinds:
            yield from kind.clues(ours, theirs)

    def evidence(self, ours: Numbers, theirs: Numbers) -> Floats:
        total = numpy.full(len(ours), _AMONG_ALL)
        for name, clue in self.clues(ours, theirs):
            total += weights.MENTIONS[name] * clue
        return total


class _Words:
    def __init__(self, amounts: Sequence[Described]) -> None:
        union = cache(frozenset[str].union)
        others = {bag for each in amounts for bag in (each.around, each.topic)}
        lexicon = Lexicon((each.item for each in amounts), others)
        self.item = Bags([each.item for each in amounts], lexicon)
        self.around = Bags([each.around for each in amounts], lexicon)
        self.context = Bags([union(each.around, each.topic) for each in amounts], lexicon)
        self.whole = Bags([union(a.item, a.around, a.topic) for a in amounts], lexicon)
        self.subject = Bags([each.subject for each in amounts], lexicon)
        paragraphs: dict[object, Words] = defaultdict(frozenset)
        for each in (each for each in amounts if each.figure.mention):
            paragraphs[each.figure.page, each.figure.paragraph] |= each.around
        places = ((each.figure.page, each.figure.paragraph) for each in amounts)
        self.paragraph = Bags([paragraphs[place] for place in places], lexicon)
        self.is_cell = numpy.array([not each.figure.mention for each in amounts])
        self.is_total = numpy.array([_is_total(each.figure) for each in amounts])

    def clues(self, ours: Numbers, theirs: Numbers) -> Clues:
        item, around, subject, is_cell = self.item, self.around, self.subject, self.is_cell[theirs]
        clause, context, paragraph = item.shared(theirs, ours, item, self.context, self.paragraph)
        (column,) = around.shared(theirs, ours, self.context)
        named, sentence, topic = self.whole.shared(theirs, ours, item, around, subject)
        size, own, heading = item.weight[theirs], item.weight[ours], around.weight[theirs]
        yield "the place is a sentence", ~is_cell
        yield "the clause and the item name each other", _share(clause, size) * _share(clause, own)
        yield "the sentence names the item", _share(context, size)
        yield "the paragraph names the item", _share(paragraph, size)
        yield "the place has the sentence's words", _share(sentence, around.weight[ours])
        yield "the sentence names the column", is_cell * (_share(column, heading) + (heading == 0))
        yield "words of the clause that the place lacks", numpy.log1p(numpy.maximum(own - named, 0))
        yield "words of the sentence that the place has", numpy.log1p(sentence)
        yield "the place names the section's subject", _share(topic, subject.weight[ours])
        yield "a total of what the clause names", self.is_total[theirs] * _share(named, own)


def _is_total(figure: Figure) -> bool:
    return bool(figure.row and "total" in figure.row.roles)


class _Coordinates:
    def __init__(self, index: Index) -> None:
        amounts, figures = index.amounts, index.figures
        counts = Counter(figure.period for figure in figures if figure.period)
        usual = max(counts, key=counts.__getitem__, default="")
        self.period = _known(each.period for each in amounts)
        self.presumed = numbered(figure.period or usual for figure in figures)
        # What was allowed for a past year was allowed by an earlier order.
        is_past = [f.stage == "allowed" and "" < f.period < usual for f in figures]
        self.stage = numpy.where(is_past, _STAGES["earlier"], [_STAGES[a.stage] for a in amounts])
        self.unit, self.sizes = _known(figure.unit for figure in figures), index.sizes
        self.decimals = numpy.array([figure.decimals for figure in figures])
        self.manner = numpy.transpose([each.manner for each in amounts])
        bags = zip(*((each.owners, each.marks) for each in amounts), strict=True)
        self.owners, self.marks = (Bags(each, Lexicon(each)) for each in bags)

    def is_variant(self, ours: int, theirs: int) -> bool:
        """Whether the words point to another stage of the same thing, or only suppose it."""
        manner, own, other = Manner(*self.manner[:, ours]), self.stage[ours], self.stage[theirs]
        is_other = own and own != other and (other or own == _STAGES["earlier"])
        return bool(is_other or manner.is_supposed or (manner.is_contrast and not own))

    def clues(self, ours: Numbers, theirs: Numbers) -> Clues:
        for name, known in (("period", self.period), ("stage", self.stage), ("unit", self.unit)):
            are_known = (known[ours] > 0) & (known[theirs] > 0)
            is_same = known[ours] == known[theirs]
            if known is self.unit:  # With the same digits, it is the unit that is under test.
                is_same |= self.sizes[ours] == self.sizes[theirs]
            yield f"the same {name}", are_known & is_same
            yield f"another {name}", are_known & ~is_same
        for name, bags in (("owner", self.owners), ("date or case", self.marks)):
            (shared,) = bags.shared(theirs, ours, bags)
            yield f"the same {name}", shared > 0
            yield f"another {name}", (shared == 0) & (bags.weight[ours] * bags.weight[theirs] > 0)
        yield "presumably another period", self.presumed[ours] != self.presumed[theirs]
        yield "other decimals", self.decimals[ours] != self.decimals[theirs]
        is_contrast, is_hedged, is_part, _ = self.manner
        yield "only one is set against something", is_contrast[ours] != is_contrast[theirs]
        yield "the amount is approximate", is_hedged[ours]
        yield "the amount is a part", is_part[ours]


class _Places:
    def __init__(self, index: Index) -> None:
        figures, self.sentence = index.figures, index.sentences
        self.is_cell = self.sentence < 0
        self.page = numpy.array([figure.page or 0 for figure in figures])
        self.last_table = numpy.array([each.table for each in index.amounts], numpy.intp)
        self.table = numpy.where(self.is_cell, self.last_table, -1)
        self.row, self.is_last_row = self._lines([f.row.at if f.row else 0 for f in figures])
        columns = [figure.column.at if figure.column else 0 for figure in figures]
        self.column, self.is_last_column = self._lines(columns)
        # The table that a cell stands in, or that a sentence cites.
        found = (_TABLE.search(f.mention.sentence if f.mention else f.paragraph) for f in figures)
        self.cited = _known(each[1] if each else "" for each in found)
        self.value = numbered(index.sizes.round(2).tolist())
        self.in_sentence = Neighbours(index, self.sentence)
        self.in_passage = Neighbours(index, passages(index))
        everything = numpy.arange(len(figures))
        self.has_neighbours = self.in_sentence.size(everything) > 0
        self.share_found = self.in_sentence.share_found(everything)

    def _lines(self, positions: list[int]) -> tuple[Numbers, numpy.ndarray]:
        """A number for each cell's row or column, and whether that is its table's last."""
        lines = list(zip(self.table.tolist(), positions, strict=True))
        last = dict(sorted(set(lines)))
        is_last = numpy.array([last[table] == at for table, at in lines])
        return numpy.where(self.is_cell, numbered(lines), -1), self.is_cell & is_last

    def clues(self, ours: Numbers, theirs: Numbers) -> Clues:
        is_cell, pages = self.is_cell[theirs], numpy.abs(self.page[ours] - self.page[theirs])
        yield "amounts between them", numpy.log1p(numpy.abs(ours - theirs))
        yield "pages between them", numpy.log1p(pages)
        yield (
            "the table that it cites",
            (self.cited[ours] == self.cited[theirs]) & (self.cited[ours] > 0),
        )
        yield "the table before", self.table[theirs] == self.last_table[ours]
        yield "the next table", self.table[theirs] == self.last_table[ours] + 1
        yield "a table within a page", is_cell & (pages < 2)
        yield "the last row", self.is_last_row[theirs]
        yield "the last column", self.is_last_column[theirs]
        row, column, sentence = (
            self.in_sentence.printed_in(kinds, ours, theirs) > 0
            for kinds in (self.row, self.column, self.sentence)
        )
        has_neighbours, found = self.has_neighbours[ours], self.share_found[ours]
        yield "its neighbours are printed again", found
        yield "its neighbours are in the same row", row
        yield (
            "its neighbours are in other cells",
            is_cell * has_neighbours * found * ~(row | column),
        )
        have_others = has_neighbours & self.has_neighbours[theirs] & ~is_cell & ~sentence
        yield "the other sentence has other neighbours", have_others
        yield "its page quotes that table", self.in_passage.printed_in(self.table, ours, theirs) > 0
        yield (
            "its sentence has that value",
            self.in_sentence.stands_in(self.value, ours, theirs) > 0,
        )
