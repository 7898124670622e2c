import pytest

from calc.audit.context import Context
from calc.audit.run import diagnosed
from calc.engine.expr import Const, Key, Ref
from calc.engine.judge import judge
from calc.engine.sheet import Sheet, Variant
from calc.figures import Figure, Identity, Reading
from calc.series import Indices


def figure(name, text, **fields):
    return Figure(name, name, float(text), len(text.partition(".")[2]), **fields)


def judged(total, doubled=None, first=None, **options):
    """total = 1.2 + 3.4, and doubled = 2 x total, as printed."""
    sheet = Sheet()
    a = sheet.state(Key("", "a"), first or figure("a", "1.2"))
    b = sheet.state(Key("", "b"), figure("b", "3.4"))
    whole = sheet.derive(Key("", "total"), a + b, **options)
    sheet.bind(Key("", "total"), figure("total", total))
    sheet.derive(Key("", "doubled"), whole * 2)
    if doubled:
        sheet.bind(Key("", "doubled"), figure("doubled", doubled))
    context = Context(Reading(Identity(), ()), Indices.of([]), {}, sheet=sheet)
    judgement, _, _ = diagnosed(context, [])
    return {item.check.figure.id: item.check for item in judgement.judged}


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [("4.6", "agrees"), ("4.7", "rounding"), ("4.70", "rounding"), ("4.71", "discrepancy")],
)
def test_rounding_reaches_as_far_as_the_inputs_allow_and_no_further(printed, verdict):
    assert judged(printed)["total"].verdict == verdict


def test_a_carried_error_points_to_its_root():
    checks = judged("5.6", "11.2")
    assert checks["total"].is_root
    assert (checks["doubled"].verdict, checks["doubled"].caused_by) == ("discrepancy", "total")
    assert checks["doubled"].recomputed == pytest.approx(9.2)


def test_a_misprint_leaves_the_next_figure_right():
    checks = judged("5.6", "9.2")
    assert (checks["total"].is_root, checks["doubled"].verdict) == (True, "agrees")


def test_nothing_goes_back_to_a_misprint_that_the_next_figure_rules_out():
    sheet = Sheet()
    energy = sheet.derive(Key("", "energy"), Const(3.9053))
    cost = sheet.derive(Key("", "cost"), Const(6.859))
    again = sheet.derive(Key("", "again"), cost * 1)
    sheet.derive(Key("", "share"), again / energy)
    # The author has divided by the energy as it is printed, rounded.
    printed = {"energy": "3.91", "cost": "6.589", "again": "6.859", "share": "1.754"}
    for name, text in printed.items():
        sheet.bind(Key("", name), figure(name, text))
    wrong = [item for item in judge(sheet).judged if item.check.verdict == "discrepancy"]
    assert [item.check.figure.id for item in wrong] == ["cost"]


def test_a_second_error_is_a_root_of_its_own():
    assert all(check.is_root for check in judged("5.6", "15.0").values())


def test_a_convention_explains_and_a_hypothesis_does_not():
    def other():
        return [Variant("the difference", Ref("b") - Ref("a"))]

    assert judged("2.2", alternatives=other)["total"].verdict == "explained"
    slip = judged("2.2", hypotheses=other)["total"]
    assert (slip.verdict, slip.hypothesis) == ("discrepancy", "the difference")


def test_our_own_guess_accuses_nobody():
    check = judged("5.6", guess="we assumed a sum")["total"]
    assert (check.verdict, check.reason) == ("unchecked", "we assumed a sum")


def test_a_doubtful_input_accuses_nobody():
    assert (
        judged("5.6", first=figure("a", "1.2", damage="blurred"))["total"].verdict == "unreadable"
    )


def test_a_missing_input_is_named_and_the_printed_figure_stands_in():
    checks = judged("5.6", "11.2", missing="the index")
    assert (checks["total"].verdict, checks["total"].reason) == ("unchecked", "we lack the index")
    assert checks["doubled"].verdict == "agrees"
