import pypdfium2 as pdfium
import pytest
from reportlab.lib import colors
from reportlab.platypus import PageBreak

from benchmarks.tables import expected_rows, numeric_rows, ours
from extractors.layout.drawing import read_drawing
from extractors.layout.glyphs import read_words
from extractors.layout.model import Table
from extractors.layout.page import arrange
from extractors.text.numbers import parse_number
from tests.extractors.layout.pdfs import (
    ALL,
    GRID,
    HEIGHT,
    ROWS,
    cells,
    drawn,
    flowed,
    grid,
    paragraphs,
    prose,
    put,
    rotated,
    tables,
    turned,
)

LINE = 0.5, colors.black
INNER_UPRIGHTS = ("LINEBEFORE", (1, 0), (-1, -1), *LINE)
RULINGS = {
    "grid": GRID,
    "none": [],
    "no top rule": [
        ("LINEBELOW", *ALL, *LINE),
        ("LINEBEFORE", *ALL, *LINE),
        ("LINEAFTER", *ALL, *LINE),
    ],
    "no side rules": [("LINEBELOW", *ALL, *LINE), ("LINEABOVE", *ALL, *LINE), INNER_UPRIGHTS],
    "inner rules": [("INNERGRID", *ALL, *LINE)],
    "level rules": [("LINEBELOW", *ALL, *LINE)],
    "upright rules": [INNER_UPRIGHTS],
    "box": [("BOX", *ALL, *LINE)],
    "no row rules": [("BOX", *ALL, *LINE), INNER_UPRIGHTS, ("LINEBELOW", (0, 0), (-1, 0), *LINE)],
    "one upright": [
        ("BOX", *ALL, *LINE),
        ("LINEBELOW", *ALL, *LINE),
        ("LINEAFTER", (0, 0), (0, -1), *LINE),
    ],
    "ruled header": [("GRID", (0, 0), (-1, 0), *LINE), ("BOX", *ALL, *LINE)],
    "only the header ruled": [("GRID", (0, 0), (-1, 0), *LINE)],
    "double": [("GRID", *ALL, *LINE, 1, None, None, 2, 1.5)],
    "dashed": [("GRID", *ALL, *LINE, 1, (2, 2))],
    "stripes": [("ROWBACKGROUNDS", *ALL, [colors.lightgrey, colors.white])],
}


@pytest.mark.parametrize("ruling", RULINGS)
def test_any_ruling_gives_the_same_cells(ruling):
    before, after = "The interest allowed is as follows:", "The claim is thus reduced by Rs 340.47."
    data = flowed(prose(before), grid(style=RULINGS[ruling]), prose(after))
    assert cells(data) == [ROWS]
    assert paragraphs(data) == [before, after]


@pytest.mark.parametrize("style", [GRID, []], ids=["ruled", "borderless"])
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_sideways_text_and_rotated_pages_come_out_upright(style, rotation, degrees):
    assert cells(rotated(turned(grid(style=style), degrees), rotation)) == [ROWS]


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_text_placed_a_character_at_a_time(degrees):
    def draw(canvas):
        canvas.translate(300, 420)
        canvas.rotate(degrees)
        for r, row in enumerate(ROWS):
            for c, text in enumerate(row):
                for at, letter in enumerate(text):
                    x = 90 * c - 180 + canvas.stringWidth(text[:at])
                    canvas.drawString(x, -16 * r, letter.strip())

    assert cells(drawn(draw)) == [ROWS]


@pytest.mark.parametrize("style", [GRID, []], ids=["ruled", "borderless"])
def test_tiny_tight_type(style):
    rows = [["Year", "Unit", *map(str, range(1, 41))]] + [
        [label, "Rs lakh", *(f"{start + 1.37 * year:.2f}" for year in range(40))]
        for label, start in (("O&M expenses", 71), ("Depreciation", 104), ("Interest on loan", 3))
    ]
    tight = [(f"{side}PADDING", *ALL, 1) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    assert cells(drawn(lambda canvas: put(canvas, grid(rows, style + tight, 3), 20))) == [rows]


def test_numbers_that_touch_across_a_rule():
    rows = [["Cost", "Lakh", "1234.56", "2345.67"], ["Tax", "Lakh", "3456.78", "4567.89"]]
    tight = [(f"{side}PADDING", *ALL, 0.2) for side in ("LEFT", "RIGHT")]
    assert cells(flowed(grid(rows, GRID + tight))) == [rows]


def test_shading_with_padding_strips_adds_no_columns():
    def draw(canvas):
        canvas.setFillColor(colors.lightblue)
        for left in range(60, 460, 100):
            for x, y, wide, tall in ((0, 0, 3, 18), (97, 0, 3, 18), (3, 0, 94, 2), (3, 2, 94, 16)):
                canvas.rect(left + x, 572 + y, wide, tall, stroke=0, fill=1)
        put(canvas, grid(colWidths=100, rowHeights=18))

    assert cells(drawn(draw)) == [ROWS]


def test_a_heading_filled_in_the_colour_of_the_rules_stays_in_its_table():
    rows = [["Description", "Approved by\nCommission"], ["Sales", "52.63"], ["Loss", "43.00"]]

    def draw(canvas):
        canvas.setFillColor(colors.navy)
        for left in (60, 200):
            canvas.rect(left + 0.7, 640.7, 139.3, 29.3, stroke=0, fill=1)
            for y in (670, 640, 610, 580):
                canvas.rect(left, y, 140.7, 0.7, stroke=0, fill=1)
        for x in (60, 200, 340):
            for y in (640, 610, 580):
                canvas.rect(x, y, 0.7, 30, stroke=0, fill=1)
        for at, row in enumerate(rows):
            canvas.setFillColor(colors.black if at else colors.white)
            for x, text in zip((66, 206), row, strict=True):
                for line, words in enumerate(text.split("\n")):
                    canvas.drawString(x, 658 - 30 * at - 13 * line, words)

    assert cells(drawn(draw)) == [[[text.replace("\n", " ") for text in row] for row in rows]]


def test_a_frame_round_the_page_is_not_a_table():
    def frame(canvas, document):
        canvas.rect(20, 20, 555, 800)
        canvas.line(20, 790, 575, 790)

    data = flowed(prose("Interest is allowed as below."), grid(), on_page=frame)
    assert (cells(data), paragraphs(data)) == ([ROWS], ["Interest is allowed as below."])


@pytest.mark.parametrize("style", [GRID, []], ids=["ruled", "borderless"])
def test_a_merged_heading_stands_in_its_first_column(style):
    rows = [["", "", "Financial year", ""], *ROWS]
    span = [("SPAN", (2, 0), (3, 0)), ("ALIGN", (2, 0), (3, 0), "CENTER")]
    [table] = tables(flowed(grid(rows, style + span)))
    assert table.texts() == rows
    assert table.rows[0][2].across == 2


def test_a_cell_merged_downwards():
    rows = [["Loan", "Opening", "10.5"], ["", "Closing", "8.5"], ["Equity", "Opening", "4.5"]]
    [table] = tables(
        flowed(grid(rows, [*GRID, ("SPAN", (0, 0), (0, 1)), ("VALIGN", *ALL, "MIDDLE")]))
    )
    assert (table.texts(), table.rows[0][0].down) == (rows, 2)


@pytest.mark.parametrize("ruling", ["grid", "none", "level rules", "no row rules"])
@pytest.mark.parametrize("align", ["TOP", "MIDDLE", "BOTTOM"])
def test_wrapped_labels_and_headings(ruling, align):
    rows = [
        ["Particulars", "Unit", "Claimed in\nthe petition", "Approved\n(Rs lakh)"],
        ["Opening loan", "Rs", "10.00", "11.00"],
        ["Interest on Working\nCapital", "Rs", "12.00", "13.00"],
        ["Return on equity\nafter the first\nTen Years", "Rs", "14.00", "15.00"],
        ["Closing loan", "Rs", "16.00", "17.00"],
        ["Total Fixed\nCharges", "Rs", "18.00", "19.00"],
    ]
    data = flowed(grid(rows, [*RULINGS[ruling], ("VALIGN", *ALL, align)]))
    assert cells(data) == [[[cell.replace("\n", " ") for cell in row] for row in rows]]


@pytest.mark.parametrize(
    "printed",
    ["1,23,45\n6.78", "12345.6\n7", "1234.56\n%", "-\n12345.6", "(1,234.\n50)", "2019-\n20"],
)
def test_a_number_wrapped_in_its_cell(printed):
    rows = [["Item", "Unit", "Value"], ["Cost", "Rs", printed]]
    [table] = cells(flowed(grid(rows, colWidths=[60, 40, 44])))
    assert table[1] == ["Cost", "Rs", printed.replace("\n", "")]


@pytest.mark.parametrize(
    ("one", "other"), [("12", "5"), ("12.5", "30"), ("-", "4.5"), ("1.5", "2.5")]
)
def test_numbers_stacked_in_a_cell_are_not_joined(one, other):
    rows = [["Item", "Unit", "Value"], ["Debt\nEquity", "Rs\nRs", f"{one}\n{other}"]]
    assert cells(flowed(grid(rows, colWidths=70))) == [
        [rows[0], ["Debt", "Rs", one], ["Equity", "Rs", other]]
    ]


@pytest.mark.parametrize("mark", ["1", "a", "@", "(2)"])
def test_a_footnote_mark_is_not_a_digit(mark):
    rows = [["Item", "Unit", "Value"], ["Cost", "Rs", prose(f"2.35<super size='6'>{mark}</super>")]]
    [table] = cells(flowed(grid(rows, colWidths=70)))
    assert table[1][2] != "2.35"
    assert parse_number(table[1][2]) == (2.35, 2, False)


@pytest.mark.parametrize("shift", [0, 0.3, 0.8])
def test_overprinted_characters_are_read_once(shift):
    def draw(canvas):
        put(canvas, grid())
        put(canvas, grid(), 60 + shift)

    assert cells(drawn(draw)) == [ROWS]


def test_each_character_struck_twice():
    def draw(canvas):
        for at, letter in enumerate("Rate 11.00"):
            for shift in (0, 0.4):
                canvas.drawString(60 + canvas.stringWidth("Rate 11.00"[:at]) + shift, 500, letter)

    assert paragraphs(drawn(draw)) == ["Rate 11.00"]


def test_a_slanting_watermark_stays_out_of_the_cells():
    def draw(canvas):
        put(canvas, grid())
        canvas.translate(120, 480)
        canvas.rotate(40)
        canvas.setFont("Helvetica", 50)
        canvas.drawString(0, 0, "DRAFT")

    assert cells(drawn(draw)) == [ROWS]


def test_a_table_inside_a_scaled_form():
    def draw(canvas):
        canvas.beginForm("table")
        put(canvas, grid([*ROWS, ["Two\nlines", "", "", "of words"]]))
        canvas.endForm()
        canvas.translate(40, 100)
        canvas.scale(0.6, 0.6)
        canvas.doForm("table")

    assert cells(drawn(draw)) == [[*ROWS, ["Two lines", "", "", "of words"]]]


def test_a_row_cut_by_a_page_break_is_made_whole():
    sides = [("LINEBEFORE", *ALL, *LINE), ("LINEAFTER", *ALL, *LINE)]
    upper = grid(
        [*ROWS[:2], ["Interest on", "Rs lakh", "5.00", "4.00"]],
        [*sides, ("LINEABOVE", *ALL, *LINE)],
        colWidths=90,
    )
    lower = grid(
        [["working capital", "", "", ""], ROWS[4]],
        [*sides, ("LINEBELOW", *ALL, *LINE)],
        colWidths=90,
    )
    assert cells(flowed(upper, PageBreak(), lower)) == [
        [*ROWS[:2], ["Interest on working capital", "Rs lakh", "5.00", "4.00"]],
        [ROWS[4]],
    ]


def test_a_sub_heading_at_the_top_of_a_page_stays_a_row():
    lower = [["Working capital", "", "", ""], ROWS[4]]
    assert cells(flowed(grid(), PageBreak(), grid(lower))) == [ROWS, lower]


def test_two_borderless_tables_with_a_sentence_between_stay_two():
    data = flowed(
        grid(style=[]), prose("For the second asset the figures are the same."), grid(style=[])
    )
    assert cells(data) == [ROWS, ROWS]


def test_a_box_is_measured_from_the_top_left_of_the_page_as_shown():
    data = drawn(lambda canvas: put(canvas, grid(colWidths=100, rowHeights=20)))
    top = HEIGHT - 600
    assert tables(data)[0].rows[1][2].box == pytest.approx((260, top + 20, 360, top + 40), abs=0.5)
    assert tables(rotated(data, 90))[0].rows[1][2].box == pytest.approx(
        (560, 260, 580, 360), abs=0.5
    )


def test_the_numeric_rows_of_other_projects_test_files(corpus):
    found = wanted = 0
    for path in (corpus / "tables").glob("*.expected.csv"):
        expected = expected_rows(path)
        pdf = path.with_name(path.name.replace(".expected.csv", ".pdf"))
        found += (expected & numeric_rows(ours(pdf))).total()
        wanted += expected.total()
    assert found >= 0.98 * wanted > 0


def test_a_shaded_table_from_a_word_processor(corpus):
    [table] = cells((corpus / "orders/published/mperc_retail_2025-26.pdf").read_bytes(), pages=[90])
    assert ["FY 2023-24", "151.42", "(0.73%)", "397.20", "5.19%"] in table


@pytest.mark.parametrize("name", ["published/cerc_358-TT-2025", "published/kerala_2023-24_mixed"])
def test_no_character_is_lost_or_doubled_in_arranging_a_page(corpus, name):
    for page in pdfium.PdfDocument(corpus / "orders" / f"{name}.pdf"):
        drawing = read_drawing(page)
        words, rules = read_words(page, drawing).words, drawing.rules
        texts = [
            "".join(map("".join, item.texts())) if isinstance(item, Table) else item.whole.text
            for item in arrange(1, words, rules)
        ]
        assert sorted("".join(texts).replace(" ", "")) == sorted("".join(w.text for w in words))


def test_a_borderless_header_left_at_the_foot_of_a_page_is_a_table():
    bold = [("FONT", *ALL, "Helvetica-Bold", 9)]
    story = [prose("The claim is examined.") for _ in range(5)]
    data = flowed(*story, grid(ROWS[:1], bold), PageBreak(), grid(ROWS[1:], []))
    assert cells(data) == [ROWS[:1], ROWS[1:]]


def test_a_percentage_in_a_wrapped_heading_does_not_cut_the_table():
    head = ["Project\nYear", "Gross\nGeneration\nat bus", "Maintenance\nSpares @\n15% of\nO&M"]
    head += ["Bills\nReceivable", "Total WC\nRequirement"]
    body = [[str(t), "100.74", f"1.{t}97", f"1{t}.158", f"1{t}.799"] for t in range(1, 7)]
    style = [("VALIGN", *ALL, "MIDDLE"), ("ALIGN", (1, 0), (-1, 0), "CENTER")]
    style += [("ALIGN", (1, 1), (-1, -1), "RIGHT"), *RULINGS["level rules"]]
    assert cells(flowed(grid([head, *body], style))) == [
        [[cell.replace("\n", " ") for cell in head], *body]
    ]
