import csv
import io
import json
from datetime import date

import duckdb
import pytest

from flows.status import status
from tests.data_folder import DataFolder, index_file, quoting
from warehouse.read import open_warehouse

NAME = "=1+1 [red]\x1b[2J.csv"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("query"))
    folder.add("mclr.csv", index_file())
    folder.said = folder.add(NAME, quoting("8.95")).stdout
    return folder


def test_the_three_formats(folder):
    sql = "SELECT date, value, NULL AS none, -1.5 AS minus, [1] AS list FROM index_values LIMIT 1"
    assert json.loads(folder.run("query", sql, "--format", "json").stdout) == [
        {"date": "2024-02-15", "value": 8.6, "none": None, "minus": -1.5, "list": [1]}
    ]
    as_csv = folder.run("query", sql, "--format", "csv").stdout
    assert as_csv == "date,value,none,minus,list\n2024-02-15,8.6,,-1.5,[1]\n"
    assert folder.run("query", sql).stdout.splitlines()[2].split() == [
        *("2024-02-15", "8.6", "-1.5", "[1]")
    ]


@pytest.mark.parametrize(
    "sql",
    [
        "SHOW TABLES",
        "DESCRIBE checks",
        "SUMMARIZE index_values",
        "PIVOT checks ON verdict USING count(*) GROUP BY document",
        "EXPLAIN FROM checks",
        "PRAGMA table_info('checks')",
        "SELECT now() - INTERVAL 1 DAY, 'nan'::DOUBLE, 'a'::BLOB;",
        "FROM checks WHERE false",
    ],
)
def test_what_only_reads_is_allowed(folder, sql):
    assert isinstance(json.loads(folder.run("query", sql, "--format", "json").stdout), list)


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM verdicts",
        "CREATE TEMP TABLE t AS SELECT 1",
        "SELECT 1; DROP VIEW checks",
        "DROP VIEW checks; SELECT 1",
        "EXPLAIN ANALYZE DELETE FROM verdicts",
        "COPY checks TO '{root}/out.csv'",
        "EXPLAIN ANALYZE COPY checks TO '{root}/out.csv'",
        "EXPORT DATABASE '{root}/out'",
        "FROM read_text('{root}/mclr.csv')",
        "FROM '{root}/mclr.csv'",
        "FROM glob('{root}/*')",
        "ATTACH '{root}/other.duckdb'",
        "LOAD '{root}/absent.duckdb_extension'",
        "INSTALL '{root}/absent.duckdb_extension'",
        "WITH t AS (SELECT 'a', 'b') INSERT INTO meta FROM t",
        "FROM enable_logging(storage = 'file', storage_path = '{root}/log')",
        "SET enable_external_access = true",
        "SELECT nonsense FROM checks",
        "",
    ],
)
def test_a_query_cannot_write_read_other_files_or_load_extensions(folder, sql):
    before = folder.files(), sorted(folder.root.iterdir())
    result = folder.run("query", sql.format(root=folder.root), code=2)
    assert result.stdout == "" and result.stderr.startswith("Error: ")
    assert (folder.files(), sorted(folder.root.iterdir())) == before


def test_a_document_s_text_stays_text(folder):
    sql = "SELECT document FROM documents"
    for said in (folder.said, folder.run("query", sql).stdout):
        assert "=1+1 [red]\\x1b[2J.csv" in said
    assert folder.run("query", sql, "--format", "csv").stdout.splitlines()[1].startswith("'=1+1")
    assert json.loads(folder.run("query", sql, "--format", "json").stdout) == [{"document": NAME}]


def test_export_to_csv_and_parquet(folder, tmp_path):
    folder.run("export", "discrepancies", "--out", tmp_path / "findings.csv")
    (row,) = csv.DictReader(io.StringIO((tmp_path / "findings.csv").read_text(encoding="utf-8")))
    assert row["published"] == "8.95" and row["document"].startswith("'=1+1")
    folder.run("export", "--format", "parquet", "--out", tmp_path / "all")
    with duckdb.connect() as connection:
        exported = connection.read_parquet(str(tmp_path / "all" / "checks.parquet")).fetchall()
    assert exported == folder.rows("FROM checks")


def test_wrong_exports_are_refused(folder, tmp_path):
    assert "discrepancies" in folder.run("export", "discrepancy", code=2).stderr
    folder.run("export", "--out", tmp_path / "all.csv", code=2)
    folder.run("figures", "1+1", "--out", folder.warehouse, code=2)
    assert list(tmp_path.iterdir()) == []


def test_a_written_figures_file_gives_the_same_verdicts(folder, tmp_path):
    other = DataFolder(tmp_path)
    folder.run("figures", "1+1", "--out", tmp_path / "figures.csv")
    other.run("add", folder.root / "mclr.csv", tmp_path / "figures.csv")
    verdicts = "SELECT published, recomputed, verdict FROM checks"
    assert (
        other.rows(verdicts)
        == folder.rows(verdicts)
        == [(8.95, pytest.approx(8.65), "discrepancy")]
    )


def test_status_tells_stale_from_fresh_by_the_release_calendar(folder):
    with open_warehouse(folder.home) as warehouse:
        stale = [status(warehouse, date(2024, m, 10))["indices"][0]["stale"] for m in (6, 7)]
    assert stale == [False, True]
    said = folder.run("status").stdout
    assert "STALE" in said and "Last runs" in said
