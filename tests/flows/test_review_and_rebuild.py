import shutil

import pytest

from tests.data_folder import DataFolder, index_file, quoting, with_finding

CHECKS = "FROM checks ORDER BY check_id"
SHOWN = "SELECT published, verdict, review FROM checks WHERE document = 'wrong.csv'"


@pytest.fixture
def folder(tmp_path):
    return with_finding(tmp_path)


@pytest.fixture
def finding(folder):
    return folder.one("SELECT check_id FROM discrepancies")


def test_a_decision_keeps_who_and_why_through_rereading_and_rebuilding(folder, finding):
    call = ("review", finding[:8], "--dismiss", "--note", "See corrigendum", "--by", "Desk 2")
    folder.run("recalc", "--fail-on-discrepancy", code=1)
    folder.run(*call)
    before = folder.files()
    folder.run(*call)
    assert folder.files() == before

    folder.run("add", folder.root / "wrong.csv", "--force", "--fail-on-discrepancy")
    folder.warehouse.unlink()
    folder.run("rebuild")
    assert folder.rows(
        "SELECT review, review_note, reviewer, reviewed_at IS NOT NULL FROM discrepancies"
    ) == [("dismissed", "See corrigendum", "Desk 2", True)]


def test_the_last_decision_counts_and_can_be_withdrawn(folder, finding):
    folder.run("review", finding, "--dismiss")
    folder.run("review", finding, "--confirm")
    assert folder.rows(SHOWN) == [(8.95, "discrepancy", "confirmed")]
    folder.run("review", finding, "--withdraw")
    assert folder.rows(SHOWN) == [(8.95, "discrepancy", None)]
    assert len(folder.run("review", "--format", "csv").stdout.splitlines()) == 4


def test_a_correction_is_audited_and_the_original_reading_stays(folder, finding):
    assert "is now agrees" in folder.run("review", finding, "--correct", "8.65").stdout
    folder.run("rebuild")
    assert folder.rows(SHOWN) == [(8.65, "agrees", "corrected")]
    assert folder.one("SELECT value FROM figures WHERE check_id = ?", finding) == 8.95
    assert "8.65" in folder.run("figures", "wrong").stdout
    assert "8.95" in folder.run("figures", "wrong", "--as-read").stdout
    folder.run("review", finding, "--withdraw")
    assert folder.rows(SHOWN) == [(8.95, "discrepancy", None)]


@pytest.mark.parametrize("decision", [["--dismiss"], ["--correct", "8.65"]])
def test_an_entry_is_never_applied_to_another_number(folder, finding, decision):
    folder.run("review", finding, *decision)
    assert "no longer applies" in folder.add("wrong.csv", quoting("9.15")).stdout
    assert folder.rows(SHOWN) == [(9.15, "discrepancy", None)]
    assert "9.15" in folder.status()["lapsed_reviews"][0]["lapsed_because"]
    folder.run("review", finding, "--withdraw")
    assert folder.status()["lapsed_reviews"] == []


def test_a_confirmation_lapses_when_a_revision_clears_the_finding(folder, finding):
    folder.run("review", finding, "--confirm")
    said = folder.add("revision.csv", index_file({"2024-03-15": 8.95})).stdout
    assert "the verdict is now agrees" in said


def test_wrong_calls_record_nothing(folder, finding):
    assert finding in folder.run("review", f"{finding[:-1]}a", "--confirm", code=2).stderr
    for wrong in (["--correct", "many"], ["--confirm", "--dismiss"], ["--withdraw"], []):
        folder.run("review", finding, *wrong, code=2)
    assert not (folder.home / "reviews.jsonl").exists()


def test_a_rebuild_gives_the_same_checks_vintages_and_history(folder):
    folder.add("revision.csv", index_file({"2024-04-15": 8.72}))
    folder.add("wrong.csv", quoting("8.85"))
    folder.add("other/wrong.csv", quoting("8.75"))
    views = ("checks", "index_vintages", "documents", "document_versions", "changes", "deliveries")
    before = [folder.rows(f"FROM {view} ORDER BY ALL") for view in views]
    folder.run("rebuild")
    assert [folder.rows(f"FROM {view} ORDER BY ALL") for view in views] == before
    assert folder.column("SELECT command FROM runs ORDER BY run_id") == ["add"] * 4 + ["rebuild"]


def test_the_archive_alone_is_enough_on_another_machine(folder, tmp_path):
    elsewhere = DataFolder(tmp_path / "elsewhere")
    shutil.copytree(folder.home / "archive", elsewhere.home / "archive")
    elsewhere.run("rebuild")
    assert elsewhere.rows(CHECKS) == folder.rows(CHECKS)


@pytest.mark.parametrize("kept", [0, 100, 20_000])
def test_a_damaged_warehouse_says_how_to_mend_it(folder, kept):
    before = folder.rows(CHECKS)
    folder.warehouse.write_bytes(folder.warehouse.read_bytes()[:kept])
    for call in (["query", "FROM checks"], ["recalc"]):
        assert "tariff-audit rebuild" in folder.run(*call, code=2).stderr
    folder.run("rebuild")
    assert folder.rows(CHECKS) == before


def test_a_rebuild_that_would_lose_a_document_publishes_nothing(folder):
    before = folder.rows(CHECKS)
    shutil.rmtree(folder.home / "archive")
    assert "wrong.csv: its copy in the archive is missing" in folder.run("rebuild", code=2).stderr
    assert folder.rows(CHECKS) == before
    folder.run("add", folder.root)
    folder.run("rebuild")
    assert folder.rows(CHECKS) == before


def test_a_forced_rebuild_goes_on_without_a_damaged_file(folder):
    sha256 = folder.one("SELECT sha256 FROM documents WHERE document = 'wrong.csv'")
    (folder.home / "archive" / sha256[:2] / sha256).write_text("rot")
    folder.run("rebuild", "--force")
    assert folder.column("SELECT document FROM documents") == ["right.csv"]
    assert "damaged" in folder.status()["set_aside"][0]["reason"]


def test_a_file_is_taken_out_by_deleting_its_line_of_the_journal(folder):
    journal = folder.home / "archive" / "journal.jsonl"
    lines = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join(line for line in lines if "right.csv" not in line))
    for call in ("recalc", "rebuild"):
        assert "rebuild --force" in folder.run(call, code=2).stderr
    folder.run("rebuild", "--force")
    assert folder.column("SELECT document FROM documents") == ["wrong.csv"]
    folder.run("add", folder.root / "right.csv")
    assert folder.column("SELECT delivery_id FROM deliveries") == [1, 2, 3]
