import pytest

from tests.true_up import findings, true_up, worked


def test_a_right_order_has_no_finding():
    assert findings(true_up()) == []


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("inflation", 4.17),
        ("staff", 194.24),
        ("disallowed", 20.74),
        ("average_loan", 636.32),
        ("month", 26.02),
        ("head_loan", 58.23),
        ("spent", 3935.08),
        ("surplus", 186.69),
    ],
)
def test_a_slip_that_is_worked_with_is_pinned_and_priced(name, wrong):
    (finding,) = findings(true_up(**{name: wrong}))
    lakh = worked(**{name: wrong}).cumulative - worked().cumulative
    assert (finding.figure.value, finding.pinned) == (wrong, True)
    assert finding.effect_rupees == pytest.approx(lakh * 1e5, abs=5000)


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("power", 3408.49),
        ("repayment", 50.96),
        ("receivables", 681.50),
        ("capital", 429.40),
        ("loan_interest", 58.23),
        ("capital_interest", 47.88),
        ("deposit_interest", 11.82),
    ],
)
def test_a_slip_is_found_even_where_an_input_could_as_well_be_wrong(name, wrong):
    (finding,) = findings(true_up(**{name: wrong}))
    assert finding.figure.value == wrong
    assert finding.recomputed == pytest.approx(getattr(worked(), name), abs=0.011)
    assert finding.pinned or wrong in {suspect.figure.value for suspect in finding.suspects}


def test_a_repayment_of_bonds_is_not_depreciation():
    text = true_up().replace("| Interest on security deposits |", "| Repayment of bonds |")
    assert findings(text.replace("of Rs. 58.37 lakh", "of Rs. 58.37 lakh, as claimed,")) == []


def test_a_sum_that_is_spent_from_the_surplus_is_deducted_once():
    spent = "Assets of Rs. 70.00 lakh were built out of this surplus."
    text = true_up(start=1198.43).replace("Rs. 1268.43 lakh.", f"Rs. 1268.43 lakh. {spent}")
    assert findings(text) == []
    again = text.replace("1412.26", "1342.26").replace(
        "213.83 lakh)", "213.83 lakh - Rs. 70.00 lakh)"
    )
    (finding,) = findings(again)
    assert (finding.figure.value, finding.effect_rupees) == (1342.26, -70e5)
