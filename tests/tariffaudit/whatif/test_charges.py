"""A transmission order in the warehouse: current charges, what-if and the workbook."""

import json
import shutil

import openpyxl
import pytest

import tariffaudit
from tests.data_folder import DataFolder, index_file
from tests.tariffaudit.report.test_workbook import needs_office, recalculated, records
from tests.transmission_orders import Line, mclr_values, merged, order

FIRST, LATE = Line(), Line("Asset-2", 2022, days=201, block=5127.66, bays=2, km=12.5)
COMBINED = merged(FIRST, LATE)
CHARGES = "annual_fixed_charges (Rs lakh)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("charges"))
    rates = index_file({value.date: value.value for value in mclr_values()})
    text = order([FIRST, LATE], [COMBINED])
    folder.run("add", folder.write("line.md", text), folder.write("mclr.csv", rates))
    return folder


def totals(line):
    return pytest.approx([lines["total"] for lines in line.years().values()], abs=0.03)


def answer(folder, *options):
    return json.loads(folder.run("tariff", "line", *options, "--format", "json").stdout)


def test_each_year_takes_the_mclr_of_its_own_first_of_april(folder, tmp_path):
    own = DataFolder(tmp_path)
    shutil.copytree(folder.home, own.home)
    sql = (
        "SELECT working_capital_rate, as_of::TEXT, round(recomputed - published, 1) > 0"
        " FROM current_charges WHERE case_name = 'Combined Asset'"
    )
    later = [(12.25, "2025-03-15", True)] * 3
    assert own.rows(sql) == [(11.9, "2024-04-01", False), (12.25, "2025-04-01", True), *later]

    said = own.add("new.csv", index_file({"2026-03-15": 8.4})).stdout
    assert "3 current yearly charges changed: sbi/mclr/1y for 2026-03-15 arrived" in said
    assert own.rows(sql)[2:4] == [(11.65, "2026-04-01", False), (11.65, "2026-03-15", False)]
    moved = (
        "SELECT period FROM changes WHERE quantity = 'annual_fixed_charges' AND cause_value = 8.4"
    )
    assert sorted(own.column(moved)) == ["FY 2026-27", "FY 2027-28", "FY 2028-29"]
    own.run("remove", "line.md", "--yes")
    assert own.rows("FROM current_charges") == []


def test_tariff_lists_the_assets_and_gives_their_charges(folder):
    assert [row["case_name"] for row in answer(folder)] == ["Asset-1", "Asset-2", "Combined Asset"]
    assert [row[CHARGES] for row in answer(folder, "--case", "asset-2")] == totals(LATE)
    assert "FY 2022-23" in folder.run("tariff", "line", "--case", "2", "--schedule").stdout
    inputs = {row["quantity"]: row for row in answer(folder, "--case", "2", "--inputs")}
    assert "Regulation 35(3)" in inputs["om_norm_1[2022-23]"]["origin"]


def test_a_changed_input_flows_through_loan_equity_and_later_years(folder):
    changes = "--set", "additions[2026-27]=Rs 12 crore", "--set", "loan_rate=9%"
    rows = answer(folder, "--case", "combined", *changes)
    assert [row[CHARGES] for row in rows] == totals(
        COMBINED.but(additions=(55.2, 0, 1200), loan_rate=0.09)
    )


def test_as_of_latest_is_the_view(folder):
    rows = answer(folder, "--case", "combined", "--as-of", "latest")
    current = folder.column("SELECT recomputed FROM current_charges WHERE case_name LIKE 'Comb%'")
    assert [row[CHARGES] for row in rows] == pytest.approx(current)
    then = answer(folder, "--case", "combined", "--as-of", "2024-06-01")
    assert [row[CHARGES] for row in then] == totals(COMBINED)


def test_sweep_and_sensitivity(folder):
    charges = tariffaudit.stored_case("line", "asset-1", home=folder.home)
    swept = charges.sweep(loan_rate="7:9:1%")
    assert swept[swept["loan_rate (%)"] == 9][CHARGES].tolist() == totals(FIRST.but(loan_rate=0.09))
    ranked = charges.sensitivity()
    assert ranked["base"].iloc[0] == pytest.approx(sum(charges.summary()[CHARGES]))
    assert ranked.loc["loan_rate", "swing"] > ranked.loc["benchmark_rate", "swing"] > 0
    assert "opening equity" in tariffaudit.sensitivity_svg(ranked)


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--set=loan_rat=9%", "did you mean"),
        ("--set=loan_rate=9", "needs its unit"),
        ("--set=loan_rate[2024-25]=9%", "FY 2019-20 to FY 2023-24"),
        ("--set=days_in_service=400", "impossible"),
        ("--set=additions=5 US$", "not converted"),
        ("--set=balance_life=9", "would change nothing"),
        ("--lcoe", "yearly charges"),
    ],
)
def test_refusals(folder, option, cause):
    said = folder.run("tariff", "line", "--case", "asset-1", option, code=2).output
    assert "line.md" in said and cause in said


@needs_office
def test_libreoffice_works_out_the_same_charges_and_follows_a_changed_input(folder, tmp_path):
    folder.run("report", "line", "--out", path := tmp_path / "line.xlsx")
    book = openpyxl.load_workbook(path)  # saving drops the stored values
    book.save(same := tmp_path / "same.xlsx")
    for label, _, *years, _ in book["1 Asset-1"].iter_rows():
        for cell in years if label.value == "Weighted average rate of interest" else ():
            cell.value = 0.09
    book.save(changed := tmp_path / "changed.xlsx")
    same, changed = (
        [row["This workbook (Rs lakh)"] for row in records(each["Charges"])]
        for each in recalculated(same, changed)
    )
    assert same == pytest.approx(folder.column("SELECT at_order_date FROM current_charges"))
    assert same[5:7] == totals(LATE)
    assert changed[:5] == totals(FIRST.but(loan_rate=0.09))
