import io
from pathlib import Path

import pytest
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.platypus import SimpleDocTemplate, Table

from tests.data_folder import DataFolder, index_file, quoting, with_finding
from tests.mock_site import Site


def pdf(**options):
    rows = [["Particulars", "FY 2023-24", "FY 2024-25"], ["Sales", "10.50", "11.25"]]
    rows += [["Losses", "1.50", "1.75"], ["Purchases", "12.00", "13.00"]]
    data = io.BytesIO()
    table = Table(rows, style=[("GRID", (0, 0), (-1, -1), 0.5, "black")])
    SimpleDocTemplate(data, invariant=True, **options).build([table])
    return data.getvalue()


@pytest.fixture
def folder(tmp_path):
    return DataFolder(tmp_path)


def test_an_order_whose_regulator_is_unknown_gets_a_warning(folder):
    result = folder.run("add", folder.write("order.pdf", pdf()))
    assert "Warning: order.pdf: we could not tell which regulator issued it" in result.stdout


def test_bad_files_are_refused_by_name_and_the_others_load(folder):
    bad = {
        "empty.pdf": b"",
        "truncated.pdf": pdf()[:400],
        "encrypted.pdf": pdf(encrypt=StandardEncryption("secret")),
        "picture.png": b"\x89PNG\r\n\x1a\n" + bytes(50),
        "error.html": "<html><body>Service unavailable</body></html>",
        "error.txt": "Service unavailable",
        "letter.txt": "With best wishes for the new year. " * 50,
        "rates.csv": "remark,checked\nSBI MCLR of 8.55% plus 350 basis points gives 12.05%,yes\n",
        "shopping.csv": "item,count\ntea,2\nrice,5\n",
        "settings.yaml": "a: 1\nb: 2\n" * 100,
    }
    for name, content in (bad | {"mclr.csv": index_file(), "order.csv": quoting()}).items():
        folder.write(f"in/{name}", content)
    folder.write("in/.DS_Store", bytes(9))
    folder.write("in/~$lock.xlsx", bytes(9))
    result = folder.run("add", folder.root / "in", "absent.pdf", "--fail-on-discrepancy", code=2)
    refusals = [line for line in result.stderr.splitlines() if line.startswith("Refused")]
    causes = dict(line.split(": ", 2)[1:] for line in refusals)
    assert set(causes) == {*bad, "absent.pdf"}
    assert "empty" in causes["empty.pdf"] and "password" in causes["encrypted.pdf"]
    assert folder.one("SELECT verdict FROM checks") == "agrees"


def test_files_are_told_apart_by_content(folder):
    files = {"a.dat": index_file(), "b.txt": quoting(), "c.csv": pdf()}
    folder.run("add", *(folder.write(name, content) for name, content in files.items()))
    assert folder.column("SELECT content FROM deliveries") == ["indices", "figures", "pdf"]


def test_a_pdf_s_cells_are_stored_and_all_pages_is_remembered(folder):
    folder.add("order.pdf", pdf())
    assert "read again" in folder.add("order.pdf", pdf(), "--all-pages").stdout
    assert "Nothing changed" in folder.add("order.pdf", pdf()).stdout
    folder.run("rebuild")
    assert folder.one("SELECT all_pages FROM readings")
    cell = "SELECT page, row_number, column_number FROM cells WHERE text = '11.25'"
    assert folder.rows(cell) == [(1, 2, 3)]


def test_a_file_that_does_not_name_its_series_needs_the_option(folder):
    nameless = "date,value\n2024-01-01,138.9\n2024-02-01,139.2\n"
    assert "--series" in folder.add("cpi.csv", nameless, code=2).stderr
    folder.add("cpi.csv", nameless, "--series", "cpi_iw/2016")
    assert folder.column("SELECT series FROM index_values") == ["cpi_iw/2016"] * 2


def test_findings_fail_the_call_only_when_asked_and_only_its_own(tmp_path):
    folder = with_finding(tmp_path)
    folder.run("add", folder.root / "right.csv", "--fail-on-discrepancy")
    said = folder.run("add", folder.root / "wrong.csv", "--fail-on-discrepancy", code=1).stdout
    check_id = folder.one("SELECT check_id FROM discrepancies")
    assert f"tariff-audit explain {check_id} --home" in said and "8.95" in said


def test_an_address_is_fetched_unless_offline_and_a_change_is_a_new_version(folder, monkeypatch):
    monkeypatch.delenv("TARIFF_AUDIT_OFFLINE")
    with Site() as site:
        url = f"{site.url}/orders/12.csv"
        site.pages["/orders/12.csv"] = [quoting("8.95"), quoting("8.65")]
        assert "offline" in folder.run("add", url, "--offline", code=2).stderr.casefold()
        assert site.requests == []
        folder.run("add", url)
        folder.run("add", url)
    assert folder.rows("SELECT document, version, origin FROM documents") == [("12.csv", 2, url)]


def test_an_empty_name_is_not_the_current_folder(folder, monkeypatch):
    monkeypatch.chdir(folder.write("in/mclr.csv", index_file()).parent)
    assert "the name is empty" in folder.run("add", "", code=2).stderr
    assert folder.rows("FROM index_values") == []


def test_a_file_address_is_a_path(folder):
    folder.run("add", folder.write("new rates.csv", index_file()).as_uri())
    assert folder.one("SELECT DISTINCT file_name FROM index_vintages") == "new rates.csv"


def test_another_data_folder_s_own_files_are_passed_over(folder):
    with_finding(folder.root / "other")
    folder.run("add", folder.root / "other")
    assert folder.column("SELECT document FROM documents") == ["right.csv", "wrong.csv"]


def test_the_example_figures_file_has_its_one_finding(folder):
    folder.run("add", Path(__file__).parents[3] / "examples" / "wind_order.figures.csv")
    assert folder.rows("SELECT quantity, published FROM discrepancies") == [("depreciation", 32.96)]
    assert folder.one("SELECT verdict FROM checks WHERE quantity = 'levelised_tariff'") == "agrees"


@pytest.mark.parametrize(
    ("text", "meant"),
    [('[benchmarks]\nmclr = ["yardstick"]', "benchmark"), ('[benchmark]\nmlcr = ["x"]', "mclr")],
)
def test_a_slip_in_a_vocabulary_file_is_refused_with_the_name_that_was_meant(folder, text, meant):
    folder.write("data/vocabulary/mine.toml", text)
    said = folder.add("mclr.csv", index_file(), code=2).stderr
    assert "mine.toml" in said and f"did you mean {meant}?" in said
    folder.write("data/vocabulary/mine.toml", '[regulator]\nXERC = ["example commission"]')
    folder.add("mclr.csv", index_file())


def test_a_file_that_was_never_added_is_told_from_a_wrong_name(tmp_path):
    folder = with_finding(tmp_path)
    assert "add` it first" in folder.run("figures", folder.write("new.pdf", pdf()), code=2).stderr
    assert "Did you mean" in folder.run("figures", "worng.csv", code=2).stderr
