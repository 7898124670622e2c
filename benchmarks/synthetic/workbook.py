"""The commission's spreadsheet: plain rows of numbers, in which a slip flows on to later cells.

Rs lakh, MU, Rs/kWh and fractions. A lakh per MU is a tenth of a rupee per kWh.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from benchmarks.synthetic import norms as fixed
from benchmarks.synthetic.norms import Norms, Plant, Tax
from benchmarks.synthetic.series import Period

COSTS = ("om", "depreciation", "interest", "wc_interest", "roe", "income_tax")
# Receivables depend on the cost that they are part of; each pass gains more than a digit.
_PASSES = 10


@dataclass(frozen=True)
class Slips:
    """What the author got wrong. Those from `case` on touch that case only."""

    misquoted: Mapping[int, float] = field(default_factory=dict)  # by period
    benchmark: float = 0.0  # added to the right value, like the next two
    loan_spread: float = 0.0
    working_capital_spread: float = 0.0
    pre_tax_discount: str = ""  # "debt", or "both" for the return on equity too
    case: int = 0
    om_escalation: float | None = None
    fuel_escalation: float | None = None
    roe_step_missed: bool = False
    auxiliary_forgotten: bool = False
    overwritten: Mapping[tuple[str, int], float] = field(default_factory=dict)  # by row and year
    misprinted: Mapping[tuple[str, int], float] = field(default_factory=dict)  # in the order only
    summary: float | None = None


@dataclass(frozen=True)
class Sheet:
    """One case."""

    plant: Plant
    slips: Slips
    cells: dict[str, float] = field(default_factory=dict)
    rows: dict[str, list[float]] = field(default_factory=dict)

    @property
    def years(self) -> range:
        return range(1, self.plant.life + 1)

    def fill(self, row: str, values: Iterable[float]) -> list[float]:
        typed = self.slips.overwritten
        self.rows[row] = [typed.get((row, year), value) for year, value in enumerate(values, 1)]
        return self.rows[row]

    def printed(self, row: str) -> list[float]:
        typed = self.slips.misprinted
        return [typed.get((row, year), value) for year, value in enumerate(self.rows[row], 1)]

    def per_unit(self, amounts: list[float]) -> list[float]:
        return [amount / net / 10 for amount, net in zip(amounts, self.rows["net"], strict=True)]

    def levelised(self, prices: list[float]) -> float:
        weights = self.rows["weight"]
        return sum(p * w for p, w in zip(prices, weights, strict=True)) / sum(weights)


@dataclass(frozen=True)
class Workbook:
    norms: Norms
    quoted: tuple[Period, ...]
    rates: dict[str, float]
    sheets: tuple[Sheet, ...]


def calculate(norms: Norms, slips: Slips | None = None) -> Workbook:
    slips = slips or Slips()
    quoted = tuple(
        period._replace(rate=slips.misquoted.get(i, period.rate))
        for i, period in enumerate(norms.quoted)
    )
    rates = _rates(norms, quoted, slips)
    sheets = tuple(
        Sheet(plant, slips if i == slips.case else Slips()) for i, plant in enumerate(norms.plants)
    )
    for sheet in sheets:
        for part in (_energy, _capital, _loan, _equity, _running_costs, _tariff, _tax_benefit):
            part(sheet, norms, rates)
    return Workbook(norms, quoted, rates, sheets)


def _rates(norms: Norms, quoted: tuple[Period, ...], slips: Slips) -> dict[str, float]:
    def kept(rate: float) -> float:
        return round(rate + 1e-12, 4) if norms.rates_typed else rate

    def effective(tax: Tax) -> float:
        return kept(tax.basic * (1 + tax.surcharge) * (1 + tax.cess))

    weights = [period.days if norms.averaging == "weighted" else 1 for period in quoted]
    mean = sum(p.rate * w for p, w in zip(quoted, weights, strict=True)) / sum(weights)
    benchmark = kept(mean + slips.benchmark)
    loan = benchmark + norms.loan_spread + slips.loan_spread
    mat, tax = effective(norms.mat), effective(norms.corporate_tax)
    early, later = kept(norms.roe / (1 - mat)), kept(norms.roe / (1 - tax))
    debt_cost = loan if slips.pre_tax_discount else loan * (1 - tax)
    equity_cost = early if slips.pre_tax_discount == "both" else norms.roe
    return {
        "benchmark": benchmark,
        "loan_rate": loan,
        "wc_rate": benchmark + norms.working_capital_spread + slips.working_capital_spread,
        "mat": mat,
        "corporate_tax": tax,
        "early_roe": early,
        "later_roe": later,
        "discount_rate": kept(norms.debt_share * debt_cost + (1 - norms.debt_share) * equity_cost),
    }


def _energy(sheet: Sheet, norms: Norms, rates: dict[str, float]) -> None:
    plant = sheet.plant
    loads = [plant.load_factor] * plant.life
    if plant.stabilises:
        loads[0] = (fixed.STABILISING + fixed.STABILISED) / 2
    gross = sheet.fill("gross", (plant.capacity * norms.hours * load / 1000 for load in loads))
    sheet.fill("auxiliary", (energy * plant.auxiliary for energy in gross))
    sent_out = 1 if sheet.slips.auxiliary_forgotten else 1 - plant.auxiliary
    net = sheet.fill("net", (energy * sent_out for energy in gross))
    factors = sheet.fill("factor", ((1 + rates["discount_rate"]) ** (1 - t) for t in sheet.years))
    weights = (f * (e if norms.by_energy else 1) for f, e in zip(factors, net, strict=True))
    sheet.fill("weight", weights)


def _capital(sheet: Sheet, norms: Norms, rates: dict[str, float]) -> None:
    plant, first = sheet.plant, norms.depreciation_rate
    cost = (plant.capital_cost - plant.grant) * plant.capacity
    later = (fixed.DEPRECIABLE - first * norms.loan_years) / (plant.life - norms.loan_years)
    debt = cost * norms.debt_share
    sheet.cells.update(net_cost=cost, debt=debt, equity=cost - debt, later_depreciation=later)
    shares = (first if t <= norms.loan_years else later for t in sheet.years)
    sheet.fill("depreciation", (cost * share for share in shares))


def _loan(sheet: Sheet, norms: Norms, rates: dict[str, float]) -> None:
    opening, repaid, closing = [], [], []
    balance = debt = sheet.cells["debt"]
    for depreciation in sheet.rows["depreciation"]:
        due = debt / norms.loan_years if norms.repayment == "equal" else depreciation
        opening.append(balance)
        repaid.append(min(due, balance))
        balance -= repaid[-1]
        closing.append(balance)
    sheet.rows.update(opening=opening, repayment=repaid, closing=closing)
    means = [(a + b) / 2 for a, b in zip(opening, closing, strict=True)]
    owed = means if norms.interest_on == "mean" else opening
    sheet.fill("interest", (amount * rates["loan_rate"] for amount in owed))


def _equity(sheet: Sheet, norms: Norms, rates: dict[str, float]) -> None:
    equity = sheet.cells["equity"]
    early = [t <= norms.mat_years or sheet.slips.roe_step_missed for t in sheet.years]
    if norms.grossed_up:
        sheet.fill("roe", (equity * rates["early_roe" if e else "later_roe"] for e in early))
        return
    returns = sheet.fill("roe", [equity * norms.roe] * len(early))
    sheet.fill("income_tax", (amount * rates["mat"] for amount in returns))


def _running_costs(sheet: Sheet, norms: Norms, rates: dict[str, float]) -> None:
    plant, slips = sheet.plant, sheet.slips
    scale = {"first_year": 1, "base_year": 1 + norms.om_escalation, "share": plant.capital_cost}
    first = sheet.cells["first_om"] = plant.om * scale[norms.om_basis]
    rise = norms.om_escalation if slips.om_escalation is None else slips.om_escalation
    sheet.fill("om", (first * plant.capacity * (1 + rise) ** (t - 1) for t in sheet.years))
    if fuel := plant.fuel:
        rise = fuel.escalation if slips.fuel_escalation is None else slips.fuel_escalation
        tonnes = [1000 * mu * fuel.heat_rate / fuel.calorific_value for mu in sheet.rows["gross"]]
        sheet.fill("fuel", (w * fuel.price * (1 + rise) ** i / 1e5 for i, w in enumerate(tonnes)))


def _sum(*rows: list[float]) -> list[float]:
    return [sum(column) for column in zip(*rows, strict=True)]


def _tariff(sheet: Sheet, norms: Norms, rates: dict[str, float]) -> None:
    rows, plant, nothing = sheet.rows, sheet.plant, [0.0] * sheet.plant.life
    fuel, unpaid = rows.get("fuel", nothing), fixed.RECEIVABLES[norms.receivables][2]
    stocks = [
        sheet.fill("wc_om", (om / 12 for om in rows["om"])),
        sheet.fill("spares", (om * fixed.SPARES for om in rows["om"])),
    ]
    if plant.fuel:
        stocks.append(sheet.fill("fuel_stock", (f * plant.fuel.stock_months / 12 for f in fuel)))

    billed = nothing
    for _ in range(_PASSES):
        receivables = sheet.fill("receivables", (unpaid * bill for bill in _sum(billed, fuel)))
        held = sheet.fill("wc", _sum(*stocks, receivables))
        sheet.fill("wc_interest", (amount * rates["wc_rate"] for amount in held))
        costs = sheet.fill("fixed", _sum(*(rows[name] for name in COSTS if name in rows)))
        charge = sheet.levelised(sheet.fill("unit_fixed", sheet.per_unit(costs)))
        at_tariff = [charge * net * 10 for net in rows["net"]]
        billed = costs if norms.receivables_on == "cost" else at_tariff

    for name in COSTS[:-1]:
        sheet.fill(f"unit_{name}", sheet.per_unit(rows[name]))
    variable = sheet.per_unit(fuel)
    if plant.fuel:
        sheet.fill("unit_fuel", variable)
        sheet.fill("unit_total", _sum(rows["unit_fixed"], variable))
    tariff = charge + sheet.levelised(variable)
    sheet.cells.update(
        fixed_charge=charge,
        variable_charge=sheet.levelised(variable),
        tariff=tariff,
        approved=tariff + norms.levy,
    )


def _tax_benefit(sheet: Sheet, norms: Norms, rates: dict[str, float]) -> None:
    if not norms.tax_depreciation:
        return
    first = 0.5 if norms.half_first_year else 1.0
    extra = {1: first, 2: 1 - first}
    cost, book, allowed = sheet.cells["net_cost"], [0.0], [0.0]
    for year in sheet.years:
        part, left = first if year == 1 else 1, cost - sum(allowed)
        book.append(
            min(cost * fixed.BOOK_DEPRECIATION * part, cost * fixed.DEPRECIABLE - sum(book))
        )
        addition = cost * fixed.ADDITIONAL_DEPRECIATION * extra.get(year, 0)
        allowed.append(min(left * norms.tax_depreciation * part + addition, left))
    sheet.rows.update(book_depreciation=book[1:], tax_depreciation=allowed[1:])
    saved = ((a - b) * rates["corporate_tax"] for a, b in zip(allowed[1:], book[1:], strict=True))
    benefit = sheet.levelised(sheet.per_unit(sheet.fill("tax_benefit", saved)))
    sheet.cells.update(benefit=benefit, net_tariff=sheet.cells["approved"] - benefit)
