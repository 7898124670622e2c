"""The real generic orders against answers.csv, and the made-up ones against their truth."""

import csv
import json

import pytest

from calc.audit.run import audit
from calc.series import Indices
from extractors.indices.read import read_index_file
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from extractors.rulebooks import load_rulebooks

ROOTS = {"merc_45-2016_draft": [0.49, 21.29, 178.6], "apserc_tp04-2025": [370]}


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
