"""A tariff period opens with the last one's closing balances, summed over the assets it merges."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, combinations, islice

from calc.evidence.relation import Relation
from calc.facts.fixed_charges.quantities import DEDUCTIONS
from calc.formulas.expr import Expr, Ref, substituted, total
from calc.models.fixed_charges.admitted import OPENINGS
from calc.models.fixed_charges.formulas import formula
from calc.models.fixed_charges.ledger import Ledger
from calc.models.fixed_charges.printed import Lacking, Printed
from calc.relations.models.fixed_charges.made import INFERRED, STATED, relation

_OPENINGS = (*OPENINGS, "repaid_before", "opening_loan", "depreciation_before")
_EACH_OTHER_BALANCE = 2.0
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
                    if others := len(agreeing - {name}):
                        evidence = min(INFERRED + _EACH_OTHER_BALANCE * (others - 1), STATED)
                        made = relation(check, basis, None, None, "carried", evidence)
                        if not check.fits and _goes_on_from(ledger, name, year):
                            made.wrong_method = "taking over another balance than the closing one"
                        yield made
                break


def _goes_on_from(ledger: Ledger, name: str, year: int) -> bool:
    """Whether the next year follows from it, as it would not from a misprint."""
    checks = (ledger.check(working, Ref(name, year + 1)) for working in ledger.workings)
    return any(check and check.fits for check in checks)


def _carried(ledger: Ledger, merged: Sequence[Ledger], year: int) -> Iterator[tuple[str, Printed]]:
    # Most orders print cumulative depreciation only as it stands at the end of a year.
    is_printed = ledger.has(Ref("depreciation_before", year))
    for name in (*_OPENINGS, *(() if is_printed else ("cumulative_depreciation",))):
        if result := ledger.printed(line := Ref(name, year)):
            with suppress(Lacking):
                made = Printed(result[0])
                worked = _opened(made, line, ledger, merged)
                yield name, made.equals(worked, name in DEDUCTIONS)


def _opened(made: Printed, line: Ref, ledger: Ledger, merged: Sequence[Ledger]) -> Expr:
    def printed(source: Ledger, wanted: Ref) -> Expr:
        if wanted.quantity == "depreciation_before":
            return _opened(made, wanted, ledger, merged)
        if not (figures := source.printed(wanted)):
            raise Lacking
        return made.put(figures, wanted.quantity in DEDUCTIONS)

    def by_formula(source: Ledger) -> Expr:
        return substituted(formula(line, source.has) or line, partial(printed, source))

    return total(map(by_formula, merged)) if line.quantity in _OPENINGS else by_formula(ledger)
