import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calc.audit.run import audit
from calc.records.figures import Figure, Identity, Reading
from calc.records.series import Indices
from calc.relations.formula_text import FormulaError, parse

VALUES = {"r1": 8.0, "r2": 2.0, "r3": 5.0, "c4": 3.0, "r1c2": 7.0}


def value_of(formula, **more):
    return formula.evaluate(lambda found: (VALUES | more)[found.quantity])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("r1 - r2 - r3", 1),
        ("r1 / r2 / r2", 2),
        ("r1 + r2 * r3", 18),
        ("(r1 + r2) / 2", 5),
        ("-(r1 - r1c2) * c4", -3),
        ("r1 * 12.5%", 1),
        ("max(r2 - r3, 0) + min(r1, r3)", 5),
        (" + ".join(["r2"] * 900) + " - r1", 1792),
    ],
    ids=lambda given: str(given)[:20],
)
def test_arithmetic(text, value):
    assert value_of(parse(text)) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    ["", "r1 +", "(r1", "r1)", "r1 r2", "r1 ** r2", "__import__('os')", "min(r1)", "r", "१"],
)
def test_anything_else_is_refused(text):
    with pytest.raises(FormulaError):
        parse(text)


def test_depth_and_length_are_bounded():
    for text in ("(" * 999 + "r1" + ")" * 999, "-" * 999 + "r1", "r1*" * 999 + "r1", "r1+" * 9999):
        with pytest.raises(FormulaError):
            parse(text)


PIECES = ["r1", "r2", "c4", "r1c2", "0", "2", "1.25%", "min", "max", *"+-*/(), ."]
formula_like = st.lists(st.sampled_from(PIECES), max_size=14).map(" ".join)


@settings(max_examples=600)
@given(formula_like | st.text(max_size=30))
def test_any_text_is_parsed_or_refused(text):
    try:
        formula = parse(text)
    except FormulaError:
        return
    assert all(found.quantity in text for found in formula.refs())


def entered(formula):
    """A table as an auditor would write it in a figures file, with a wrong total in column 3."""
    figures = []
    for column, values in enumerate(
        [(10.25, 4.31, 14.56), (7.12, 9.43, 16.55), (5.17, 6.22, 12.39)]
    ):
        for row, value in enumerate(values, 1):
            terms = {"cell": f"r{row}c{column + 1}"} | (
                {"row_formula": formula} if row == 3 else {}
            )
            figures.append(
                Figure(terms["cell"], "cost", value, 2, method="entered", group="t", terms=terms)
            )
    return audit(Reading(Identity(), tuple(figures)), Indices(lambda series: []))


def test_an_entered_table_is_audited():
    assert [check.verdict for check in entered("r1 + r2").checks] == [
        "agrees",
        "agrees",
        "discrepancy",
    ]


def test_an_entered_formula_that_cannot_be_read_is_named_as_not_checked():
    result = entered("r1 +")
    assert result.checks == ()
    assert "the formula of r3c1 in t, as it ends too early" in result.gaps[0].detail


@pytest.mark.parametrize("formula", ["r1 / (r2 - r2)", "r1 + r9", "r3 + r1"])
def test_an_entered_formula_that_fits_nowhere_accuses_nobody(formula):
    assert {check.verdict for check in entered(formula).checks} <= {"unchecked"}


@settings(max_examples=200)
@given(formula_like)
def test_no_entered_formula_breaks_the_audit(formula):
    assert entered(formula).amounts == 9
