"""The diagnosis on relations that are made by hand, with no reader and no source of relations."""

import math

import pytest

from calc.diagnosis.diagnose import diagnose
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.slips import misquotation
from calc.diagnosis.web import Web
from calc.evidence.link import Value
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import repeat
from calc.records.figures import Figure, Line
from calc.scoring import weights

SURE = 6.0


def cell(name, value, row=0, table=0, **fields):
    lines = {"row": Line(row, label=name, table=table), "column": Line(0, table=table)}
    return Figure(name, name, value, 2, page=table + 1, **lines, **fields)


def added(result, first, second, **fields):
    formula = slot(0) + slot(1)
    return Relation("stated", result, formula, [first, second], SURE, "its formula", **fields)


def weighed(*relations):
    web = Web(relations)
    return {web.figures[each.root].id: each for each in diagnose(web, Elsewhere(web.figures))}


def equity(opening=14100.73, closing=14110.76):
    return cell("opening", opening), cell("added", 10.03, 1), cell("closing", closing, 2)


def test_relations_that_hold_leave_nothing_to_weigh():
    opening, addition, closing = equity()
    assert weighed(added(closing, opening, addition)) == {}


def test_one_broken_sum_does_not_show_which_figure_is_wrong():
    opening, addition, closing = equity(closing=14118.09)
    finding = weighed(added(closing, opening, addition))["closing"]
    assert finding.tier == "finding" and not finding.pinned
    assert len(finding.candidates) == 3


@pytest.mark.parametrize(
    ("printed", "wrong", "right"),
    [({"closing": 14118.09}, "closing", 14110.76), ({"opening": 14093.40}, "opening", 14100.73)],
)
def test_the_years_before_and_after_single_out_the_slip(printed, wrong, right):
    opening, addition, closing = equity(**printed)
    found = weighed(
        added(closing, opening, addition),
        repeat(opening, cell("last closing", 14100.73, table=1), SURE),
        repeat(cell("next opening", 14110.76, table=2), closing, SURE),
    )
    assert list(found) == [wrong] and found[wrong].pinned
    assert found[wrong].right.mid == pytest.approx(right, abs=0.011)


def test_a_slip_that_is_worked_with_is_one_finding_that_changes_both_figures():
    wages, total = cell("wages", 230.17), cell("total", 291.55, 2)
    found = weighed(
        added(wages, cell("pay", 150.09, table=1), cell("allowances", 53.08, 1, table=1)),
        added(total, wages, cell("repairs", 61.38, 1)),
        repeat(wages, cell("approved wages", 203.17, table=2), SURE),
    )
    assert list(found) == ["wages"]
    assert sorted(round(v.mid, 2) for v in found["wages"].best.changes.values()) == [203.17, 264.55]


@pytest.mark.parametrize(
    ("fields", "tier"),
    [
        ({"stage": "allowed"}, "finding"),
        ({"stage": "claimed"}, "question"),
        ({"stage": "allowed", "passage": "objection"}, "question"),
    ],
)
def test_like_digits_make_a_finding_only_if_the_two_can_be_one_fact(fields, tier):
    allowed = cell("allowed", 3184.74, stage="allowed")
    (finding,) = weighed(repeat(cell("other", 3148.74, table=1, **fields), allowed, SURE)).values()
    assert finding.tier == tier


def test_a_rule_that_keeps_failing_in_a_table_is_trusted_less():
    def chance(failing):
        relations = []
        for at in range(8):
            first, second = cell(f"a{at}", 412.37 + 91 * at, at), cell(f"b{at}", 88.16 + at, at)
            total = round(first.value + second.value + (17.33 + 3 * at) * (at < failing), 2)
            relations.append(added(cell(f"total{at}", total, at), first, second, rule="total"))
        return next(iter(weighed(*relations).values())).chance

    assert chance(failing=7) < chance(failing=1) - 0.05


def test_an_impossible_correction_is_not_offered():
    age, block = cell("age", 5.0), cell("block", 1204.38, 1)
    (finding,) = weighed(added(cell("sum", 19939.38, 2), age, block)).values()
    offered = [round(each.roots[each.root].mid) for each, _ in finding.candidates]
    assert sorted(offered) == [1209, 19934]  # and no age of 18,735 years


def test_every_clue_that_is_shown_has_a_fitted_weight():
    opening, addition, closing = equity(closing=14118.09)
    other = cell("other", 3148.74, table=1)
    found = weighed(added(closing, opening, addition), repeat(other, cell("own", 3184.74), SURE))
    assert len(found) == 2
    assert {name for each in found.values() for name in each.clues} <= weights.ERROR.keys()


def test_figures_in_one_anothers_rows_are_one_correction():
    values = [88.72, 64.39, 19.56, 0.0]
    moved = [cell(f"moved{at}", values[at - 1], at, table=1) for at in range(4)]
    sources = [cell(f"source{at}", value, at) for at, value in enumerate(values)]
    found = weighed(
        *(
            Relation("model", copy, slot(0), [source], 9.0, may_be_swapped=True)
            for copy, source in zip(moved, sources, strict=True)
        )
    )
    assert list(found) == ["moved1"] and found["moved1"].pinned
    assert sorted(value.mid for value in found["moved1"].best.roots.values()) == sorted(values)


def test_a_short_number_is_no_witness_to_all_the_digits_of_a_long_one():
    def evidence(right):
        return misquotation(cell("surplus", 3815.83), Value(right, 0.005), by_words=-6.0).evidence

    # Both are a power of ten away, but only three digits of the first match.
    assert evidence(3.82) < evidence(381.58) - 3


def test_a_working_that_is_only_faintly_wrong_is_neither_a_finding_nor_pinned():
    opening, addition, closing = equity(closing=14110.84)
    relation = added(closing, opening, addition)
    relation.evidence = 2.0
    (finding,) = weighed(relation).values()
    assert finding.tier == "question" and not finding.pinned


@pytest.mark.parametrize(("chance", "is_finding"), [(0.7, False), (0.8, True)])
def test_odds_that_are_set_by_hand_make_a_finding_only_from_three_in_four(chance, is_finding):
    opening, addition, closing = equity(closing=14118.09)
    finding = weighed(added(closing, opening, addition))["closing"]
    finding.clues, finding.evidence = {}, math.log(chance / (1 - chance))
    assert (finding.tier == "finding") == is_finding
