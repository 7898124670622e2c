import io
import zipfile
from datetime import date

import openpyxl
import pytest

from extractors.errors import Refused
from extractors.tabular import office
from extractors.tabular.read import read_grids


def xlsx(**cells):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for reference, value in cells.items():
        book.active[reference] = value
    book.save(out)
    return out.getvalue()


def rows(data):
    [grid] = read_grids(data if isinstance(data, bytes) else data.encode(), "file")
    return grid.rows


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_any_delimiter_under_a_title(delimiter):
    text = 'Rates\n\na@ b\n@\n"1,5"@2\n'.replace("@", delimiter)
    assert rows(text) == [(1, ["Rates"]), (3, ["a", "b"]), (5, ["1,5", "2"])]


def test_decimal_commas_do_not_pass_for_the_delimiter():
    assert rows("a;b\nx;1,5\ny;2,5\n")[2].cells == ["y", "2,5"]


def test_a_quote_left_open_swallows_no_rows():
    assert [row.cells for row in rows('a,"b\nc,d\n')] == [["a", "b"], ["c", "d"]]


def test_a_sheet_keeps_its_row_numbers_dates_and_errors():
    data = xlsx(B3=date(2024, 4, 1), C3=1000000000, D3=0.1 + 0.2, E3="#DIV/0!")
    assert rows(data) == [(3, ["", "2024-04-01", "1000000000", "0.3", "#DIV/0!"])]


def test_a_stray_cell_far_away_is_no_part_of_the_table():
    assert rows(xlsx(A1=1, B2=2, XFD1000000=3)) == [(1, ["1", ""]), (2, ["", "2"])]


def test_a_workbook_cut_short_is_refused():
    with pytest.raises(Refused, match="cut short"):
        rows(xlsx(A1=1)[:-200])


def test_a_workbook_past_the_limits_is_refused(monkeypatch):
    monkeypatch.setenv("TARIFF_AUDIT_MAX_CELLS", "1")
    with pytest.raises(Refused, match="2 cells"):
        rows(xlsx(A1=1, A2=2))
    monkeypatch.setattr(office, "MAX_UNPACKED_BYTES", 1_000_000)
    data = io.BytesIO(xlsx(A1=1))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 2_000_000)
    with pytest.raises(Refused, match="limit of 1 MB"):
        rows(data.getvalue())


def test_a_page_gives_spans_headings_and_cells_less_their_markup():
    page = """<html><h2>Lending <b>rates</b></h2><!-- <table><tr><td>old</table> --></html>
    <table><tr><th rowspan=2>Day<th colspan=2>Rate<tr><th>A<th>B
    <tr><td><p>1</p><td><b>8</b>.55<sup>1</sup><td>&nbsp;9</table>"""
    [grid] = read_grids(page.encode(), "page")
    assert grid.headings == ("Lending rates",)
    expected = [["Day", "Rate", "Rate"], ["Day", "A", "B"], ["1", "8.55", "9"]]
    assert [row.cells for row in grid.rows] == expected
