"""O&M as norms times quantities.

These tables have no common layout, and their words slip ("200 kV bays"). So a row is known by
its amounts: one whose other years are a norm's quotes that norm, in the year under test too.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from statistics import median
from typing import NamedTuple

from calc.facts.fixed_charges.workings import Working, size
from calc.formulas.expr import Ref
from calc.models.fixed_charges.ledger import Ledger, days_in
from calc.models.fixed_charges.norms import OM_ITEMS, Constant, Norms
from calc.models.fixed_charges.printed import LEEWAY, half_digit
from calc.records.figures import Figure

Row = Mapping[int, Figure]  # by year
_MOST_COMBINATIONS = 5000


class Rule(NamedTuple):
    """A regulation's norm, by year."""

    what: str
    values: Mapping[int, Constant]
    is_as_notified: bool  # no factor or escalation leaves digits that an order may round


@dataclass(frozen=True)
class Item:
    """One kind of bay, transformer or line."""

    rule: Rule | None
    quoted: Row | None  # the row that prints its norm
    quantity: Row | float = 1.0
    amount: Row | None = None
    priced: float | None = None  # the quantity that its amounts are for, if that is another

    def norm(self, year: int) -> float:
        if self.rule and year in self.rule.values:
            return self.rule.values[year].value
        return size(self.quoted[year]) if self.quoted and year in self.quoted else 0.0

    def count(self, year: int) -> float:
        if isinstance(self.quantity, float):
            return self.quantity
        return (self.quantity[year].value or 0.0) if year in self.quantity else 0.0

    def play(self, year: int) -> float:
        """What a norm's rounding can move the amount by."""
        is_exact = self.rule and self.rule.is_as_notified
        quoted = None if is_exact or not self.quoted else self.quoted.get(year)
        return half_digit(quoted) * self.count(year) if quoted else 0.0


class Breakdown(NamedTuple):
    items: list[Item]
    is_whole: bool  # they add up to the table's total
    quotations: list[Item]  # every row of norms


def rules(norms: Norms, years: Sequence[int]) -> list[Rule]:
    found = []
    for name, what in OM_ITEMS.items():
        values = {year: norm for year in years if (norm := norms.get(name, year))}
        if not values:
            continue
        own = [Rule(what, values, name != "om_statcom")]
        if "bay" in name and (gis := norms.get("gis_share", min(values))):
            own.append(_times(own[0], gis.value, "in a GIS"))
        if hills := norms.get("hill_addition", min(values)):
            own += [_times(rule, 1 + hills.value, "in the hill regions") for rule in own]
        found += own
    return sorted(found, key=lambda rule: not rule.is_as_notified)


def _times(rule: Rule, factor: float, where: str) -> Rule:
    values = {year: norm._replace(value=norm.value * factor) for year, norm in rule.values.items()}
    return Rule(f"{rule.what} {where}", values, False)


def quoted_rule(row: Row, known: Iterable[Rule], is_called_norm: bool = False) -> Rule | None:
    def hits(rule: Rule) -> int:
        return sum(
            abs(size(figure) - rule.values[year].value) <= half_digit(figure) * 1.001
            for year, figure in row.items()
            if year in rule.values and figure.decimals
        )

    best = max(known, key=hits, default=None)
    enough = (len(row) + 1) // 2 if is_called_norm else max(len(row) // 2 + 1, 2)
    return best if best and hits(best) >= enough else None


def breakdown(working: Working, ledger: Ledger) -> Breakdown:
    known, rows = rules(ledger.norms, working.years), _rows(working)
    counts = {float(n) for f in working.figures for n in f.terms.get("counts", "").split()}
    steady = [row for row in rows if len({f.value for f in row.values()}) <= (len(row) + 1) // 2]
    quotations: list[Item] = []
    items: list[Item] = []
    for row in rows:
        is_norm = _line(row) == "om_norm"
        is_rate = any("/" in figure.unit for figure in row.values())
        is_count = not any(figure.decimals for figure in row.values())
        if not is_norm and row in steady and (len(row) > 1 or is_count):
            continue
        others = [o for o in steady if o is not row and all(q.quoted is not o for q in quotations)]
        is_amount = not is_norm and not is_rate
        item = _explained(row, quotations[::-1], others, counts, ledger) if is_amount else None
        if not item and ((rule := quoted_rule(row, known, is_norm)) or is_norm):
            quotations.append(Item(rule, row))
            continue
        if not item and len(row) > 1 and is_amount:  # one year alone fits some norm by chance
            item = _explained(row, [Item(rule, None) for rule in known], others, counts, ledger)
        items += filter(None, [item])
    total = {y: cells[0] for y in working.years if (cells := working.cells.get(Ref("om", y)))}
    idle = [each for each in quotations if all(item.quoted is not each.quoted for item in items)]
    # Some tables list quantities, then norms, and then only the total.
    spare: list[Row | float] = [r for r in steady if all(i.quoted is not r for i in quotations)]
    spare += sorted(counts | {1.0})
    # A sub-total of one item repeats it.
    plain = [item for item in items if item.amount and _line(item.amount) != "aside"]
    for amounts, unused in ((items, idle), (plain, idle), (items, []), (plain, [])):
        for chosen in islice(product(spare, repeat=len(unused)), _MOST_COMBINATIONS):
            whole = amounts + [replace(q, quantity=n) for q, n in zip(unused, chosen, strict=True)]
            if whole and _gives(whole, total, ledger):
                return Breakdown(whole, True, quotations)
    # A row may price fewer bays than its words count, while the total has them all.
    for at, number in product(range(len(plain)), sorted(counts)) if not idle else ():
        counted = replace(plain[at], quantity=number, priced=plain[at].count(working.years[-1]))
        whole = [*plain[:at], counted, *plain[at + 1 :]]
        if len(total) > 2 and _gives(whole, total, ledger):
            return Breakdown(whole, True, quotations)
    return Breakdown(items, False, quotations)


def _line(row: Row) -> str:
    return next(iter(row.values())).terms["line"]


def _rows(working: Working) -> list[Row]:
    rows: dict[int, dict[int, Figure]] = defaultdict(dict)
    for figure in working.figures:
        if "row" in figure.terms and figure.value and figure.terms["line"] != "om":
            rows[int(figure.terms["row"])][working.year_of(figure)] = figure
    return [rows[at] for at in sorted(rows)]


def _explained(
    row: Row, norms: Sequence[Item], quantities: Sequence[Row], counts: set[float], ledger: Ledger
) -> Item | None:
    for norm in norms:
        ratios = [size(f) / rate for year, f in row.items() if (rate := norm.norm(year))]
        if not ratios:
            continue
        about = median(ratios) if len(ratios) > 2 else ratios[-1]
        tries: list[Row | float] = [*quantities, *sorted(counts, key=lambda n: abs(n - about))[:1]]
        if len(row) > 1 and (norm.quoted or norm.norm(max(row)) > 10):  # bays are whole
            tries.append(float(round(about)))
        for quantity in tries:
            if _gives([item := replace(norm, quantity=quantity, amount=row)], row, ledger):
                return item
    return None


def _gives(items: Sequence[Item], row: Row, ledger: Ledger) -> bool:
    """In most years. A part year's amount may be for the whole year, or pro rata."""

    def shares(year: int) -> Iterator[float]:
        yield 1.0
        if year in ledger.days:
            yield ledger.days[year] / days_in(year)

    hits = 0
    for year, figure in row.items():
        amount = sum(item.norm(year) * item.count(year) for item in items)
        play = half_digit(figure) * len(items) + LEEWAY + sum(item.play(year) for item in items)
        hits += any(abs(amount * share - size(figure)) <= play for share in shares(year))
    return hits > 0 and 2 * hits >= len(row)
