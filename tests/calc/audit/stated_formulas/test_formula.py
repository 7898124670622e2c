import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calc.audit.run import audit
from calc.audit.stated_formulas.formula import (
    Amount,
    FormulaError,
    is_linear,
    parse,
    solved_for,
    span,
)
from calc.engine.expr import Ref
from calc.figures import Figure, Identity, Reading
from calc.series import Indices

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
    result = span(formula, lambda found: Amount(VALUES.get(found.quantity, 1.0), 0.005))
    assert result is None or result.low <= result.high


@pytest.mark.parametrize("text", ["r1 + r2 + r3", "r3 - r1", "(r2 + r1) / 2", "r3 / (r2 - r1)"])
def test_working_backwards_recovers_an_input(text):
    formula = parse(text)
    backwards = solved_for(formula, Ref("r1"), Ref("result"))
    assert value_of(backwards, result=value_of(formula)) == pytest.approx(VALUES["r1"])


def test_only_linear_formulas_hold_for_totals():
    assert all(is_linear(parse(text)) for text in ("r1 + r2", "(r1 - r2) / 2", "r1 * 30%"))
    assert not any(is_linear(parse(t)) for t in ("r1 * r2", "2 / r1", "r1 + 2", "max(r1, 0)"))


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
    return audit(Reading(Identity(), tuple(figures)), Indices(lambda series: [])).checks


def test_an_entered_table_is_audited():
    assert [check.verdict for check in entered("r1 + r2")] == ["agrees", "agrees", "discrepancy"]


@pytest.mark.parametrize("formula", ["r1 +", "r1 / (r2 - r2)", "r1 + r9", "r3 + r1"])
def test_an_entered_formula_that_cannot_be_worked_is_unchecked(formula):
    assert {check.verdict for check in entered(formula)} == {"unchecked"}


@settings(max_examples=200)
@given(formula_like)
def test_no_entered_formula_breaks_the_audit(formula):
    assert len(entered(formula)) == 3
