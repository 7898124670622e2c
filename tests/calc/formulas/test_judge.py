import pytest

from calc.audit.run import diagnosed
from calc.evidence.relation import Relation, slot
from calc.formulas.expr import Const, Key, Ref
from calc.formulas.judge import judge
from calc.formulas.sheet import Method, Sheet, Variant
from calc.models.context import Context
from calc.records.figures import Figure, Identity, Reading
from calc.records.series import Indices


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
    return checks_of(sheet)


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


def two_slips(first, second, total):
    """total = 10.00 + 20.00, as each of the three is printed."""
    sheet = Sheet()
    terms = [
        sheet.derive(Key("", name), Const(value)) for name, value in (("a", 10.0), ("b", 20.0))
    ]
    sheet.derive(Key("", "total"), terms[0] + terms[1])
    for name, text in {"a": first, "b": second, "total": total}.items():
        sheet.bind(Key("", name), figure(name, text))
    return sheet


def checks_of(sheet, relations=()):
    context = Context(Reading(Identity(), ()), Indices.of([]), {}, sheet=sheet)
    _, _, verdicts = diagnosed(context, relations)
    return {check.figure.id: check for check in verdicts.every_check()}


def test_working_out_a_sheet_blames_nothing():
    items = judge(two_slips("11.00", "25.00", "36.00")).judged
    assert [item.rests_on for item in items] == [set(), set(), {"a", "b"}]
    assert not any(item.check.is_root or item.check.caused_by for item in items)


def test_a_figure_that_two_slips_reach_goes_back_to_the_larger_and_each_takes_out_its_own():
    checks = checks_of(two_slips("11.00", "25.00", "36.00"))
    assert checks["total"].caused_by == "b"
    without = {name: {f.id: value for f, value in checks[name].consequences} for name in "ab"}
    assert without == {"a": {"a": 10, "total": 35}, "b": {"b": 20, "total": 31}}


def test_a_copy_outside_the_model_goes_back_to_the_model_s_root():
    sheet = two_slips("11.00", "20.00", "31.00")
    total = sheet.nodes[Key("", "total")].printings[0].figure
    checks = checks_of(sheet, [Relation("repeated", figure("copy", "31.00"), slot(0), [total], 8)])
    assert (checks["copy"].caused_by, checks["copy"].recomputed) == ("a", 30)
    assert "2 more figures" in checks["a"].explanation


def test_a_printed_value_stands_in_where_our_formula_is_more_likely_wrong():
    checks = judged("5.6", "11.2", method=Method(1.0, 1.0, "the order may add otherwise"))
    assert [check.verdict for check in checks.values()] == ["unchecked", "agrees"]


def test_nothing_follows_a_mismatch_that_other_relations_clear():
    sheet = two_slips("11.37", "20.00", "31.37")
    node = sheet.nodes[Key("", "a")]
    node.method = Method(7.0, 7.0, "the order may work it out otherwise")
    assert checks_of(sheet)["total"].caused_by == "a"
    witness = Relation("official", node.printings[0].figure, Const(11.37), (), 20)
    checks = checks_of(sheet, [witness])
    assert [checks[name].verdict for name in ("a", "total")] == ["unchecked", "unchecked"]
    assert checks["total"].reason == "the order may work it out otherwise"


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
