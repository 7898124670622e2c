"""A sentence's amount, held to the place that its words point to."""

import numpy
import pytest

from benchmarks.findings.fit import conditional_logit
from benchmarks.findings.mentions import mentions
from calc.relations.prose.mentions.bags import Bags, Lexicon
from calc.scoring.weights import MENTIONS

CAPTION = "Table 4: Upkeep for 2024-25 (Rs. lakh)"
UPKEEP = """
    Particulars | 2023-24 | 2024-25
    Wages | 1197.42 | 1318.64
    Line repairs | 61.38 | 74.92
    Plant repairs | 33.71 | 49.05
    Total | 1292.51 | 1442.61
"""


@pytest.fixture
def order(audited):
    return lambda *sentences: audited(CAPTION, UPKEEP, *sentences)


def test_a_stale_amount_is_found_without_being_a_keystroke_away(order):
    result = order("The wages for 2024-25 are Rs. 1257.90 lakh, as in Table 4.")
    assert result.flagged == ["1257.90"]
    assert result["1257.90"].recomputed == pytest.approx(1318.64)


def test_weak_wording_gives_a_question_and_no_finding(order):
    result = order("The line repairs for 2024-25 are Rs. 70.13 lakh, as in Table 4.")
    (question,) = result.audit.questions
    assert not result.roots
    assert (question.figure.raw, question.expected) == ("70.13", 74.92)


def test_a_keystroke_is_seen_past_a_last_digit_that_is_rounded_another_way(order):
    assert order("The wages for 2024-25 are Rs. 7318.63 lakh.").roots == ["7318.63"]


def test_a_sentence_is_held_to_what_is_printed_where_another_slip_has_reached_it(audited):
    result = audited(
        "Table 3: Wages for 2024-25 (Rs. lakh)",
        """
        Particulars | Rs. lakh
        Pay (A) | 1000.57
        Allowances (B) | 818.07
        Wages (C=A+B) | 1818.64
        """,
        "Wages for 2024-25 are Rs. 1318.64 lakh (Rs. 1000.57 lakh + Rs. 818.07 lakh).",
        CAPTION,
        UPKEEP,
        "It all comes to Rs. 9442.61 lakh.",
    )
    assert result["1442.61"].caused_by
    assert result["9442.61"].recomputed == pytest.approx(1442.61)


@pytest.mark.parametrize(
    ("sentence", "amount"),
    [
        ("Line repairs have increased by Rs. 13.54 lakh.", "13.54"),
        ("Wages show a growth of 10.12%.", "10.12"),
        ("The average wages are Rs. 1258.03 lakh.", "1258.03"),
        ("Line repairs and the like for 2024-25 are Rs. 123.97 lakh.", "123.97"),
        ("The wages for 2024-25, with line work, are Rs. 1393.56 lakh.", "1393.56"),
    ],
)
def test_an_amount_that_two_cells_give_is_tied_to_them(order, sentence, amount):
    result = order(sentence)
    assert result.roots == []
    assert result[amount].verdict in ("agrees", "rounding")


@pytest.mark.parametrize(
    "sentence",
    [
        "Without the arrears, repairs of lines would be Rs. 69.27 lakh.",
        "Plant repairs for 2024-25, with interest, are Rs. 19.04 lakh.",
        "Compared to 2023-24, the wages have gone to Rs. 1318.64 lakh.",
        "Line repairs and plant repairs for 2024-25 are Rs. 74.92 and Rs. 49.05 lakh respectively.",
    ],
)
def test_a_supposition_or_a_short_way_of_writing_is_no_finding(order, sentence):
    assert order(sentence).roots == []


def test_a_size_that_ends_a_list_holds_for_all_of_it(audited):
    figures = audited(
        "It asks for Rs. 828 and Rs. 1,102 crore, and a fee of Rs. 500."
    ).reading.figures
    assert [figure.unit for figure in figures] == ["Rs crore", "Rs crore", "Rs"]


def test_the_year_that_is_compared_with_is_not_the_amounts(audited):
    (figure,) = audited(
        "Compared to 2022-23, sales have risen to 310.80 lakh units."
    ).reading.figures
    assert figure.period == ""


def test_bags_weigh_what_sets_share():
    bags = [frozenset(words.split()) for words in ("a b c", "b c d", "", "d e", "b c d")]
    lexicon = Lexicon(bags)
    held, (ours, theirs) = Bags(bags, lexicon), numpy.indices((5, 5)).reshape(2, -1)
    expected = [
        sum(lexicon.rarity[lexicon.numbers[word]] for word in bags[a] & bags[b])
        for a, b in zip(ours, theirs, strict=True)
    ]
    assert next(held.shared(theirs, ours, held)) == pytest.approx(expected)


def test_the_fit_gives_a_weight_for_each_clue_and_learns_from_equal_values(order):
    reading = order(
        "The wages for 2024-25 are Rs. 1318.64 lakh.",
        "Plant repairs for 2023-24 are Rs. 33.71 lakh.",
    ).reading
    weights = conditional_logit(list(mentions(reading)))
    assert weights.keys() == MENTIONS.keys()
    assert weights["the same period"] > 0 > weights["another period"]


def test_a_bare_number_beside_a_price_is_judged_as_a_price(audited):
    tariffs = """
        Particulars | Rs/kWh
        Cogeneration tariff | 8.17
        Biomass tariff | 6.43
    """
    assert audited("Table 2: Tariffs", tariffs, "The cogeneration tariff was 9.32.").roots == []
