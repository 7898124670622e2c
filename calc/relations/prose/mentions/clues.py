"""How likely it is that a sentence's amount is the one printed in another place, by words alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

import numpy

from calc.records.figures import Figure
from calc.relations.prose.mentions.bags import Bags, Floats, Lexicon, Numbers, Words
from calc.relations.prose.mentions.described import Described, Manner
from calc.relations.prose.mentions.index import Index
from calc.relations.prose.mentions.neighbours import Neighbours, numbered, passages
from calc.relations.prose.mentions.weights import WEIGHTS

# The weights are fitted among the places whose value is within this ratio of the mention's, which
# is a fifth of all amounts.
FITTED_WITHIN = 2.0
_AMONG_ALL = math.log(0.2)
# A licensee claims what its accounts show. 0 is not known.
_STAGES = {"": 0, "earlier": 1, "claimed": 2, "actual": 2, "allowed": 3}
_COMMON = 15

Clues = Iterator[tuple[str, numpy.ndarray]]


def _share(part: Floats, whole: Floats) -> Floats:
    return part / numpy.maximum(whole, 1e-9)


def _known(names: Iterable[str]) -> Numbers:
    """Numbered, with 0 for a name that is not known."""
    return numbered(["", *names])[1:]


class Referents:
    """Weighs pairs in bulk: `ours` are mentions, and `theirs` the places that they may repeat."""

    def __init__(self, index: Index) -> None:
        self._words, self._places = _Words(index.amounts), _Places(index)
        self._coordinates = _Coordinates(index)

    def clues(self, ours: Numbers, theirs: Numbers) -> Clues:
        """The pairs' clues by name, each from 0 to 1 but for the logarithms."""
        yield "always", numpy.ones(len(ours))
        for kind in (self._words, self._coordinates, self._places):
            yield from kind.clues(ours, theirs)

    def evidence(self, ours: Numbers, theirs: Numbers) -> Floats:
        total = numpy.full(len(ours), _AMONG_ALL)
        for name, clue in self.clues(ours, theirs):
            total += WEIGHTS[name] * clue
        return total

    def is_variant(self, ours: int, theirs: Numbers) -> numpy.ndarray:
        """Whether the words point to another stage of the same thing, or only suppose it."""
        return self._coordinates.is_variant(ours, theirs)


class _Words:
    def __init__(self, amounts: Iterable[Described]) -> None:
        amounts = list(amounts)
        paragraphs: dict[object, Words] = defaultdict(frozenset)
        for each in amounts:
            if each.figure.mention:
                paragraphs[each.figure.page, each.figure.paragraph] |= each.around
        union = cache(frozenset[str].union)

        def said(bags: Iterable[Words]) -> Bags:
            """The mentions' bags, with an empty one for each cell."""
            own, none = iter(bags), frozenset[str]()
            return Bags([next(own) if a.figure.mention else none for a in amounts], lexicon)

        mentions = [each for each in amounts if each.figure.mention]
        others = {bag for each in amounts for bag in (each.around, each.topic)}
        lexicon = Lexicon((each.item for each in amounts), others)
        self.item = Bags([each.item for each in amounts], lexicon)
        self.around = Bags([each.around for each in amounts], lexicon)
        self.whole = Bags([union(a.item, a.around, a.topic) for a in amounts], lexicon)
        self.subject = Bags([each.subject for each in amounts], lexicon)
        self.context = said(union(each.around, each.topic) for each in mentions)
        self.paragraph = said(paragraphs[a.figure.page, a.figure.paragraph] for a in mentions)
        self.is_cell = numpy.array([not each.figure.mention for each in amounts])
        self.is_total = numpy.array([_is_total(each.figure) for each in amounts])

    def clues(self, ours: Numbers, theirs: Numbers) -> Clues:
        item, around, subject, is_cell = self.item, self.around, self.subject, self.is_cell[theirs]
        clause, context, paragraph, section = item.shared(
            theirs, ours, item, self.context, self.paragraph, subject
        )
        column, alike = around.shared(theirs, ours, self.context, around)
        named, sentence, topic = self.whole.shared(theirs, ours, item, around, subject)
        size, own = item.weight[theirs], item.weight[ours]
        yield "in_prose", ~is_cell
        yield "both_ways", _share(clause, size) * _share(clause, own)
        yield "item_in_sentence", _share(context, size)
        yield "item_in_paragraph", _share(paragraph, size)
        yield "item_in_subject", _share(section, size)
        yield "item_unnamed", numpy.log1p(numpy.maximum(size - context, 0))
        has_words = around.weight[theirs] > 0
        yield "column_named", is_cell * (_share(column, around.weight[theirs]) + ~has_words)
        yield "worded_alike", ~is_cell * _share(alike, around.weight[ours])
        yield "clause_in_place", _share(named, own)
        yield "clause_unnamed", numpy.log1p(numpy.maximum(own - named, 0))
        yield "sentence_in_place", _share(sentence, around.weight[ours])
        yield "words_shared", numpy.log1p(sentence)
        yield "subject_in_place", _share(topic, subject.weight[ours])
        yield "is_total", self.is_total[theirs]
        yield "total_of_clause", self.is_total[theirs] * _share(named, own)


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
        self.stage = numpy.where(is_past, 1, [_STAGES[each.stage] for each in amounts])
        self.unit, self.sizes = _known(figure.unit for figure in figures), index.sizes
        self.decimals = numpy.array([figure.decimals for figure in figures])
        self.is_rate = numpy.array([figure.is_rate for figure in figures])
        self.manner = numpy.zeros((len(Manner._fields), len(amounts)), bool)
        self.manner[:, index.mentions] = numpy.transpose(
            [amounts[at].manner for at in index.mentions]
        )
        bags = zip(*((each.owners, each.marks, each.tables) for each in amounts), strict=True)
        self.owners, self.marks, self.tables = (Bags(each, Lexicon(each)) for each in bags)
        # The date of the order that is trued up stands beside all kinds of amounts.
        times = Counter(mark for each in amounts for mark in each.marks)
        common = {mark for mark, count in times.items() if count >= _COMMON}
        rare = [each.marks and each.marks - common for each in amounts]
        self.rare_marks = Bags(rare, Lexicon(rare))

    def is_variant(self, ours: int, theirs: Numbers) -> numpy.ndarray:
        manner, own, other = Manner(*self.manner[:, ours]), self.stage[ours], self.stage[theirs]
        is_other: numpy.ndarray = (own != other) & ((other > 0) | (own == _STAGES["earlier"]))
        return (is_other & (own > 0)) | bool(manner.is_supposed or (manner.is_contrast and not own))

    def clues(self, ours: Numbers, theirs: Numbers) -> Clues:
        for name, known in (("period", self.period), ("stage", self.stage)):
            are_known = (known[ours] > 0) & (known[theirs] > 0)
            yield f"same_{name}", are_known & (known[ours] == known[theirs])
            yield f"other_{name}", are_known & (known[ours] != known[theirs])
        yield "presumed_other_period", self.presumed[ours] != self.presumed[theirs]
        for name, bags in (("owner", self.owners), ("mark", self.marks), ("table", self.tables)):
            (shared,) = bags.shared(theirs, ours, bags)
            yield f"same_{name}", shared > 0
            yield f"other_{name}", (shared == 0) & (bags.weight[ours] * bags.weight[theirs] > 0)
        yield "same_rare_mark", next(self.rare_marks.shared(theirs, ours, self.rare_marks)) > 0
        # With the same digits, it is the unit that is under test.
        is_same = (self.unit[ours] == self.unit[theirs]) | (self.sizes[ours] == self.sizes[theirs])
        are_known = (self.unit[ours] > 0) & (self.unit[theirs] > 0)
        yield "same_unit", are_known & is_same
        yield "other_unit", are_known & ~is_same
        yield "other_decimals", self.decimals[ours] != self.decimals[theirs]
        yield "is_rate", self.is_rate[ours]
        is_contrast, is_hedged, is_part, has_parts, _ = self.manner
        yield "both_contrast", is_contrast[ours] & is_contrast[theirs]
        yield "one_contrast", is_contrast[ours] != is_contrast[theirs]
        yield "is_hedged", is_hedged[ours]
        yield "is_part", is_part[ours]
        yield "has_parts", has_parts[ours]
        yield "is_whole", self.decimals[ours] == 0
        yield "no_stage", self.stage[ours] == 0


class _Places:
    def __init__(self, index: Index) -> None:
        figures, self.sentence = index.figures, index.sentences
        self.is_cell = self.sentence < 0
        self.page = numpy.array([figure.page or 0 for figure in figures])
        self.last_table = numpy.array([each.table for each in index.amounts], numpy.intp)
        self.table = numpy.where(self.is_cell, self.last_table, -1)
        self.row, self.is_last_row = self._lines([f.row.at if f.row else 0 for f in figures])
        self.column, self.is_last_column = self._lines(
            [f.column.at if f.column else 0 for f in figures]
        )
        self.passage = passages(index)
        self.value = numbered(index.sizes.round(2).tolist())
        self.in_sentence = Neighbours(index, self.sentence)
        self.in_passage = Neighbours(index, self.passage)
        everything = numpy.arange(len(figures))
        self.has_neighbours = self.in_sentence.size(everything) > 0
        self.sentence_found = self.in_sentence.share_found(everything, everything >= 0)
        self.passage_found = self.in_passage.share_found(everything, self.is_cell)

    def _lines(self, positions: list[int]) -> tuple[Numbers, numpy.ndarray]:
        """A number for each cell's row or column, and whether that is its table's last."""
        lines = list(zip(self.table.tolist(), positions, strict=True))
        last = dict(sorted(set(lines)))
        is_last = numpy.array([last[table] == at for table, at in lines])
        return numpy.where(self.is_cell, numbered(lines), -1), self.is_cell & is_last

    def clues(self, ours: Numbers, theirs: Numbers) -> Clues:
        is_cell, pages = self.is_cell[theirs], numpy.abs(self.page[ours] - self.page[theirs])
        yield "pages_apart", numpy.log1p(pages)
        yield "amounts_apart", numpy.log1p(numpy.abs(ours - theirs))
        yield "table_before", self.table[theirs] == self.last_table[ours]
        yield "table_after", self.table[theirs] == self.last_table[ours] + 1
        yield "table_near", is_cell & (pages < 2)
        yield "last_row", self.is_last_row[theirs]
        yield "last_column", self.is_last_column[theirs]
        row, column, table, sentence = (
            self.in_sentence.printed_in(kinds, ours, theirs) > 0
            for kinds in (self.row, self.column, self.table, self.sentence)
        )
        yield "neighbours_in_row", row
        yield "neighbours_in_column", column
        yield "neighbours_in_table", table
        yield "neighbours_in_sentence", sentence
        has_neighbours, found = self.has_neighbours[ours], self.sentence_found[ours]
        yield "neighbours_elsewhere", is_cell * has_neighbours * found * ~(row | column)
        yield (
            "other_neighbours",
            has_neighbours & self.has_neighbours[theirs] & ~is_cell & ~sentence,
        )
        yield "neighbours_found", found
        yield "passage_found", self.passage_found[ours]
        yield "passage_in_table", self.in_passage.printed_in(self.table, ours, theirs) > 0
        is_retold = self.in_passage.printed_in(self.passage, ours, theirs) > 0
        yield "passage_retold", is_retold & ~is_cell & (pages > 1)
        yield "value_in_sentence", self.in_sentence.stands_in(self.value, ours, theirs) > 0
