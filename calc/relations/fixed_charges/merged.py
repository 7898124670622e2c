"""A tariff period opens with the last one's closing balances, summed over the assets it merges."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, combinations, islice

from calc.engine.expr import Ref
from calc.fixed_charges.ledger import Ledger
from calc.fixed_charges.printed import Lacking, Printed
from calc.relations.fixed_charges.made import INFERRED, relation
from calc.relations.relation import Relation

_BALANCES = {
    "opening_block": "closing_block",
    "opening_equity": "closing_equity",
    "opening_loan": "closing_loan",
    "depreciation_before": "cumulative_depreciation",
}
_MOST_CHOICES = 1024


def relate(ledgers: Sequence[Ledger]) -> Iterator[Relation]:
    allowed = [ledger for ledger in ledgers if ledger.summary and ledger.stage == "allowed"]
    for ledger in allowed:
        year = ledger.years[0]
        ended = [other for other in allowed if other.years[-1] == year - 1]
        sizes = dict.fromkeys([len(ended), *range(1, len(ended))]) if ended else ()
        choices = chain.from_iterable(combinations(ended, size) for size in sizes)
        for merged in islice(choices, _MOST_CHOICES):
            checks = dict(_carried(ledger, merged, year))
            # Which assets were merged is told by the balances that agree.
            agreeing = {name for name, check in checks.items() if check.fits and check.value}
            if len(agreeing) >= 2 or (agreeing and len(merged) == len(ended)):
                basis = f"the closing balance of {' and '.join(each.name for each in merged)}"
                for name, check in checks.items():
                    if agreeing - {name}:
                        yield relation(check, basis, None, None, "carried", INFERRED)
                break


def _carried(ledger: Ledger, merged: Sequence[Ledger], year: int) -> Iterator[tuple[str, Printed]]:
    for opening, closing in _BALANCES.items():
        result = ledger.printed(Ref(opening, year))
        before = [each.printed(Ref(closing, year - 1)) for each in merged]
        if result and all(before):
            with suppress(Lacking):
                made = Printed(result[0])
                yield opening, made.equals(made.put([cells[0] for cells in before]))
