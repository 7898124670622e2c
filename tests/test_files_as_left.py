"""Files as people leave them: a right total is never accused, and a wrong one is found."""

import io
import re
import zipfile

import docx
import pypdf
import pytest
import xlsxwriter
from pypdf.annotations import FreeText
from reportlab.lib import colors

from calc.audit.run import audit
from calc.records.series import Indices
from extractors.errors import Refused
from extractors.figures_file import read_figures_file, write_figures_file
from extractors.intake import read_content
from extractors.orders.words import load_vocabulary
from tests.extractors.layout.pdfs import HEIGHT, WIDTH, drawn, grid, put, rotated

HEAD = ["Kerala State Electricity Regulatory Commission", "Petition No. 8/2025", "ORDER"]
ITEMS = [
    ["Particulars (Rs lakh)", "Claimed", "Allowed"],
    ["Fuel", "7315.20", "7208.45"],
    ["Water", "86.10", "84.75"],
    ["Spares", "402.66", "391.08"],
    ["Insurance", "57.31", "55.19"],
]
WITH_WATER, WITHOUT_WATER = "7739.47", "7654.72"


def table(total, water="84.75"):
    return [*ITEMS[:2], ["Water", "86.10", water], *ITEMS[3:], ["Total", "7861.27", total]]


def reading(data):
    return read_content(data, "file", load_vocabulary()).reading


def findings(found):
    checks = audit(found, Indices.of([])).checks
    roots = [check for check in checks if check.is_root and check.verdict == "discrepancy"]
    return [(check.figure.raw, f"{check.recomputed:.2f}") for check in roots]


def assert_adds_up_to(right, make):
    """`make` gives the file that prints a total."""
    assert findings(reading(make(right))) == []
    assert findings(reading(make("7012.36"))) == [("7012.36", right)]


def workbook(rows, change=lambda book, sheet: None, **options):
    """Water's allowed amount is in C3."""
    with xlsxwriter.Workbook(out := io.BytesIO(), options) as book:
        sheet = book.add_worksheet("ARR")
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
            if at == 2:
                change(book, sheet)
    return out.getvalue()


def struck_cell(book, sheet):
    sheet.write("C3", 84.75, book.add_format({"font_strikeout": True}))


def struck_run(book, sheet):
    sheet.write_rich_string("C3", book.add_format({"font_strikeout": True}), "91.20", " 84.75")


def under_a_merge(book, sheet):
    sheet.merge_range("C2:C3", "7208.45")
    sheet.write("C3", 84.75)


def superscript(book, sheet):
    sheet.write_rich_string("C3", "84.75", book.add_format({"font_script": 1}), "1")


def minus_last(book, sheet):
    sheet.write("C3", -84.75, book.add_format({"num_format": "0.00;0.00-"}))


@pytest.mark.parametrize(
    ("change", "right", "inline"),
    [
        (struck_cell, WITHOUT_WATER, False),
        (struck_run, WITH_WATER, False),
        (under_a_merge, WITHOUT_WATER, False),
        (superscript, WITH_WATER, True),
        (minus_last, "7569.97", False),
        (lambda book, sheet: sheet.write("C3", "84.75-"), "7569.97", False),
        (lambda book, sheet: sheet.write("XFD1048576", 100), WITH_WATER, False),
    ],
)
def test_a_workbook_is_added_up_as_it_is_shown(change, right, inline):
    assert_adds_up_to(right, lambda total: workbook(table(total), change, constant_memory=inline))


@pytest.mark.parametrize("cell", ["#REF!", "#DIV/0!", "n/a", "N.A.", "########", "NaN", "about 85"])
def test_an_amount_that_is_not_given_is_no_zero(cell):
    found = reading(workbook(table(WITH_WATER, cell)))
    assert findings(found) == []
    assert findings(read_figures_file(write_figures_file(found).encode(), "figures.csv")) == []


def test_an_item_in_one_column_only_hides_no_wrong_total():
    def make(total):
        return workbook([*table(total)[:2], ["Arrears", "", "12.40"], *table(total)[2:]])

    assert_adds_up_to("7751.87", make)


def test_a_note_on_what_an_item_includes_excuses_no_total():
    note = [[], ["* Includes the cess."]]
    assert_adds_up_to(WITH_WATER, lambda total: workbook([*table(total, "84.75*"), *note]))


@pytest.mark.parametrize("water", ["~~91.20~~ 84.75", "<del>91.20</del> 84.75"])
def test_a_conversion_is_added_up_without_what_it_strikes_out(water):
    def make(total):
        return "\n".join(
            [*HEAD, *(f"| {' | '.join(row)} |" for row in table(total, water))]
        ).encode()

    assert_adds_up_to(WITH_WATER, make)


def word_file(rows, change=lambda cell: None, lines=()):
    """`change` is given the cell of water's allowed amount."""
    document = docx.Document()
    for line in (*HEAD, *lines):
        document.add_paragraph(line)
    if rows:
        for row, texts in zip(document.add_table(len(rows), 3).rows, rows, strict=True):
            for cell, text in zip(row.cells, texts, strict=True):
                cell.text = text
        change(document.tables[0].cell(2, 2))
    document.save(out := io.BytesIO())
    return out.getvalue()


def in_a_nested_table(cell):
    cell.add_table(1, 1).cell(0, 0).text = "84.75"


def retyped_in_word(cell):
    cell.paragraphs[0].add_run("91.20").font.strike = True
    cell.paragraphs[0].add_run("84.75")


@pytest.mark.parametrize("change", [in_a_nested_table, retyped_in_word])
def test_a_word_table_is_added_up_as_it_is_shown(change):
    assert_adds_up_to(WITH_WATER, lambda total: word_file(table(total, ""), change))


def test_a_cell_that_holds_a_whole_table_is_no_zero():
    def break_down(cell):
        inner = cell.add_table(2, 2)
        for at, text in enumerate(["Raw", "60.25", "Treated", "24.50"]):
            inner.cell(at // 2, at % 2).text = text

    found = reading(word_file(table(WITH_WATER, ""), break_down))
    assert findings(found) == []
    assert 60.25 in [figure.value for figure in found.figures]


def test_a_table_typed_with_tabs_however_many():
    def make(total):
        lines = [("\t" * (1 + len(row[0]) % 3)).join(row) for row in table(total)]
        return word_file([], lines=["1.\tThe costs are these:", *lines])

    assert_adds_up_to(WITH_WATER, make)


def test_a_list_of_contents_is_no_table():
    data = word_file(table(WITH_WATER), lines=["Sales\t3", "Losses\t7", "Total\t12"])
    assert len(read_content(data, "file", load_vocabulary()).tables) == 1


def pdf(rows, draw=lambda canvas: None, head=HEAD):
    """Water's allowed amount is in the cell from (260, 560) to (360, 580), and ends at 354."""

    def page(canvas):
        for at, line in enumerate(head):
            canvas.drawString(60, 760 - 30 * at, line)
        put(canvas, grid(rows, colWidths=100, rowHeights=20))
        canvas.setFont("Helvetica", 9)
        draw(canvas)

    return drawn(page)


def struck_out(canvas):
    canvas.line(329, 567.5, 356, 567.5)


def whited_out(canvas):
    canvas.setFillColor(colors.white)
    canvas.rect(300, 562, 58, 14, stroke=0, fill=1)
    canvas.setFillColor(colors.black)
    canvas.drawRightString(354, 565, "84.75")


def highlighted(canvas):
    canvas.setBlendMode("Multiply")
    canvas.setFillColor(colors.yellow)
    canvas.rect(300, 562, 58, 14, stroke=0, fill=1)


def underlined(canvas):
    canvas.line(329, 563.5, 356, 563.5)


def form_field(canvas):
    canvas.acroForm.textfield("84.75", x=300, y=562, width=56, height=16, fontSize=9, borderWidth=0)


def cut_off_label(canvas):
    (cell := canvas.beginPath()).rect(60, 560, 100, 20)
    canvas.clipPath(cell, stroke=0)
    canvas.drawString(95, 565, "charges of the station and its colony under the agreement of 2019")


@pytest.mark.parametrize(
    ("draw", "water", "right"),
    [
        (struck_out, "84.75", WITHOUT_WATER),
        (whited_out, "91.20", WITH_WATER),
        (highlighted, "84.75", WITH_WATER),
        (underlined, "84.75", WITH_WATER),
        (form_field, "", WITH_WATER),
        (cut_off_label, "84.75", WITH_WATER),
    ],
)
@pytest.mark.parametrize("rotation", [0, 90])
def test_a_page_is_added_up_as_it_is_shown(draw, water, right, rotation):
    assert_adds_up_to(right, lambda total: rotated(pdf(table(total, water), draw), rotation))


def typed_on(data, text):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(data))
    writer.add_annotation(0, FreeText(text=text, rect=(300, 562, 356, 578)))
    writer.write(out := io.BytesIO())
    return out.getvalue()


def test_typed_on_text_is_read():
    assert_adds_up_to(WITH_WATER, lambda total: typed_on(pdf(table(total, "")), "84.75"))


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: typed_on(pdf(ITEMS), "चौरासी"), "typed-on text could not be read, on page 1"),
        (lambda: pdf(table(WITH_WATER), struck_out), "taken as deleted, on page 1"),
        (lambda: workbook(table(WITH_WATER), struck_cell), "taken as deleted: ARR!C3"),
        (lambda: pdf(ITEMS, head=["fo|qr fofu;ked vk;ksx"]), "could not tell which regulator"),
    ],
)
def test_what_was_not_read_is_listed_as_a_gap(make, said):
    assert [said in gap.detail for gap in reading(make()).gaps] == [True]


def test_two_pages_to_a_sheet_keep_their_cover_and_a_table_that_runs_across():
    def make(total):
        def sheet(canvas):
            for at, line in enumerate(HEAD):
                canvas.drawString(50, 520 - 30 * at, line)
            put(canvas, grid(table(total)[:3], colWidths=100), 50, 60)
            put(canvas, grid([ITEMS[0], *table(total)[3:]], colWidths=100), 470, 465)
            canvas.drawString(470, 430, "The petition is disposed of in these terms.")

        return drawn(sheet, pagesize=(HEIGHT, WIDTH))

    assert_adds_up_to(WITH_WATER, make)
    identity = reading(make(WITH_WATER)).identity
    assert (identity.regulator, identity.case_number) == ("KSERC", "8/2025")


def test_a_wide_table_with_a_gap_at_its_middle_is_not_two_pages():
    rows = [row + row[1:] * 2 for row in table(WITH_WATER)]
    wide = grid(rows, [], colWidths=[150, 100, 100, 130, 80, 80, 80])
    data = drawn(lambda canvas: put(canvas, wide, 40, 300), pagesize=(HEIGHT, WIDTH))
    assert [each.texts() for each in read_content(data, "a", load_vocabulary()).tables] == [rows]


def open_document():
    """A spreadsheet as LibreOffice saves it, with only the parts that a reader needs."""
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    cells = ("".join(map(cell.format, row)) for row in table(WITH_WATER))
    rows = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="ARR">{rows}</table:table>')
    return out.getvalue()


# Office locks a file by wrapping it in a compound file, which lists its parts by name.
LOCKED = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(1016) + "EncryptedPackage".encode("utf-16-le")


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("forms.xlsx", LOCKED, "encrypted; save a copy without a password"),
        ("petition.docx", LOCKED, "encrypted; save a copy without a password"),
        (
            "forms.ods",
            open_document(),
            "an .ods workbook is not read as a document; save it as .xlsx",
        ),
    ],
    ids=["xlsx", "docx", "ods"],
)
def test_a_file_that_cannot_be_read_is_refused_with_its_real_cause(name, data, cause):
    with pytest.raises(Refused, match=f"^{name}: .*{re.escape(cause)}"):
        read_content(data, name, load_vocabulary())
