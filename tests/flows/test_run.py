import os
import pickle

import pytest

import extractors.intake
import flows.step2_load.documents
from flows.run import open_run
from flows.step1_extract.file import Item, extract
from tests.data_folder import MCLR, DataFolder, index_file, quoting, with_finding

LAST_RUN = "SELECT files_extracted, documents_audited FROM runs ORDER BY run_id DESC LIMIT 1"
ORDER = "# Order of the Example Electricity Regulatory Commission\n\n" + "The tariff stays. " * 40


@pytest.fixture
def folder(tmp_path):
    return with_finding(tmp_path)


def test_running_anything_twice_changes_no_byte(folder):
    before = folder.files()
    assert "Nothing changed" in folder.run("add", folder.root).stdout
    folder.run("recalc")
    assert folder.files() == before


def test_a_revised_value_recomputes_only_the_document_that_used_it(folder):
    (finding,) = folder.column("SELECT check_id FROM discrepancies")
    said = folder.add("revision.csv", index_file({"2024-03-15": 8.95})).stdout
    assert "Finding gone: 8.95 in wrong.csv, page 3, as SBI's one-year MCLR" in said
    assert folder.rows(LAST_RUN) == [(1, 1)]
    assert folder.rows(
        "SELECT change, check_id, previous_verdict, verdict, cause_series, cause_date::VARCHAR,"
        " cause_value FROM changes WHERE run_id = 2"
    ) == [("finding gone", finding, "discrepancy", "agrees", MCLR, "2024-03-15", 8.95)]
    history = "SELECT verdict FROM verdict_history WHERE check_id = ? ORDER BY run_id"
    assert folder.column(history, finding) == ["discrepancy", "agrees"]


def test_a_revision_is_named_as_the_cause_even_if_the_checks_changed_too(folder, monkeypatch):
    monkeypatch.setattr("flows.step3_audit.due.audit_version", lambda: "newer")
    assert "Finding gone" in folder.add("revision.csv", index_file({"2024-03-15": 8.95})).stdout


def test_a_month_that_no_document_asked_about_audits_nothing(folder):
    folder.add("june.csv", index_file({"2024-06-15": 8.8}))
    assert folder.rows(LAST_RUN) == [(1, 0)]


def test_a_check_that_lacked_its_index_is_made_when_the_index_arrives(tmp_path):
    folder = DataFolder(tmp_path)
    assert "NOTHING CHECKED" in folder.add("order.csv", quoting()).stdout
    assert folder.one("SELECT status FROM documents") == "nothing checked"
    folder.add("mclr.csv", index_file())
    assert folder.one("SELECT verdict FROM checks") == "agrees"


def test_a_changed_file_is_a_new_version_and_keeps_its_check_ids(folder):
    ids = folder.column("SELECT check_id FROM checks ORDER BY ALL")
    folder.add("wrong.csv", quoting("8.65"))
    versions = "SELECT version, is_current FROM document_versions WHERE document = 'wrong.csv'"
    assert sorted(folder.rows(versions)) == [(1, False), (2, True)]
    assert folder.column("SELECT check_id FROM checks ORDER BY ALL") == ids
    assert folder.rows("FROM discrepancies") == []
    folder.add("wrong.csv", quoting("8.95"))
    assert folder.one("SELECT version FROM documents WHERE root_discrepancies = 1") == 3


def test_two_files_with_one_name_both_survive_and_a_copy_counts_once(folder):
    folder.add("other/wrong.csv", quoting("8.85"))
    assert "the same as right.csv" in folder.run("add", _copy(folder)).stdout
    found = folder.rows("SELECT document, published FROM checks ORDER BY ALL")
    assert found == [("right.csv", 8.7), ("wrong.csv", 8.95), ("wrong~2.csv", 8.85)]
    folder.add("copy.csv", quoting("8.75"))
    assert folder.one("SELECT published FROM checks WHERE document = 'right.csv'") == 8.7


def _copy(folder):
    return folder.write("copy.csv", (folder.root / "right.csv").read_bytes())


def test_a_user_s_vocabulary_has_orders_read_again_but_not_figures_files(folder):
    folder.add("order.md", ORDER)
    folder.write("data/vocabulary/ours.toml", '[same]\nom = ["upkeep"]\n')
    assert "recalc" in folder.add("june.csv", index_file({"2024-06-15": 8.8})).stdout
    folder.run("recalc")
    assert folder.rows(LAST_RUN) == [(1, 1)]
    assert "Nothing changed" in folder.run("recalc").stdout


def test_a_user_s_rulebook_has_only_its_regulator_s_orders_audited_again(folder):
    folder.add("other.csv", quoting().replace("XERC", "YERC"))
    norm = 'loan_spread = { value = 200, unit = "bps", clause = "Regulation 1" }'
    folder.write("data/rulebooks/y.toml", f'title = "Y"\nregulator = "YERC"\n[norms]\n{norm}\n')
    folder.run("recalc")
    assert folder.rows(LAST_RUN) == [(0, 1)]


def test_a_broken_vocabulary_file_is_named_and_nothing_is_published(folder):
    folder.write("data/vocabulary/ours.toml", "[same\n")
    assert "ours.toml" in folder.run("recalc", code=2).stderr
    assert folder.one("SELECT count(*) FROM runs") == 1


def test_extraction_needs_only_what_can_be_sent_to_another_machine(tmp_path):
    item = Item("order.md", ORDER.encode(), "http://127.0.0.1/order.md", "site")
    with open_run(tmp_path, "refresh") as run:
        sent = pickle.loads(pickle.dumps((item, run.options)))
        assert run.load(item, pickle.loads(pickle.dumps(extract(*sent)))).status == "loaded"
        assert not run.needs_extraction(item)


def test_a_source_s_bad_file_is_archived_and_never_replaces_good_data(tmp_path):
    folder = DataFolder(tmp_path)

    def night(text):
        with open_run(folder.home, "refresh") as run:
            outcome = run.take(Item("mclr.txt", text.encode(), "http://127.0.0.1/mclr", "sbi"))
            run.finish()
        return outcome

    night(index_file())
    assert "shrank" in night(index_file({"2024-02-15": 8.6})).detail
    assert "used to be index values" in night(ORDER).detail
    assert night(ORDER).refused
    assert folder.column("SELECT outcome FROM deliveries") == ["loaded", "set aside", "set aside"]
    assert folder.rows("FROM documents") == []
    (row,) = folder.status()["set_aside"]
    assert (folder.home / "archive" / row["sha256"][:2] / row["sha256"]).read_text() == ORDER
    assert night(index_file()).status == "unchanged"
    assert folder.status()["set_aside"] == []


def test_a_source_s_memory_is_kept_only_if_the_run_finishes(tmp_path):
    for etag, finishes in (("kept", True), ("lost", False)):
        with open_run(tmp_path, "refresh") as run:
            run.set_source_state("sbi", {"etag": etag})
            if finishes:
                run.finish()
    with open_run(tmp_path, "refresh") as run:
        assert run.source_state("sbi") == {"etag": "kept"}


def test_a_file_whose_name_is_not_unicode_is_loaded_once(folder):
    try:
        path = folder.write(os.fsdecode(b"r\xe9sum\xe9.csv"), quoting(number="3 of 2024"))
    except (OSError, UnicodeError):
        pytest.skip("this file system takes Unicode names only")
    folder.run("add", path)
    assert "Nothing changed" in folder.run("add", path).stdout


def test_the_data_folder_may_have_any_name(tmp_path):
    folder = with_finding(tmp_path / "it's [2024] year=x विद्युत")
    folder.run("rebuild")
    folder.run("export", "checks", "--out", folder.root / "checks.parquet")
    assert folder.one("SELECT count(*) FROM discrepancies") == 1


def test_scans_are_read_again_once_ocr_is_installed(tmp_path, monkeypatch):
    from calc.records.figures import Identity, Reading

    scan = extractors.intake.Content("pdf", reading=Reading(Identity(), (), 3), unread_pages=(2, 3))
    monkeypatch.setattr(extractors.intake, "read_content", lambda *given, **options: scan)
    monkeypatch.setattr("extractors.layout.ocr_available", lambda: False)
    monkeypatch.setattr(flows.step2_load.documents, "ocr_available", lambda: False)
    folder = DataFolder(tmp_path)
    said = folder.add("scan.pdf", b"%PDF-1.4").stdout
    assert "2 scanned pages not read: pages 2-3" in said and "[ocr]" in said
    assert folder.one("SELECT status FROM documents") == "needs ocr"
    assert "Nothing changed" in folder.run("recalc").stdout
    monkeypatch.setattr(flows.step2_load.documents, "ocr_available", lambda: True)
    folder.run("recalc")
    assert folder.rows(LAST_RUN) == [(1, 1)]
