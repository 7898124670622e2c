import pytest

import flows.run
from flows.run import open_run
from tests.data_folder import RATES, DataFolder, index_file, quoting

ENTRY = "xerc_12-2024"
MARCH = "SELECT value, vintage, is_reference FROM index_vintages WHERE date = '2024-03-15'"


def refresh(folder):
    with open_run(folder.home, "refresh") as run:
        for item in run.reference_items():
            run.take(item)
        return run.finish()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    files = [("indices.csv", index_file()), (f"{ENTRY}.figures.csv", quoting("8.95"))]
    monkeypatch.setattr(flows.run, "reference_files", lambda: [(n, t.encode()) for n, t in files])
    return DataFolder(tmp_path)


def in_order(folder, real_first, name, content):
    steps = [lambda: refresh(folder), lambda: folder.add(name, content)]
    for step in reversed(steps) if real_first else steps:
        step()


def test_every_shipped_file_loads_under_its_stem(tmp_path):
    with open_run(tmp_path, "refresh") as run:
        outcomes = [run.take(item) for item in run.reference_items()]
    assert {outcome.status for outcome in outcomes} == {"loaded"}
    assert "mangdechhu_export_price" in {outcome.document for outcome in outcomes}


@pytest.mark.parametrize("real_first", [False, True])
@pytest.mark.parametrize(
    ("name", "number"), [("download.csv", "Case No. 012/2024"), (f"{ENTRY}.csv", "")]
)
def test_the_real_document_supersedes_its_entry(folder, real_first, name, number):
    in_order(folder, real_first, name, quoting("8.85", number=number))
    assert folder.rows("SELECT document, published FROM checks") == [(name, 8.85)]
    assert folder.column("SELECT document FROM documents") == [name]
    assert not refresh(folder).published


@pytest.mark.parametrize("other", [{"number": "13 of 2024"}, {"stage": "draft"}])
def test_another_case_or_stage_does_not(folder, other):
    in_order(folder, False, "download.csv", quoting("8.85", **other))
    assert folder.column("SELECT document FROM documents") == ["download.csv", ENTRY]


def test_the_entry_returns_when_the_file_becomes_the_draft(folder):
    refresh(folder)
    assert f"reference entry {ENTRY}" in folder.add("download.csv", quoting("8.85")).stdout
    folder.add("download.csv", quoting("8.85", stage="draft"))
    assert folder.one("SELECT published FROM checks WHERE document = ?", ENTRY) == 8.95


@pytest.mark.parametrize("real_first", [False, True])
def test_reference_values_neither_override_nor_count_as_revised(folder, real_first):
    in_order(folder, real_first, "ours.csv", index_file({"2024-03-15": 8.95}))
    assert folder.rows(MARCH) == [(8.95, 1, False)]
    assert folder.one("SELECT count(*) FROM index_vintages") == len(RATES)
    assert folder.one("SELECT verdict FROM checks") == "agrees"
    assert folder.one("SELECT sum(index_values_revised) FROM runs") == 0
