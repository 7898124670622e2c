import json
from collections import Counter

import pytest
from click.testing import CliRunner

from benchmarks import accuracy
from benchmarks.synthetic import FAULTS, CaseTruth, Order
from benchmarks.synthetic.score import score
from calc.audit.result import Audit
from calc.models.cost_plus.audited import AuditedCase
from calc.records.case import Case
from calc.records.checks import Check
from calc.records.figures import Figure

CASES = (CaseTruth("Wind", 4.04, 4.04, 3.9878), CaseTruth("Solar", 3.1, 3.1, 3.05))
FAULTY = Order(
    7, "a.pdf", b"", "down/grid", CASES, "spread", "loan rate", (10.78,), (10.78, 2, 2, 5)
)
CLEAN = Order(8, "b.pdf", b"", "tiny/grid", CASES, None, "", (), (2, 2, 5))


def check(value, verdict="discrepancy", root=False):
    return Check(Figure("id", "loan_rate", value, page=1), "", verdict, is_root=root)


def audit_of(*checks, cases=()):
    return Audit(checks, (), tuple(AuditedCase(Case(name, {}), *rest) for name, *rest in cases))


def test_a_fault_is_found_only_as_a_root_at_its_value():
    assert score(FAULTY, audit_of(check(10.78, root=True))).found
    assert not score(FAULTY, audit_of(check(10.78))).found
    elsewhere = score(FAULTY, audit_of(check(4.04, root=True)))
    assert (elsewhere.found, elsewhere.other_roots) == (False, 1)
    assert "other root: page 1 loan_rate () 4.04 for ?" in elsewhere.misses


def test_a_second_root_for_one_fault_counts_against_the_audit():
    result = score(FAULTY, audit_of(check(10.78, root=True), check(10.78, root=True)))
    assert (result.found, result.other_roots) == (True, 1)


def test_cases_are_matched_once_by_name_or_printed_tariff():
    both = score(CLEAN, audit_of(cases=[("Annexure 1", 4.04, 3.99), ("SOLAR", None, 3.06)]))
    assert (both.cases_found, both.tariffs_right) == (2, 1)
    assert both.misses == ("tariff of Solar: 3.0600 for 3.0500",)
    twice = score(CLEAN, audit_of(cases=[("x", 4.04, 3.99), ("y", 4.04, 3.99), ("z", 9.0, 3.05)]))
    assert (twice.cases_found, twice.misses) == (1, ("case not found: Solar",))


def test_only_printed_figures_with_a_verdict_count_as_checked():
    checks = [check(2, "agrees")] * 3 + [check(5, "unchecked"), check(5, "unreadable"), check(9)]
    assert score(CLEAN, audit_of(*checks)).figures_checked == 2


def test_the_report_keeps_accuracy_apart_from_coverage():
    scores = [score(order, audit_of(check(10.78, root=True))) for order in (FAULTY, CLEAN)]
    right, covered = " ".join(" ".join(accuracy.report(scores)).split()).split("Coverage")
    assert "found at their root 1 of 1 100.0% spread 1 of 1" in right
    assert "another root 0 of 1" in right
    assert "clean orders with a root 1 of 1" in right
    assert "cases found 0 of 4" in covered
    assert "figures checked 1 of 7" in covered


def test_the_mix_has_clean_orders_and_every_fault():
    assert Counter(map(accuracy.fault_for, range(24))) == {None: 8} | dict.fromkeys(FAULTS, 2)


def test_a_crash_is_reported_as_a_miss(monkeypatch):
    monkeypatch.setattr(accuracy, "audit_order", lambda order: 1 / 0)
    result = accuracy.try_order(1)
    assert not result.found
    assert result.misses[0].startswith("failed: ZeroDivisionError")


def test_the_command_runs_the_pipeline_and_keeps_the_orders(tmp_path):
    options = ["--orders", "1", "--first-seed", "4", "--verbose", "--keep", str(tmp_path / "kept")]
    result = CliRunner().invoke(accuracy.main, options)
    assert "orders audited without an error 1 of 1" in " ".join(result.output.split()), (
        result.output
    )
    truth = json.loads(next(tmp_path.glob("kept/*.json")).read_text())
    assert truth["fault"] == accuracy.fault_for(4)
    assert (tmp_path / "kept" / truth["name"]).read_bytes().startswith(b"%PDF")
    assert (tmp_path / "kept" / "invented_rates.csv").exists()


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(2009, id="a slip in escalation from a coarsely printed first year"),
        pytest.param(2152, id="a depreciation rate that is the debt share over its years"),
        pytest.param(2189, id="a cost per kWh that follows a slip too small for one cell"),
        pytest.param(3125, id="a slip in escalation from a rounded norm"),
    ],
)
def test_rounding_hides_no_fault_and_makes_no_second_root(seed):
    assert accuracy.try_order(seed).misses == ()


def test_a_base_years_om_is_told_from_the_first_years_before_the_schedule_is_understood():
    assert accuracy.try_order(34).misses == ()


def test_a_short_sentence_parts_a_rate_history_from_the_table_above_it():
    result = accuracy.try_order(5062)
    assert result.misses == ()
    assert result.figures_checked >= result.figures - 1
