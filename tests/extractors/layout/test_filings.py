"""Workbooks and Word files, read as documents."""

import datetime
import io
import zipfile

import docx
import openpyxl
import pytest
import xlsxwriter
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from calc.audit.run import audit
from calc.records.series import Indices
from extractors.errors import Refused
from extractors.intake import read_content
from extractors.layout.filings.number_format import shown
from extractors.layout.model import Paragraph, Table
from extractors.layout.read import read_layout
from extractors.orders.words import load_vocabulary
from extractors.rulebooks import load_rulebooks

FORM = [
    ["Particulars", "Approved (Rs lakh)", "Audited (Rs lakh)"],
    ["Power purchase", 7315.204, 7208.446],
    ["Staff", 86.1, 84.753],
    ["Total", 7401.304, 7293.199],
]
SHOWN = [
    FORM[0],
    ["Power purchase", "7,315.20", "7,208.45"],
    ["Staff", "86.10", "84.75"],
    ["Total", "7,401.30", "7,293.20"],
]
RATES = [
    ["series", "date", "value"],
    ["sbi/mclr/1y", "2023-04-15", 8.5],
    ["sbi/mclr/1y", "2023-07-15", 8.55],
]


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.rows for cell in row if isinstance(cell.value, float)):
            cell.number_format = "#,##0.00"
    return book


def tables(book):
    return [b for b in read_layout(saved(book), "filing").blocks if isinstance(b, Table)]


def content(book):
    return read_content(saved(book), "filing", load_vocabulary())


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (2.675, "0.00", "2.68"),
        (0.1 + 0.2, "General", "0.3"),
        (2 / 3, "", "0.666666667"),
        (0.04056, "0.0%", "4.1%"),
        (-1234.5, "#,##0.00;(#,##0.00)", "(1,234.50)"),
        (-1234.5, "0.0;[Red]0.0", "-1234.5"),
        (0, '_(* #,##0_);_(* (#,##0);_(* "-"??_)', "-"),
        (123456789, r"[>=10000000]##\,##\,##\,##0;[>=100000]##\,##\,##0;##,##0", "12,34,56,789"),
        (1234567, "#,##0,", "1,235"),
        (45.5, "[$₹-4009] 0.00", "₹ 45.50"),
        (45.5, ";;;", "45.5"),
        (datetime.date(2023, 4, 1), "mmm-yy", "Apr-23"),
        (datetime.date(2023, 4, 1), "mm-dd-yy", "01.04.2023"),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(value, code, text):
    assert shown(value, code) == text


def test_figures_have_the_precision_shown_and_the_address_of_their_cell():
    found = content(workbook(ARR=[["Form 1: Revenue requirement"], [], *FORM]))
    assert found.kind == "workbook"
    assert [table.texts() for table in found.tables] == [SHOWN]
    figure = next(f for f in found.reading.figures if f.paragraph == "ARR!C4")
    assert figure.value == 7208.45


@pytest.mark.parametrize(
    "rows",
    [[*FORM, [], ["Form 2: Last year"], *FORM], [[*row, None, *row] for row in FORM]],
    ids=["stacked", "side by side"],
)
def test_two_tables_on_a_sheet_stay_apart(rows):
    assert [table.texts() for table in tables(workbook(ARR=rows))] == [SHOWN, SHOWN]


def test_a_merged_heading_covers_its_columns():
    book = workbook(ARR=[[None, "2023-24"], *FORM])
    book["ARR"].merge_cells("B1:C1")
    heading = tables(book)[0].rows[0][1]
    assert (heading.text, heading.across) == ("2023-24", 2)


def test_a_hidden_row_is_read_and_a_hidden_sheet_is_named_as_a_gap():
    book = workbook(ARR=FORM, Old=FORM)
    book["ARR"].row_dimensions[3].hidden = True
    book["Old"].sheet_state = "hidden"
    found = content(book)
    assert [table.texts() for table in found.tables] == [SHOWN]
    assert any("'Old' is hidden" in gap.detail for gap in found.reading.gaps)


def test_a_formula_gives_its_saved_result_and_is_never_worked_out():
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        sheet = book.add_worksheet("ARR")
        for at, row in enumerate(FORM[:3]):
            sheet.write_row(at, 0, row)
        sheet.write("A4", "Total")
        sheet.write_formula("B4", "=B2+B3", value=9999.5)
        sheet.write_formula("C4", "=C2+C3")
        sheet.write_formula("C3", "=1/0", value="#DIV/0!")
    layout = read_layout(out.getvalue(), "filing")
    assert layout.blocks[-1].texts()[2:] == [
        ["Staff", "86.1", "#DIV/0!"],
        ["Total", "9999.5", "#N/A"],
    ]
    assert "formulas with no result (1)" in layout.left_out[0]


@pytest.mark.parametrize(
    ("sheets", "kind"),
    [
        ({"MCLR": [["For the tariff petition of the licensee, as approved"], *RATES]}, "indices"),
        ({"MCLR": RATES, "Working": FORM}, "indices"),
        ({"MCLR": RATES, "ARR": FORM, "Last year": FORM}, "workbook"),
    ],
)
def test_an_index_workbook_is_told_from_a_filing_that_quotes_an_index(sheets, kind):
    assert content(workbook(**sheets)).kind == kind


def test_a_workbook_of_something_else_is_refused():
    with pytest.raises(Refused, match="words of a tariff filing"):
        content(workbook(Birds=[["Bird", "Seen"], ["Myna", 12], ["Koel", 3]]))


def word_file():
    document = docx.Document()
    document.add_paragraph("Before the Kerala State Electricity Regulatory Commission")
    document.add_paragraph("The petition is for truing up.", style="List Number")
    document.add_paragraph("Staff cost Rs. 84.75 lakh in 2023-24.", style="List Number")
    for row, texts in zip(document.add_table(4, 3).rows, SHOWN, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    return document


def test_a_word_file_is_placed_by_paragraph_and_cell():
    found = content(word_file())
    assert found.kind == "word"
    places = {f.paragraph for f in found.reading.figures if f.value == 84.75}
    assert places == {"paragraph 3", "table 1, row 3, column 3"}


def test_word_text_reads_as_shown_with_its_changes_accepted():
    document = word_file()
    last = document.add_paragraph("Loss is ", style="List Number")
    for change in (
        "<w:del {}><w:r><w:delText>3.10</w:delText></w:r></w:del>",
        "<w:ins {}><w:r><w:t>2.35</w:t></w:r></w:ins>",
    ):
        last._p.append(parse_xml(change.format(nsdecls("w"))))
    last.add_run("1").font.superscript = True
    last.add_run(" ask finance").font.hidden = True
    block = read_layout(saved(document), "filing").blocks[-1]
    assert isinstance(block, Paragraph)
    assert block.text == "3. Loss is 2.35¹"


def test_merged_cells_of_a_word_table_keep_their_columns():
    document = word_file()
    table = document.tables[0]
    for row, column in (0, 2), (2, 0):
        table.cell(row, column).text = ""
    table.cell(0, 1).merge(table.cell(0, 2))
    table.cell(1, 0).merge(table.cell(2, 0))
    rows = tables(document)[0].rows
    assert (rows[0][1].across, rows[1][0].down) == (2, 2)
    assert [cell.text for cell in rows[2]] == ["", "86.10", "84.75"]


@pytest.mark.parametrize("make", [word_file, lambda: workbook(ARR=FORM)])
def test_a_file_that_is_cut_or_past_a_limit_is_refused(make, monkeypatch):
    data = saved(make())
    with zipfile.ZipFile(swollen := io.BytesIO(data), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(101_000_000), compresslevel=1)
    monkeypatch.setenv("TARIFF_AUDIT_MAX_CELLS", "11")
    for bad, cause in [
        (data[:-200], "cut short"),
        (swollen.getvalue(), "unpacks to more"),
        (data, "12 cells.*TARIFF_AUDIT_MAX_CELLS"),
    ]:
        with pytest.raises(Refused, match=f"^filing: .*{cause}"):
            read_content(bad, "filing", load_vocabulary())


def test_real_filings_are_read_and_audited(corpus):
    for name, address, value in [
        ("cseza_loss_2024-25.xls", "2024-25!M18", 58378183),
        ("technopark_trueup_forms_2023-24.xlsx", "D11-ARR-FY24!E8", 5549.13),
    ]:
        found = read_content((corpus / "filings" / name).read_bytes(), name, load_vocabulary())
        assert any(f.value == value and f.paragraph == address for f in found.reading.figures)
        checks = audit(found.reading, Indices.of([]), load_rulebooks()).checks
        assert any(check.figure.paragraph.startswith(address[:7]) for check in checks)


def test_figures_under_a_merged_heading_all_take_its_unit():
    book = workbook(ARR=[["Particulars", "Audited (Rs lakh)"], *FORM[1:]])
    book["ARR"].merge_cells("B1:C1")
    assert [figure.unit for figure in content(book).reading.figures] == ["Rs lakh"] * 6
