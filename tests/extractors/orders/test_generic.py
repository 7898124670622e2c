"""Cases are found by structure and labels, and the arithmetic names what the labels do not."""

import pytest

from extractors.layout.conversion import read_conversion
from extractors.orders.generic.meaning import period_of
from extractors.orders.generic.prose import said_in
from extractors.orders.words import load_vocabulary
from extractors.text.units import measures, unit_of
from tests.small_orders import NORMS, Plant, annexure, assumptions, audited, read, roots, schedule

WIND, SOLAR = Plant(), Plant(cuf=0.21, cost=410, om=6.2, auxiliary=0.0075)


def tariffs(result):
    assert roots(result) == []
    return {one.case.name: pytest.approx(one.recomputed, abs=5e-4) for one in result.cases}


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Rs. Lacs/MW", "Rs lakh/MW"),
        ("₹ Cr. per MW", "Rs crore/MW"),
        ("Capital cost (INR mn)", "Rs million"),
        ("Rs lakh/MWe", "Rs lakh/MW"),
        ("Ps/Unit", "paise/kWh"),
        ("Lakh Units", "lakh kWh"),
        ("% p.a.", "%"),
        ("Useful life (in years)", "years"),
        ("Return on equity (first 20 years)", ""),
        ("Per unit cost", ""),
    ],
)
def test_units(text, unit):
    assert unit_of(text) == unit


def test_numbers_in_a_sentence_keep_their_units():
    text = "Rs. 6.4 crore/MW, forty-five days, 1 (one) paisa per unit and Rs 3,987/MT in FY 2015-16"
    assert [(m.value, m.unit) for m in measures(text) if m.unit] == [
        (6.4, "Rs crore/MW"),
        (45, "days"),
        (1, "paise/kWh"),
        (3987, "Rs/t"),
    ]


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("for the first ten years", (False, 10)),
        ("years 1 to 13", (False, 13)),
        ("11th year onwards", (True, 10)),
        ("after the first 15 years", (True, 15)),
        ("years 21-25", (True, 20)),
        ("thereafter", (True, None)),
        ("in the first year", None),
    ],
)
def test_periods(text, period):
    assert period_of(text) == period


def test_years_down_the_page():
    result = audited(NORMS, *annexure(WIND, years=turned(schedule(WIND))))
    assert tariffs(result) == {"Wind Power": WIND.tariff}


def test_a_schedule_split_by_columns_with_no_labels_on_the_second_page():
    whole = schedule(WIND)
    parts = [row[:14] for row in whole], [row[14:] for row in whole]
    result = audited(NORMS, "Annexure 1: Wind Power", assumptions(WIND), *parts)
    assert tariffs(result) == {"Wind Power": WIND.tariff}
    assert sum(check.figure.quantity == "om" for check in result.checks) == 25


def test_a_plant_of_several_megawatts():
    plant = WIND.but(capacity=12)
    assert tariffs(audited(NORMS, *annexure(plant))) == {"Wind Power": plant.tariff}


def test_one_table_of_assumptions_with_a_column_for_each_case():
    both = [[*a, b[2]] for a, b in zip(assumptions(WIND), assumptions(SOLAR), strict=True)]
    both[0][2:] = "Wind", "Solar PV"
    first, second = annexure(WIND, inputs=[]), annexure(SOLAR, "Solar PV", 2, inputs=[])
    result = audited(NORMS, both, *first, *second)
    assert tariffs(result) == {"Wind Power": WIND.tariff, "Solar PV": SOLAR.tariff}


def test_assumptions_and_schedules_in_annexures_of_their_own():
    result = audited(
        NORMS,
        *("Annexure I: Assumptions for Wind Power", assumptions(WIND)),
        *("Annexure II: Assumptions for Solar PV", assumptions(SOLAR)),
        *("Annexure III: Tariff computation for Solar PV", schedule(SOLAR)),
        *("Annexure IV: Tariff computation for Wind Power", schedule(WIND)),
    )
    assert tariffs(result) == {"Wind Power": WIND.tariff, "Solar PV": SOLAR.tariff}


def test_cases_with_no_annexure_headings():
    result = audited(
        NORMS, "Wind Power", *annexure(WIND)[1:], "Solar PV", *annexure(SOLAR, "Solar PV")[1:]
    )
    assert tariffs(result) == {"Wind Power": WIND.tariff, "Solar PV": SOLAR.tariff}


def test_norms_in_prose_alone():
    text = (
        "The capital cost is Rs 6.40 crore per MW, funded at a debt-equity ratio of 70:30. The CUF "
        "is 28% and auxiliary consumption 1%. The useful life is 25 years. The loan is repaid over "
        "14 years. Depreciation is 5% for the first 14 years. MAT is 17.47% and corporate tax "
        "34.94%. O&M expenses are Rs 9.60 lakh per MW, escalated at 3.84% a year. The interest "
        "rate on the loan is 10.85%. Interest on working capital is 12.10%."
    )
    assert tariffs(audited(NORMS, text, *annexure(WIND, inputs=[]))) == {"Wind Power": WIND.tariff}


def test_labels_that_the_vocabulary_lacks_are_named_by_the_arithmetic():
    inputs = assumptions(WIND, cuf="Xyzzy", cost="Plugh", escalation="Frob", auxiliary="Quux")
    years = schedule(WIND, om="Plover", interest="Yoho", net="Fee")
    result = audited(NORMS, *annexure(WIND, inputs=inputs, years=years))
    assert tariffs(result) == {"Wind Power": WIND.tariff}
    assert {"om", "loan_interest", "net_generation"} <= {c.figure.quantity for c in result.checks}


def test_a_row_that_nothing_names_is_reported():
    result = audited(NORMS, *annexure(WIND.but(insurance=0.005)))
    assert [gap.kind for gap in result.gaps] == ["not understood"]


def test_numbered_columns_of_a_true_up_are_no_schedule():
    header = ["Station", *map(str, range(1, 11))]
    rows = [
        [label, *(f"{12.5 + 3 * column:.2f}" for column in range(10))]
        for label in ("Net generation (MU)", "Depreciation", "O&M expenses", "Return on equity")
    ]
    reading = read("The discount rate is not at issue.", [header, *rows])
    assert reading.identity.kind != "generic"
    assert not any(figure.year for figure in reading.figures)


def test_a_schedule_that_prints_only_some_years():
    shown = [0, 1, *(year + 1 for year in (1, 2, 3, 4, 5, 10, 15, 20, 25))]
    years = [[row[column] for column in shown] for row in schedule(WIND)]
    result = audited(NORMS, *annexure(WIND, years=years))
    assert tariffs(result) == {"Wind Power": WIND.tariff}
    assert max(check.figure.year or 0 for check in result.checks) == 25


def test_year_headings_that_wrap_onto_a_row_of_their_own():
    head, *rows = schedule(WIND)
    upper = ["Head", "Unit", *(f"Year - {t}" if t < 10 else "Year" for t in range(1, 26))]
    lower = ["", "", *("" if int(t) < 10 else f"- {t}" for t in head[2:])]
    figures = read(NORMS, *annexure(WIND, years=[upper, lower, *rows])).figures
    assert [f.year for f in figures if f.quantity == "om"] == list(range(1, 26))


def test_two_taxes_whose_basic_rates_follow_their_surcharges():
    text = (
        "We take 17.47% (with 12% surcharge and 4% cess on a basic rate of 15%) as MAT, and"
        " 34.94% (with 12% surcharge and 4% cess on a basic rate of 30%) as regular income tax."
    )
    (paragraph,) = read_conversion(text).blocks
    drafts = (said.draft for said in said_in(paragraph, "", load_vocabulary()))
    taxes = [(d.quantity, d.value) for d in drafts if d.quantity.endswith("_rate")]
    assert taxes == [
        ("basic_tax_rate", 15),
        ("mat_rate", 17.47),
        ("basic_tax_rate", 30),
        ("corporate_tax_rate", 34.94),
    ]
