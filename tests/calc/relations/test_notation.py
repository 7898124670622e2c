import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calc.relations.notation import read_wording


@pytest.mark.parametrize(
    ("text", "keys", "formula", "label"),
    [
        ("Total (A+B+C)", (), "( A + B + C )", "Total"),
        ("Interest (D*E)", (), "( D * E )", "Interest"),
        ("Eligible = (2)+(4)", (), "2 + 4", "Eligible"),
        ("Interest = (5)x (7)", (), "5 * 7", "Interest"),
        ("Average (A+C)/2", (), "( A + C ) / 2", "Average"),
        ("5=3-4", ("5",), "3 - 4", ""),
        ("C = A x B", ("C",), "A * B", ""),
        ("L=JxK/1000", ("L",), "J * K / 1000", ""),
        ("(5) =(4)–(3)", ("5",), "4 - 3", ""),
        ("Unit cost (J = E/I×10)", ("J",), "E / I * 10", "Unit cost"),
        ("Cost ( C ) = [(A) + (B) ]", ("C",), "( A + B )", "Cost"),
        ("Pay (1 to 7)", (), "( 1 to 7 )", "Pay"),
        ("Need [ A) + B) ii) - C(i)]", (), "( A + B_ii - C_i )", "Need"),
        ("d. Equity (b*30%)", ("d",), "( b * 30% )", "Equity"),
        ("Sum (A+B+...+F)", (), "( A + B to F )", "Sum"),
    ],
)
def test_a_formula_is_told_from_its_label(text, keys, formula, label):
    wording = read_wording(text)
    assert (wording.keys, wording.label) == (keys, label)
    assert " ".join(token.text for token in wording.formulas[0].tokens) == formula
    assert wording.formulas[0].sure


@pytest.mark.parametrize(
    "text",
    [
        "Assets of 13-30 years",
        "Additions in 2019-24",
        "Assets (1-4-2010 to 31-3-2023)",
        "Wheeling charge (P/U)",
        "Rate (Rs/kWh)",
        "R&M and A&G expenses",
        "Gap (+/-)",
        "Units (2 x 37.5)",
        "Rate = MCLR + 2%",
        "Interest (A+B)*rate",
        "Half of (A+B)",
    ],
)
def test_words_that_only_look_like_a_formula_are_never_sure(text):
    assert not any(formula.sure for formula in read_wording(text).formulas)


@pytest.mark.parametrize(
    ("text", "key"),
    [("A", "A"), ("(iv)", "iv"), ("12.", "12"), ("B) ii)", "B_ii"), ("Net income (B)", "B")],
)
def test_keys(text, key):
    assert read_wording(text).keys == (key,)


PIECES = [*"ABCabcix123()[]+-*/=×%.,:_ ", " to ", "10", "100", "0", "min", " of ", "…", "१"]
formula_like = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)


@settings(max_examples=500)
@given(formula_like | st.text(max_size=60))
def test_any_text_gives_well_formed_formulas(text):
    for formula in read_wording(text).formulas:
        kinds = [token.kind for token in formula.tokens]
        assert kinds.count("open") == kinds.count("close")
        assert "operator" in kinds


@settings(max_examples=200)
@given(formula_like)
def test_no_label_breaks_the_audit_or_accuses_a_sound_table(audited, label):
    result = audited(
        f"""
        No | Item | North | South
        A | Wages | 120.50 | 0
        B | Stores | 31.25 | 44.10
        C | Cost {label.replace("(", " (")} | 151.75 | 44.10
        """
    )
    assert result.roots == []


def test_a_long_or_deep_label_is_no_burden(audited):
    for label in ("(" * 150 + "A+B" + ")" * 150, "A*" * 5000 + "B", "A/(B-B)"):
        result = audited(
            f"No | Item | Cost\nA | Wages | 1.50\nB | Stores | 2.50\nC | = {label} | 9.1"
        )
        assert result.roots == []
