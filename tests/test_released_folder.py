"""Data folders written by the released code itself, taken from git, under today's code."""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
from functools import partial
from pathlib import Path

import docx
import duckdb
import pytest

from tests.data_folder import DataFolder, index_file, quoting
from tests.tariffaudit.orders import hydro_order
from warehouse import schema
from warehouse.read import open_warehouse

RELEASED = {"38ab909": 1, "706d333": 6}  # each with its format
PACKAGES = ("calc", "extractors", "flows", "tariffaudit", "warehouse")
REVIEWED = {
    "confirmed": ["--confirm"],
    "dismissed": ["--dismiss"],
    "corrected": ["--correct"],
}
TABLE = """Before the State Electricity Regulatory Commission

Case No. {number} of 2024

Table 4: Approved revenue requirement (Rs crore)

| Particulars | FY 2023-24 | FY 2024-25 | FY 2025-26 |
|---|---|---|---|
| Power purchase (A) | 1204.35 | 1290.12 | 1371.48 |
| Employee cost (B) | 212.47 | 224.81 | 237.93 |
| Depreciation (C) | 88.16 | 91.74 | 95.32 |
| Interest on loan (D) | 64.29 | 61.55 | 58.67 |
| Total (A+B+C+D) | 1569.27 | 1686.22 | 1763.40 |
"""
REMARKS = """
The employee cost for FY 2024-25 is Rs. 220.13 crore, as in Table 4.

The claim comes to Rs. 950.75 lakh (Rs. 812.30 lakh + Rs. 93.45 lakh).
"""
# Several commands in one process: each start would cost a second.
DRIVER = """
import json, sys, warehouse
from tariffaudit.cli import main
assert warehouse.__file__.startswith(sys.argv[1]), warehouse.__file__
for call in json.loads(sys.argv[2]):
    assert not main(call, standalone_mode=False), call
"""


def released_code(commit, into):
    archive = ["git", "-C", Path(__file__).parents[1], "archive", commit, *PACKAGES]
    made = shutil.which("git") and subprocess.run(archive, capture_output=True, check=False)
    if not made or made.returncode:
        pytest.skip(f"the released commit {commit} is not in this checkout's history")
    with tarfile.open(fileobj=io.BytesIO(made.stdout)) as tar:
        tar.extractall(into, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {}))
    return into


def as_stored(folder, sql):
    """With DuckDB alone, so that nothing is upgraded."""
    with duckdb.connect(folder.warehouse, read_only=True) as connection:
        return connection.execute(sql).fetchall()


def run_released(code, folder, *calls):
    command = [sys.executable, "-c", DRIVER, code, json.dumps(calls, default=str)]
    settings = {"PYTHONPATH": str(code), "TARIFF_AUDIT_HOME": str(folder.home)}
    done = subprocess.run(command, cwd=code, env=os.environ | settings, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.fixture(scope="module", params=RELEASED)
def released(request, tmp_path_factory):
    """Three documents of each kind have one finding each: confirmed, dismissed and corrected."""
    code = released_code(request.param, tmp_path_factory.mktemp("code"))
    folder = DataFolder(tmp_path_factory.mktemp("released"))
    run = partial(run_released, code, folder)
    files = [folder.write("mclr.csv", index_file())]
    for number, decision in enumerate(REVIEWED, 1):
        files += [
            folder.write(f"total-{decision}.md", TABLE.format(number=number)),
            folder.write(f"rate-{decision}.csv", quoting("8.95", number=f"1{number} of 2024")),
            folder.write(f"generic-{decision}.csv", hydro_order(regulator=f"X{number}ERC")),
        ]
    run(["add", *files], ["add", folder.write("revised.csv", index_file({"2024-05-15": 8.77}))])
    found = as_stored(folder, "SELECT document, check_id, recomputed, decimals FROM discrepancies")
    assert sorted(row[0] for row in found) == sorted(file.name for file in files[1:])
    calls = []
    for document, check_id, recomputed, decimals in found:
        decision = Path(document).stem.partition("-")[2]
        number = [f"{recomputed:.{decimals}f}"] * (decision == "corrected")
        who = ["--note", f"Seen in {document}", "--by", "Desk 2"]
        calls.append(["review", check_id, *REVIEWED[decision], *number, *who])
    run(*calls)
    version = as_stored(folder, "SELECT value FROM meta WHERE key = 'format_version'")
    assert version == [(str(RELEASED[request.param]),)]
    return folder


@pytest.fixture
def folder(released, tmp_path):
    copy = DataFolder(tmp_path)
    shutil.copytree(released.home, copy.home)
    return copy


def relations(folder):
    """The released tables and views, each with its columns."""
    return as_stored(
        folder,
        "SELECT table_name, list(column_name ORDER BY column_index) FROM duckdb_columns()"
        " WHERE NOT internal AND table_name <> 'meta' GROUP BY ALL",
    )


def test_it_can_be_read_whole_and_reading_changes_nothing(released, folder):
    before = folder.files()
    with open_warehouse(folder.home) as warehouse:
        for name, columns in relations(released):
            sql = f"SELECT {', '.join(map(json.dumps, columns))} FROM {name} ORDER BY ALL"
            assert warehouse.execute(sql).fetchall() == as_stored(released, sql), name
    assert folder.status()["lapsed_reviews"] == []
    for (check_id,) in as_stored(released, "SELECT check_id FROM reviews"):
        assert "Desk 2" in folder.run("explain", check_id).stdout
    folder.run("report", "--out", folder.root / "report.html")
    assert folder.files() == before


@pytest.mark.parametrize("command", ["recalc", "rebuild"])
def test_its_reviews_still_apply_after_today_s_code_has_audited_it(released, folder, command):
    folder.run(command)
    version = as_stored(folder, "SELECT value FROM meta WHERE key = 'format_version'")
    assert version == [(str(schema.format_version()),)]
    for sql in (
        "SELECT document, sha256, version FROM documents ORDER BY ALL",
        "SELECT series, date, value, vintage, seen_at FROM index_vintages ORDER BY ALL",
        "SELECT document, decision, note, reviewer, state, lapsed_because FROM reviews ORDER BY 1",
        "SELECT document, check_id, published, review, review_note, reviewer FROM checks"
        " WHERE review IS NOT NULL ORDER BY ALL",
        "SELECT document, check_id, review FROM discrepancies ORDER BY ALL",
    ):
        assert folder.rows(sql) == as_stored(released, sql), sql
    assert folder.one("SELECT count(*) FROM reviews WHERE state = 'applies'") == 9
    readers = "SELECT reader_version FROM readings"
    assert set(folder.rows(readers)).isdisjoint(as_stored(released, readers))  # all were read again
    assert folder.column("SELECT command FROM runs ORDER BY run_id")[:2] == ["add", "add"]


def test_a_reviewed_document_can_be_removed_from_it_and_added_again(released, folder):
    reviewed = "SELECT document, check_id, review FROM checks WHERE review IS NOT NULL ORDER BY ALL"
    folder.run("remove", "rate-confirmed.csv", "revised.csv", "--yes")
    assert folder.rows("FROM checks WHERE document = 'rate-confirmed.csv'") == []
    assert folder.one("SELECT max(value) FROM index_vintages") == 8.75
    folder.run("add", released.root / "rate-confirmed.csv")
    assert folder.rows(reviewed) == as_stored(released, reviewed)


def test_findings_that_were_stored_without_parts_read_well_before_and_after_a_recalc(tmp_path):
    code, folder = released_code("5c61540", tmp_path / "code"), DataFolder(tmp_path)
    run_released(code, folder, ["add", folder.write("order.md", TABLE.format(number=1) + REMARKS)])
    ids = dict(as_stored(folder, "SELECT value, check_id FROM figures"))
    run_released(
        code,
        folder,
        ["review", ids[1686.22], "--confirm"],
        ["review", ids[950.75], "--blame", ids[93.45]],
        ["review", ids[58.67], "--flag", "--should-be", "56.87"],
        ["review", ids[220.13], "--flag"],
    )
    assert as_stored(folder, "SELECT value FROM meta WHERE key = 'format_version'") == [("14",)]

    def letter():
        folder.run("report", "order.md", "--out", tmp_path / "letter.docx")
        return "\n".join(each.text for each in docx.Document(tmp_path / "letter.docx").paragraphs)

    before = letter()
    folder.run("report", "order.md", "--out", tmp_path / "report.xlsx")
    (stored,) = folder.column("SELECT explanation FROM checks WHERE published = 1686.22")
    assert folder.run("explain", ids[1686.22]).stdout.startswith(stored)
    folder.run("recalc")
    after = letter()
    for text in (before, after):
        assert "1290.12 + 224.81 + 91.74 + 61.55 = 1668.22" in text
        assert "Which of these figures is in error" in text
        assert "consumers pay Rs 1.80 crore more" in text
        assert "For Rs 93.45 lakh" in text and "read Rs 138.45 lakh" in text
        assert "It should be Rs 56.87 crore." in text
        assert "gives Rs 224.81 crore for “Employee cost" in text
    assert "the total expenditure for FY 2024-25 is Rs 18.00 crore too high" in after
    assert "Only their wording" not in after
    for parts, explanation in folder.rows("SELECT parts, explanation FROM discrepancies"):
        assert " ".join(text for _, text in json.loads(parts)) == explanation
