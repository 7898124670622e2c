import io
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest

from calc.models.cost_plus.quantities import SINGLE
from calc.models.cost_plus.solve import levelised_tariff, solve
from calc.records.case import Conventions
from tariffaudit.report import workbook
from tariffaudit.report.models import Model
from tariffaudit.report.workbook.cells import sheet_name
from tariffaudit.report.workbook.model_sheets import place
from tests.tariffaudit.orders import FORMULA, HOSTILE_NAME, RICH_TEXT, SCRIPT, benefit, tariff
from warehouse.read import open_warehouse

needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not on PATH")
# Rates, money and periods, so that the IF and MIN of the formulas take other branches.
CHANGES = {"capital_cost": 1.13, "om_escalation": 1.5, "loan_years": 0.8, "mat_years": 0.5}


def written(folder, tmp_path, *document):
    path = tmp_path / f"{document[0][:4] if document else 'all'}.xlsx"
    folder.run("report", *document, "--out", path)
    return path


def values_of(path):
    return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True, read_only=True)


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def cases_of(folder, document):
    with open_warehouse(folder.home) as warehouse:
        return warehouse.cases(warehouse.find_document(document)["document"])


def edited(path, changes):
    """A copy with inputs multiplied. openpyxl drops the cached values, which forces the work."""
    book = openpyxl.load_workbook(path)
    labels = {SINGLE[name].label.casefold(): factor for name, factor in changes.items()}
    for label, _, *cells in book["Assumptions"].iter_rows(min_row=5):
        for cell in cells[::2]:
            if cell.value is not None:
                cell.value *= labels.get(label.value.casefold(), 1)
    copy = path.with_stem(f"{path.stem}-{'-'.join(changes)}")
    book.save(copy)
    assert set(live_tariffs(values_of(copy))) == {None}
    return copy


def recalculated(*paths):
    out = paths[0].parent / "office"
    profile = f"-env:UserInstallation={(out / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", out, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [values_of(out / path.name) for path in paths]


def live_tariffs(book):
    return [row["This workbook (Rs/kWh)"] for row in records(book["Tariffs"])]


def changed_tariffs(cases):
    def changed(case):
        inputs = {name: value * CHANGES.get(name, 1) for name, value in case.inputs.items()}
        return replace(case, inputs=inputs)

    return [levelised_tariff(changed(each.case)) for each in cases]


def assert_cached_values_hold(path, again):
    """Every formula's stored value is the one that LibreOffice works out."""
    cached = values_of(path)
    models = [name for name in cached.sheetnames if name[0].isdigit()]
    assert models
    for name in models:
        ours, theirs = (
            [value for row in book[name].values for value in row if isinstance(value, int | float)]
            for book in (cached, again)
        )
        assert len(ours) > 300
        assert theirs == pytest.approx(ours, abs=1e-6)


@needs_office
def test_libreoffice_works_out_the_engines_tariffs(audited, tmp_path):
    path = written(audited, tmp_path)
    names = audited.column("SELECT DISTINCT document FROM cases ORDER BY document")
    cases = [case for name in names for case in cases_of(audited, name)]
    same, changed, longer = recalculated(
        edited(path, {}), edited(path, CHANGES), edited(path, {"useful_life": 2})
    )
    assert_cached_values_hold(path, same)
    assert live_tariffs(same) == pytest.approx([case.recomputed for case in cases], abs=1e-6)
    assert live_tariffs(changed) == pytest.approx(changed_tariffs(cases), abs=1e-6)
    assert all(abs(row["Change from audited"]) > 0.01 for row in records(changed["Tariffs"]))
    assert not any((row["Warning"] or "").strip() for row in records(changed["Tariffs"]))
    assert all("Not valid" in row["Warning"] for row in records(longer["Tariffs"]))


@needs_office
def test_libreoffice_works_out_both_generic_orders(generic_orders, tmp_path, monkeypatch):
    # The list of checks has no formula, and openpyxl would spend a minute on it.
    monkeypatch.setattr(workbook.audit_sheets, "write_checks", lambda *_: None)
    paths = {name: written(generic_orders, tmp_path, name) for name in ("merc", "apserc")}
    books = recalculated(*(edited(p, changes) for p in paths.values() for changes in ({}, CHANGES)))
    for name, same, changed in zip(paths, books[::2], books[1::2], strict=True):
        cases = cases_of(generic_orders, name)
        assert len(cases) >= 4
        assert live_tariffs(same) == pytest.approx([case.recomputed for case in cases], abs=1e-6)
        assert live_tariffs(changed) == pytest.approx(changed_tariffs(cases), abs=1e-6)
        assert live_tariffs(changed) != pytest.approx(live_tariffs(same), abs=0.01)


@needs_office
def test_libreoffice_agrees_under_the_other_conventions(audited, tmp_path, monkeypatch):
    (hydro,) = cases_of(audited, "hydro")
    more = {
        "heat_rate": 4000, "calorific_value": 3100, "fuel_price": 3000, "fuel_escalation": 0.05,
        "fuel_stock_months": 4, "auxiliary_share": 0.1, "degradation": 0.005, "grant": 50,
        "land_cost": 20, "moratorium_years": 1, "decommissioning_share": 0.1, "useful_life": 100,
        "additional_depreciation": 0.2, "adder": 0.5, "receivable_days": 45,
    }  # fmt: skip
    others = Conventions(
        "debt_over_tenure", "depreciation", "opening_balance", "levelised_tariff", 360, "added",
        "by_energy", "by_energy", "half", "limit", "before_tax",
    )  # fmt: skip
    inputs = {**hydro.case.inputs, **more}
    cases = [replace(hydro.case, inputs=inputs, conventions=c) for c in (Conventions(), others)]
    models = [
        Model("hydro.csv", replace(hydro, case=case), solve(case), dict.fromkeys(inputs, ""), {})
        for case in cases
    ]
    monkeypatch.setattr(workbook, "models", lambda _: models)
    path = written(audited, tmp_path, "hydro")
    assert_cached_values_hold(path, *recalculated(edited(path, {})))
    sheet = openpyxl.load_workbook(path)[place(models)[1].sheet_name]
    assert max(len(str(value)) for row in sheet.values for value in row) < 8192  # Excel's limit


def test_a_viewer_that_does_not_recalculate_shows_the_numbers(audited, tmp_path):
    book = openpyxl.load_workbook(written(audited, tmp_path, "hydro"), data_only=True)
    assert live_tariffs(book) == [pytest.approx(tariff())]
    results = {row[0]: row[2:6] for row in book["1 Small hydro"].values}
    recomputed, *rest = results["Accelerated depreciation benefit"]
    assert recomputed == pytest.approx(benefit())
    assert rest == [f"{benefit(20):.3f} Rs/kWh", "discrepancy", "page 6"]
    (finding,) = records(book["Findings"])
    assert (finding["Page"], finding["Printed"]) == (6, round(benefit(20), 3))
    count = audited.one("SELECT count(*) FROM checks WHERE document = 'hydro.csv'")
    assert len(records(book["Checks"])) == count


def test_inputs_have_their_page_and_useful_life_is_marked_as_structural(audited, tmp_path):
    sheet = openpyxl.load_workbook(written(audited, tmp_path, "hydro"))["Assumptions"]
    inputs = {row[0].value: row for row in sheet.iter_rows(min_row=5)}
    assert [cell.value for cell in inputs["Capital cost"][1:4]] == ["Rs lakh/MW", 800, "page 4"]
    assert inputs["Useful life"][3].value == "structural; page 4"
    (rule,) = sheet.data_validations.dataValidation
    assert str(rule.sqref) == inputs["Useful life"][2].coordinate


def test_document_text_is_never_a_formula(audited, tmp_path):
    book = openpyxl.load_workbook(written(audited, tmp_path, HOSTILE_NAME))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]
    texts = {cell.value for cell in cells if cell.data_type == "s"}
    assert {FORMULA, HOSTILE_NAME, f" {RICH_TEXT}", "\\x1b[2J\\u202eflipped"} <= texts
    assert any(SCRIPT in text for text in texts)
    formulas = {cell.value for cell in cells if cell.data_type == "f"}
    assert not [text for text in formulas if "1+1" in text or "2+2" in text or "<script" in text]
    assert all(cell.quotePrefix for cell in cells if cell.value == FORMULA)
    assert not any(cell.hyperlink for cell in cells)


@pytest.mark.parametrize("name", ["", "History", "'a'", "=A1", "a/b\\[c]:*?", "𝐖" * 40, "x" * 40])
def test_a_sheet_name_is_one_that_excel_takes(name):
    made = sheet_name(12, name)
    assert made.split()[0] == "12"
    assert len(made.encode("utf-16-le")) <= 62
    assert not set(made) & set("'[]:*?/\\=")


def test_nothing_checked_is_not_shown_as_nothing_wrong(audited, tmp_path):
    book = openpyxl.load_workbook(written(audited, tmp_path, "notice"))
    assert book.sheetnames == ["Summary", "Findings", "Coverage", "Checks"]
    for name in book.sheetnames[:3]:
        assert "Nothing was checked. That does not mean" in str(list(book[name].values))


def test_models_that_are_left_out_are_counted(audited, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_MODELS", 2)
    book = openpyxl.load_workbook(written(audited, tmp_path))
    assert len(records(book["Tariffs"])) == 2
    cases = audited.one("SELECT count(*) FROM cases")
    assert f"Only the first 2 of {cases} cases" in str(list(book["Summary"].values))
