import csv
from dataclasses import replace
from functools import cache

import pytest

from calc.audit.run import audit
from calc.models import appraisal
from calc.models.context import Context
from calc.records.checks import PASSING
from calc.records.figures import Identity
from calc.records.series import Indices
from extractors.figures_file import read_figures_file
from extractors.reference import reference_files

HYDRO, LECTURE, CSP = (
    "mangdechhu_export_price",
    "energy_project_financing_tutorial",
    "csp_incentives_lcoe",
)
LOAN = """kind,paper
quantity,value,unit,case,year,place,terms
debt,50,Rs crore,loan,,prose,
loan_rate,9,%,loan,,prose,
loan_years,10,years,loan,,prose,
"""


@cache
def reading(name):
    return read_figures_file(dict(reference_files())[f"{name}.figures.csv"], name)


@cache
def audited(name):
    return audit(reading(name), Indices.of([]))


def checks_of(text):
    return audit(read_figures_file(text.encode(), "paper.csv"), Indices.of([])).checks


def roots(checks):
    return {(c.figure.quantity, c.figure.value) for c in checks if c.is_root}


def check(name, quantity, value):
    return next(
        c for c in audited(name).checks if (c.figure.quantity, c.figure.value) == (quantity, value)
    )


@pytest.mark.parametrize("name", [HYDRO, LECTURE, CSP])
def test_the_independent_recomputations_hold(shared, name):
    with (shared / "answers.csv").open() as file:
        answers = [row for row in csv.DictReader(file) if row["document"] == name]
    assert answers
    for row in answers:
        allowed = {v for e in row["expect"].split("|") for v in (PASSING if e == "pass" else [e])}
        same = [c for c in audited(name).checks if c.figure.value == float(row["published"])]
        if row["reference"]:
            reference = pytest.approx(float(row["reference"]), abs=float(row["within"]))
            same = [c for c in same if c.recomputed == reference]
        assert same and {c.verdict for c in same} <= allowed, row
        if row["note"].startswith("root"):
            assert any(c.is_root for c in same), row
        if row["note"].startswith("follows"):
            assert not any(c.is_root for c in same), row


def test_one_slip_in_working_capital_is_the_root_of_the_viability_figures():
    root = check(HYDRO, "working_capital_investment", 1096.90)
    assert root.recomputed == pytest.approx(1123.71, abs=0.01)
    assert root.tariff_impact == pytest.approx(-0.00115, abs=1e-5)
    for quantity, value in [("break_even_tariff", 2.3036), ("irr", 9.98), ("npv", -8022.48)]:
        assert check(HYDRO, quantity, value).caused_by == root.figure.id


def test_a_longer_life_with_the_old_depreciation_is_named_but_stays_a_discrepancy():
    found = check(HYDRO, "levelised_tariff", 1.9699)
    assert found.is_root and "past the limit" in found.hypothesis


def test_a_variation_of_a_wrong_variation_inherits_its_error():
    root = check(HYDRO, "levelised_tariff", 3.29)
    assert check(HYDRO, "levelised_tariff", 3.37).caused_by == root.figure.id


def test_the_hydro_case_is_ready_for_what_if():
    (case,) = audited(HYDRO).cases
    assert (case.published, round(case.recomputed, 4)) == (1.9591, 1.9591)
    assert case.case.conventions.repayment == "depreciation"


def test_the_lecture_has_two_errors():
    assert roots(audited(LECTURE).checks) == {("recovery_factor", 0.2737), ("project_irr", 17.3)}


def test_dollars_get_no_effect_in_rupees_and_garbled_cells_accuse_nobody():
    checks = audited(CSP).checks
    assert all(c.tariff_impact is None for c in checks) and not audited(CSP).cases
    assert {c.verdict for c in checks if c.figure.damage} == {"unreadable"}
    assert check(CSP, "peak_tariff", 158.3).caused_by == check(CSP, "lcoe", 104.6).figure.id


def test_an_order_is_left_to_the_other_parts():
    order = replace(reading(LECTURE), identity=Identity(kind="true-up"))
    context = Context(order, Indices.of([]), {})
    appraisal.build(context)
    assert not context.sheet.nodes


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("loan_payment,7.79,Rs crore,loan,,prose,", "agrees"),
        ("loan_payment,779.1,Rs lakh,loan,,prose,", "agrees"),
        ("loan_payment,7.80,Rs crore,loan,,prose,", "discrepancy"),
        ("loan_payment,7.79,,loan,,prose,", "unchecked"),
        ("loan_payment,7.79,US$ million,loan,,prose,", "unchecked"),
        ("loan_payment,7.79,Rs crore,loan,3,prose,", "unchecked"),
        ("present_repayments,48,Rs crore,loan,,prose,", "unchecked"),
        ("lcoe,4.1,Rs/kWh,loan,,prose,", "unchecked"),
        ("om,4.1,Rs crore,loan,3,schedule,", "unchecked"),
    ],
)
def test_a_figure_is_judged_only_with_its_unit_and_inputs(line, verdict):
    assert [found.verdict for found in checks_of(LOAN + line)] == [verdict]


PLANT = """kind,paper
quantity,value,unit,case,place,terms
capacity,10,MW,,prose,
design_energy,20,MU,,prose,
project_cost,50,Rs crore,,prose,
variable_om,1,Rs/kWh,,prose,
useful_life,20,years,,prose,
"""


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("14.9,%,,prose,up_to=15.1", "explained"),
        ("14.9,%,,prose,", "discrepancy"),
        ("15.1,%,,prose,up_to=15.3", "discrepancy"),
    ],
)
def test_a_bracket_passes_only_if_the_answer_lies_in_it(printed, verdict):
    (found,) = checks_of(f"{PLANT}tariff,5.00,Rs/kWh,,prose,\nproject_irr,{printed}")
    assert found.recomputed == pytest.approx(15.03, abs=0.01)
    assert found.verdict == verdict


def test_a_printed_irr_of_a_cash_flow_that_has_none_is_not_checked():
    (found,) = checks_of(f"{PLANT}tariff,0.50,Rs/kWh,,prose,\nproject_irr,12,%,,prose,")
    assert found.verdict == "unchecked" and "no IRR" in found.reason


def test_cases_that_vary_each_other_in_a_circle_are_still_judged():
    circle = "loan_payment,7.79,Rs crore,loan,,prose,varies=b\nloan_rate,8,%,b,,prose,varies=loan"
    assert [found.verdict for found in checks_of(LOAN + circle)] == ["agrees"]


def test_an_input_that_nothing_else_bears_out_is_a_suspect():
    text = (
        LOAN.replace("loan_rate,9,", "loan_rate,9.35,") + "loan_payment,8.24,Rs crore,loan,,prose,"
    )
    (root,) = checks_of(text)
    assert (root.is_root, root.pinned) == (True, False)
    assert {each.figure.quantity: round(each.would_be, 1) for each in root.suspects} == {
        "loan_payment": 7.9,
        "loan_rate": 10.3,
    }
    repeated = checks_of(f"{text}\nloan_rate,9.35,%,loan,,assumptions,")
    assert [check.pinned for check in repeated if check.is_root] == [True]
