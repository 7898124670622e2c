"""Invented orders as figures files, with tariffs that are worked out here and not by the engine."""

import csv
import io

SCRIPT = "<script>window.hit=1</script>"
PICTURE = '"><img src=x onerror="window.hit=1">'
FORMULA = "=1+1"
RICH_TEXT = "<r><t>a</t></r></si><si><r>b</r>"
ESCAPE = "\x1b[2J\u202eflipped"
HOSTILE_CASES = (SCRIPT + PICTURE, FORMULA, RICH_TEXT, ESCAPE, "'a/b\\[c]:*?'" + "🌊" * 20)
HOSTILE_NAME = "=2+2 <b>bold & odd.csv"
NOTICE = "Before the Electricity Regulatory Commission\n\nThe tariff hearing is put off.\n"

LIFE, ENERGY = 35, 8.76 * 0.4
_ASSUMPTIONS = """
capacity 1 MW; hours 8760 hours; capacity_factor 40 %; capital_cost 800.00 Rs lakh/MW;
useful_life 35 years; debt_share 70 %; loan_rate 11.00 %; loan_years 14 years;
working_capital_rate 12.00 %; post_tax_roe 15 %; mat_rate 20.00 %; corporate_tax_rate 30.00 %;
mat_years 10 years; discount_rate 9.89 %; depreciation_rate 5.00 %; depreciation_years 14 years;
depreciation_limit 90 %; first_year_om 20.00 Rs lakh/MW; om_escalation 4.00 %; om_months 1 months;
spares_share 15 %; receivable_months 2 months; book_depreciation_rate 5.00 %;
tax_depreciation_rate 40 %
"""
_YEARS = range(1, LIFE + 1)


def _levelised(yearly, years):
    factors = [1.0989 ** -(year - 1) for year in _YEARS][:years]
    return sum(v * f for v, f in zip(yearly, factors, strict=False)) / sum(factors) / ENERGY / 10


def yearly_om():
    return [20 * 1.04 ** (year - 1) for year in _YEARS]


def tariff():
    costs = []
    for year, om in zip(_YEARS, yearly_om(), strict=True):
        loan = max(560 - 40 * (year - 0.5), 0) * 0.11
        depreciation = 40 if year <= 14 else 160 / 21
        equity = 240 * 0.15 / (0.8 if year <= 10 else 0.7)
        stocks = om * (1 / 12 + 0.15) * 0.12
        costs.append((om + loan + depreciation + equity + stocks) / (1 - 0.12 / 6))
    return _levelised(costs, LIFE)


def benefit(years=LIFE):
    yearly = [800 * (0.4 * 0.6 ** (year - 1) - 0.05 * (year <= 18)) * 0.3 for year in _YEARS]
    return _levelised(yearly, years)


def hydro_order(cases=("Small hydro",), label="", regulator="XERC"):
    """Its depreciation benefit is levelised over 20 of the 35 years, and its net tariff follows."""
    slipped = round(benefit(20), 3)
    rows = [("regulator", regulator), ("date", "2024-04-01"), ("pages", "9")]
    rows.append(("quantity", "value", "unit", "case", "year", "page", "label"))
    for case in cases:
        given = (text.split(maxsplit=2) for text in _ASSUMPTIONS.strip().split(";"))
        rows += [(*parts, case, "", 4, "") for parts in given]
        om = " ".join(f"{value:.2f}" for value in yearly_om())
        rows.append(("om", om, "Rs lakh", case, f"1..{LIFE}", 5, ""))
        rows.append(("levelised_tariff", f"{tariff():.3f}", "Rs/kWh", case, "", 5, ""))
        rows.append(("depreciation_benefit", f"{slipped:.3f}", "Rs/kWh", case, "", 6, label))
        rows.append(("net_tariff", f"{tariff() - slipped:.3f}", "Rs/kWh", case, "", 7, ""))
    out = io.StringIO()
    csv.writer(out).writerows(rows)
    return out.getvalue()


def hostile_order():
    cases = [f"'{case}" for case in HOSTILE_CASES]  # the apostrophe has it taken as it stands
    return hydro_order(cases, f"'{FORMULA} {SCRIPT}{PICTURE}{ESCAPE}", f"X{SCRIPT}")
