"""An invented appraisal, worked out here without the product's model."""

import io
from collections import Counter

import numpy_financial as npf
import pytest
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

from calc.audit.run import audit
from calc.records.checks import PASSING
from calc.records.series import Indices
from extractors.figures_file import read_figures_file, write_figures_file
from extractors.layout.read import read_layout
from extractors.orders.appraisal.labels import unit_in
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary

YEARS = range(1, 21)
SALES = 410 * 0.99 * 0.87
HEADS = ["Year", "Loan interest", "Depreciation", "ROE", "Income tax", "O&M expenses"]
HEADS += ["Receivables", "Interest on working capital", "Annual fixed charges", "Tariff (Rs/kWh)"]


def schedule(cost=760.0, annuity=False):
    rows = []
    for t in YEARS:
        interest = 0.75 * cost * max(1 - (t - 0.5) / 10, 0) * 0.095
        if annuity:
            interest = -float(npf.ipmt(0.095, t, 10, 0.75 * cost)) if t <= 10 else 0
        depreciation = cost * (0.06 if t <= 10 else 0.03)
        equity, om = 0.25 * cost * 0.155, 0.025 * cost * 1.048 ** (t - 1)
        parts, stocks = [interest, depreciation, equity, equity * 0.2, om], om / 12 + om * 0.15
        total = (sum(parts) + 0.11 * stocks) / (1 - 0.11 / 6)
        rows.append([*parts, total / 6, 0.11 * (stocks + total / 6), total, total * 10 / SALES])
    return rows


def levelised(rows, rate=0.1):
    return npf.npv(rate, [row[-1] for row in rows]) / npf.npv(rate, [1] * len(rows))


def cash_flow(rows):
    held = [0, *(row[6] / 0.11 for row in rows)]
    table = [["Year", "Capex", "O&M", "Change in working capital", "Revenue", "Net cash flow"]]
    table += [["-1", "300.00", "", "", "", "-300.00"], ["0", "460.00", "", "", "", "-460.00"]]
    for t, row in zip(YEARS, rows, strict=True):
        change, sold = held[t] - held[t - 1], 76.0 * (t == 20)
        figures = (row[4], change, SALES * 0.45, SALES * 0.45 - row[4] - change + sold)
        table.append([str(t), "-76.00" * (t == 20), *(f"{value:.2f}" for value in figures)])
    return table


def blocks(annuity=False, across=False, more=()):
    rows = schedule(annuity=annuity)
    table = [HEADS, *([str(t), *(f"{v:.2f}" for v in rows[t - 1])] for t in YEARS)]
    flows = cash_flow(rows)
    irr = npf.irr([float(row[-1]) for row in flows[1:]])
    return [
        "Financial appraisal of an invented 96 MW hydro scheme",
        "Executive Summary",
        "The scheme is tested by the cost-plus method that CERC prescribes.",
        "Working capital holds one month of O&M, spares at 15% of O&M and receivables of 2 months.",
        "Assets are depreciated up to 90% of their cost.",
        [
            ["No.", "Item", "Unit", "Value"],
            *(
                [str(number), *row.split("|")]
                for number, row in enumerate(
                    [
                        "Installed capacity|MW|96", "Capital cost|Rs crore|760",
                        "Design energy|GWh|410", "Auxiliary energy consumption|%|1",
                        "Free power to home state|%|13", "Debt-equity ratio||75:25",
                        "Rate of interest on term loan|%|9.5", "Repayment period|years|10",
                        "Depreciation||6% for initial 10 years", "O&M expenses|% of cost|2.5",
                        "Escalation in O&M|%|4.8", "Post-tax ROE|%|15.5", "MAT|%|20",
                        "Interest on working capital|%|11", "Discounting rate|%|10",
                        "Plant life|years|20", *more,
                    ],
                    1,
                )
            ),
        ],
        "Table 2. Yearly charges (Rs crore)",
        [list(column) for column in zip(*table, strict=True)] if across else table,
        f"The levelised tariff works out to Rs {levelised(rows):.3f} per kWh.",
        "A scheme downstream has a levelised tariff of Rs 2.11 per kWh.",
        "If the dam is raised, the levelised tariff is Rs 5.20 per kWh.",
        "Table 3. Cash flow, in Rs crore",
        flows,
        f"A tariff of Rs 4.50 per kWh gives an IRR of {irr:.2%}.",
        [
            ["Scenario", "Levelised tariff"],
            ["Cost overrun of 20%", f"{levelised(schedule(912, annuity)):.3f}"],
            ["Discount rate of 13%", f"{levelised(rows, 0.13):.3f}"],
            ["Discount rate up by 2%", "9.990"],
            ["A dry decade", "9.990"],
        ],
    ]  # fmt: skip


def as_text(parts):
    texts = (p if isinstance(p, str) else "\n".join(map("\t".join, p)) for p in parts)
    return "\n\n".join(texts)


def as_pdf(parts):
    style, out = getSampleStyleSheet()["Normal"], io.BytesIO()
    rules = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("FONTSIZE", (0, 0), (-1, -1), 7)]
    story = [
        Paragraph(p.replace("&", "&amp;"), style) if isinstance(p, str) else Table(p, style=rules)
        for p in parts
    ]
    spaced = [item for part in story for item in (part, Spacer(1, 18))]
    SimpleDocTemplate(out, pagesize=landscape(A4)).build(spaced)
    return out.getvalue()


def read(content):
    data, name = (content.encode(), "a.txt") if isinstance(content, str) else (content, "a.pdf")
    return read_order(read_layout(data, name, workers=1), load_vocabulary())


def checks_of(reading):
    return audit(reading, Indices.of([])).checks


def roots(checks):
    return [(c.figure.quantity, c.figure.year) for c in checks if c.is_root]


@pytest.mark.parametrize(
    "make",
    [lambda: as_text(blocks()), lambda: as_text(blocks(across=True)), lambda: as_pdf(blocks())],
    ids=["years down", "years across", "PDF with tables cut by pages"],
)
def test_a_sound_appraisal_is_read_whole_and_passes(make):
    reading = read(make())
    checks = checks_of(reading)
    assert reading.identity.kind == "paper"
    assert [c.explanation for c in checks if c.verdict not in PASSING] == []
    counts = Counter(c.figure.quantity for c in checks)
    assert (counts["levelised_tariff"], counts["irr"], counts["salvage"]) == (3, 1, 1)
    assert (counts["fixed_cost"], counts["om"], counts["net_benefit"]) == (20, 40, 22)
    assert {"the case 'A dry decade'", "the case 'Discount rate up by 2%'"} <= {
        gap.detail for gap in reading.gaps
    }


def test_one_wrong_cell_is_one_root():
    right = f"{schedule()[4][0]:.2f}"
    text = as_text(blocks()).replace(f"\n5\t{right}\t", f"\n5\t{float(right) + 2.11:.2f}\t")
    assert roots(checks_of(read(text))) == [("loan_interest", 5)]


def test_a_tariff_that_the_schedule_does_not_give_is_a_root():
    right = levelised(schedule())
    text = as_text(blocks()).replace(f"Rs {right:.3f}", f"Rs {right + 0.01:.3f}")
    assert roots(checks_of(read(text))) == [("levelised_tariff", None)]


def test_a_loan_repaid_in_a_way_that_we_do_not_know_is_no_error():
    checks = checks_of(read(as_text(blocks(annuity=True))))
    assert roots(checks) == []
    assert any(c.verdict == "unchecked" and c.figure.quantity == "loan_interest" for c in checks)


def test_revenue_at_a_tariff_that_the_text_does_not_name_is_no_error():
    parts = [part for part in blocks() if "IRR" not in part]
    checks = checks_of(read(as_text(parts)))
    assert roots(checks) == []
    assert {c.verdict for c in checks if c.figure.quantity == "revenue"} == {"unchecked"}
    assert all(c.verdict in PASSING for c in checks if c.figure.quantity == "levelised_tariff")


def test_a_year_of_construction_that_was_lost_is_no_error():
    text = as_text(blocks()).replace("-1\t300.00\t\t\t\t-300.00\n", "")
    assert [c.verdict for c in checks_of(read(text)) if c.figure.quantity == "irr"] == ["unchecked"]


def test_an_assumption_that_we_cannot_read_holds_back_accusations():
    def findings(**options):
        text = as_text(blocks(**options)).replace("Rs crore\t760", "Rs crore\t700")
        return roots(checks_of(read(text)))

    assert findings()
    assert findings(more=["Interest during construction|Rs crore|60"]) == []


@pytest.mark.parametrize(
    "opening",
    [
        "UTTARAKHAND ELECTRICITY REGULATORY COMMISSION\n\nPetition No. 12 of 2021",
        "Abstract\n\nORDER",
        "In the matter of the tariff of a hydro station",
    ],
)
def test_an_order_is_never_taken_for_a_paper(opening):
    assert read(f"{opening}\n\n{as_text(blocks())}").identity.kind != "paper"


def test_a_paper_with_no_assumptions_is_not_an_appraisal():
    assert read("Abstract\n\nTariffs rose by 4% last year.").identity.kind != "paper"


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("12 million Nu", "Nu million"),
        ("Rs. 6.5 Cr per MW", "Rs crore/MW"),
        ("US $104.6/MWh", "US$/MWh"),
        ("800 Million Units", "MU"),
        ("45 paise per unit", "paise/kWh"),
        ("Nu 45 billion", "?"),
        ("annual number", ""),
    ],
)
def test_units(text, unit):
    assert unit_in(text) == unit


def test_the_mangdechhu_text_alone_reproduces_its_tariff(corpus):
    reading = read((corpus / "papers/mangdechhu_export_price.txt").read_text(encoding="utf-8"))
    result = audit(reading, Indices.of([]))
    assert round(result.cases[0].recomputed, 4) == result.cases[0].published == 1.9591
    table_a2 = [c for c in result.checks if 290 <= c.figure.line <= 330]
    assert len(table_a2) == 400 and all(c.verdict in PASSING for c in table_a2)

    saved = read_figures_file(write_figures_file(reading).encode(), "saved.csv")
    assert [c.verdict for c in checks_of(saved)] == [c.verdict for c in result.checks]
