"""Files that other tools misread: the wrong total is found, and the right one left alone."""

import csv

import pytest

from calc.audit.run import audit
from calc.records.series import Indices
from extractors.intake import read_content
from extractors.orders.words import load_vocabulary
from extractors.rulebooks import load_rulebooks


def findings(path):
    reading = read_content(path.read_bytes(), path.name, load_vocabulary()).reading
    checks = audit(reading, Indices.of([]), load_rulebooks()).checks
    roots = [check for check in checks if check.is_root and check.verdict == "discrepancy"]
    return [(check.figure.value, round(check.recomputed, 2)) for check in roots]


@pytest.mark.parametrize(("kind", "names"), [("layout", "*.pdf"), ("files", "*.*.*")])
def test_each_case_gives_exactly_its_listed_findings(corpus, kind, names):
    folder = corpus / "cases" / kind
    listed = {path.name: [] for path in folder.glob(names)}
    for row in csv.DictReader((folder / "cases.csv").read_text().splitlines()):
        if row["published"]:
            listed[row["file"]].append((float(row["published"]), float(row["right"])))
    assert any(listed.values())
    assert {name: findings(folder / name) for name in listed} == listed
