"""One asset's workings over a tariff period, with each printed line set against its formula."""

from calendar import isleap
from collections.abc import Collection, Iterator
from contextlib import suppress

from calc.facts.fixed_charges.quantities import CHARGES, DEDUCTIONS
from calc.facts.fixed_charges.workings import Linked, Working, size
from calc.formulas.expr import Const, Expr, Ref, substituted
from calc.models.fixed_charges.formulas import formula
from calc.models.fixed_charges.norms import Constant, Norms
from calc.models.fixed_charges.printed import Lacking, Printed
from calc.records.figures import Figure

DAYS = "days_in_service"
RECEIVABLES = ("fixed_receivables", "receivables")
CAPITAL_LINES = ("om_working_capital", "spares", *RECEIVABLES, "working_capital")
# Each result's rate, and the most that it can be for a whole year.
RATES = {
    "depreciation": ("depreciation_rate", 0.065),
    "loan_interest": ("loan_rate", 0.10),
    "return_on_equity": ("pre_tax_roe", 0.19),
}
# How much each line says about the days in service. Working capital may follow either custom.
_WITNESSES = dict.fromkeys(RATES, 4)
_WITNESSES |= dict.fromkeys(("working_capital_interest", "om_working_capital", "receivables"), 3)
_TWO_WITNESSES = 6
_CLASSES = ("salvaged_assets", "it_assets", "land")


def days_in(year: int) -> int:
    return 365 + isleap(year + 1)


class Ledger:
    def __init__(self, group: Linked, norms: Norms) -> None:
        self.summary, self.workings, self.norms = group.summary, group.workings, norms
        self.tables = [*filter(None, [self.summary]), *self.workings]
        self._cells = {line: f for table in self.tables[::-1] for line, f in table.cells.items()}
        self.years = self.tables[0].years
        self.name, self.stage = self.tables[0].asset, self.tables[0].stage
        self.days: dict[int, int] = {}  # of part years
        self._checks: dict[tuple[Working, Ref], Printed | None] = {}
        for year in self.years:
            self._settle_days(year)

    def working(self, kind: str, year: int) -> Working | None:
        return next((w for w in self.workings if w.kind == kind and year in w.years), None)

    def printed(self, line: Ref, near: Working | None = None) -> list[Figure]:
        """From `near` if it has the line, and else from the summary or another working."""
        found = (near and near.cells.get(line)) or self._cells.get(line, [])
        if line.quantity == "depreciable_value" and found:
            # Orders also call parts of it by this name, and a part is no limit.
            block = sum(map(size, self.printed(Ref("average_block", line.year), near)))
            return found if 0.5 * block <= size(found[0]) <= 1.001 * block else []
        return found

    def totals(self) -> dict[int, Figure]:
        """The charges that the summary prints, by year."""
        cells = self.summary.cells if self.summary else {}
        found = {year: cells.get(Ref(CHARGES, year)) for year in self.years}
        return {year: total[0] for year, total in found.items() if total and total[0].value}

    def constant(self, line: Ref) -> Constant | None:
        name, year = line.quantity, line.year or 0
        if name == "days_in_year":
            return Constant(days_in(year), "the calendar")
        if name == DAYS:
            return Constant(self.days[year], "the order") if year in self.days else None
        if name == "spares_share" and (fuel := self.printed(Ref("fuel_stock", year))):
            is_gas = any(figure.terms.get("fuel") == "gas" for figure in fuel)
            name = "gas_spares_share" if is_gas else "coal_spares_share"
        return self.norms.get(name, year)

    def has(self, line: Ref) -> bool:
        return bool(self.printed(line) or self.constant(line))

    def check(self, working: Working, line: Ref) -> Printed | None:
        """By the first method that the regulations allow and that fits; else by the usual one."""
        if (working, line) not in self._checks:
            tried = (self.by(working, line, hidden) for hidden in self.methods(working, line))
            found = sorted(filter(None, tried), key=lambda each: not each.fits)
            self._checks[working, line] = found[0] if found else None
        return self._checks[working, line]

    def methods(self, working: Working, line: Ref) -> Iterator[Collection[str]]:
        """Each as the lines that it leaves out of the formula."""
        name, year = line.quantity, line.year or 0
        if name in (*CAPITAL_LINES, "working_capital_interest") and self.is_pro_rata(working, year):
            yield (DAYS,)
            return
        yield ()
        if name == "depreciation":
            yield ("depreciation_rate",)
        if name in RATES and year in self.days:
            rate = sum(map(size, self.printed(Ref(RATES[name][0], year), working)))
            if rate * days_in(year) / self.days[year] < RATES[name][1]:  # it is pro rata already
                yield (DAYS,)

    def is_pro_rata(self, working: Working, year: int) -> bool:
        """Whether a part year's working capital is shown for its days, and not for a whole year."""
        if year not in self.days:
            return False
        lines = [Ref(name, year) for name in ("om_working_capital", "spares")]
        return any(
            (part := self.by(working, line, (DAYS,))) and part.fits and part.value > 1
            for line in lines
        )

    def by(
        self,
        working: Working,
        line: Ref,
        hidden: Collection[str] = (),
        instead: tuple[str, float] = ("", 0),
    ) -> Printed | None:
        """None if the working does not print the line, or we lack what it is made from."""
        figures = working.cells.get(line, [])
        if len(figures) != 1:
            return None
        made = Printed(figures[0])

        def has(other: Ref) -> bool:
            if working.kind == "summary":  # its total is of its own rows
                return other in working.cells
            return other.quantity not in hidden and self.has(other)

        def derived(wanted: Ref) -> Expr:
            found = formula(wanted, has) if wanted.year in self.years else None
            if found is None:
                raise Lacking
            return substituted(found, known)

        def known(other: Ref) -> Expr:
            if other.quantity == instead[0]:
                return Const(instead[1])
            if constant := self.constant(other):
                return Const(constant.value)
            if found := self.printed(other, working):
                return made.put(found, other.quantity in DEDUCTIONS)
            return derived(other)

        with suppress(Lacking):
            done = made.equals(derived(line), line.quantity in DEDUCTIONS)
            return done if done.inputs else None
        return None

    def by_classes(self, working: Working, year: int) -> Printed | None:
        """The average block as the sum of its classes of assets, if other years show it to be."""

        def summed(year: int) -> Printed | None:
            average = working.cells.get(Ref("average_block", year))
            if not average or Ref("salvaged_assets", year) not in working.cells:
                return None
            made = Printed(average[0])
            classes = [f for name in _CLASSES for f in working.cells.get(Ref(name, year), ())]
            with suppress(Lacking):
                return made.equals(made.put(classes))
            return None

        own = summed(year)
        others = [summed(other) for other in working.years if other != year] if own else []
        return own if 2 * sum(bool(each and each.fits) for each in others) > len(others) else None

    def headed_days(self, year: int) -> int | None:
        figures = (f for t in self.tables for f in t.figures if t.year_of(f) == year)
        days = [int(figure.terms["days"]) for figure in figures if "days" in figure.terms]
        return max(days, key=days.count) if days and 0 < min(days) <= days_in(year) else None

    def _settle_days(self, year: int) -> None:
        """A heading's days, unless the amounts agree on others. Many headings give none."""
        whole, headed = days_in(year), self.headed_days(year)
        witnesses = [(w, Ref(name, year)) for w in self.workings for name in _WITNESSES]
        witnesses = [(w, line) for w, line in witnesses if w.value(line.quantity, year) > 0]
        shares = [
            size(full.result) / full.value
            for working, line in witnesses
            if (full := self.by(working, line)) and full.value > 0 and not full.fits
        ]
        # A line that is annualised is larger than a whole year's formula gives, not smaller.
        implied = [round(whole * min(share, 1 / share)) for share in shares]

        def assume(days: int) -> None:
            self.days.pop(year, None)
            self.days |= {year: days} if days < whole else {}

        def support(days: int) -> int:
            assume(days)
            checks = ((line, self.by(working, line)) for working, line in witnesses)
            return sum(_WITNESSES[line.quantity] for line, c in checks if c and c.fits)

        others = [n for n in (whole, *implied) if 0 < n <= whole and (headed or implied)]
        others = [days for days in others if support(days) >= _TWO_WITNESSES]
        assume(max([headed or whole, *others], key=support) if others else headed or whole)
