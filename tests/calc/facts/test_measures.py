from tests.retail_order import facts, summary, table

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
