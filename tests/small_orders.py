"""Small generic orders, built block by block from a plain spreadsheet of their own."""

from dataclasses import dataclass, replace

from calc.audit.run import audit
from calc.records.series import Indices
from extractors.layout.model import Cell, Layout, Paragraph, Table
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary


@dataclass(frozen=True)
class Plant:
    capacity: float = 1
    cuf: float = 0.28
    auxiliary: float = 0.01
    life: int = 25
    cost: float = 640.0
    loan_rate: float = 0.1085
    tenure: int = 14
    early_roe: float = 0.14 / (1 - 0.1747)
    later_roe: float = 0.14 / (1 - 0.3494)
    om: float = 9.6
    escalation: float = 0.0384
    insurance: float = 0.0  # a share of the cost; the audit's model has no such row
    spares_on_cost: float = 0.0  # nor this way to reckon spares
    quarterly: bool = False  # nor quarterly repayments
    horizon: int = 0

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def discount(self):
        return 0.7 * self.loan_rate * (1 - 0.3494) + 0.3 * 0.14

    def rows(self):
        cost, rows = self.cost * self.capacity, {}
        for t in range(1, (self.horizon or self.life) + 1):
            gross = self.capacity * 8.76 * self.cuf
            om = self.om * self.capacity * (1 + self.escalation) ** (t - 1)
            owed = max(self.tenure - t + (0.625 if self.quarterly else 0.5), 0) / self.tenure
            early = t <= self.tenure
            year = {
                "gross": gross,
                "net": gross * (1 - self.auxiliary),
                "om": om,
                "insurance": cost * self.insurance,
                "depreciation": cost * (0.05 if early else 0.2 / (self.life - self.tenure)),
                "interest": 0.7 * cost * owed * self.loan_rate,
                "roe": 0.3 * cost * (self.early_roe if t <= 20 else self.later_roe),
            }
            others = sum(year.values()) - year["gross"] - year["net"]
            stock = om / 12 + (cost * self.spares_on_cost or om * 0.15)
            year["total"] = (others + 0.121 * stock) / (1 - 0.121 / 6)
            year["wc"] = year["total"] - others
            year["unit"] = year["total"] / year["net"] / 10
            year["factor"] = (1 + self.discount) ** (1 - t)
            for name, value in year.items():
                rows.setdefault(name, []).append(value)
        return rows

    @property
    def tariff(self):
        rows = self.rows()
        return sum(map(float.__mul__, rows["unit"], rows["factor"])) / sum(rows["factor"])


def assumptions(plant, **labels):
    """Rows of label, unit and value. A label of None leaves its row out."""
    rows = {
        "capacity": ("Installed capacity", "MW", f"{plant.capacity:g}"),
        "cuf": ("CUF", "%", f"{plant.cuf * 100:.2f}"),
        "auxiliary": ("Auxiliary consumption", "%", f"{plant.auxiliary * 100:.2f}"),
        "life": ("Useful life", "Years", f"{plant.life}"),
        "cost": ("Capital cost", "Rs lakh/MW", f"{plant.cost:.2f}"),
        "debt": ("Debt", "%", "70"),
        "tenure": ("Loan tenure", "Years", f"{plant.tenure}"),
        "loan_rate": ("Interest on loan", "%", f"{plant.loan_rate * 100:.2f}"),
        "early_roe": ("RoE for the first 20 years", "%", f"{plant.early_roe * 100:.2f}"),
        "later_roe": ("RoE after 20 years", "%", f"{plant.later_roe * 100:.2f}"),
        "mat": ("MAT rate", "%", "17.47"),
        "tax": ("Corporate tax", "%", "34.94"),
        "discount": ("Discount rate", "%", f"{plant.discount * 100:.2f}"),
        "depreciation": (f"Depreciation, first {plant.tenure} years", "%", "5.00"),
        "om": ("First-year O&M", "Rs lakh/MW", f"{plant.om:.2f}"),
        "escalation": ("O&M escalation", "%", f"{plant.escalation * 100:.2f}"),
        "om_months": ("O&M in working capital", "Months", "1"),
        "spares": ("Maintenance spares", "%", "15"),
        "receivables": ("Receivables", "Months", "2"),
        "wc_rate": ("Interest on working capital", "%", "12.10"),
    }
    kept = [[labels.get(name, row[0]), *row[1:]] for name, row in rows.items()]
    return [["Parameter", "Unit", "Value"], *(row for row in kept if row[0])]


def schedule(plant, **labels):
    names = {
        "gross": ("Gross generation", "MU", 3),
        "net": ("Net generation", "MU", 3),
        "om": ("O&M expenses", "Rs lakh", 2),
        "insurance": ("Insurance" if plant.insurance else None, "Rs lakh", 2),
        "depreciation": ("Depreciation", "Rs lakh", 2),
        "interest": ("Interest on term loan", "Rs lakh", 2),
        "wc": ("Interest on working capital", "Rs lakh", 2),
        "roe": ("Return on equity", "Rs lakh", 2),
        "total": ("Total fixed cost", "Rs lakh", 2),
        "unit": ("Cost per unit", "Rs/kWh", 2),
        "factor": ("Discount factor", "", 3),
    }
    rows = plant.rows()
    lines = [
        [labels.get(name, label), unit, *(f"{value:.{decimals}f}" for value in rows[name])]
        for name, (label, unit, decimals) in names.items()
    ]
    years = [str(year) for year in range(1, len(rows["net"]) + 1)]
    return [["Year", "Unit", *years], *(line for line in lines if line[0])]


NORMS = (
    "The post-tax return on equity of 14% is grossed up by MAT for the first 20 years. Costs are "
    "discounted at the post-tax weighted average cost of capital."
)


def annexure(plant, name="Wind Power", number=1, inputs=None, years=None, tariff=None):
    return [
        f"Annexure {number}: {name}",
        assumptions(plant) if inputs is None else inputs,
        schedule(plant) if years is None else years,
        f"Levelised tariff (Rs/kWh): {tariff or plant.tariff:.2f}",
    ]


def layout_of(*blocks, method="text"):
    """Each string is a paragraph and each list of rows a table."""
    made = []
    for page, block in enumerate(filter(None, blocks), 1):
        if isinstance(block, str):
            made.append(Paragraph(page, block, method))
        else:
            made.append(Table(page, tuple(tuple(map(Cell, row)) for row in block), method))
    return Layout(tuple(made), len(made))


def as_markdown(*blocks):
    def table(rows):
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    return "\n\n".join(block if isinstance(block, str) else table(block) for block in blocks)


def read(*blocks, method="text"):
    return read_order(layout_of(*blocks, method=method), load_vocabulary())


def audited(*blocks, method="text"):
    return audit(read(*blocks, method=method), Indices.of([]))


def roots(result):
    return [(c.figure.quantity, c.figure.year) for c in result.checks if c.is_root]


def verdicts(result, quantity):
    return {check.verdict for check in result.checks if check.figure.quantity == quantity}
