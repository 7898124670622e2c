import json

import pytest

from extractors.errors import Refused
from extractors.indices.links import wpi_workbook_links
from extractors.indices.mospi import total_pages
from extractors.indices.read import read_index_file

PLAIN = "series,date,value\n"
WPI = "wpi/2011-12/1000000000"
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def read(text, series=None, name="file"):
    values = read_index_file(text.encode(), name, series)
    return values and [(each.series, str(each.date), each.value) for each in values]


def table(*rows):
    lines = ("".join(f"<td><span>{cell}</span></td>" for cell in row.split(",")) for row in rows)
    return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>"


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "sbi/mclr/1y,2019-04-10,8.5\nsbi/mclr/1y,2019-05-15,8.45",
        "My rates\n\nValue;Date;Series\n8,50;10.4.19;SBI/MCLR/1Y\n;;\n8,45;15.5.19;sbi/mclr/1y",
        PLAIN + "sbi/mclr/1y,4/10/2019,8.50%\nsbi/mclr/1y,5/15/2019,8.45%\nTotal,,16.95",
        PLAIN + "sbi/mclr/1y,43565,8.5\nsbi/mclr/1y,15 May 2019,8.45E+00",
        "Date,One year MCLR (%)\n10-Apr-19,8.5\n15-May-19,8.45",
    ],
)
def test_one_history_saved_in_many_ways(text):
    assert read(text) == [("sbi/mclr/1y", "2019-04-10", 8.5), ("sbi/mclr/1y", "2019-05-15", 8.45)]


@pytest.mark.parametrize(
    "days", [("01/04/2023", "01/05/2023"), ("04/01/2023", "05/01/2023"), ("Apr-23", "31.5.2023")]
)
def test_a_monthly_value_is_dated_the_first(days):
    found = read(PLAIN + "".join(f"cpi_iw/2016,{day},134.2\n" for day in days))
    assert [day for _, day, _ in found] == ["2023-04-01", "2023-05-01"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("sbi/eblr,03/04/2020,7\nsbi/eblr,06/07/2021,7", "ambiguous: 03/04/2020"),
        ("cpi/2012,04/01/2023,170", "ambiguous"),
        ("sbi/eblr,13/04/2020,7\nsbi/eblr,06/17/2021,7", "mix two orders"),
        ("sbi/eblr,31.02.2020,7", "line 2: '31.02.2020' is not a date"),
        ("sbi/eblr,Apr-20,7", "needs the day"),
        ("sbi/eblr,2020-04-01,0.0705", "per cent"),
        ("sbi/eblr,2020-04-01,7,05", "decimal point"),
        ("sbi/eblr,2020-04-01,", "is no value"),
        ("sbi/eblr,2020-04-01,about 7", "not a number"),
        ("sbi/eblr,2020-04-01,7\nsbi/eblr,2020-04-01,8", "line 3: .*two values"),
        ("sbi/mlcr/1y,2020-04-01,7", "did you mean sbi/mclr/1y"),
        ("", "no values"),
    ],
)
def test_a_broken_or_ambiguous_file_is_refused(rows, cause):
    with pytest.raises(Refused, match=f"^file: .*{cause}"):
        read(PLAIN + rows)


def test_a_series_that_cannot_be_told_is_named_by_the_user():
    text = "Effective Date,Interest Rate (%)\n15.02.2023,9.15"
    with pytest.raises(Refused, match="--series"):
        read(text)
    expected = [("sbi/eblr", "2023-02-15", 9.15)]
    assert read(text, "sbi/eblr") == read(text, name="EBLR history.csv") == expected
    assert read(f"External Benchmark Lending Rate\n{text}") == expected
    with pytest.raises(Refused, match="says it holds sbi/base_rate"):
        read(f"Base Rate\n{text}", "sbi/eblr")
    with pytest.raises(Refused, match="another bank"):
        read(f"Canara Bank\nBase Rate\n{text}")


def test_the_mclr_history_page():
    page = """<nav>Base Rate</nav><h3>MCLR historical data</h3><table><tbody>
    <tr><th rowspan=2>Effective Date<th colspan=2>Interest Rate (%)<tr><th>ON<th>1Y
    <tr><td><b>15.04.2021</b><td>6.65<td>7.00<tr><td>10.04.2021<td>6.65<td>7.00</table>"""
    assert len(read(page)) == 4
    assert read(page)[0] == ("sbi/mclr/1y", "2021-04-10", 7.0)
    with pytest.raises(Refused, match="changed shape"):
        read(page.replace("<td>6.65", "", 1))


def test_a_menu_does_not_name_the_table_below_it():
    page = "<title>Base Rate</title><ul><li><a href=eblr>EBLR</a></ul>"
    page += table("Effective Date,Interest Rate (%)", "15.03.2023,10.10")
    assert read(page) == [("sbi/base_rate", "2023-03-15", 10.1)]


def test_the_current_mclr_is_the_revised_one_from_its_effective_date():
    rates = table("Tenor,Existing MCLR (In %),Revised MCLR (In %)*", "Over night,7.9,7.85")
    prose = "<p>With Effect From 15<sup>th</sup> June 2026</p><p>Updated on 17-08-2026</p>"
    assert read(prose + rates) == [("sbi/mclr/on", "2026-06-15", 7.85)]
    with pytest.raises(Refused, match="from which date"):
        read(rates)


@pytest.mark.parametrize(("weight", "base"), [(20.11815, "2004-05"), (22.61756, "2011-12")])
def test_a_workbooks_base_is_told_by_its_weights_and_its_marks_are_no_values(weight, base):
    text = "COMM_NAME,COMM_CODE,COMM_WT,INDX012013,INDX022013,INDX032013\n"
    text += f"Primary,1100000000,{weight},0,120.5,9999.9"
    assert read(text) == [(f"wpi/{base}/1100000000", "2013-02-01", 120.5)]


def test_the_new_base_and_the_producer_index_beside_it():
    text = (
        "Level,Commodity Name,Commodity Code,Commodity Weight,Apr-23,May-23\n,FOOD INDEX,,25,,101"
    )
    assert read(text) == [("wpi/2022-23/2000000000", "2023-05-01", 101)]
    with pytest.raises(Refused, match="producer price"):
        read(text, name="oppi_monthly_index_202609.csv")
    with pytest.raises(Refused, match="ten digits"):
        read(text + "\nItem,Rods,1.31E+09,1,99,98")


def test_the_labour_bureaus_list():
    header = "S.No,Base Year,Survey Year,Survey Month,Index Value"
    assert read(table(header, "1,2016,2020,September,118.1", "2,2001,2020,Aug,338")) == [
        ("cpi_iw/2001", "2020-08-01", 338),
        ("cpi_iw/2016", "2020-09-01", 118.1),
    ]


def test_year_rows_leave_out_the_average_and_the_farm_labourers():
    def section(title, value):
        return f"<h4>{title}</h4>" + table(f"Year,{MONTHS},Average", "2019" + f",{value}" * 13)

    page = section("Industrial Workers (Base 2001=100)", 307.2)
    page += section("Agricultural Labourers (Base 1986-87=100)", 900)
    assert read(page) == [("cpi_iw/2001", f"2019-{month:02d}-01", 307) for month in range(1, 13)]


def test_a_financial_years_last_months_fall_in_the_next_year():
    text = f"WPI (2011-12=100)\nAll commodities\nYear,{MONTHS}\n2019-20,123,,,121"
    assert read(text) == [(WPI, "2019-04-01", 121), (WPI, "2020-01-01", 123)]
    with pytest.raises(Refused, match="--series"):
        read(text.replace("All commodities", "Fuel and power"))


def test_mospi_gives_only_the_headline_whatever_else_came():
    record = {"baseyear": "2012", "year": 2025, "month": "May", "state": "All India"}
    record |= {"sector": "Combined", "group": "General", "index": "193.0"}
    others = [{"sector": "Rural"}, {"state": "Goa"}, {"group": "Housing"}]
    records = [record, *(record | other | {"index": "150"} for other in others)]
    reply = json.dumps({"data": records, "meta_data": {"totalPages": 3}})
    assert read(reply) == [("cpi/2012", "2025-05-01", 193)]
    assert (total_pages(reply.encode()), total_pages(b"<html>")) == (3, 1)
    with pytest.raises(Refused, match="cut short"):
        read(reply[:-9])
    with pytest.raises(Refused, match="No Data Found"):
        read('{"data": [], "msg": "No Data Found", "statusCode": true}')


@pytest.mark.parametrize(
    "text",
    [
        "",
        "%PDF-1.7",
        "<html><h1>Page not found</h1></html>",
        '{"data": [{"title": "Order"}]}',
        "date,2024-04-01\nquantity,value,period\nwpi,152.3,2024-04",
        "Date,Amount\n2024-04-01,12",
        "Base Rate\n| Date | Rate |\n|---|---|\n| 15.03.2023 | 10.10 |",
        "<p>The Commission has taken the base rate</p>" + table("Date,Rate", "15.03.2023,10.10"),
    ],
)
def test_what_is_no_index_file(text):
    assert read(text) is None


def test_only_the_newest_monthly_wpi_workbook_is_linked():
    files = ["wpi_monthly_index_202608", "wpi_monthly_index_202609", "oppi_monthly_index_202610"]
    page = "".join(f"<a href='d/{name}.xlsx '>x" for name in [*files, "wpi_yearly_index_202611"])
    page += "<a href='https://other.example/e/monthly_index_202612.xls'>x</a>"
    assert wpi_workbook_links(page, "https://oea.example/page.asp") == [
        "https://oea.example/d/wpi_monthly_index_202609.xlsx"
    ]
