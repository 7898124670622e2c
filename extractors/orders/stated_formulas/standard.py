"""Relations that a table does not state but that its other lanes prove.

Totals, a difference of two lines, the mean of two, and a base times a rate. The label proposes
the relation; it is taken only if it gives different values in several lanes and most of them.
A sum in a table of two columns may rest on one.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, permutations, product

from calc.audit.stated_formulas.formula import Amount, is_linear
from extractors.orders.stated_formulas.axes import BLANK, Axis, Line
from extractors.orders.stated_formulas.firmness import is_firm
from extractors.orders.stated_formulas.relation import Relation, signed_sum, tried

_LEAST_PROOF = 2
_LOOK_BACK = 7  # lines, for the two inputs of a difference, a mean or a product
_SAMPLE = 5  # lanes in which a candidate is tried first
_LONGEST_TOTAL = 600
_MOST_PARTS = 10
_MOST_MOVEMENTS = 4  # between an opening and a closing balance


def with_standard(axis: Axis, stated: dict[int, Relation]) -> dict[int, Relation]:
    """The stated relations, and proven ones for lines that state none or a stale one."""
    relations = dict(stated)
    valued = [line for line in axis.lines if line.has_values]
    if sum(lane.has_values for lane in axis.lanes) < _LEAST_PROOF:
        return relations
    unsummed: list[Line] = []  # the lines so far that no total has taken in
    parts: list[Line] = []  # of the latest item that is broken up below it
    for at, line in enumerate(valued):
        if line in parts:
            continue
        own = stated.get(line.index)
        if own is None or own.misfits:
            found = _proven(axis, line, valued[:at], unsummed)
            if found and own is None:
                relations[line.index] = found
            elif found and own and len(found.fits) > len(own.fits):
                found.adjustment = f"the lines before it, though its label says “{own.printed}”"
                relations[line.index] = found
        relation = relations.get(line.index)
        if relation and relation.proof and "/" not in relation.text and is_linear(relation.formula):
            taken = {other.index for other in relation.inputs}
            unsummed = [other for other in unsummed if other.index not in taken]
        if not relation and (relation := _broken_up(axis, line, valued[at + 1 :], stated)):
            relations[line.index], parts = relation, relation.inputs
        unsummed.append(line)
    return relations


def _broken_up(
    axis: Axis, line: Line, after: list[Line], stated: dict[int, Relation]
) -> Relation | None:
    """An item that is the sum of the rows below it."""
    lanes = _sample(line) if axis.name == "row" else []
    hits = [0] * (_MOST_PARTS + 1)
    for lane in lanes:
        left, slack = line.amounts[lane] or BLANK
        for size, other in enumerate(after[:_MOST_PARTS], 1):
            if amount := other.amounts[lane]:
                left, slack = left - amount.value, slack + amount.half_digit
            hits[size] += abs(left) <= slack
            if left * (line.amounts[lane] or BLANK).value < 0 and abs(left) > slack:
                break
    size = hits.index(max(hits[2:]), 2)
    if hits[size] < _LEAST_PROOF:
        return None
    # "Gross, less rebate, net" adds up this way round too, but the net is the result.
    for other in after[:size]:
        if other.index in stated or axis.is_less(other) or axis.words.says("total", other.label):
            return None
    if axis.words.says("difference", after[size - 1].label):
        return None
    relation = tried(axis, line, signed_sum(axis, [(1, other) for other in after[:size]]))
    return relation if _is_proven(relation) else None


def _sample(line: Line) -> list[int]:
    lanes = [i for i, amount in enumerate(line.amounts) if amount and abs(amount.value) > 0]
    return lanes[:: max(1, len(lanes) // _SAMPLE)]


def _is_proven(relation: Relation) -> bool:
    missed = sum(not relation.is_of_rates(lane) for lane in relation.misfits)
    return relation.proof >= _LEAST_PROOF and len(relation.fits) >= missed


def _proven(axis: Axis, line: Line, before: list[Line], unsummed: list[Line]) -> Relation | None:
    sample = _sample(line)
    if len(sample) < _LEAST_PROOF:
        return None
    return _best(axis, line, _candidates(axis, line, before, unsummed, sample)) or _best(
        axis, line, _last_resorts(axis, line, before, sample)
    )


def _best(axis: Axis, line: Line, candidates: Iterator[str]) -> Relation | None:
    best = None
    for text in dict.fromkeys(candidates):
        relation = tried(axis, line, text)
        if not (_is_proven(relation) or (axis.name == "row" and is_firm(relation))):
            continue
        if not relation.misfits:
            return relation
        if best is None or len(relation.fits) > len(best.fits):
            best = relation
    return best


def _candidates(
    axis: Axis, line: Line, before: list[Line], unsummed: list[Line], lanes: list[int]
) -> Iterator[str]:
    def says(kind: str, other: Line = line) -> bool:
        return axis.words.says(kind, other.label)

    def pairs(
        found: Iterator[tuple[Line, Line]], function: Callable[[float, float], float], form: str
    ) -> Iterator[str]:
        for a, b in found:
            if _roughly(line, a, b, function, lanes):
                yield form.format(axis.ref(a.index), axis.ref(b.index))

    def sign(other: Line) -> int:
        return -1 if axis.is_less(other) else 1

    near = before[: -_LOOK_BACK - 1 : -1]
    # The last column may be the total under the company's own name.
    is_last = not any(other.has_values for other in axis.lines[line.index + 1 :])
    if says("total") or (axis.name == "column" and (is_last or says("all_together"))):
        for members in _memberships(axis, line, before, unsummed):
            yield from _totals(axis, line, [(sign(other), other) for other in members], lanes)
        if any(says("reduction", other) for other in near):
            terms = [(-1 if says("reduction", o) else sign(o), o) for o in unsummed[-_LOOK_BACK:]]
            yield from _totals(axis, line, terms, lanes)
    if says("difference"):
        lines = list({other.index: other for other in (*near, *unsummed[:-5:-1])}.values())
        yield from pairs(permutations(lines, 2), lambda a, b: a - b, "{} - {}")
    if says("average"):
        yield from pairs(combinations(near, 2), lambda a, b: (a + b) / 2, "({1} + {0}) / 2")
    follows_rate = near and (axis.is_ratio(near[0]) or axis.is_per_cent(near[0]))
    if axis.name == "row" and follows_rate and not axis.is_ratio(line):
        bases = [(other, near[0]) for other in near[1:]]
        yield from pairs(iter(bases), lambda a, b: a * b, "{} * {}")
        yield from pairs(iter(bases), lambda a, b: a * b / 100, "{} * {} / 100")


def _last_resorts(axis: Axis, line: Line, before: list[Line], lanes: list[int]) -> Iterator[str]:
    """A balance rolled forward with unmarked signs, and a column that is a share of the last."""
    if axis.words.says("closing", line.label):
        near = before[-_MOST_MOVEMENTS - 1 :]
        starts = [at for at, other in enumerate(near) if axis.words.says("opening", other.label)]
        opening, *moves = near[starts[-1] :] if starts else [line]
        for signs in product((1, -1, 0), repeat=len(moves)):
            terms = [(1, opening), *(term for term in zip(signs, moves, strict=True) if term[0])]
            if len(terms) > 1 and _hits(line, terms, lanes)[-1]:
                yield signed_sum(axis, terms)
    if axis.name == "column" and before and not axis.is_ratio(line):
        for share in (other for other in before[:-1] if other.per_cent):
            if _roughly(line, before[-1], share, lambda a, b: a * b, lanes):
                yield f"{axis.ref(before[-1].index)} * {axis.ref(share.index)}"


def _memberships(
    axis: Axis, line: Line, before: list[Line], unsummed: list[Line]
) -> Iterator[list[Line]]:
    yield unsummed
    if len(before) != len(unsummed):
        yield before
    if axis.name == "column":  # each licensee may have the same two or three columns
        for step in (2, 3):
            yield before[::-1][step - 1 :: step][::-1]
        return
    if parts := [other for other in unsummed if axis.words.says("part", other.label)]:
        yield [other for other in unsummed if other not in parts]
    # Items that have their own break-up below them.
    keyed = [other for other in unsummed if other.keys]
    for test in (str.isdigit, str.isupper):
        members = [other for other in keyed if test(other.keys[0])]
        if 2 <= len(members) < len(unsummed):
            yield members
    # Sub-totals that could not be proven themselves.
    yield [other for other in unsummed if axis.words.says("total", other.label)]


def _totals(
    axis: Axis, line: Line, terms: list[tuple[int, Line]], lanes: list[int]
) -> Iterator[str]:
    """Each run of the last terms that gives the line in some lanes, the best and longest first."""
    terms = terms[-_LONGEST_TOTAL:]
    hits = _hits(line, terms, lanes)
    most = max(hits[2:], default=0)
    of_amounts = sum(not axis.is_ratio(axis.lanes[lane]) for lane in lanes)
    if most >= (1 if of_amounts == 2 else max(_LEAST_PROOF, len(lanes) / 3)):
        sizes = [size for size in range(2, len(hits)) if hits[size] == most]
        # Lines of zeros at the top may be in or out; so may a rate that hides in the rounding.
        for size in dict.fromkeys((sizes[0], sizes[-1])):
            yield signed_sum(axis, terms[-size:])


def _hits(line: Line, terms: list[tuple[int, Line]], lanes: list[int]) -> list[int]:
    """For each count of the last terms, the number of lanes in which they give the line."""
    hits = [0] * (len(terms) + 1)
    for lane in lanes:
        left, slack = line.amounts[lane] or BLANK
        for size, (sign, other) in enumerate(reversed(terms), 1):
            if amount := other.amounts[lane]:
                left, slack = left - sign * amount.value, slack + amount.half_digit
            hits[size] += abs(left) <= slack * 1.000001
    return hits


def _roughly(
    line: Line, a: Line, b: Line, function: Callable[[float, float], float], lanes: list[int]
) -> bool:
    """A quick sieve, before the rounding is worked out."""
    hits = 0
    for lane in lanes:
        printed: Amount = line.amounts[lane] or BLANK
        value = function((a.amounts[lane] or BLANK).value, (b.amounts[lane] or BLANK).value)
        hits += abs(value - printed.value) <= 0.01 * abs(printed.value) + 3 * printed.half_digit
    return hits >= _LEAST_PROOF
