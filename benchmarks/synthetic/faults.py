"""Plants one error, and says at which printed values it may rightly be flagged as a root."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

from benchmarks.synthetic.style import PER_CENT, Scale, Style
from benchmarks.synthetic.workbook import Sheet, Slips, Workbook, calculate

# A wrong cell is off by at least this many last digits, so that no rounding can account for it.
_VISIBLE_DIGITS = 3


class Fault(NamedTuple):
    slips: Slips
    values: tuple[float, ...]  # as printed
    detail: str


@dataclass(frozen=True)
class _Site:
    rng: Random
    clean: Workbook
    style: Style
    case: int

    @property
    def sheet(self) -> Sheet:
        return self.clean.sheets[self.case]

    def in_rate(self, slips: Slips, rate: str) -> Fault:
        value = calculate(self.clean.norms, slips).rates[rate]
        right = PER_CENT.text(self.clean.rates[rate])
        return Fault(slips, self.as_ratio(value), f"{rate} {PER_CENT.text(value)}% for {right}%")

    def as_ratio(self, value: float) -> tuple[float, ...]:
        return PER_CENT.shown(value), self.style.ratio.shown(value)

    def in_row(self, slips: Slips, row: str, how: str, *stated: float) -> Fault | None:
        """Any wrong cell of the row is the root, and so is the stated norm that it contradicts."""
        slips, scale = replace(slips, case=self.case), self.style.scale(row)
        printed = calculate(self.clean.norms, slips).sheets[self.case].printed(row)
        pairs = list(zip(printed, self.sheet.rows[row], strict=True))
        if max(abs(wrong - right) for wrong, right in pairs) < _VISIBLE_DIGITS * scale.digit:
            return None
        cells = [scale.shown(a) for a, b in pairs if scale.shown(a) != scale.shown(b)]
        norms = [shown for value in stated for shown in self.as_ratio(value)]
        return Fault(slips, (*cells, *norms), f"{row} of case {self.case + 1}: {how}")


def _quoted_rate(site: _Site) -> Fault:
    quoted = site.clean.quoted
    error = site.rng.choice((-50, -25, -20, -10, 10, 15, 25, 30, 45)) / 1e4
    if len(quoted) == 1 or not site.style.benchmark_table:
        return site.in_rate(Slips(benchmark=error), "benchmark")
    row = site.rng.randrange(len(quoted))
    start, _, right = quoted[row]
    detail = f"rate from {start} {PER_CENT.text(right + error)}% for {PER_CENT.text(right)}%"
    return Fault(Slips(misquoted={row: right + error}), (PER_CENT.shown(right + error),), detail)


def _spread(site: _Site) -> Fault:
    error = site.rng.choice((-100, -50, -25, 25, 50, 100)) / 1e4
    if site.rng.random() < 0.65:
        return site.in_rate(Slips(loan_spread=error), "loan_rate")
    return site.in_rate(Slips(working_capital_spread=error), "wc_rate")


def _pre_tax_discount(site: _Site) -> Fault:
    untaxed = site.rng.choice(("debt", "debt", "both")) if site.clean.norms.grossed_up else "debt"
    return site.in_rate(Slips(pre_tax_discount=untaxed), "discount_rate")


def _escalation(site: _Site) -> Fault | None:
    error, fuel = site.rng.choice((-0.01, -0.005, 0.0028, 0.005, 0.0116)), site.sheet.plant.fuel
    if fuel and site.rng.random() < 0.5:
        row, stated, slips = "fuel", fuel.escalation, Slips(fuel_escalation=fuel.escalation + error)
    else:
        stated = site.clean.norms.om_escalation
        row, slips = "om", Slips(om_escalation=stated + error)
    return site.in_row(slips, row, f"grows at {stated + error:.2%} for {stated:.2%}", stated)


def _roe_step(site: _Site) -> Fault | None:
    return site.in_row(Slips(roe_step_missed=True), "roe", "stays at the rate under MAT")


def _auxiliary(site: _Site) -> Fault | None:
    share = site.sheet.plant.auxiliary
    return site.in_row(Slips(auxiliary_forgotten=True), "net", "equals gross generation", share)


def _mistyped(rng: Random, scale: Scale, value: float, kind: str) -> float:
    text = scale.text(value)
    digits = list(text.replace(".", ""))
    # Only the leading digits: a slip in the last place is lost in the rounding.
    at = next((i for i, digit in enumerate(digits) if digit != "0"), 0) + rng.randrange(2)
    if kind == "shifted point":
        return scale.shown(value) * scale.size * rng.choice((0.1, 10))
    if kind == "swapped digits":
        digits[at : at + 2] = reversed(digits[at : at + 2])
    elif at < len(digits):
        digits[at] = str((int(digits[at]) + rng.choice((-3, -1, 1, 3))) % 10)
    return int("".join(digits)) * scale.digit


def _mistyped_cell(site: _Site) -> Fault | None:
    rng = site.rng
    row = rng.choice(("om", "depreciation", "interest", "wc_interest", "roe", "fixed"))
    cells, scale = site.sheet.rows[row], site.style.scale(row)
    year = rng.choice([t for t in site.sheet.years[1:] if cells[t - 1] > scale.digit])
    kind = rng.choice(("swapped digits", "wrong digit", "shifted point", "last year's value"))
    right = cells[year - 1]
    wrong = cells[year - 2] if kind == "last year's value" else _mistyped(rng, scale, right, kind)
    if abs(wrong - right) < 0.01 * right or not scale.shown(wrong):
        return None
    cell = {(row, year): scale.shown(wrong) * scale.size}
    if rng.random() < 0.75:
        return site.in_row(Slips(overwritten=cell), row, f"{kind} in year {year}, carried on")
    return site.in_row(Slips(misprinted=cell), row, f"{kind} in year {year}, in print only")


def _summary(site: _Site) -> Fault | None:
    rng, price, right = site.rng, site.style.price, site.sheet.cells["tariff"]
    stale = right + rng.choice((-1, 1)) * rng.uniform(0.03, 0.4)
    wrong = stale if rng.random() < 0.6 else _mistyped(rng, price, right, "swapped digits")
    if not 0.03 <= abs(wrong - right) <= right / 2:
        return None
    detail = f"summary of case {site.case + 1}: {price.text(wrong)} for {price.text(right)}"
    slips = Slips(case=site.case, summary=price.shown(wrong) * price.size)
    return Fault(slips, (price.shown(wrong),), detail)


_PLANTERS: dict[str, Callable[[_Site], Fault | None]] = {
    "quoted_rate": _quoted_rate,
    "spread": _spread,
    "pre_tax_discount": _pre_tax_discount,
    "escalation": _escalation,
    "roe_step": _roe_step,
    "auxiliary": _auxiliary,
    "mistyped_cell": _mistyped_cell,
    "summary": _summary,
}
FAULTS = tuple(_PLANTERS)


def plant_fault(kind: str, rng: Random, clean: Workbook, style: Style) -> Fault | None:
    """None if this order can't show such a fault, as one without auxiliary use can't forget it."""
    for _ in range(12):
        if fault := _PLANTERS[kind](_Site(rng, clean, style, rng.randrange(len(clean.sheets)))):
            return fault._replace(values=tuple(dict.fromkeys(fault.values)))
    return None
