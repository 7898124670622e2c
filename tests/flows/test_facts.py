"""The `facts` and `heads` views, in a real data folder."""

import pytest

import tariffaudit
from tests.data_folder import DataFolder
from tests.retail_order import COVER, summary

_OM = "FROM facts WHERE head = 'om' AND stage = 'allowed'"


@pytest.fixture
def folder(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("order.md", COVER + summary())
    return folder


def test_a_fact_leads_to_its_figure_and_follows_a_correction(folder):
    [(check_id, figure_id)] = folder.rows(f"SELECT check_id, figure_id {_OM}")
    assert folder.rows("SELECT raw FROM figures WHERE figure_id = ?", figure_id) == [("598.27",)]
    folder.run("review", check_id, "--correct", "598.21", "--note", "Misread")
    frame = tariffaudit.facts("order", home=folder.home)
    assert frame.query("head == 'om' and stage == 'allowed'").value.tolist() == [598.21]


def test_a_user_adds_a_head(folder):
    own = '[heads.meter_rent]\nmeaning = "Rent of meters."\nparent = "gross_arr"\n'
    folder.write("data/vocabulary/own.toml", own + 'wordings = ["meter rent"]\n')
    folder.run("recalc")
    assert folder.rows(
        "SELECT value, meaning, parent FROM facts JOIN heads USING (head)"
        " WHERE head = 'meter_rent' AND stage = 'allowed'"
    ) == [(16.42, "Rent of meters.", "gross_arr")]
    assert folder.rows("SELECT head FROM facts ANTI JOIN heads USING (head)") == []

    folder.write("data/vocabulary/own.toml", own + 'wording = ["meter rent"]\n')
    assert "did you mean wordings" in folder.run("recalc", code=2).output
