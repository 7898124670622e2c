from datetime import date

import pytest

from tests.data_folder import MCLR, RATES, DataFolder, index_file
from warehouse.read import open_warehouse

WPI = "wpi/2022-23/1000000000"
YEARS = {f"{y}-{m:02}-01": 100 + m / 10 for y in (2023, 2024) for m in range(1, 13)}
VINTAGES = "SELECT value, vintage, is_latest FROM index_vintages WHERE date = ? ORDER BY vintage"


@pytest.fixture
def folder(tmp_path):
    return DataFolder(tmp_path)


def test_a_revision_adds_a_vintage(folder):
    folder.add("first.csv", index_file())
    folder.add("second.csv", index_file({"2024-04-15": 8.72, "2024-05-15": 8.75}))
    assert folder.rows(VINTAGES, "2024-04-15") == [(8.7, 1, False), (8.72, 2, True)]
    assert folder.rows(VINTAGES, "2024-05-15") == [(8.75, 1, True)]
    assert folder.one("SELECT file_name FROM index_vintages WHERE vintage = 2") == "second.csv"
    with open_warehouse(folder.home) as warehouse:
        found = warehouse.indices().at(MCLR, date(2024, 4, 15))
    assert (found.value, [old.value for old in found.earlier]) == (8.72, [8.7])

    folder.run("add", folder.root / "first.csv")
    folder.add("elsewhere/copy.csv", index_file())
    assert folder.one("SELECT value FROM index_values WHERE date = '2024-04-15'") == 8.72


def test_a_file_that_goes_back_to_its_earlier_values_revises_again(folder):
    for value in (8.75, 8.8, 8.75):
        folder.add("mclr.csv", index_file(RATES | {"2024-05-15": value}))
    assert folder.rows(VINTAGES, "2024-05-15") == [
        (8.75, 1, False),
        (8.8, 2, False),
        (8.75, 3, True),
    ]


@pytest.mark.parametrize("order", [("old.csv", "new.csv"), ("new.csv", "old.csv")])
def test_an_old_download_does_not_bring_provisional_values_back(folder, order):
    folder.write("old.csv", index_file(YEARS, WPI))
    folder.write("new.csv", index_file(YEARS | {"2024-12-01": 101.5, "2025-01-01": 101.6}, WPI))
    folder.run("add", *(folder.root / name for name in order))
    assert folder.rows(VINTAGES, "2024-12-01") == [(101.2, 1, False), (101.5, 2, True)]


def test_a_short_correction_revises_an_old_month(folder):
    folder.add("wpi.csv", index_file(YEARS, WPI))
    folder.add("fix.csv", index_file({"2023-06-01": 100.9}, WPI))
    assert folder.rows(VINTAGES, "2023-06-01") == [(100.6, 1, False), (100.9, 2, True)]


def test_an_implausible_value_is_refused_until_forced(folder):
    folder.add("mclr.csv", index_file())
    result = folder.add("jump.csv", index_file({"2024-06-15": 13.0}), code=2)
    assert "jump.csv: an implausible jump" in result.stderr
    assert folder.one("SELECT max(value) FROM index_values") == 8.75
    folder.run("add", folder.root / "jump.csv", "--force")
    assert folder.one("SELECT max(value) FROM index_values") == 13.0


def test_a_user_may_write_a_shorter_file_over_a_longer_one(folder):
    folder.add("mclr.csv", index_file())
    folder.add("mclr.csv", index_file({"2024-01-15": 8.6}))
    assert folder.one("SELECT count(*) FROM index_values") == len(RATES) + 1
