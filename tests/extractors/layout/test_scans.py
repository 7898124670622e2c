import pytest
from PIL import ImageDraw, ImageFilter

from extractors.layout import ocr_available
from extractors.layout.model import Cell, Table
from extractors.layout.read import read_layout
from extractors.layout.scans.doubts import with_doubts
from extractors.orders.words import load_vocabulary
from flows.step1_extract.file import Item, Options, extract
from tests.extractors.layout.pdfs import GRID, ROWS, drawn, flowed, grid, prose, scanned, tables

needs_ocr = pytest.mark.skipif(not ocr_available(), reason="needs the ocr extra")
SENTENCE = "The interest on the loan is allowed at 9.85% for the year, as follows:"


def order(style=GRID):
    return flowed(prose(SENTENCE), grid(style=style), pagesize=(520, 320))


def test_without_ocr_a_scan_is_counted_as_unread(monkeypatch):
    monkeypatch.setenv("TARIFF_AUDIT_OCR", "0")
    layout = read_layout(scanned(order()), "scan.pdf")
    assert (layout.blocks, layout.unread_pages, layout.ocr_pages) == ((), (1,), ())


def test_a_blank_page_is_not_a_scan():
    layout = read_layout(drawn(lambda canvas: None), "blank.pdf")
    assert (layout.unread_pages, layout.ocr_pages) == ((), ())


def test_a_scanners_hidden_text_is_never_trusted(monkeypatch):
    from PIL import Image
    from reportlab.lib.utils import ImageReader

    def draw(canvas):
        canvas.drawImage(ImageReader(Image.new("L", (60, 80), 250)), 0, 0, 595, 842)
        canvas.drawString(60, 500, SENTENCE, mode=3)

    monkeypatch.setenv("TARIFF_AUDIT_OCR", "0")
    layout = read_layout(drawn(draw), "scan.pdf")
    [block] = layout.blocks
    assert (block.method, block.doubtful(39, 44), layout.unread_pages) == ("ocr", True, (1,))


@needs_ocr
@pytest.mark.parametrize(
    ("degrees", "style"), [(1.5, GRID), (-3, []), (91, GRID), (180, []), (269, GRID)]
)
def test_a_skewed_or_turned_scan(degrees, style):
    def spoil(image):
        return image.rotate(degrees, 3, expand=True, fillcolor=255)

    layout = read_layout(scanned(order(style), spoil), "scan.pdf")
    paragraph, table = layout.blocks
    assert (paragraph.text, table.texts()) == (SENTENCE, ROWS)
    assert (table.method, layout.ocr_pages, layout.unread_pages) == ("ocr", (1,), ())
    assert not any(cell.doubtful for row in table.rows for cell in row)


@needs_ocr
def test_ocr_says_that_it_is_running_before_its_first_page_is_done():
    data = scanned(drawn(lambda canvas: canvas.drawString(9, 9, "Rs 5.10"), pagesize=(80, 30)))
    said = []
    extract(Item("a.pdf", data, "a.pdf"), Options(load_vocabulary()), said.append)
    assert said == ["Reading a.pdf: by OCR, scanned page 1 of 1"] * 2


@needs_ocr
def test_a_box_is_where_the_cell_is_on_the_turned_page():
    left, top, right, bottom = tables(order())[0].rows[4][2].box
    [table] = tables(scanned(order(), lambda image: image.rotate(90, expand=True)))
    assert table.rows[4][2].box == pytest.approx((top, 520 - right, bottom, 520 - left), abs=2)


@needs_ocr
def test_a_smudged_digit_is_in_doubt_and_its_neighbours_are_not():
    _, top, right, bottom = (value * 200 / 72 for value in tables(order())[0].rows[4][2].box)

    def smudge(image):
        spot = tuple(map(round, (right - 44, top + 8, right - 30, bottom - 8)))
        ImageDraw.Draw(image).line(spot, 0, 5)
        image.paste(image.crop(spot).filter(ImageFilter.GaussianBlur(3)), spot)
        return image

    [table] = tables(scanned(order(), smudge))
    assert [cell.doubtful for cell in table.rows[4]] == [False, False, True, False]


@pytest.mark.parametrize(
    ("text", "doubtful"),
    [
        ("4410", True),
        ("- 44.10", True),
        (".10", True),
        ("94.10", False),
        ("-44.10", False),
        ("44", False),
    ],
)
def test_a_lost_point_or_a_speck_is_doubted_but_a_wrong_figure_is_not(text, doubtful):
    row = tuple(map(Cell, ["Cost", "42.75", text, "46.10", "47.87"]))
    assert with_doubts(Table(1, (row,), "ocr")).rows[0][2].doubtful is doubtful


@needs_ocr
def test_the_scanned_orders_summary(corpus):
    data = (corpus / "orders/made-up/order_06.pdf").read_bytes()
    summary = tables(data, pages=[1])[-1]
    assert [(row[-1].text, row[-1].doubtful) for row in summary.rows[1:]] == [
        ("5.10", False),
        ("6.61", False),
    ]
