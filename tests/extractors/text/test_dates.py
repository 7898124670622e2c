from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from extractors.text.dates import find_dates, find_financial_years, parse_date, parse_month

APRIL = date(2019, 4, 1)
IN_PROSE = [
    *("1.4.2019", "01.04.2019", "01.04.19", "1/4/19", "01-04-2019", "1. 4. 2019", "2019-04-01"),
    *("01-Apr-19", "1st April, 2019", "April 1, 2019", "1 st April 2019", "Apr. 1st, 2019"),
    *("1st day of April, 2019", "1 APRIL 2019", "1st April'19", "01–04–2019", "1\nApril\n2019"),
]
ALONE = ["1.4.19", "1 Apr 19", "20190401", "2019-04-01T00:00:00Z", "Monday, April 1, 2019"]


@pytest.mark.parametrize("text", IN_PROSE + ALONE)
def test_spellings_of_a_date(text):
    assert parse_date(f" {text} ") == APRIL


@pytest.mark.parametrize("text", IN_PROSE)
def test_a_date_in_prose_has_its_offsets(text):
    prose = f"the MCLR as on {text}, being 8.55%"
    assert [(day, prose[a:b]) for day, a, b in find_dates(prose)] == [(APRIL, text)]


def test_both_ends_of_a_window():
    found = find_dates("(15.10.2024-14.11.2024) w.e.f.1.4.2019.")
    assert [each.date for each in found] == [date(2024, 10, 15), date(2024, 11, 14), APRIL]


@pytest.mark.parametrize(
    "text",
    ["para 4.2.19", "10.11.12.13", "31.02.2019", "FY 2019-20", "April 2019", "Apr-14 May-14"],
)
def test_what_is_no_date(text):
    assert find_dates(text) == []


@pytest.mark.parametrize(
    "text", ["Apr-19", "April, 2019", "Apr'19", "2019-04", "04/2019", "2019 Apr", "2019M04"]
)
def test_spellings_of_a_month(text):
    assert parse_month(text) == APRIL
    assert parse_date(text) is None


@pytest.mark.parametrize("text", ["2019-20", "April", "2019", "1.4.2019", "Mayor 19", "8.55"])
def test_what_is_no_month(text):
    assert parse_month(text) is None


@pytest.mark.parametrize(
    "text",
    ["FY 2019-20", "FY20", "F.Y. 2019 – 2020", "2019-20", "FY 19-20", "FY 2020", "FY'20"],
)
def test_spellings_of_a_financial_year(text):
    prose = f"for {text}, and later"
    [found] = find_financial_years(prose)
    assert (found.period, prose[found.start : found.end]) == ("FY 2019-20", text)


@pytest.mark.parametrize("text", ["FY 2019-24", "2019-24", "2011-12-05", "notify 20", "2019"])
def test_what_is_no_financial_year(text):
    assert find_financial_years(text) == []


@given(
    st.dates(date(1970, 1, 1), date(2069, 12, 31)),
    st.sampled_from(["%d.%m.%Y", "%d/%m/%y", "%d-%b-%y", "%B %d, %Y", "%d %B %Y", "%Y-%m-%d"]),
)
def test_any_day_reads_back(day, form):
    assert parse_date(day.strftime(form)) == day
    assert [each.date for each in find_dates(f"on {day.strftime(form)}.")] == [day]


PIECES = st.sampled_from([*"0123456789./-,' ²४ſ", "2019", "31", "Apr", "ſep", "FY", "th", "00"])


@given(st.lists(st.lists(PIECES, max_size=9).map("".join) | st.text(), min_size=20))
def test_no_text_breaks_the_parsers(texts):
    for text in texts:
        assert not (parse_date(text) and parse_month(text))
        for found in (find_dates(text), find_financial_years(text)):
            offsets = [0, *(offset for each in found for offset in each[1:]), len(text)]
            assert offsets == sorted(offsets)
