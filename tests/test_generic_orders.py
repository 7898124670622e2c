"""The real generic orders against answers.csv, and the made-up ones against their truth."""

import csv
import json

import pytest

from calc.audit.run import audit
from calc.records.series import Indices
from extractors.indices.read import read_index_file
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from extractors.rulebooks import load_rulebooks
from tests.data_folder import DataFolder, index_file

ROOTS = {"merc_45-2016_draft": [0.49, 21.29, 178.6], "apserc_tp04-2025": [370]}
# CERC 05/SM/2024: each printed tariff, and an independent recomputation of it.
CERC_TARIFFS = pytest.approx({6.42: 6.4232, 10.10: 10.1028, 10.15: 10.1531}, abs=0.001)


@pytest.fixture(scope="module")
def audit_of(corpus):
    folder = corpus / "indices"
    paths = [*sorted(folder.glob("oea/wpi_2004*.xls")), *sorted(folder.glob("series/*"))]
    indices = Indices.of(v for p in paths for v in read_index_file(p.read_bytes(), p.name))

    def run(path):
        reading = read_order(read_layout(path.read_bytes(), path.name), load_vocabulary())
        return audit(reading, indices, load_rulebooks())

    return run


def bears_out(row, check):
    allowed = row["expect"].replace("pass", "agrees|rounding|explained").split("|")
    if check.figure.value != float(row["published"]) or check.verdict not in allowed:
        return False
    if row["note"].startswith(("root", "follows")) and check.is_root != (row["note"][0] == "r"):
        return False
    return not row["reference"] or check.recomputed == pytest.approx(
        float(row["reference"]), abs=float(row["within"])
    )


@pytest.mark.parametrize(
    "name",
    [
        "converted/merc_45-2016_draft.txt",
        "converted/apserc_tp04-2025.md",
        "typeset/merc_45-2016_draft.pdf",
        "typeset/apserc_tp04-2025.pdf",
    ],
)
def test_every_reference_answer_holds(name, audit_of, shared, corpus):
    path = corpus / "orders" / name
    checks = audit_of(path).checks
    with (shared / "answers.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["document"] == path.stem]
    assert len(rows) > 10
    assert [row["figure"] for row in rows if not any(bears_out(row, c) for c in checks)] == []
    assert sorted(c.figure.value for c in checks if c.is_root) == ROOTS[path.stem]
    assert any(check.verdict == "unreadable" for check in checks)


@pytest.mark.parametrize("form", ["excerpt.md", "excerpt_raw.txt"])
def test_cerc_s_order_as_a_conversion_and_as_a_raw_dump(form, audit_of, corpus):
    result = audit_of(corpus / "orders" / "converted" / f"cerc_05-SM-2024_{form}")
    assert [check.figure.value for check in result.checks if check.is_root] == [28.96]
    assert {one.published: one.recomputed for one in result.cases} == CERC_TARIFFS


def test_cerc_s_order_has_one_error_and_tariffs_that_follow_the_mclr(corpus, tmp_path):
    folder = DataFolder(tmp_path)
    rates = {f"2024-{month:02d}-15": 8.65 for month in range(1, 6)} | {"2023-12-15": 8.65}
    order = corpus / "orders" / "typeset" / "cerc_05-SM-2024_excerpt.pdf"
    folder.run("add", order, folder.write("mclr.csv", index_file(rates)))
    wrong = "SELECT published, is_root FROM checks WHERE verdict = 'discrepancy' ORDER BY 1"
    assert folder.rows(wrong) == [(5.22, False), (28.96, True)]
    assert "over 25 years, though the life is 20" in folder.one(
        "SELECT explanation FROM discrepancies"
    )
    assert folder.rows(
        "SELECT DISTINCT published, verdict FROM checks"
        " WHERE quantity IN ('loan_rate', 'working_capital_rate') AND page < 10 ORDER BY 1"
    ) == [(10.65, "agrees"), (11.90, "agrees")]

    tariffs = "SELECT published, recomputed FROM current_tariffs"
    before = dict(folder.rows(tariffs))
    assert before == CERC_TARIFFS
    folder.add("june.csv", index_file({"2024-06-15": 9.25}))
    rises = [tariff - before[printed] for printed, tariff in folder.rows(tariffs)]
    assert len(rises) == 3
    assert all(0.005 < rise < 0.03 for rise in rises)


@pytest.mark.parametrize("number", range(1, 6))
def test_made_up_orders(number, audit_of, corpus):
    path = corpus / "orders" / "made-up" / f"order_0{number}.pdf"
    truth = json.loads(path.with_name("truth.json").read_text())[path.name]
    result = audit_of(path)
    assert {one.case.name: one.recomputed for one in result.cases} == {
        case["name"]: pytest.approx(case["right"], abs=0.004) for case in truth["cases"]
    }
    found = [check.figure.value for check in result.checks if check.is_root]
    assert len(found) == bool(truth["fault"])
    assert set(found) <= set(truth["faulty_values"])
