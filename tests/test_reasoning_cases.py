"""Small orders with one slip or none: exactly the slip is found, with its right value."""

import csv

import pytest

from tests.data_folder import DataFolder

EARLIER = "cross-order.previous-year.md"


def test_each_case_gives_exactly_its_listed_findings(corpus, tmp_path):
    cases, folder = corpus / "cases" / "reasoning", DataFolder(tmp_path)
    folder.run("add", *sorted(corpus.glob("indices/series/*")), *corpus.glob("indices/oea/*.xls"))
    rows = list(csv.DictReader((cases / "cases.csv").read_text().splitlines()))
    assert any(row["published"] for row in rows)
    for row in rows:
        names = [row["file"], *[EARLIER] * row["file"].startswith("cross-order-")]
        folder.run("add", *(cases / name for name in names))
        found = folder.rows("SELECT published, recomputed FROM discrepancies")
        slips = [(float(row["published"]), float(row["right"]))] if row["published"] else []
        assert found == [pytest.approx(slip, abs=0.011) for slip in slips], row["file"]
        folder.run("remove", *names, "--yes")
