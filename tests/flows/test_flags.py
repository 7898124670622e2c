"""An auditor's own findings, and taking back the last review."""

import json

import pytest

from benchmarks.desk.order import true_up
from tariffaudit import stored_case
from tests.data_folder import DataFolder
from tests.tariffaudit.orders import hydro_order

REVIEW = "SELECT review, review_note, blamed_check_id FROM checks WHERE check_id = ?"


@pytest.fixture
def hydro(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("hydro.csv", hydro_order())
    return folder


def id_of(folder, value):
    column = "raw" if value[0].isdigit() else "quantity"
    sql = f"SELECT check_id FROM figures WHERE {column} = ? ORDER BY position LIMIT 1"
    return folder.one(sql, value)


def test_a_flag_is_priced_and_outlives_a_rebuild_and_a_change_of_ids(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("example.pdf", true_up())
    before, interest = folder.rows("FROM findings"), id_of(folder, "263.41")
    folder.run("review", interest, "--flag", "--should-be", "Rs 2.1341 crore", "--note", "Twice")
    flagged = "SELECT published, recomputed, pinned, effect_rupees FROM findings WHERE check_id = ?"
    assert folder.rows(flagged, interest) == [(263.41, 213.41, True, 50e5)]
    # The gap is also reached by the slip in depreciation. Each finding has its own value for it.
    gap = """SELECT DISTINCT round(would_be, 2) FROM consequences
        JOIN figures USING (document, figure_id) WHERE raw = '382.76' ORDER BY 1"""
    assert folder.column(gap) == [332.76, 400.76]
    assert folder.one("SELECT state FROM amounts WHERE check_id = ?", interest) == "wrong"

    # An earlier reader took the figure for another year's, and so gave it another id.
    path = folder.home / "reviews.jsonl"
    entry = json.loads(path.read_text())
    path.write_text(json.dumps(entry | {"check_id": "old", "figure_id": "a|||2020|3|1"}) + "\n")
    folder.run("rebuild")
    assert folder.rows(flagged, interest) == [(263.41, 213.41, True, 50e5)]
    assert folder.rows(REVIEW, interest) == [("flagged", "Twice", None)]
    folder.run("review", interest, "--undo")
    assert folder.rows("FROM findings") == before


def test_a_flag_on_an_input_of_a_tariff_is_priced_as_what_if_prices_it(hydro):
    case, cost = stored_case("hydro.csv", home=hydro.home), id_of(hydro, "capital_cost")
    cheaper = case.set(capital_cost="Rs 750 lakh/MW")
    hydro.run("review", cost, "--flag", "--should-be", "750")
    impact = hydro.one("SELECT tariff_impact FROM discrepancies WHERE check_id = ?", cost)
    expected = case.value("levelised_tariff") - cheaper.value("levelised_tariff")
    assert impact == pytest.approx(expected, abs=1e-3)


def test_a_flag_needs_a_value_or_a_reason_and_lapses_with_its_figure(hydro):
    spares = id_of(hydro, "spares_share")
    for options, message in [
        ((), "say what it should be"),
        (("--should-be", "15"), "needs no correction"),
        (("--should-be", "3 lakh"), "give a number, such as 12.56, in %"),
    ]:
        assert message in hydro.run("review", spares, "--flag", *options, code=2).stderr
    hydro.run("review", spares, "--flag", "--note", "Which clause allows this?")
    assert hydro.rows("SELECT pinned, recomputed FROM findings WHERE check_id = ?", spares) == [
        (False, None)
    ]
    assert "the figure is now 15.01" in hydro.run("review", spares, "--correct", "15.01").stdout
    assert not hydro.rows("FROM findings WHERE check_id = ?", spares)


def test_undo_takes_back_one_review_and_a_note_stays_with_its_decision(hydro):
    finding, other = id_of(hydro, "depreciation_benefit"), id_of(hydro, "spares_share")

    def after(*options):
        hydro.run("review", finding, *options)
        return hydro.rows(REVIEW, finding)[0]

    after("--confirm", "--note", "Raised")
    assert after("--dismiss", "--note", "Private") == ("dismissed", "Private", None)
    assert after("--blame", other) == (None, None, other)
    assert after("--undo") == ("dismissed", "Private", None)
    assert after("--confirm") == ("confirmed", "Raised", None)
