"""Arithmetic inside a sentence."""

import pytest


@pytest.mark.parametrize(
    ("sentence", "right", "wrong"),
    [
        ("Rs. {} lakh (Rs. 412.37 lakh + Rs. 96.18 lakh) is allowed.", "508.55", "518.37"),
        ("The balance is Rs. {} lakh (Rs. 412.37 lakh – Rs. 96.18 lakh).", "316.19", "361.19"),
        ("The rate is {}% (8.85% (base) + 2%).", "10.85", "10.58"),
        ("It owes Rs. {} crore (Rs. 412.37 lakh + Rs. 2.10 crore).", "6.22", "6.52"),
        ("The share is 412.37 x 2/3 = {} in all.", "274.91", "247.91"),
        ("Costs of Rs. {} lakh comprise Rs. 41.37 lakh and Rs. 9.18 lakh.", "50.55", "55.05"),
        ("It bought 1275.19 MU for Rs. {} crore at a rate of Rs. 5.63/unit.", "718.44", "818.44"),
        (
            "The opening is Rs. 300.09, the closing Rs. 285.48, the average Rs. {}.",
            "292.79",
            "263.08",
        ),
        ("IDC of Rs. 57.56 lakh and IEDC of Rs. 27.90 lakh (Total Rs. {} lakh).", "85.46", "58.46"),
        (
            "It spent Rs. {} lakh (Rs. 58.55 in 2016-17 and Rs. 630.52 lakh since).",
            "689.07",
            "698.07",
        ),
    ],
)
def test_a_working_is_checked(audited, sentence, right, wrong):
    assert audited(sentence.format(right))[right].verdict in ("agrees", "rounding")
    assert audited(sentence.format(wrong)).roots == [wrong]


@pytest.mark.parametrize(
    "sentence",
    [
        "Costs of Rs. 88.40 lakh include Rs. 41.37 lakh of wages and Rs. 9.18 lakh of rent.",
        "Sales were 131.25 lakh units (2022-23 – 94.60 lakh units).",
        "Repairs come to Rs. 63.21 lakh (60.20 + 5.00%).",
        "Inflation is 4.12% (that is 30% of WPI + 70% of CPI).",
        "Rs. 310.44 lakh (Rs. 510.44 lakh less the advance of Rs. 200.00 lakh) remains.",
    ],
)
def test_what_only_looks_like_a_sum_accuses_nobody(audited, sentence):
    assert audited(sentence).roots == []


def test_a_rate_on_a_base_is_tied(audited):
    result = audited("Interest at 9.15% on the loan of Rs. 2714.38 lakh is Rs. 248.37 lakh.")
    assert result["248.37"].verdict in ("agrees", "rounding")


def test_two_sources_of_funds_in_each_others_place_are_one_finding(audited):
    result = audited(
        "It costs Rs. 91.37 lakh, with Rs. 60.12 lakh from loan and Rs. 31.25 lakh from equity.",
        "The relays cost Rs. 12.84 lakh, to be met from loan.",
        "The store costs Rs. 23.56 lakh, to be met from equity.",
        "Works come to Rs. 127.77 lakh (Rs. 54.81 lakh from loan and Rs. 72.96 lakh from equity).",
    )
    assert result.roots == ["54.81"]
    assert result["54.81"].recomputed == pytest.approx(72.96)


def test_the_two_sides_of_a_ratio_make_a_hundred(audited):
    said = "The debt-equity ratio allowed is {}%:21.53%."
    assert audited(said.format("78.47")).roots == []
    assert audited(said.format("78.27")).roots == ["78.27"]


def test_two_near_amounts_in_one_paragraph_are_both_meant(audited):
    result = audited(
        "3.1 The licensee submitted that total sales in 2023-24 were 71,280 MU. If the franchisee "
        "is counted at its input, total sales in 2023-24 were 71,469 MU."
    )
    assert result.roots == []


@pytest.mark.parametrize(
    "sentence",
    [
        "The loss is 31.60% (distribution loss of 28% and transmission loss of 5%).",
        "It needs 812.40 MU (corresponding to sales of 640.15 MU and a peak of 171.20 MU).",
        "The target is 31.42% (10% lower than the submission of 41.42%).",
        "Some pay Rs 2.10/unit, 600 (60 x 10) pay Rs 3.15/unit and the rest Rs 3.40/unit.",
    ],
)
def test_a_bracket_that_holds_no_parts_is_not_added_up(audited, sentence):
    assert audited(sentence).flagged == []


@pytest.mark.parametrize(
    ("working", "right", "wrong"),
    [("1,08,500 * 3.40", "3,68,900", "3,86,900"), ("12,000 / 0.90 * 3.40", "45,333", "54,333")],
)
def test_a_working_may_group_its_digits(audited, working, right, wrong):
    said = "The energy charge = ({}) = Rs. {} in all."
    assert audited(said.format(working, right))[right].verdict in ("agrees", "rounding")
    assert audited(said.format(working, wrong)).flagged == [wrong]
