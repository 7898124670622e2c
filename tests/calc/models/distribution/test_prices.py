"""Each slip in a requirement's workings is found, and priced by the order's own model."""

import csv
from dataclasses import replace

import pytest

from benchmarks import real
from calc.audit.run import audit
from calc.records.flags import Flag
from calc.records.prices import months_of
from calc.records.series import IndexValue, Indices
from tests.distribution_order import audited, reading_of, roots, worked
from tests.retail_order import table

RIGHT = worked()
CRORE = 1e7
# The official yearly means, in every month.
PRICES = [
    IndexValue(series, month, value)
    for series, means in {
        "cpi_iw/2016": (137.92, 142.58),
        "wpi/2011-12/1000000000": (151.42, 154.86),
    }.items()
    for year, value in enumerate(means, 2023)
    for month in months_of(year)
]


def test_a_right_order_has_no_finding_and_is_rebuilt_from_its_workings():
    result = audited()
    model = result.requirement
    (statement,) = model.statements
    gap, _ = model.rebuilt()[statement.entry("gap").line]
    assert roots(result) == []
    assert gap == pytest.approx(RIGHT.gap, abs=0.03)
    as_printed = (598.27 + 40.50 + 102.76) / (RIGHT.gross + 102.76)
    assert model.on_workings(statement) == pytest.approx(1 - as_printed)


@pytest.mark.parametrize(
    ("slips", "root"),
    [
        ({"station_2": 301.18}, "station_2"),  # its fuel cost is left out
        ({"fuel_3": round(RIGHT.fuel_3 * 10, 2)}, "fuel_3"),
        ({"rate_0": 3.46, "rate_1": 2.59, "rate_2": 2.83}, "rate_0"),
        ({"on_grants": round(1162.80 * 0.0472, 2)}, "on_grants"),
        ({"interest": 104.83}, "interest"),
        ({"carried_0": round(318.46 * 0.1215 * 182 / 365, 2)}, "carried_0"),
        ({"revenue_3": 412.58}, "revenue_3"),
    ],
)
def test_a_slip_that_is_carried_costs_what_it_adds_to_the_gap(slips, root):
    (finding,) = roots(audited(**slips))
    assert finding.figure.value == slips[root]
    assert finding.recomputed == pytest.approx(getattr(RIGHT, root), abs=0.011)
    more = (worked(**slips).gap - RIGHT.gap) * CRORE
    assert finding.cost_to_consumers == pytest.approx(more, abs=0.03 * CRORE)
    assert finding.effect_on.endswith("for FY 2025-26")
    assert ("the licensee's gain" if more > 0 else "the licensee's loss") in finding.explanation


def test_a_loss_that_is_not_the_one_decided_is_unpriced_where_no_link_to_its_cost_is_printed():
    (finding,) = roots(audited(loss=15.10))
    assert (finding.figure.value, finding.recomputed) == (15.10, pytest.approx(13.25))
    assert finding.cost_to_consumers is finding.effect_rupees is None
    assert "has not been worked out" in finding.explanation


def test_a_misprint_that_the_total_passes_by_costs_nothing():
    wrong = f"| Depreciation | {RIGHT.depreciation + 9:.2f}"
    (finding,) = roots(audited(retyped=[(f"| Depreciation | {RIGHT.depreciation:.2f}", wrong)]))
    assert (finding.cost_to_consumers, finding.effect_rupees, finding.effect_on) == (0, 0, "")


def test_a_wrong_sub_total_that_the_requirement_does_not_follow_is_not_priced_as_if_it_did():
    net, gross = f"| Net ARR | {RIGHT.net:.2f}", f"| Total expenditure | {RIGHT.gross:.2f} |\n"
    wrong = f"| Gross cost | {RIGHT.gross + 47.13:.2f} |\n| Less: Capitalised | 12.30 |\n"
    wrong += f"| Net expenditure with provisions | {RIGHT.gross + 34.83:.2f} |\n"
    lower = [
        (net, f"| Net ARR | {RIGHT.net - 12.3:.2f}"),
        (f"{RIGHT.gap:.2f}", f"{RIGHT.gap - 12.3:.2f}"),
    ]
    reading = reading_of(retyped=[(gross, wrong), *lower])
    (total,) = [f for f in reading.figures if f.row and f.row.label == "Gross cost"]
    flagged = replace(reading, flags=(Flag(total.id, RIGHT.gross),))
    (finding,) = [c for c in roots(audit(flagged, Indices.of([]))) if c.figure is total]
    assert not finding.cost_to_consumers


def test_two_heads_in_each_others_place_cost_nothing():
    rows = [f"| {name} | {{:.2f}} |\n" for name in ("Depreciation", "Interest on loan")]
    both = "".join(rows)
    old, new = (
        both.format(RIGHT.depreciation, RIGHT.loan),
        both.format(RIGHT.loan, RIGHT.depreciation),
    )
    (finding,) = roots(audited(retyped=[(old, new)]))
    assert "swapped" in finding.explanation and finding.cost_to_consumers == 0


def test_a_summary_may_leave_out_a_row_of_its_working():
    assert roots(audited(power=round(RIGHT.station - RIGHT.station_3, 2))) == []


def test_each_business_has_its_own_rate_of_interest_on_working_capital():
    whole = "| Interest on working capital | 71.96 |\n\n"
    second = (
        "| Interest on working capital for supply | 52.09 |\n"
        "| Working capital of wires | 163.58 |\n"
        "| Rate of interest | 12.15% |\n| For the wires | 19.87 |\n"
        "| Total interest on working capital | 71.96 |\n\n"
    )
    model = audited(retyped=[(whole, second)], capital=71.96).requirement
    assert [
        line.rule.spread for line in model.lines if line.head == "working_capital_rate"
    ] == pytest.approx([0.035] * 2)


def test_a_superseded_bank_rate_is_a_question_with_its_worth():
    (question,) = [each for each in audited().questions if each.kind == "choice"]
    assert (question.figure.value, question.expected) == (6.75, 6.5)
    assert question.worth == pytest.approx(40.50 * 0.25 / 6.75 * CRORE, abs=1)
    assert "2025-02-07" in question.explanation and "47(4)" in question.clause


def test_a_station_far_cheaper_than_its_like_is_a_question():
    costs = {"Eklera": 812.46, "Gola": 905.17, "Hatia": 203.58, "Itki": 871.92, "Jamua": 790.33}
    rows = [(f"{name} TPS", f"{2031.5 + cost / 9:.2f}", str(cost)) for name, cost in costs.items()]
    caption = "Table 13: Other purchases approved for FY 2025-26"
    result = audited(table(caption, ["Energy (MU)", "Total cost (Rs. crore)"], rows))
    assert [q.figure.value for q in result.questions if q.kind == "outlier"] == [203.58]


def test_each_shared_case_gives_exactly_its_finding_and_its_cost(corpus):
    cases = corpus / "cases" / "money"
    indices = Indices.of(PRICES)
    rows = list(csv.DictReader((cases / "cases.csv").read_text().splitlines()))
    assert any(row["cost_to_consumers"] for row in rows)
    for row in rows:
        reading = real.read((cases / row["file"]).read_bytes(), row["file"])
        found = [
            (check.figure.value, check.recomputed, check.cost_to_consumers)
            for check in roots(real.audited(reading, indices))
        ]
        listed = []
        if row["published"]:
            cost = row["cost_to_consumers"]
            cost = pytest.approx(float(cost), rel=0.05) if cost else None
            listed = [
                (float(row["published"]), pytest.approx(float(row["right"]), abs=0.011), cost)
            ]
        assert found == listed, row["file"]


def test_without_the_official_series_inflation_is_held_to_the_orders_own_table(corpus):
    path = corpus / "cases" / "money" / "inflation-through-gain-share.wrong.md"
    (question,) = real.audited(real.read(path.read_bytes(), path.name), Indices.of([])).questions
    assert question.expected == pytest.approx(3.05, abs=0.005)
    assert question.worth == pytest.approx(419_000, rel=0.01)
