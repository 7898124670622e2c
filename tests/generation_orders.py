"""An invented order for a coal station in 2014-19, worked in a plain spreadsheet of its own."""

from datetime import date

from calc.records.series import IndexValue, Indices
from tests.transmission_orders import heading, markdown, mclr_values

COVER = """CENTRAL ELECTRICITY REGULATORY COMMISSION

Petition No. 902/GT/2020

Date of Order: 14.06.2022

In the matter of:

Petition for truing up of the tariff of Example Thermal Power Station, Stage-II for 2014-19.

Example Power Limited .....Petitioner

ORDER
"""
TABLES = {
    "capital cost": {
        "block": "Opening Capital Cost", "added": "Add: Additional capital expenditure",
        "closing block": "Closing Capital Cost", "average": "Average Capital Cost",
    },
    "return on equity": {
        "equity": "Normative Equity - Opening", "raised": "Addition to equity",
        "closing equity": "Normative Equity - Closing", "mean equity": "Average Equity",
        "base": "Return on Equity (Base Rate) (%)", "tax": "Effective Tax Rate (%)",
        "grossed": "Rate of Return on Equity (Pre-tax) (%)", "roe": "Return on Equity",
    },
    "depreciation": {
        "average": "Average Capital Cost", "value": "Aggregate Depreciable Value",
        "warod": "Rate of Depreciation (%)", "depreciation": "Depreciation for the year",
    },
    "receivables": {
        "energy": "Energy charges for two months", "fixed": "Fixed charges for two months",
        "receivables": "Total",
    },
    "interest on working capital": {
        "fuel": "Cost of coal for 45 days", "month": "O&M Expenses", "spares": "Maintenance Spares",
        "receivables": "Receivables", "capital": "Total Working Capital",
        "rate": "Rate of Interest (%)", "iwc": "Interest on Working Capital",
    },
    "annual fixed charges": {
        "depreciation": "Depreciation", "roe": "Return on Equity", "om": "O&M Expenses",
        "iwc": "Interest on Working Capital", "allowance": "Compensation Allowance",
        "total": "Total",
    },
}  # fmt: skip
_DECIMALS = {"warod": 4, "tax": 3, "grossed": 3}


def bank_rates():
    base = {date(2013, 11, 7): 10.0, date(2015, 4, 10): 9.85, date(2015, 10, 5): 9.3}
    base |= {date(2017, 1, 1): 9.25, date(2018, 4, 1): 8.7}
    values = [IndexValue("sbi/base_rate", day, rate) for day, rate in base.items()]
    return Indices.of([*values, IndexValue("sbi/mclr/1y", date(2016, 4, 1), 9.2), *mclr_values()])


def station(rate=0.135, added=(1312.44, 655.10, 2087.36, 410.92, 77.15)):
    """Each year's lines."""
    block, equity, years = 184_220.63, 55_266.19, {}
    for at, more in enumerate(added):
        average, om, energy = block + more / 2, 14_318.27 * 1.0629**at, 19_874.31 + 52.6 * at
        depreciation, roe = average * 0.031245, (equity + 0.15 * more) * 0.19610
        fuel, interest = 0.73 * energy, 0.0
        for _ in range(20):
            fixed = (depreciation + roe + om + interest) / 6
            capital = fuel + om / 12 + om * 0.2 + energy + fixed
            interest = capital * rate
        years[2014 + at] = {
            "block": block, "added": more, "closing block": block + more, "average": average,
            "equity": equity, "raised": 0.3 * more, "closing equity": equity + 0.3 * more,
            "mean equity": equity + 0.15 * more, "base": 15.5, "tax": 20.961, "grossed": 19.610,
            "roe": roe, "value": 0.9 * average, "warod": 3.1245, "depreciation": depreciation,
            "energy": energy, "fixed": fixed, "receivables": energy + fixed, "fuel": fuel,
            "month": om / 12, "spares": om * 0.2, "capital": capital, "rate": 100 * rate,
            "iwc": interest, "om": om, "allowance": 210.0,
            "total": depreciation + roe + om + interest + 210,
        }  # fmt: skip
        block, equity = block + more, equity + 0.3 * more
    return years


def order(years=None):
    years, parts = years or station(), [COVER]
    for subject, labels in TABLES.items():
        rows = [["Particulars", *map(heading, years)]]
        for key, label in labels.items():
            rows.append([label, *(f"{y[key]:.{_DECIMALS.get(key, 2)}f}" for y in years.values())])
        parts.append(f"The {subject} allowed is as follows:\n\n(Rs. in lakh)\n\n{markdown(rows)}")
    return "\n\n".join([*parts, "The petition is disposed of in these terms."]) + "\n"


def energy_charge(rate, more=()):
    """With 0.5 ml of oil a kWh, these inputs give Rs 2.529 a kWh."""
    norms = [["Norm", "Value"], ["Availability (%)", "85"], ["Specific oil consumption", "0.50"]]
    rows = [
        ["Description", "Unit", "Allowed"],
        ["Station heat rate", "kcal/kWh", "2410.00"],
        ["Auxiliary consumption", "%", "8.50"],
        ["GCV of oil", "kcal/litre", "9820.00"],
        ["GCV of coal", "kcal/kg", "3315.40"],
        ["Price of oil", "Rs/kl", "51240.15"],
        ["Landed price of coal", "Rs/MT", "3154.72"],
        *more,
        ["Rate of energy charge, ex-bus", "Rs/kWh", rate],
    ]
    return f"The norms are:\n\n{markdown(norms)}\n\nThe rate is worked out so:\n\n{markdown(rows)}"
