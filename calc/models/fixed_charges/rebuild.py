"""An asset rebuilt from the order's inputs, the norms and the official MCLR alone."""

from collections.abc import Container

from calc.evidence.order import Order
from calc.facts.fixed_charges.quantities import CHARGES, DEDUCTIONS, RATE, WITHIN, item
from calc.facts.fixed_charges.workings import Working, size
from calc.formulas.expr import Expr, Ref
from calc.models.fixed_charges import om
from calc.models.fixed_charges.admitted import is_admitted, is_spread
from calc.models.fixed_charges.asset import Asset
from calc.models.fixed_charges.formulas import formula
from calc.models.fixed_charges.interest_rate import official_rate
from calc.models.fixed_charges.ledger import CAPITAL_LINES, RATES, Ledger, days_in
from calc.models.fixed_charges.norms import Constant
from calc.models.fixed_charges.printed import LEEWAY, Lacking, half_digit
from calc.records.figures import Figure

_FURTHER_DIGITS = ", with the further digits that the {} implies"


class Rebuild:
    """Derives each line where it can, and takes it as printed where it can't.

    `sound` has the ids of figures that the audit has passed. Such an amount stands even where the
    model arrives at another, since the model must then have met a slip that nobody has pinned.
    """

    def __init__(
        self,
        ledger: Ledger,
        order: Order,
        second_equity: Working | None = None,
        sound: Container[str] = (),
    ) -> None:
        self.ledger, self.second_equity, self._sound = ledger, second_equity, sound
        self.is_interrupted = False  # by a sound amount that the model does not arrive at
        self.values: dict[Ref, float] = {}
        self._given: dict[Ref, Constant] = {}
        self._hidden: set[Ref] = set()
        self._inputs: dict[Ref, str] = {}
        self._failed: set[Ref] = set()
        self.breakdowns = {w: om.breakdown(w, ledger) for w in ledger.workings if w.kind == "om"}
        for year in ledger.years:
            self._give_rate(year, order)
            self._give_om(year)
            self._give_depreciation(year)
            self._give_energy_receivables(year)
            self._give_tax_rate(year)
            if second_equity and (extra := second_equity.cells.get(Ref("return_on_equity", year))):
                self._given[Ref("extra_return", year)] = _as_printed(extra, "")
        for year in ledger.years:
            self.value(Ref(CHARGES, year))

    def value(self, line: Ref) -> float | None:
        if line not in self.values and line not in self._failed:
            try:
                self.values[line] = self._work_out(line)
            except Lacking:
                self._failed.add(line)
        return self.values.get(line)

    def is_derived(self, line: Ref) -> bool:
        return self.value(line) is not None and line not in self._inputs

    def rebuilt(self, line: Ref) -> float | None:
        """None where it is only taken as printed, or its working belongs to no summary."""
        return self.value(line) if self.ledger.summary and self.is_derived(line) else None

    def asset(self) -> Asset | None:
        """None unless every year's charges follow from a summary's components."""
        summary, years = self.ledger.summary, self.ledger.years
        results = [Ref("working_capital_interest", year) for year in years]
        if not summary or not all(map(self.is_derived, results)):
            return None
        for year in years:  # a later MCLR or another addition needs these, though the order may not
            self.value(Ref("debt_share", year))
            self.value(Ref("working_capital_spread", year))
            self.value(Ref("base_rate_spread", year))
        return Asset(
            self.ledger.name,
            frozenset(line for line in self.values if line.quantity == CHARGES or self._has(line)),
            {line: self.values[line] for line in self._inputs},
            sources=dict(self._inputs),
        )

    def _has(self, line: Ref) -> bool:
        if line.quantity in ("om_working_capital", "spares", "working_capital_interest"):
            return True
        return line not in self._hidden and (line in self._given or self.ledger.has(line))

    def _work_out(self, line: Ref) -> float:
        given = self._given.get(line) or self.ledger.constant(line)
        if not given and line.year in self.ledger.years and self._follows_formula(line):
            found = formula(line, self._has)
            refs = found.refs() if found else ()
            if found and refs and all(self.value(other) is not None for other in refs):
                try:
                    self._sharpen(line, found)
                    value = float(found.evaluate(self.values.__getitem__))
                    if not self._is_overruled(line, value):
                        return value
                    self.is_interrupted = True
                except ZeroDivisionError:
                    pass
        if not given:
            figures = self.ledger.printed(line)
            if not figures or any(figure.value is None for figure in figures):
                raise Lacking
            given = _as_printed(figures, line.quantity)
        self._inputs[line] = given.source
        return given.value

    def _is_overruled(self, line: Ref, value: float) -> bool:
        """Working capital and the total are never taken as printed: they must follow the MCLR."""
        if line.quantity in (*CAPITAL_LINES, "working_capital_interest", CHARGES):
            return False
        figures = self.ledger.printed(line)
        if not figures or not all(figure.id in self._sound for figure in figures):
            return False
        return abs(_as_printed(figures, line.quantity).value - value) > WITHIN

    def _follows_formula(self, line: Ref) -> bool:
        for working in self.ledger.workings:
            if check := self.ledger.check(working, line):
                return is_admitted(self.ledger, working, line, check)
        if line.quantity == "working_capital_interest" and not self._knows_working_capital(line):
            return False
        if line.quantity == "depreciation":  # a first year that is spread has no check
            table = self.ledger.working("depreciation", line.year or 0)
            return bool(table and any(is_spread(self.ledger, table, y) for y in table.years))
        return line.quantity not in ("loan_addition", "equity_addition", "depreciable_value")

    def _knows_working_capital(self, interest: Ref) -> bool:
        """Without its table, only the amount can show that it holds no fuel or other unknowns."""
        if self.ledger.working("working_capital", interest.year or 0):
            return True
        capital, rate = (self.value(Ref(name, interest.year)) for name in ("working_capital", RATE))
        found, printed = formula(interest, self._has), self.ledger.printed(interest)
        if capital is None or rate is None or not found or not printed:
            return True
        worked = float(found.evaluate(lambda line: self.value(line) or 0.0))
        return abs(worked - size(printed[0])) <= WITHIN

    def _sharpen(self, line: Ref, found: Expr) -> None:
        """A weighted rate is printed to fewer digits than were used. Where the amount lies within
        its rounding, the amount tells the other digits."""
        if line.quantity not in ("depreciation", "loan_interest"):
            return
        rate = Ref(RATES[line.quantity][0], line.year)
        rate = rate if self._has(rate) else Ref("balance_life", line.year)
        working = next((w for w in self.ledger.workings if line in w.cells), None)
        if not working or rate not in found.refs() or rate not in self._inputs:
            return
        amount, half = working.cells[line][0], half_digit(self.ledger.printed(rate)[0])
        ends = [
            found.evaluate((self.values | {rate: self.values[rate] + d}).__getitem__)
            for d in (-half, half)
        ]
        play, check = half_digit(amount) + LEEWAY, self.ledger.check(working, line)
        if min(ends) - play <= size(amount) <= max(ends) + play:
            at_printed_rate = found.evaluate(self.values.__getitem__)
        elif check and check.fits and (usual := self.ledger.by(working, line)):
            at_printed_rate = usual.value
        else:
            return
        if at_printed_rate and size(amount) and ends[0] != ends[1]:
            ratio = size(amount) / at_printed_rate
            self.values[rate] *= 1 / ratio if rate.quantity == "balance_life" else ratio
            self._inputs[rate] += _FURTHER_DIGITS.format("amount")

    def _give_rate(self, year: int, order: Order) -> None:
        rate = official_rate(self.ledger, year, order)
        if rate and rate.value is not None:
            self._given[Ref(rate.benchmark.line, year)] = Constant(rate.value, rate.source)

    def _give_om(self, year: int) -> None:
        working = self.ledger.working("om", year)
        if not working or not self.breakdowns[working].is_whole:
            return
        for number, each in enumerate(self.breakdowns[working].items, 1):
            where = _place(working.figures[0])
            rule = each.rule.values.get(year) if each.rule else None
            source = f"{rule.source}: {each.rule.what}" if rule and each.rule else where
            self._given[Ref(item("om_norm", number), year)] = Constant(each.norm(year), source)
            self._given[Ref(item("om_quantity", number), year)] = Constant(each.count(year), where)

    def _give_depreciation(self, year: int) -> None:
        """Its method and opening balance, which may be unprinted but follow from other lines."""
        ledger = self.ledger
        if working := ledger.working("depreciation", year):
            before = Ref("depreciation_before", year)
            if is_spread(ledger, working, year):
                self._hidden.add(Ref("depreciation_rate", year))
            closing = working.cells.get(Ref("cumulative_depreciation", year))
            if year == working.years[0] and closing and not ledger.has(before):
                moved = working.value("depreciation", year)
                moved -= abs(working.value("depreciation_adjustment", year))
                source = f"the closing figure less the year's, {_place(closing[0])}"
                self._given[before] = Constant(size(closing[0]) - moved, source)

    def _give_energy_receivables(self, year: int) -> None:
        """A thermal station's, where the order prints only the receivables in all."""
        ledger, energy = self.ledger, Ref("energy_receivables", year)
        receivables, summary = ledger.printed(Ref("receivables", year)), ledger.summary
        if not (summary and receivables and ledger.has(Ref("fuel_stock", year))):
            return
        days = ledger.constant(Ref("receivable_days", year))
        if months := ledger.constant(Ref("receivable_months", year)):
            days = months._replace(value=months.value * days_in(year) / 12)
        if days and not ledger.has(energy):
            billed = summary.value(CHARGES, year) - summary.value("allowances", year)
            fixed = billed * days.value / ledger.days.get(year, days_in(year))
            source = f"the receivables less those for fixed charges, {_place(receivables[0])}"
            self._given[energy] = Constant(sum(map(size, receivables)) - fixed, source)

    def _give_tax_rate(self, year: int) -> None:
        """A tax rate is printed to fewer digits than were used, such as 20.961% for 20.9605%.
        Where its rounding allows the grossed-up rate, that rate tells the other digits."""
        ledger, tax = self.ledger, Ref("tax_rate", year)
        working, base = ledger.working("equity", year), ledger.printed(Ref("post_tax_roe", year))
        check = working and ledger.check(working, Ref("pre_tax_roe", year))
        if not (check and check.fits and base and ledger.printed(tax)):
            return
        grossed = size(check.result)
        if check.result.decimals >= 3 and abs(check.value - grossed) > half_digit(check.result):
            printed = ledger.printed(tax)[0]
            least, most = (size(printed) + side * half_digit(printed) for side in (-1, 1))
            implied = min(max(1 - size(base[0]) / grossed, least), most)
            source = _place(printed) + _FURTHER_DIGITS.format("grossed-up rate")
            self._given[tax] = Constant(implied, source)


def _as_printed(figures: list[Figure], name: str) -> Constant:
    value = sum(abs(size(f)) if name in DEDUCTIONS else size(f) for f in figures)
    return Constant(value, _place(figures[0]))


def _place(figure: Figure) -> str:
    return f"page {figure.page}" if figure.page else f"line {figure.line}"
