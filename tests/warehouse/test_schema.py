import re
import shutil
from pathlib import Path

import duckdb
import pytest

from tests.data_folder import DataFolder, index_file, with_finding
from warehouse import schema
from warehouse.dictionary import data_dictionary

PUBLIC = {
    "checks": "check_id document case_name quantity year page published recomputed unit verdict"
    " is_root caused_by tariff_impact explanation",
    "discrepancies": "check_id document tariff_impact explanation",
    "index_values": "series date value",
    "index_vintages": "series date value vintage seen_at origin",
    "current_tariffs": "document case_name published recomputed as_of",
    "documents": "document sha256 kind regulator date pages status figures_found figures_checked",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return with_finding(tmp_path_factory.mktemp("schema"))


@pytest.mark.parametrize("view", PUBLIC)
def test_public_views_have_their_columns(folder, view):
    assert set(PUBLIC[view].split()) <= set(folder.column(f"DESCRIBE {view}"))


@pytest.mark.parametrize("catalogue", ["duckdb_tables()", "duckdb_views()", "duckdb_columns()"])
def test_everything_has_a_comment(folder, catalogue):
    ours = f"FROM {catalogue} WHERE database_name = 'warehouse' AND NOT internal"
    assert folder.rows(ours)
    assert folder.rows(f"{ours} AND coalesce(comment, '') = ''") == []


def test_the_data_dictionary_is_up_to_date():
    page = Path(__file__).parents[2] / "docs" / "data-dictionary.md"
    assert page.read_text(encoding="utf-8") == data_dictionary(), (
        "run: python -m warehouse.dictionary > docs/data-dictionary.md"
    )


def test_the_data_dictionary_leads_to_a_description_of_every_column(folder):
    sections = dict(part.split("\n", 1) for part in data_dictionary().split("\n### ")[1:])
    columns = folder.rows(
        "SELECT table_name, column_name, comment FROM duckdb_columns()"
        " WHERE database_name = 'warehouse' AND NOT internal"
    )
    assert columns
    for table, name, comment in columns:
        section, column = sections[table], f"`{name}`"
        if elsewhere := re.search(rf"^As in \[(\w+)\].*{column}", section, re.MULTILINE):
            section = sections[elsewhere[1]]
        (line,) = (line for line in section.splitlines() if line.startswith(f"| {column} |"))
        assert line.endswith(f"| {comment} |")


def test_the_file_stays_in_the_storage_format_of_duckdb_1_0(folder):
    folder.add("more.csv", index_file({"2024-06-15": 8.8}))
    header = folder.warehouse.read_bytes()[8:20]
    assert (header[:4], int.from_bytes(header[4:], "little")) == (b"DUCK", 64)


@pytest.mark.parametrize("call", [["query", "FROM checks"], ["recalc"], ["rebuild"], ["status"]])
def test_a_newer_format_is_refused_and_left_alone(folder, tmp_path, call):
    later = DataFolder(tmp_path)
    shutil.copytree(folder.home, later.home)
    with duckdb.connect(later.warehouse) as connection:
        schema.set_meta(connection, "format_version", 99)
    before = later.files()
    assert "Upgrade tariff-audit" in later.run(*call, code=2).stderr
    assert later.files() == before


def test_a_later_migration_keeps_the_data_and_describes_its_column(folder, tmp_path, monkeypatch):
    older = DataFolder(tmp_path)
    shutil.copytree(folder.home, older.home)
    sql = shutil.copytree(schema._SQL, tmp_path / "sql")
    (sql / "migrations" / "999_later.sql").write_text(
        "ALTER TABLE runs\n    ADD COLUMN host VARCHAR;  -- Where it ran.\n"
    )
    monkeypatch.setattr(schema, "_SQL", sql)
    before = older.files()
    assert older.run("query", "SELECT host FROM runs", "--format", "csv").stdout.startswith("host")
    assert older.files() == before
    older.run("recalc")
    assert older.one("SELECT count(*) FROM discrepancies") == 1
    described = "SELECT comment FROM duckdb_columns() WHERE column_name = 'host'"
    assert older.one(described) == "Where it ran."


def test_another_program_s_database_is_not_replaced(tmp_path):
    folder = DataFolder(tmp_path)
    folder.home.mkdir()
    with duckdb.connect(folder.warehouse) as connection:
        connection.execute("CREATE TABLE theirs AS SELECT 1")
    before = folder.warehouse.read_bytes()
    assert "not a tariff-audit warehouse" in folder.add("a.csv", index_file(), code=2).stderr
    folder.run("rebuild", code=2)
    assert folder.warehouse.read_bytes() == before
