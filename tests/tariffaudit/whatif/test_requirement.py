"""A retail order in the warehouse: its current requirement, what-if and the workbook."""

import json
import shutil

import openpyxl
import pytest

import tariffaudit
from flows.nightly.notices import webhook_message
from flows.summary import Summary, add_results
from tests.data_folder import DataFolder, index_file
from tests.distribution_order import BANK_RATE, MCLR, text, worked
from tests.tariffaudit.report.test_workbook import needs_office, recalculated
from warehouse.read import open_warehouse

RIGHT = worked()
CAPITAL, EQUITY = 428.71, 652.83
CURRENT = "SELECT recomputed FROM current_arr"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("requirement"))
    rates = index_file(MCLR) + index_file(BANK_RATE, "rbi/bank_rate").partition("\n")[2]
    folder.run("add", folder.write("retail.md", text()), folder.write("rates.csv", rates))
    return folder


@pytest.fixture(scope="module")
def case(folder):
    return tariffaudit.stored_case("retail", home=folder.home)


def test_the_requirement_follows_the_rates_of_its_own_first_of_april(folder, case, tmp_path):
    own = DataFolder(tmp_path)
    shutil.copytree(folder.home, own.home)
    now = RIGHT.net + CAPITAL * 0.0035 - 40.50 * 0.25 / 6.75
    assert own.rows("SELECT period, published, as_of::TEXT FROM current_arr") == [
        ("FY 2025-26", RIGHT.net, "2025-04-01")
    ]
    assert own.one(CURRENT) == pytest.approx(now)
    assert tariffaudit.as_of(case, home=folder.home).value() == pytest.approx(now)

    said = own.add("later.csv", index_file({"2025-04-01": 9.5})).output
    assert own.one(CURRENT) == pytest.approx(now + CAPITAL * 0.005)
    assert "current requirement" in said
    with open_warehouse(own.home) as warehouse:
        summary = Summary("add", own.one("SELECT max(run_id) FROM runs"), published=True)
        add_results(summary, warehouse, None)
    message = webhook_message(summary)
    (moved,) = message["moved"]
    assert (moved["change"], moved["unit"]) == ("current requirement", "Rs crore")
    assert moved["difference"] == pytest.approx(CAPITAL * 0.005)
    assert "+2.14" in message["text"] and "sbi/mclr/1y for 2025-04-01" in message["text"]


def test_compare_shows_what_a_drafts_correction_has_not_reached(tmp_path):
    own = DataFolder(tmp_path)
    own.add("draft.md", text())
    half_done = text().replace("| 9.35% |", "| 9.85% |").replace("| 118.59 |", "| 124.93 |", 1)
    own.add("draft.md", half_done)
    stale = tariffaudit.compare("draft.md@1", "draft.md", home=own.home).attrs["unreached"]
    later = worked(loan=124.93)
    assert [row["should_be"] for row in stale] == [124.93, later.gross, later.net, later.gap]
    assert "not yet reached 4 later figures" in own.run("compare", "draft.md@1", "draft.md").output


def test_a_point_of_return_in_rupees_and_in_paise(folder):
    said = folder.run("tariff", "retail", "--set", "roe=15%", "--format", "json")
    rows = {row["line"]: row for row in json.loads(said.stdout)}
    assert rows["gap"]["change"] == rows["return"]["change"] == pytest.approx(EQUITY / 100)
    assert rows["gap"]["paise/kWh"] == pytest.approx(EQUITY / 100 * 1000 / RIGHT.sales)
    assert "Taken as printed" in said.stderr and "O&M expenses" in said.stderr


def test_a_point_of_loss_saves_energy_at_an_assumed_price_and_says_so(case):
    lower = case.set(distribution_loss="-1%")
    saved = RIGHT.sales / 0.8675 - RIGHT.sales / 0.8775
    assert lower.value("energy_required") == pytest.approx(RIGHT.energy - saved)
    assert 0 < case.value() - lower.value() <= saved * RIGHT.power / RIGHT.energy + 0.01
    assert any(remark.startswith("Assumed: energy is bought") for remark in lower.remarks())
    assert not any(remark.startswith("Assumed") for remark in case.remarks())


def test_lines_of_the_summary_sweeps_and_sensitivity(case):
    assert case.set(om="+Rs 500 lakh").value("gap") == pytest.approx(RIGHT.gap + 5)
    assert case.set(non_tariff_income="x2").value() == pytest.approx(RIGHT.net - 102.76)
    swept = case.sweep(mclr="8.65,9.65%")["net_arr (Rs crore)"]
    assert list(swept) == pytest.approx([RIGHT.net, RIGHT.net + CAPITAL / 100])
    assert case.sensitivity().loc["return_rate", "swing"] == pytest.approx(EQUITY * 0.028)
    assert case.inputs().loc["loan_rate", "value"] == 9.35
    assert "as printed" in set(case.schedule()["working"])


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("return_rat", "15%", "did you mean"),
        ("return_rate", "15", "needs its unit"),
        ("return_rate[2031-32]", "15%", "FY 2025-26"),
        ("distribution_loss", "100%", "impossible"),
        ("gap", "Rs 5 crore", "worked out"),
        ("om", "5 US$", "not converted"),
    ],
)
def test_refusals(case, key, value, cause):
    with pytest.raises(tariffaudit.Refused, match=cause):
        case.set({key: value})


@needs_office
def test_libreoffice_works_out_the_requirement_and_follows_an_input(folder, case, tmp_path):
    folder.run("report", "retail", "--out", path := tmp_path / "retail.xlsx")
    book = openpyxl.load_workbook(path)  # saving drops the stored values
    assert book.sheetnames[0] == "Requirement"
    book.save(same := tmp_path / "same.xlsx")
    for label, _, _, value, *_ in book["Inputs"].iter_rows():
        if label.value.startswith(("Return rate", "Distribution loss")):
            value.value += 0.01
    book.save(changed := tmp_path / "changed.xlsx")
    same, changed = (
        next(row[2] for row in each["Requirement"].values if row[0] == "Net ARR")
        for each in recalculated(same, changed)
    )
    assert same == pytest.approx(RIGHT.net)
    assert changed == pytest.approx(case.set(roe="+1%", loss="+1%").value())
