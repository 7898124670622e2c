"""Moving a finding's blame to another figure."""

import pytest

from tests.data_folder import DataFolder, quoting
from tests.tariffaudit.orders import hydro_order

SHOWN = "SELECT page, published, recomputed, pinned FROM findings"


@pytest.fixture
def folder(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("hydro.csv", hydro_order())
    return folder


def id_of(folder, quantity):
    return folder.one("SELECT check_id FROM figures WHERE quantity = ?", quantity)


def state_of(folder, check_id):
    return folder.one("SELECT state FROM amounts WHERE check_id = ?", check_id)


def test_the_views_follow_the_blame_through_a_confirmation_and_a_rebuild(folder):
    finding, other = id_of(folder, "depreciation_benefit"), id_of(folder, "tax_depreciation_rate")
    before = folder.rows(SHOWN)
    assert state_of(folder, finding) == "wrong"
    said = folder.run("review", finding, "--blame", other[:8], "--should-be", "45").stdout
    assert f"Blame moved to {other}" in said
    folder.run("review", finding, "--confirm")
    folder.run("rebuild")
    assert folder.rows(SHOWN) == [(4, 40, 45, True)]
    assert folder.rows("SELECT review, blamed_check_id FROM discrepancies") == [
        ("confirmed", other)
    ]
    assert (state_of(folder, finding), state_of(folder, other)) == ("in doubt", "wrong")

    folder.run("review", finding, "--dismiss")
    assert (state_of(folder, finding), state_of(folder, other)) == ("in doubt", "in doubt")
    folder.run("review", finding, "--withdraw")
    assert folder.rows(SHOWN) == before


def test_it_lapses_when_the_figure_that_was_blamed_reads_differently(folder):
    finding, other = id_of(folder, "depreciation_benefit"), id_of(folder, "spares_share")
    assert "is not known" in folder.run("review", finding, "--blame", other).stdout
    said = folder.run("review", other, "--correct", "15.01").stdout
    assert "the figure that was blamed is now 15.01, not 15.0" in said
    assert folder.one("SELECT blamed_check_id FROM checks WHERE check_id = ?", finding) is None


def test_a_wrong_call_records_nothing(folder):
    folder.add("other.csv", quoting())
    finding, other = id_of(folder, "depreciation_benefit"), id_of(folder, "spares_share")
    for call, message in [
        ((finding, "--blame", id_of(folder, "quoted_rate")), "it is in other.csv"),
        ((finding, "--blame", "nothing"), "no such check or figure"),
        ((finding, "--blame", other, "--should-be", "more"), "give a number"),
        ((finding, "--blame", other, "--should-be", "15"), "needs no correction"),
        ((finding, "--confirm", "--should-be", "1"), "goes with --blame"),
        ((id_of(folder, "net_tariff"), "--blame", other), f"it follows from {finding}"),
    ]:
        assert message in folder.run("review", *call, code=2).stderr
    assert not (folder.home / "reviews.jsonl").exists()
