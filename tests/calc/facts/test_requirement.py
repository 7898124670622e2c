import pytest

from calc.facts.find import facts_of
from extractors.layout.conversion import read_conversion
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from tests.retail_order import COVER, SUMMARY, facts, read, summary, table

PARTS = [
    ("Employee expenses", "401.15", "372.48"),
    ("R&M expenses", "163.02", "141.33"),
    ("A&G expenses", "91.24", "84.46"),
    ("Total", "655.41", "598.27"),
]


def om(rows=PARTS, headings=("Petition", "Approved"), unit=" (Rs. crore)"):
    return table(f"Table 4: O&M expenses for FY 2025-26{unit}", headings, rows)


def test_the_rows_above_a_total_tell_which_requirement_it_is():
    found = facts(summary())
    assert (found["gross_arr"], found["net_arr"], found["total_arr"]) == (5563.38, 5460.62, 5749.56)
    assert (found["non_tariff_income"], found["past_gaps"]) == (102.76, 288.94)


def test_a_bare_total_is_a_requirement_if_it_adds_up_all_the_costs():
    rows = [(label.removesuffix(" expenditure"), *values) for label, *values in SUMMARY]
    assert facts(summary(rows))["gross_arr"] == 5563.38


def test_the_lines_of_a_summary_add_up_with_those_that_fit_no_head():
    found = [fact for fact in facts_of(read(summary())) if fact.key.stage == "allowed"]
    assert ("other", "Smart meter rent") in {fact.key[3:] for fact in found}
    assert sum(f.sign * f.value for f in found if f.part_of) == pytest.approx(5749.56)


@pytest.mark.parametrize("printed", ["178.11", "-178.11", "(178.11)"])
def test_a_deficit_is_positive_however_it_is_printed(printed):
    assert facts(summary([*SUMMARY[:-1], ("Revenue gap", "607.31", printed)]))["gap"] == 178.11


def test_a_surplus_is_negative():
    rows = [*SUMMARY[:-2], ("Revenue from sale of power", "1", "5,800.00"), ("Gap", "1", "50.44")]
    assert facts(summary(rows))["gap"] == -50.44


def test_income_may_stand_above_the_expenditure():
    income = [("Revenue from sale of power", "1", "5,571.45"), ("Other income", "1", "102.76")]
    found = facts(summary([*income, *SUMMARY[:8], ("Surplus", "1", "110.83")]))
    assert (found["gross_arr"], found["gap"]) == (5563.38, -110.83)
    assert "net_arr" not in found


def test_a_nil_return_below_the_expenditure_leaves_it_whole():
    costs = [*SUMMARY[:6], ("Gross ARR", "1", "5,472.24"), ("Add: Return on equity", "0", "0")]
    assert (
        facts(summary([*costs, SUMMARY[8], ("Net ARR", "1", "5,369.48")]))["gross_arr"] == 5472.24
    )


def test_a_table_of_the_gap_needs_no_unit_and_may_shorten_its_headings():
    rows = [
        ("Annual revenue requirement", "5,692.86", "5,460.62"),
        ("Revenue realisation at existing tariffs", "5,498.22", "5,371.45"),
        ("Revenue gap", "194.64", "89.17"),
    ]
    gap = table("Table 10: Gap for FY 2025-26", ("Prop. by SVPL", "App. by SERC"), rows)
    assert facts(summary(SUMMARY[:10]), gap)["gap"] == 89.17
    assert facts(summary(SUMMARY[:10]), gap, stage="claimed")["gap"] == 194.64


def test_lakhs_become_crores():
    assert facts(summary(unit="Rs. lakh"))["depreciation"] == 1.4865


@pytest.mark.parametrize("unit", [" (Rs. crore)", ""])
def test_a_working_that_agrees_with_the_summary_adds_its_heads(unit):
    assert facts(om(unit=unit), summary())["employee"] == 372.48


def test_a_table_that_shares_no_amount_with_the_summary_gives_no_fact():
    one_circle = [(label, "1" + a, "1" + b) for label, a, b in PARTS]
    found = facts(om(one_circle), summary())
    assert "employee" not in found
    assert found["om"] == 598.27


def test_without_a_summary_a_label_makes_no_fact():
    assert facts(om()) == {}


def test_a_part_of_the_business_does_not_answer_for_the_whole():
    wires = summary().replace("the ARR", "the ARR of the wires business")
    found = facts(wires)
    assert "depreciation" not in found
    assert found["depreciation", "wires business"] == 148.65


def test_a_retail_order_s_summary_without_power_is_not_the_whole_requirement():
    assert facts(summary([*SUMMARY[2:7], ("Total expenditure", "1,064.47", "964.29")])) == {}


def test_the_claim_is_the_one_that_stands_beside_the_approval():
    first = [(label, value, value) for label, _, value in SUMMARY]
    later = summary(first, ("Audited", "Petition"))
    assert facts(summary(), later, stage="claimed")["om"] == 655.41


def test_a_line_for_two_heads_is_neither():
    rows = [(label.replace("on loan", "on loan and deposits"), *rest) for label, *rest in SUMMARY]
    found = facts(summary(rows))
    assert found["other", "Interest on loan and deposits"] == 109.81
    assert "loan_interest" not in found


@pytest.mark.parametrize(
    ("headings", "first"),
    [
        (("Truing Up", "Trued Up"), "claimed"),
        (("SVPLTD", "Approved"), "claimed"),
        (("APR Order", "Approved in this Tariff Order"), "earlier"),
        (("Estimated by Petitioner", "Estimated by the Commission"), "claimed"),
        (("Audited", "Allowed"), "actual"),
        (("Audited", "Allowed"), "claimed"),
    ],
)
def test_columns_are_told_apart_against_each_other(headings, first):
    order = summary(headings=headings)
    assert (facts(order, stage=first)["om"], facts(order)["om"]) == (655.41, 598.27)


def test_an_approval_to_the_left_of_the_claim_is_an_earlier_one():
    rows = [(label, claimed, claimed, allowed) for label, claimed, allowed in SUMMARY]
    order = summary(rows, ("Approved", "Claimed", "Approved"))
    assert (facts(order, stage="earlier")["om"], facts(order)["om"]) == (655.41, 598.27)


def test_an_order_for_several_licensees_has_facts_for_each_and_for_all():
    cover = COVER.replace("Son Valley Power Limited", "TPCODL and TPNODL")
    rows = [(label, one, other, f"1{one.lstrip('-')}") for label, one, other in SUMMARY]
    text = cover + summary(rows, ("TPCODL", "TPNODL", "Total")).replace("Summary", "Approval")
    found = facts_of(read_order(read_conversion(text), load_vocabulary()))
    assert {f.key.licensee: f.value for f in found if f.key.head == "om"} == {
        "TPCODL": 655.41,
        "TPNODL": 598.27,
        "all": 1655.41,
    }


def test_columns_that_nothing_tells_apart_give_no_fact():
    rows = [(label, one, other, one) for label, one, other in SUMMARY]
    assert facts(summary(rows, ("North", "South", "Hills")).replace("Summary", "Approval")) == {}


CLAIMED = [(label, claimed) for label, claimed, _ in SUMMARY]
ALLOWED = [(label, allowed) for label, _, allowed in SUMMARY]


def alone(caption, rows):
    return table(f"Table 7: {caption} for FY 2025-26 (Rs. crore)", ("FY 2025-26",), rows)


def test_the_approved_arr_of_a_tariff_order_is_its_own():
    assert facts(alone("Approved ARR", ALLOWED))["om"] == 598.27


def test_of_plants_and_their_total_the_total_is_the_summary():
    rows = [(label, one, one, other) for label, one, other in SUMMARY]
    order = summary(rows, ("North", "South", "Total")).replace("Summary", "Approval")
    assert facts(order)["om"] == 598.27


def test_a_table_on_all_the_licensees_of_the_state_is_not_this_ones():
    state = summary([(label, f"1{a}", f"1{b}") for label, a, b in SUMMARY[:10]])
    order = alone("Approved ARR", ALLOWED), state.replace("the ARR", "the ARR of the four DISCOMs")
    assert facts(*order)["om"] == 598.27


def test_a_summary_that_buys_no_power_is_of_another_business():
    network = summary([*[(label, f"1{a}", f"1{b}") for label, a, b in SUMMARY[2:8]]])
    assert facts(alone("Approved ARR", ALLOWED), network)["om"] == 598.27


def test_an_income_is_negative_only_if_the_total_shows_it():
    def income(net):
        rows = [*ALLOWED[:8], ("Non-tariff income", "(102.76)"), ("Net ARR", net)]
        return facts(alone("Approved ARR", rows))["non_tariff_income"]

    assert (income("5,460.62"), income("5,666.14")) == (102.76, -102.76)


def test_the_parts_of_a_deduction_are_taken_off():
    parts = [("Non-tariff income", "71.33"), ("Meter rent", "31.43")]
    order = alone("Approved ARR", [*ALLOWED[:9], *parts, ALLOWED[9]])
    assert facts(order)["non_tariff_income"] == 102.76
    lines = [fact for fact in facts_of(read(order)) if fact.part_of]
    assert sum(fact.sign * fact.value for fact in lines) == pytest.approx(5460.62)


def test_a_table_without_a_stage_has_that_of_the_summary_which_it_goes_on_from():
    order = summary(SUMMARY[:10]), alone("Revised gap", CLAIMED[9:])
    assert facts(*order, stage="claimed")["gap"] == 607.31
    assert "gap" not in facts(*order)


def test_with_no_other_income_the_requirement_that_gives_the_gap_is_net():
    rows = [*ALLOWED[:8], ("Revenue", "5,571.45"), ("Surplus", "8.07")]
    assert facts(alone("Approved ARR", rows))["net_arr"] == 5563.38
    assert "net_arr" not in facts(alone("Approved ARR", ALLOWED[:8]))


def test_without_a_summary_a_gap_that_works_out_is_a_fact():
    def found(gap):
        rows = [("Revenue requirement", "5,460.62"), ("Revenue", "5,571.45"), ("Gap", gap)]
        return facts(alone("Approved gap", rows))

    assert found("110.83") == {"net_arr": 5460.62, "revenue": 5571.45, "gap": -110.83}
    assert found("178.11") == {}
