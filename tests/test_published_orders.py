"""Whole published orders: their kind, their findings by label, and the reference values."""

import csv
from functools import cache

import pytest

from benchmarks.facts import outcome
from benchmarks.findings import score
from benchmarks.findings.labels import Labels
from calc.audit.run import audit
from calc.records.checks import PASSING
from calc.records.series import Indices
from extractors.figures_file import read_figures_file, write_figures_file
from extractors.indices.read import read_index_file
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from extractors.rulebooks import load_rulebooks
from tariffaudit import Requirement

KSEB, OERC = "kserc_kseb_trueup_2023-24", "oerc_retail_2025-26"
ORDERS = {
    "cerc_1-SM-2026": "other",
    "cerc_310-AT-2025": "adoption",
    "cerc_358-TT-2025": "transmission",
    "cerc_407-TT-2025": "transmission",
    "cerc_439-TT-2025": "transmission",
    "cerc_477-TT-2025": "transmission",
    "cerc_74-AT-2025": "adoption",
    "cerc_89-MP-2026": "other",
    "kserc_cochin-port_trueup_2023-24": "true-up",
    "kserc_infopark_trueup_2022-23": "true-up",
    "kserc_infopark_trueup_2023-24": "true-up",
    "kserc_kinesco_trueup_2023-24": "true-up",
    KSEB: "true-up",
    "mperc_retail_2025-26": "retail",
    OERC: "retail",
}


@pytest.fixture(scope="module")
def run(corpus):
    paths = [*sorted(corpus.glob("indices/oea/*.xls")), *sorted(corpus.glob("indices/series/*"))]
    indices = Indices.of(v for path in paths for v in read_index_file(path.read_bytes(), path.name))
    return lambda reading: audit(reading, indices, load_rulebooks())


@pytest.fixture(scope="module")
def order(corpus, run):
    @cache
    def audited(name):
        data = (corpus / "orders" / "published" / f"{name}.pdf").read_bytes()
        reading = read_order(read_layout(data, name, workers=1), load_vocabulary())
        return reading, run(reading)

    return audited


@pytest.mark.parametrize("name", ORDERS)
def test_its_kind(order, name):
    assert order(name)[0].identity.kind == ORDERS[name]


def test_findings_are_real_and_blame_the_right_figure(shared, order):
    """A finding that has no label counts as false: look at its page, and label it."""
    labels = Labels([shared / "known-figures.csv", shared / "judged-findings.csv"])
    found = [e for name in ORDERS for e in score.labelled(f"{name}.pdf", order(name)[1], labels)]
    total = score.counts(found)
    assert total["real findings"] >= max(55, 0.9 * total["findings"]), found
    assert total["rightly"] >= 0.9 * total["pinned"], found


def test_known_errors_are_found_or_asked_about(shared, order):
    key = shared / "known-figures.csv"
    aims = [e for name in ORDERS for e in score.judged(f"{name}.pdf", order(name)[1], key)]
    assert sum(is_met for _, is_met, _ in aims) >= 0.8 * len(aims) > 0, aims


def test_a_row_that_is_tenfold_out_is_not_taken_for_a_change_of_unit(order):
    result = order("mperc_retail_2025-26")[1]
    flagged = [c.figure for c in result.checks if c.is_root] + [q.figure for q in result.questions]
    assert {f.value for f in flagged if f.page == 126} & {4.04, 22917.14}


def test_the_reference_values_hold(shared, order):
    lines = (shared / "answers.csv").read_text(encoding="utf-8").splitlines()
    rows = [row for row in csv.DictReader(lines) if row["document"] in ORDERS]
    assert len(rows) >= 20
    for row in rows:
        verdicts = PASSING if row["expect"] == "pass" else (row["expect"],)
        found = [
            check.recomputed
            for check in order(row["document"])[1].checks
            if check.figure.value == float(row["published"]) and check.verdict in verdicts
        ]
        assert found, row
        if row["reference"]:
            assert pytest.approx(float(row["reference"]), abs=float(row["within"])) in found, row


def test_the_fixed_charges_are_rebuilt_from_each_orders_inputs(shared, order):
    lines = (shared / "fixed-charges.csv").read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader(lines))
    assert len(rows) >= 50
    for row in rows:
        printed = (row["quantity"], int(row["page"]), row["period"], float(row["published"]))
        found = [
            check.recomputed
            for check in order(row["document"].removesuffix(".pdf"))[1].checks
            if (f := check.figure) and (f.quantity, f.page, f.period, f.value) == printed
            if check.verdict in PASSING
        ]
        assert pytest.approx(float(row["reference"]), abs=0.06) in found, row


@pytest.mark.parametrize(
    ("name", "page", "value", "party"),
    [(KSEB, 136, 11.55, "petitioner"), (OERC, 114, 12, "commission")],
)
def test_whose_rate_it_is(order, name, page, value, party):
    figures = order(name)[0].figures
    assert {f.party for f in figures if (f.page, f.value) == (page, value)} == {party}


@pytest.mark.parametrize("name", [KSEB, OERC])
def test_a_figures_file_gives_the_same_verdicts(order, run, name):
    reading, first = order(name)
    again = run(read_figures_file(write_figures_file(reading).encode(), "figures.csv")).checks
    assert [(c.verdict, c.is_root) for c in again] == [(c.verdict, c.is_root) for c in first.checks]


def test_a_case_number_that_runs_on_from_the_address(corpus):
    data = (corpus / "orders" / "typeset" / "merc_45-2016_draft.pdf").read_bytes()
    layout = read_layout(data, "merc.pdf", pages={1}, workers=1)
    assert read_order(layout, load_vocabulary()).identity.case_number == "45 of 2016"


def test_what_a_point_of_each_rate_is_worth(order):
    def change(name, result=None, **step):
        model = order(name)[1].requirement
        case = Requirement(model, model.statements[-1], name)
        return case.set(step).value(result) - case.value(result)

    mperc = "mperc_retail_2025-26"
    assert change(mperc, mclr="+0.5%") == pytest.approx(6.50, abs=0.005)
    assert change(mperc, return_rate="+1%") == pytest.approx(48.87, abs=0.005)
    assert change(mperc, "energy_required", loss="-1%") == pytest.approx(-1179, abs=1)
    assert change(OERC, "return", return_rate="14%") == pytest.approx(-55.82, abs=0.005)


def test_a_memo_allocation_costs_nothing(order):
    found = [c for c in order(OERC)[1].checks if c.is_root and c.figure.value == 846.86]
    assert [check.cost_to_consumers for check in found] == [0]


def test_the_facts_in_the_key_are_found_and_none_is_wrong(shared, order):
    facts = {
        f"{name}.pdf": [
            fact.key._asdict() | {"value": fact.value, "unit": fact.unit}
            for fact in order(name)[1].facts
        ]
        for name in ORDERS
    }
    with (shared / "facts.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["document"] in facts]
    outcomes = [outcome(row, facts[row["document"]]) for row in rows]
    assert "wrong" not in outcomes
    assert outcomes.count("right") >= 0.95 * len(rows) > 0
