import threading

import pytest

import tariffaudit
from flows.remove import plan_removal, remove
from flows.run import open_run
from flows.step1_extract.file import Item
from tests.data_folder import MCLR, RATES, DataFolder, index_file, quoting, with_finding
from warehouse.read import open_warehouse

CHECKS = "SELECT check_id, document, verdict, review FROM checks ORDER BY ALL"
VALUES = f"SELECT value FROM index_values WHERE series = '{MCLR}' ORDER BY date"


@pytest.fixture
def folder(tmp_path):
    return with_finding(tmp_path)


def documents(folder):
    return folder.column("SELECT document FROM documents")


def tables_that_name(folder, document):
    tables = folder.column(
        "SELECT table_name FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_oid)"
        " WHERE column_name = 'document'"
    )
    return {t for t in tables if folder.rows(f"FROM {t} WHERE document = ?", document)}


def test_a_document_goes_stays_out_and_comes_back_with_its_review(folder):
    folder.run("review", folder.one("SELECT check_id FROM discrepancies"), "--confirm")
    before = folder.rows(CHECKS)

    said = folder.run("remove", "wrong.csv", "--yes").stdout
    assert "Goes: 1 version, 1 check, 1 finding." in said and "1 review" in said
    assert tables_that_name(folder, "wrong.csv") == {"deliveries", "reviews", "verdict_history"}
    for command in (["recalc", "--all"], ["rebuild"]):
        assert "no longer applies" not in folder.run(*command).stdout
        assert documents(folder) == ["right.csv"]
    folder.warehouse.unlink()
    folder.run("rebuild")
    assert documents(folder) == ["right.csv"]

    folder.add("renamed.csv", quoting("8.95"))
    assert folder.rows(CHECKS) == before
    folder.run("rebuild")
    assert folder.rows(CHECKS) == before


def test_every_version_and_copy_of_a_document_goes(folder):
    folder.add("wrong.csv", quoting("9.05"))
    folder.add("elsewhere/copy.csv", quoting("9.05"))
    assert "2 versions" in folder.run("remove", folder.root / "wrong.csv", "--yes").stdout
    folder.run("rebuild")
    assert folder.column("SELECT document FROM document_versions") == ["right.csv"]


def test_without_an_index_file_its_series_and_the_verdicts_are_as_before(folder):
    before = folder.rows(CHECKS)
    folder.add("slip.csv", index_file({"2024-03-15": 8.95, "2024-06-15": 8.8}))
    folder.add("june.csv", index_file({"2024-06-15": 8.8}))
    assert folder.rows(CHECKS) != before

    said = folder.run("remove", "slip.csv", "--yes").stdout
    assert "2 index values" in said and "wrong.csv" in said
    for _ in range(2):
        assert folder.column(VALUES) == [*RATES.values(), 8.8]
        assert folder.rows(CHECKS) == before
        folder.run("rebuild")


def test_without_its_only_index_file_a_check_is_unchecked_until_it_is_back(folder):
    before = folder.rows(CHECKS)
    folder.run("remove", "mclr", "--yes")
    assert folder.column(VALUES) == []
    assert set(folder.column("SELECT verdict FROM checks")) == {"unchecked"}
    folder.run("add", folder.root / "mclr.csv")
    assert folder.rows(CHECKS) == before


def test_nothing_goes_if_a_series_could_not_be_built_again(folder):
    folder.add("june.csv", index_file({"2024-06-15": 8.8}))
    lost = folder.one("SELECT sha256 FROM deliveries WHERE file_name = 'mclr.csv'")
    next(folder.home.rglob(f"{lost}*")).unlink()
    before = folder.files()
    assert "mclr.csv" in folder.run("remove", "june.csv", "--yes", code=2).stderr
    assert folder.files() == before


def test_the_reference_entry_comes_back_and_can_be_removed_itself(tmp_path):
    folder, entry = DataFolder(tmp_path), "energy_project_financing_tutorial"
    folder.run("add", f"reference:{entry}")
    folder.add(f"{entry}.csv", quoting())
    assert "Comes back" in folder.run("remove", f"{entry}.csv", "--yes").stdout
    assert documents(folder) == [entry]

    folder.run("remove", entry, "--yes")
    with open_run(folder.home, "refresh") as run:
        run.take(next(item for item in run.reference_items() if entry in item.name))
        run.finish()
    assert documents(folder) == []
    folder.run("add", f"reference:{entry}")
    assert documents(folder) == [entry]


def test_a_dry_run_a_no_and_a_wrong_name_change_nothing(folder, monkeypatch):
    folder.add("again/mclr.csv", index_file({"2024-06-15": 8.8}))
    before = folder.files()
    assert "1 finding" in folder.run("remove", "wrong.csv", "--dry-run").stdout
    assert "Did you mean wrong.csv?" in folder.run("remove", "right.csv", "wro", code=2).stderr
    assert "several files" in folder.run("remove", "mclr.csv", code=2).stderr
    assert "no such" in folder.run("remove", "' OR 1=1 --", code=2).stderr
    monkeypatch.setattr("tariffaudit.cli.remove._is_terminal", lambda: True)
    monkeypatch.setattr("click.confirm", lambda question: False)
    assert "Nothing was removed" in folder.run("remove", "wrong.csv").stdout
    assert folder.files() == before


def test_it_waits_for_the_writer_and_removes_only_what_was_shown(folder):
    with open_warehouse(folder.home) as warehouse:
        shown = plan_removal(warehouse, "wrong.csv")
    waiting, refusals = threading.Event(), []

    def removing():
        try:
            with open_run(folder.home, "remove", lambda message: waiting.set()) as run:
                remove(run, ["wrong.csv"], [shown])
        except tariffaudit.Refused as refusal:
            refusals.append(refusal.cause)

    with open_run(folder.home, "add") as run:
        (thread := threading.Thread(target=removing)).start()
        assert waiting.wait(120)
        run.take(Item("wrong.csv", quoting("9.05").encode(), shown.deliveries[0].origin))
        run.finish()
    thread.join()
    assert refusals == ["another run has changed it meanwhile; nothing was removed"]
    assert documents(folder) == ["right.csv", "wrong.csv"]


def test_a_run_killed_between_the_journal_and_the_warehouse_is_completed(folder):
    published = folder.warehouse.read_bytes()
    folder.run("remove", "wrong.csv", "mclr.csv", "--yes")
    folder.warehouse.write_bytes(published)
    folder.run("recalc")
    assert documents(folder) == ["right.csv"] and folder.column(VALUES) == []


def test_a_killed_removal_can_be_tried_again(folder):
    published = folder.warehouse.read_bytes()
    folder.run("remove", "wrong.csv", "--yes")
    folder.warehouse.write_bytes(published)
    said = folder.run("remove", "wrong.csv", "mclr.csv", "--yes").stdout
    assert said.count("Removed: wrong.csv") == said.count("Removed: mclr.csv") == 1
    assert documents(folder) == ["right.csv"] and folder.column(VALUES) == []


def test_from_python(folder):
    assert tariffaudit.remove("wrong.csv", home=folder.home).findings == 1
    with pytest.raises(tariffaudit.Refused, match="no such document"):
        tariffaudit.remove("wrong.csv", home=folder.home)
