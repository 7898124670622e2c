"""The draft letter and the marked order."""

import io
import re
import shutil
import subprocess
import zipfile

import docx
import duckdb
import numpy as np
import openpyxl
import pypdfium2
import pytest
from bs4 import BeautifulSoup
from PIL import Image
from pypdf import PdfReader, PdfWriter
from reportlab.lib import colors
from reportlab.platypus import Table

from benchmarks.desk.order import true_up
from extractors.layout.crop import highlighted
from extractors.layout.model import Note
from tests.data_folder import DataFolder
from tests.extractors.layout.pdfs import GRID, flowed, grid, prose, rotated, tables
from tests.tariffaudit.orders import ESCAPE, HOSTILE_NAME, PICTURE, SCRIPT

MARKUP = '</w:t></w:r><w:fldSimple w:instr="DATE"/>'
ODD_NOTE = f") /JS (app.alert\\(1\\)) >> {MARKUP} {ESCAPE} ₹ \ufffe"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("example"))
    folder.add("example.pdf", true_up(repairs=f"Repairs {PICTURE}"))
    return folder


@pytest.fixture
def folder(example, tmp_path):
    """A copy, to be reviewed."""
    shutil.copytree(example.home, tmp_path / "data")
    return DataFolder(tmp_path)


def made(folder, tmp_path, name, *document):
    folder.run("report", *document, "--out", tmp_path / name)
    return tmp_path / name


def text_of(letter):
    return "\n".join(paragraph.text for paragraph in docx.Document(letter).paragraphs)


def notes_of(marked):
    found = (
        (number, note.get_object())
        for number, page in enumerate(PdfReader(marked).pages, 1)
        for note in page.annotations or ()
    )
    return [(number, note) for number, note in found if note["/Subtype"] == "/Highlight"]


def finding(folder, published):
    return folder.one("SELECT check_id FROM discrepancies WHERE published = ?", published)


def test_a_letter_cites_the_order_and_has_a_correction_a_question_and_an_annexe(example, tmp_path):
    letter = made(example, tmp_path, "letter.docx")
    _, head, first, second, annexe = re.split(r"^(?:\[Draft|A?\d\. )", text_of(letter), flags=re.M)
    assert "Example State Electricity Regulatory Commission" in head
    assert "corrigendum to the order dated 12 June 2025 in OP No. 14/2025" in head
    assert "It should be Rs 486.20 lakh." in first and "Table 1 (page 1)" in first
    assert "point 1, consumers pay Rs 18.00 lakh less than they should" in head
    assert "The revenue gap for FY 2023-24 is Rs 18.00 lakh too low." in first
    assert "For Rs 468.20 lakh at Table 4, page 3, read Rs 486.20 lakh." in first
    assert "for Rs 382.76 lakh at para 9, page 3, read Rs 400.76 lakh." in first
    assert "Question. Which of these figures is in error" in second
    assert "Correction sought" not in second
    assert "If this is the wrong figure, the revenue gap for FY 2023-24 is Rs 3.75" in second
    assert second.rstrip().endswith("Annexe: misprints of no effect")
    assert "2261.52 + 86.44 = 2347.96" in annexe
    assert len(docx.Document(letter).inline_shapes) == 4


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not on PATH")
def test_reviews_reach_the_letter_and_the_notes_as_text(folder, tmp_path):
    folder.run("review", finding(folder, 468.20), "--confirm", "--note", ODD_NOTE, "--by", SCRIPT)
    folder.run("review", finding(folder, 347.96), "--dismiss")
    letter, marked = (made(folder, tmp_path, name) for name in ("letter.docx", "marked.pdf"))
    assert b'fldSimple w:instr="DATE"/>' not in zipfile.ZipFile(letter).read("word/document.xml")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "txt:Text (encoded):UTF8"]
    subprocess.run([*convert, letter], cwd=tmp_path, check=True, capture_output=True, timeout=600)
    notes = [note for _, note in notes_of(marked)]
    for text in (
        letter.with_suffix(".txt").read_text("utf-8"),
        " ".join(n["/Contents"] for n in notes),
    ):
        assert f") /JS (app.alert\\(1\\)) >> {MARKUP} \\x1b[2J\\u202eflipped ₹" in text
        assert f"Repairs {PICTURE}" in text
        assert "347.96" not in text
    assert SCRIPT in [note["/T"] for note in notes]
    assert not any({"/JS", "/A", "/AA", "/RC"} & set(note) for note in notes)


def test_the_marked_order_is_the_order_with_highlights_on_the_figures(example, tmp_path):
    marked = made(example, tmp_path, "marked.pdf")
    assert marked.read_bytes().startswith((example.root / "example.pdf").read_bytes())
    pages = pypdfium2.PdfDocument(marked.read_bytes())
    under = {
        pages[page - 1].get_textpage().get_text_bounded(*map(float, note["/Rect"])).strip(): note
        for page, note in notes_of(marked)
    }
    assert set(under) >= {"468.20", "11785.53", "382.76", "774.19", "219.84", "131.57", "347.96"}
    assert "read Rs 486.20 lakh" in under["468.20"]["/Contents"]
    assert "If the slip is here, this would be Rs 223.59 lakh" in under["219.84"]["/Contents"]
    assert [entry.title.partition(":")[0] for entry in PdfReader(marked).outline] == [
        f"Finding {n}" for n in (1, 2, 3)
    ]


def middle(image, chosen):
    ys, xs = np.nonzero(chosen(*np.array(image.convert("RGB"), int).transpose(2, 0, 1)))
    return (xs.min() + xs.max()) / 2, (ys.min() + ys.max()) / 2


def lime(red, green, blue):
    return (green > 150) & (red < 120) & (blue < 90)


@pytest.mark.parametrize(
    ("rotation", "locked"), [(0, True), (90, False), (180, False), (270, False)]
)
def test_a_highlight_lies_on_its_figure_on_a_turned_cropped_or_locked_page(rotation, locked):
    plain = flowed(grid(style=[*GRID, ("TEXTCOLOR", (2, 4), (2, 4), colors.lime)]))
    writer, out = PdfWriter(clone_from=io.BytesIO(rotated(plain, rotation))), io.BytesIO()
    writer.pages[0].cropbox.lower_left, writer.pages[0].cropbox.upper_right = (30, 200), (580, 820)
    if locked:
        writer.encrypt(user_password="", owner_password="owner", algorithm="AES-128")
    writer.write(out)
    note = Note(1, tables(out.getvalue())[0].rows[4][2].box, "ffff00", "Finding", "Text", "Desk 2")
    image = (
        pypdfium2.PdfDocument(highlighted(out.getvalue(), [note], "a.pdf"))[0].render(2).to_pil()
    )
    yellow = middle(image, lambda red, green, blue: (red > 240) & (green > 240) & (blue < 40))
    assert yellow == pytest.approx(middle(image, lime), abs=4)


def test_a_crop_has_the_column_headings_from_an_earlier_page(tmp_path):
    items = [[f"Circle {n}", f"{100 + n * 7.31:.2f}", f"{20 + n * 1.17:.2f}"] for n in range(60)]
    rows = [[*row, f"{float(row[1]) + float(row[2]):.2f}"] for row in items]
    rows[55][3] = "9" + rows[55][3]
    heading = ["Circle", "Opening (A)", "Additions (B)", "Closing (A+B)"]
    table = Table([heading, *rows], style=[*GRID, ("BACKGROUND", (3, 0), (3, 0), colors.lime)])
    folder = DataFolder(tmp_path)
    folder.add("long.pdf", flowed(prose("Table 1: Fixed assets (Rs lakh)"), table))
    assert folder.column("SELECT page FROM findings") == [2]
    with zipfile.ZipFile(made(folder, tmp_path, "letter.docx")) as letter:
        crop = Image.open(letter.open("word/media/image1.png"))
    mark = middle(crop, lambda red, green, blue: (red > 160) & (green < 70) & (blue < 70))
    assert middle(crop, lime)[0] == pytest.approx(mark[0], abs=3)
    assert middle(crop, lime)[1] < mark[1] < 400


def test_the_page_and_the_workbook_have_the_title_the_rupees_and_the_tables(folder, tmp_path):
    other = folder.one("SELECT suspect_id FROM suspects WHERE published = 131.57")
    folder.run("review", finding(folder, 1129.35), "--blame", other)
    title = "Truing up of the accounts of Example Power Limited for 2023-24"
    page = BeautifulSoup(made(folder, tmp_path, "a.html", "example").read_bytes(), "lxml")
    assert page.h1.text == title
    assert [cell.text for cell in page.select(".index td[data-label=effect]")] == [
        *("consumers pay Rs 18.00 lakh less", "none", "none")
    ]
    assert [cell.get_text(" ") for cell in page.select("#tables td.mark-wrong")] == [
        *("✕ 468.20 486.20", "✕ 131.57 135.32", "✕ 347.96 2347.96")
    ]

    book = openpyxl.load_workbook(made(folder, tmp_path, "a.xlsx", "example"))
    assert book["Summary"]["B1"].value == title
    columns = {heading: values for heading, *values in zip(*book["Findings"].values, strict=True)}
    assert columns["Difference (Rs)"] == pytest.approx([-18e5, -3.75e5, -2000e5])
    assert columns["Effect (Rs)"] == [-18e5, 0, 0]
    assert ("Interest and finance charges", 287.94, 263.41) in [
        r[:3] for r in book["Tables"].values
    ]
    said = [page.body.text, *(str(row) for sheet in book for row in sheet.values)]
    assert not re.search(r"tariff-audit [a-z]+ [A-Z-]|`tariff|--out", " ".join(said))


def test_numbers_hold_past_a_dismissal_whose_reason_stays_private(folder, tmp_path):
    folder.run("review", finding(folder, 1129.35), "--dismiss", "--note", "Between ourselves")
    text = text_of(made(folder, tmp_path, "a.docx"))
    assert re.findall(r"^\d\. ", text, flags=re.M) == ["1. ", "3. "]

    def reports(*options):
        page, book = (made(folder, tmp_path, n, "example", *options) for n in ("a.html", "a.xlsx"))
        return page.read_text("utf-8"), str([list(s.values) for s in openpyxl.load_workbook(book)])

    assert not any("Between ourselves" in each for each in (text, *reports()))
    assert all("Between ourselves" in each for each in reports("--with-reasons"))


def test_a_floor_leaves_out_what_is_worth_less_and_says_so(example, tmp_path):
    text = text_of(made(example, tmp_path, "a.docx", "--floor", "Rs 10 lakh"))
    assert "468.20" in text and "1129.35" not in text
    assert "We have left out one matter of less than Rs 10.00 lakh." in text
    said = example.run("report", "--out", tmp_path / "a.docx", "--floor", "much", code=2).stderr
    assert "no sum of money" in said


def test_a_letter_needs_one_document_and_never_replaces_the_order(audited, example, tmp_path):
    said = audited.run("report", "--out", tmp_path / "a.docx", code=2).stderr
    assert "is about one document; name one of" in said
    said = example.run("report", "--out", example.root / "example.pdf", code=2).stderr
    assert "it is a document that was audited" in said
    unchecked = text_of(made(audited, tmp_path, "a.docx", "notice"))
    assert "We have not been able to check the figures" in unchecked
    assert SCRIPT + PICTURE in text_of(made(audited, tmp_path, "a.docx", HOSTILE_NAME))


def test_a_large_misprint_leads_where_no_point_has_a_cost_or_a_sum_of_money(folder, tmp_path):
    with duckdb.connect(folder.warehouse) as stored:
        unpriced = "effect_rupees = NULL, cost_to_consumers = NULL, effect_on = NULL"
        ids = "SELECT check_id FROM discrepancies WHERE effect_rupees IS DISTINCT FROM 0"
        stored.execute(f"UPDATE figures SET unit = 'MU' WHERE check_id IN ({ids})")
        stored.execute(
            f"UPDATE verdicts SET {unpriced}, other_effect = NULL WHERE check_id IN ({ids})"
        )
    text = text_of(made(folder, tmp_path, "letter.docx"))
    assert "Annexe" not in text
    assert "2261.52 + 86.44 = 2347.96" in re.split(r"^\d\. ", text, flags=re.M)[1]
