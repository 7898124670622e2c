from datetime import date

import pytest

from calc.records.periods import parse_period


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("2024-04-01", date(2024, 4, 1), date(2024, 4, 1)),
        ("2024-02", date(2024, 2, 1), date(2024, 2, 29)),
        ("2014", date(2014, 1, 1), date(2014, 12, 31)),
        ("FY 2011-12", date(2011, 4, 1), date(2012, 3, 31)),
        ("FY 2018-19/FY 2022-23", date(2018, 4, 1), date(2023, 3, 31)),
        ("2024-10-15/2024-11-14", date(2024, 10, 15), date(2024, 11, 14)),
    ],
)
def test_a_period_covers_its_days(text, first, last):
    assert parse_period(text) == (first, last)


@pytest.mark.parametrize(
    "text", ["", "soon", "2024-13", "2024-02-30", "2025/2024", "2021/2022/2023"]
)
def test_anything_else_is_no_period(text):
    assert parse_period(text) is None


@pytest.mark.parametrize(
    ("text", "months"),
    [("2024-04-01", 1), ("2024-05-15/2024-07-14", 2), ("2024-05-15/2024-07-15", 2), ("2024", 12)],
)
def test_the_length_is_to_the_nearest_month(text, months):
    assert parse_period(text).length_in_months == months


def test_only_a_whole_number_of_years_splits_into_years():
    years = parse_period("FY 2018-19/FY 2019-20").each_year()
    assert [year.name for year in years] == ["FY 2018-19", "FY 2019-20"]
    assert years[1].years_before(1) == years[0]
    assert parse_period("2018-04/2019-09").each_year() == []
