"""Invented CERC orders as Markdown, worked in a plain spreadsheet of their own."""

from dataclasses import dataclass, replace
from datetime import date

from calc.records.series import IndexValue, Indices
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary

MCLR = {2019: 8.55, 2020: 7.75, 2021: 7.00, 2022: 7.00, 2023: 8.50, 2024: 8.65, 2025: 9.00}
YEARS = range(2019, 2029)
BAY = (32.15, 33.28, 34.45, 35.66, 36.91, 29.53, 31.08, 32.71, 34.43, 36.23)
KM = (0.881, 0.912, 0.944, 0.977, 1.011, 0.861, 0.906, 0.953, 1.003, 1.056)
COVER = """CENTRAL ELECTRICITY REGULATORY COMMISSION

Petition No. 901/TT/2025

Date of Order: 12.08.2025

In the matter of: truing up of transmission tariff for 2019-24, and transmission tariff for 2024-29.

ORDER
"""


def mclr_values():
    return [IndexValue("sbi/mclr/1y", date(year, 3, 15), rate) for year, rate in MCLR.items()]


def mclr():
    return Indices.of(mclr_values())


@dataclass(frozen=True)
class Line:
    """A transmission asset at the start of its first year."""

    name: str = "Asset-1"
    first: int = 2019
    days: int = 0  # of its first year; 0 for a whole one
    block: float = 18342.17
    additions: tuple = (912.40, 233.18, 61.07)
    depreciated: float = 0.0
    loan_rate: float = 0.078314
    spread_from: int = 9999
    life: int = 22  # left at the start
    bays: int = 4
    km: float = 86.325
    fuel: float = 0.0  # a coal station's stock, with 45 days of energy charges at nine tenths of it

    def but(self, **changes):
        return replace(self, **changes)

    def years(self):
        """Each year's lines, to the end of its tariff period."""
        block, done, found = self.block, self.depreciated, {}
        equity, gross, repaid = 0.3 * block, 0.7 * block, min(done, 0.7 * block)
        for at, year in enumerate(range(self.first, 2024 if self.first < 2024 else 2029)):
            whole = 366 if year % 4 == 3 else 365
            days = self.days if self.days and not at else whole
            part, added = days / whole, (self.additions[at:] or (0,))[0]
            average, life = block + added / 2, self.life - at
            spreads = year >= self.spread_from
            depreciation = (0.9 * average - done) / life if spreads else average * 0.052714 * part
            repayment = min(depreciation, gross - repaid + 0.7 * added)
            closing = gross - repaid + 0.7 * added - repayment
            interest = (gross - repaid + closing) / 2 * self.loan_rate * part
            roe = (equity + 0.15 * added) * 0.18782 * part
            bay, km = BAY[year - 2019], KM[year - 2019]
            om = (self.bays * bay + self.km * km) * part
            rate = (MCLR[year] + 3.5 if year < 2024 else MCLR[2024] + 3.25) / 100
            month, spares, total = om / part / 12, om / part * (0.2 if self.fuel else 0.15), 0.0
            for _ in range(20):
                receivables = total * 45 / days + 0.9 * self.fuel
                capital = month + spares + receivables + self.fuel
                total = depreciation + interest + roe + om + capital * rate * part
            found[year] = {
                "days": days if days < whole else 0, "block": block, "added": added,
                "closing block": block + added, "average": average, "value": 0.9 * average,
                "warod": None if spreads else 5.2714, "life": life, "depreciation": depreciation,
                "done": done + depreciation, "gross": gross, "repaid": repaid,
                "opening": gross - repaid, "drawn": 0.7 * added, "repayment": repayment,
                "closing": closing, "loan": (gross - repaid + closing) / 2,
                "waroi": 100 * self.loan_rate, "interest": interest, "equity": equity,
                "raised": 0.3 * added, "closing equity": equity + 0.3 * added,
                "mean equity": equity + 0.15 * added, "base": 15.5, "tax": 17.472,
                "grossed": 18.782, "roe": roe, "bay": bay, "km": km, "bays": self.bays,
                "length": self.km, "for bays": self.bays * bay, "for line": self.km * km, "om": om,
                "month": month, "spares": spares, "fuel": self.fuel or None,
                "receivables": receivables, "capital": capital, "rate": 100 * rate,
                "iwc": capital * rate * part, "total": total,
            }  # fmt: skip
            block, done, equity = block + added, done + depreciation, equity + 0.3 * added
            gross, repaid = gross + 0.7 * added, repaid + repayment
        return found


def merged(*lines):
    """The assets as one, on 1 April 2024."""
    ends = [line.years()[2023] for line in lines]
    block, done = (sum(end[key] for end in ends) for key in ("closing block", "done"))
    sizes = {key: sum(getattr(line, key) for line in lines) for key in ("bays", "km")}
    return Line("Combined Asset", 2024, block=block, depreciated=done, additions=(55.2,), **sizes)


TABLES = {
    "depreciation": {
        "block": "Opening Gross Block", "added": "Additional Capitalisation",
        "closing block": "Closing Gross Block", "average": "Average Gross Block",
        "warod": "Rate of Depreciation (%)", "life": "Balance useful life of the asset (Year)",
        "value": "Aggregate Depreciable Value", "depreciation": "Depreciation during the year",
        "done": "Cumulative Depreciation",
    },
    "interest on loan": {
        "gross": "Gross Normative Loan", "repaid": "Cumulative Repayments upto Previous Year",
        "opening": "Net Loan-Opening", "drawn": "Additions", "repayment": "Repayment in the year",
        "closing": "Net Loan-Closing", "loan": "Average Loan",
        "waroi": "Weighted Average Rate of Interest on Loan (%)", "interest": "Interest on Loan",
    },
    "return on equity": {
        "equity": "Opening Equity", "raised": "Additions", "closing equity": "Closing Equity",
        "mean equity": "Average Equity", "base": "Return on Equity (Base Rate) (%)",
        "tax": "MAT Rate for respective year (%)", "grossed": "Rate of Return on Equity (%)",
        "roe": "Return on Equity",
    },
    "O&M expenses": {
        "bays": "400 kV bays (numbers)", "bay": "Norm (Rs lakh/bay)", "for bays": "O&M for bays",
        "length": "D/C twin line (km)", "km": "Norm (Rs lakh/km)", "for line": "O&M for the line",
        "om": "Total O&M Expenses",
    },
    "interest on working capital": {
        "fuel": "Cost of coal for 50 days", "month": "O&M Expenses (for one month)",
        "spares": "Maintenance Spares", "receivables": "Receivables (45 days of annual charges)",
        "capital": "Total Working Capital", "rate": "Rate of Interest (%)",
        "iwc": "Interest on Working Capital",
    },
    "transmission charges": {
        "depreciation": "Depreciation", "interest": "Interest on Loan", "roe": "Return on Equity",
        "om": "O&M Expenses", "iwc": "Interest on Working Capital", "total": "Total",
    },
}  # fmt: skip
_DECIMALS = {"warod": 2, "waroi": 3, "tax": 3, "grossed": 3, "km": 3, "length": 3}
_DECIMALS |= {"bays": 0, "life": 0}


def heading(year, days=0):
    return f"{year}-{(year + 1) % 100}" + (f" (pro-rata {days} days)" if days else "")


def grid(line, subject, slips=(), labels=None):
    """A table's rows. A slip is (asset, subject, key, year, the text printed instead)."""
    years = line.years()
    typed = {(key, y): text for *of, key, y, text in slips if of == [line.name, subject]}

    def cell(key, year):
        value = years[year][key]
        return typed.get(
            (key, year), "-" if value is None else f"{value:.{_DECIMALS.get(key, 2)}f}"
        )

    return [
        ["Particulars", *(heading(year, lines["days"]) for year, lines in years.items())],
        *(
            [label, *(cell(key, year) for year in years)]
            for key, label in (labels or TABLES[subject]).items()
            if any(lines[key] is not None for lines in years.values())
        ),
    ]


def markdown(rows):
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def one_each(lines, grids):
    pairs = zip(lines, grids, strict=True)
    return [f"{line.name}\n\n(Rs. in lakh)\n\n{markdown(rows)}" for line, rows in pairs]


def order(*periods, slips=(), lay_out=one_each, labels=None):
    """Each period is a list of assets."""
    parts = [COVER]
    for lines in periods or ([Line()],):
        parts.append("The Petitioner has claimed the following transmission charges:")
        higher = [line.but(block=line.block + 140) for line in lines]
        parts += lay_out(lines, [grid(line, "transmission charges") for line in higher])
        for subject in TABLES:
            own = (labels or {}).get(subject)
            parts.append(f"The {subject} worked out under the regulations is as follows:")
            parts += lay_out(lines, [grid(line, subject, slips, own) for line in lines])
    return "\n\n".join([*parts, "The petition is disposed of in these terms."]) + "\n"


def reading(text):
    layout = read_layout(text.encode(), "order.md") if isinstance(text, str) else text
    return read_order(layout, load_vocabulary())
