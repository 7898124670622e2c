import io
from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.records.figures import Collector, Gap, Identity, Reading
from extractors.errors import Refused
from extractors.figures_file import read_figures_file, write_figures_file

BY_HAND = """Wind tariff, typed from the order
Regulator,XERC
Date,1.4.2024
Pages,40

Quantity,Value,Unit,Case,Year,Page
# the assumptions
capital_cost,"1,200.50",₹ lakhs per MW,Wind,,3
Loan rate,10.50%,,Wind,,3
useful_life,25,,Wind,,3
om,9.50 ? 10.6,Rs lakh,Wind,1..3,4
depreciation,28.00,Rs lakh,Wind,1-2,4
Levellized tariff,3.80,Rs/unit,Wind,,2
"""


def read(text):
    return read_figures_file(text.encode(), "order.csv")


def test_a_file_written_by_hand():
    reading = read(BY_HAND)
    assert reading.identity == Identity("XERC", date=date(2024, 4, 1), kind="generic")
    assert reading.pages == 40
    assert {figure.method for figure in reading.figures} == {"entered"}
    assert [
        (f.quantity, f.value, f.decimals, f.unit, f.year, f.place) for f in reading.figures
    ] == [
        ("capital_cost", 1200.5, 2, "Rs lakh/MW", None, "assumptions"),
        ("loan_rate", 10.5, 2, "%", None, "assumptions"),
        ("useful_life", 25, 0, "years", None, "assumptions"),
        ("om", 9.5, 2, "Rs lakh", 1, "schedule"),
        ("om", None, 0, "Rs lakh", 2, "schedule"),
        ("om", 10.6, 1, "Rs lakh", 3, "schedule"),
        ("depreciation", 28, 2, "Rs lakh", 1, "schedule"),
        ("depreciation", 28, 2, "Rs lakh", 2, "schedule"),
        ("levelised_tariff", 3.8, 2, "Rs/kWh", None, "summary"),
    ]


def test_a_schedule_row_is_written_as_one_line():
    assert "\nom,9.50 ? 10.6,Rs lakh,Wind,1..3,4,schedule\n" in write_figures_file(read(BY_HAND))


def test_as_excel_saves_unicode_text():
    text = BY_HAND.replace(",", "\t").replace("1\t200", "1,200").replace("\n", "\r\n")
    assert read_figures_file(text.encode("utf-16"), "order.txt") == read(BY_HAND)


def test_a_workbook_keeps_per_cent_and_decimals_as_shown():
    book, out = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet()
    for row in (["quantity", "value"], ["loan_rate", 0.105], ["levelised_tariff", 3.8]):
        sheet.append(row)
    sheet["B2"].number_format, sheet["B3"].number_format = "0.00%", "0.000"
    book.save(out)
    figures = read_figures_file(out.getvalue(), "order.xlsx").figures
    assert [(f.value, f.decimals, f.unit) for f in figures] == [(10.5, 2, "%"), (3.8, 3, "Rs/kWh")]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Case,", "Cases,", "line 6: unknown column 'Cases'; did you mean case"),
        ("Value,", "Note,", "line 6: it has no value column"),
        ("Rs/unit", "Rs/kHw", "line 13: unknown unit 'Rs/kHw'; did you mean Rs/kW"),
        ("capital_cost", "capitol_cost", "line 8: .*did you mean capital_cost"),
        ("Regulator", "Regulater", "line 2: .*did you mean regulator"),
        ("1.4.2024", "4/30/2024", "line 3: .*day first"),
        ("1..3", "1..4", "line 11: 3 values need as many years"),
        ("1-2", "2024-25", "line 12: .*goes under period"),
        ("1-2", "", "line 12: .*give the year"),
        ("10.50%", "0.105", "line 9: .*% or fraction"),
        ("3.80", '"3,80"', "line 13: .*decimal point"),
        ("3.80", "3,80", "line 13: a cell has no heading"),
        ("3.80", "", "line 13: the value is empty"),
    ],
)
def test_a_mistake_is_refused_with_its_line(old, new, cause):
    with pytest.raises(Refused, match=f"order.csv: {cause}"):
        read(BY_HAND.replace(old, new))


@pytest.mark.parametrize(
    "text",
    [
        "series,date,value\nsbi/eblr,2024-01-01,9.15\n",
        "Item,Make,Quantity,Rate,Value\nCable,A,3,10,30\n",
        "ORDER\nThe quantity, value and rate of coal:\n| Quantity | Value | Mine | Grade |",
        "%PDF-1.7 quantity,value",
        "",
    ],
)
def test_what_is_no_figures_file(text):
    assert read(text) is None


@pytest.mark.parametrize(
    ("typed", "period"),
    [("Jun-15", "2015-06"), ("FY20", "FY 2019-20"), ("1.4.24 to 2.5.24", "2024-04-01/2024-05-02")],
)
def test_periods_take_the_audits_spelling(typed, period):
    assert read(f"quantity,value,period\nwpi,1,{typed}").figures[0].period == period


TEXT = st.text("ab =+-@#'\",;|\\?[]é₹\n0", max_size=8).map(str.strip)
FIELDS = st.fixed_dictionaries(
    {
        "quantity": st.sampled_from(["om", "loan_rate", "loan_rates", "Row (A+B)", "total"]),
        "unit": st.sampled_from(["", "%", "Rs lakh", "lakh", "=kVA"]),
        "period": st.sampled_from(["", "FY 2019-20", "2019-20", "2011-12", "Jun-15"]),
        "page": st.none() | st.integers(1, 3),
        "place": st.sampled_from(["prose", "table", "schedule"]),
        "party": st.sampled_from(["commission", "petitioner"]),
        "method": st.sampled_from(["text", "entered"]),
        "terms": st.dictionaries(st.sampled_from(["series", "formula"]), TEXT),
        **dict.fromkeys(("case", "damage", "group"), TEXT),
    }
)
CELL = st.tuples(st.sampled_from([None, 0.0, -1.5, 12.0, 1 / 3, 1e-7]), st.integers(0, 3), TEXT)


@given(st.lists(st.tuples(FIELDS, st.booleans(), st.lists(CELL, max_size=4)), max_size=4), TEXT)
def test_written_and_read_back_it_is_the_same(rows, text):
    collector = Collector()
    for shared, yearly, cells in rows:
        for year, (value, decimals, raw) in enumerate(cells):
            own = {"decimals": decimals, "raw": raw, "year": year if yearly else None}
            collector.add(value=value, **shared, **own)
    identity = Identity("XERC", text, date(2024, 4, 1), "draft", "other")
    reading = Reading(identity, tuple(collector.figures), 9, (Gap(None, "scanned", text, 4),))

    def essence(of):
        figures = (f if f.value is None else replace(f, raw="") for f in of.figures)
        return replace(of, figures=tuple(figures))

    assert essence(read(write_figures_file(reading))) == essence(reading)


def test_labels_are_kept_and_formulas_stay_text():
    collector = Collector()
    collector.add("om", 1.0, case="=1+1", label="Operation and maintenance")
    written = write_figures_file(Reading(Identity(), tuple(collector.figures)))
    assert ",'=1+1," in written
    assert "Operation and maintenance" in written
