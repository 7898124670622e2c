from datetime import date

import pytest

from calc.facts.coordinates import year_of_charges
from calc.facts.find import facts_of
from calc.records.figures import Identity
from extractors.layout.conversion import read_conversion
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from tests.retail_order import COVER, facts, summary, table

BALANCE = [
    ("Energy sales (MU)", "7,912.40", "8,049.73"),
    ("Distribution loss (%)", "16.20", "14.75"),
]


def balance(number, rows=BALANCE):
    return table(f"Table {number}: Energy balance for FY 2025-26", ("Claimed", "Approved"), rows)


def test_energy_and_losses():
    assert facts(balance(1)) == {"sales": 8049.73, "distribution_loss": 14.75}


def test_two_tables_that_disagree_give_no_fact_until_a_third_decides():
    other = balance(2, [BALANCE[0], ("Distribution loss (%)", "16.20", "15.75")])
    assert "distribution_loss" not in facts(balance(1), other)
    assert facts(balance(1), other, balance(3))["distribution_loss"] == 14.75


def test_a_charge_is_by_category_and_as_finally_payable():
    headings = ("CSS (paise/unit)", "Applicable CSS (paise/unit)")
    rows = [("HT-1 Industry", "212.40", "142.80"), ("HT-2 Railways", "73.10", "73.10")]
    found = facts(table("Table 3: Approved surcharge for FY 2025-26", headings, rows))
    assert found == {
        ("cross_subsidy_surcharge", "HT-1 Industry"): 1.428,
        ("cross_subsidy_surcharge", "HT-2 Railways"): 0.731,
    }


def test_a_bare_rate_is_that_of_the_amount_below_it():
    rows = [
        ("Working capital", "412.60"),
        ("Rate of interest (%)", "11.65"),
        ("Interest on working capital", "48.07"),
    ]
    working = table("Table 5: Working for FY 2025-26 (Rs. crore)", ("Approved",), rows)
    assert facts(working)["working_capital_rate"] == 11.65


def test_a_rate_in_a_label_is_a_fact_where_a_sentence_has_it_too():
    order = summary().replace("Return on equity", "Return on equity @ 15.5%")
    assert "return_rate" not in facts(order)
    sentence = "12. The Commission allows a return on equity of 15.5% on the average equity.\n\n"
    assert facts(sentence, order)["return_rate"] == 15.5


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("The Commission approves a distribution loss of 14.75%", {"distribution_loss": 14.75}),
        ("The average cost of supply works out to Rs. 7.14/kWh", {"average_cost_of_supply": 7.14}),
        (
            "The Commission approves wheeling charges at 11 kV of 62 paise per unit",
            {("wheeling_charge", "11 kV"): 0.62},
        ),
        ("The Commission allows return on equity at 15.5%", {"return_rate": 15.5}),
        ("The Commission approves a reduction in distribution loss of 1.25%", {}),
        ("The Commission does not approve a distribution loss of 16.20%", {}),
        ("The Commission approves a distribution loss in the hills of 21.40%", {}),
        ("Other states have a distribution loss of 9.80%", {}),
    ],
)
def test_a_sentence_gives_a_fact_only_if_it_plainly_decides_it(sentence, expected):
    assert facts(f"12. {sentence} for FY 2025-26.\n\n") == expected


def test_a_table_goes_before_a_sentence():
    sentence = "12. The Commission approves a distribution loss of 15.75% for FY 2025-26.\n\n"
    assert facts(sentence, balance(1))["distribution_loss"] == 14.75


def test_a_sentence_may_cap_the_surcharge_of_the_formula():
    rows = [("Cross subsidy surcharge (Rs./kWh)", "2.31", "1.12")]
    worked = table("Table 3: Surcharge for FY 2025-26", ("HT Industry", "LT Commercial"), rows)
    found = facts(worked, "12. Accordingly, the CSS for HT consumers shall be Rs. 1.44/kWh.\n\n")
    assert {key[1]: value for key, value in found.items()} == {"HT": 1.44, "LT Commercial": 1.12}


def test_the_td_loss_stands_in_only_where_there_is_no_other():
    both = ("Transmission and distribution loss (%)", "19.10", "17.85")
    assert facts(balance(1, [BALANCE[0], both]))["distribution_loss"] == 17.85
    found = facts(balance(1, [*BALANCE, both]))
    assert (found["distribution_loss"], found["td_loss"]) == (14.75, 17.85)


def test_a_table_of_consumers_has_categories_that_we_do_not_know_and_one_whole():
    labels = ("Domestic", "Commercial", "Total", "Industry", "Tea gardens", "Total", "Grand Total")
    amounts = ("410.2", "95.6", "505.8", "720.4", "31.7", "752.1", "1,257.9")
    rows = list(zip(labels, amounts, strict=True))
    found = facts(table("Table 2: Approved sales for FY 2025-26", ("Sales (MU)",), rows))
    assert (found["sales"], found["sales", "Tea gardens"]) == (1257.9, 31.7)


def test_a_sentence_that_repeats_a_tables_charge_adds_no_category():
    rows = [("Wheeling charge at 11 kV (Rs./kWh)", "0.62")]
    sentence = "12. The Commission approves wheeling charges for HT of 62 paise per unit.\n\n"
    found = facts(table("Table 3: Charges for FY 2025-26", ("Approved",), rows), sentence)
    assert found == {("wheeling_charge", "11 kV"): 0.62}


def test_a_bare_row_of_sales_counts_only_for_the_year_of_the_tariff():
    alone = balance(1, BALANCE[:1])
    assert facts(alone) == {"sales": 8049.73}
    assert facts(alone.replace("2025-26", "2026-27")) == {}


def test_a_trajectory_has_its_head_in_the_caption():
    headings, rows = ("Proposed by SVP", "Approved by the Commission"), [("FY 2025-26", "9%", "8%")]
    trajectory = table("Table 2: Distribution loss trajectory", headings, rows)
    assert facts(trajectory) == {"distribution_loss": 8}
    assert facts(trajectory, stage="claimed") == {"distribution_loss": 9}


def test_a_rate_as_on_a_date_is_for_the_year_of_its_column():
    rows = [("Rate of interest (SBAR as on 01.04.2024)", "14.75%"), ("Interest on WC", "48.07")]
    working = table("Table 5: Working for FY 2025-26 (Rs. crore)", ("Approved",), rows)
    assert facts(working)["working_capital_rate"] == 14.75


def test_a_multi_year_order_sets_its_charges_for_the_year_in_which_it_takes_effect():
    cover = COVER.replace("FY 2025-26", "the control period FY 2025-26 to FY 2027-28")
    charge = table("Table 3: Charges", ("Approved",), [("Wheeling charge (Rs./kWh)", "0.62")])
    (fact,) = facts_of(read_order(read_conversion(cover + charge), load_vocabulary()))
    assert (fact.key.period, fact.value) == ("FY 2025-26", 0.62)


@pytest.mark.parametrize(("last", "year"), [("2025-26", "2025-26"), ("2026-27", "2024-25")])
def test_a_charge_without_a_year_is_for_the_one_in_which_the_tariff_begins(last, year):
    order = Identity(kind="retail", date=date(2024, 12, 5), period=f"FY 2024-25/FY {last}")
    assert year_of_charges(order) == f"FY {year}"
