"""Pages whose text layer differs from what a reader sees."""

import pytest
from reportlab.lib import colors
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import PageBreak

from extractors.text.numbers import footnote_mark, parse_number
from tests.extractors.layout.pdfs import (
    ALL,
    GRID,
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
)

LINE = 0.5, colors.black
COSTS = [
    ["Item", "Unit", "Claimed", "Allowed"],
    ["Fuel", "Rs lakh", "7315.20", "7208.45"],
    ["Water", "Rs lakh", "86.10", "84.75"],
    ["Spares", "Rs lakh", "402.66", "391.08"],
]
ruled_or_not = pytest.mark.parametrize("style", [GRID, []], ids=["ruled", "borderless"])


def costs(row=0, column=0, text="Item"):
    rows = [list(each) for each in COSTS]
    rows[row][column] = text
    return rows


def over_costs(draw, style=GRID, rows=COSTS):
    """Columns of 100 points from x = 60, rows of 20 down from y = 580; text ends 6 from a rule."""

    def page(canvas):
        put(canvas, grid(rows, style, colWidths=100, rowHeights=20))
        draw(canvas)

    return drawn(page)


@ruled_or_not
@pytest.mark.parametrize("printed", ["7 315.20", "73 15.20", "7315. 20", "7315 .20", "7 315.2 0"])
def test_a_space_inside_a_number(style, printed):
    assert cells(flowed(grid(costs(1, 2, printed), style))) == [COSTS]


def test_a_space_in_place_of_the_point_stays_damage():
    rows = costs(1, 2, "7315 20")
    assert cells(flowed(grid(rows))) == [rows]


def test_columns_that_come_within_a_space_of_each_other_stay_apart():
    rows = [["Bays", "12", "9.50"], ["Lines", "4", "1310.25"], ["Towers", "31", "18.75"]]

    def draw(canvas):
        for at, (label, count, amount) in enumerate(rows):
            canvas.drawString(60, 500 - 14 * at, label)
            canvas.drawRightString(200, 500 - 14 * at, count)
            canvas.drawRightString(239.5, 500 - 14 * at, amount)

    assert cells(drawn(draw)) == [rows]


def test_in_a_sentence_only_money_is_joined():
    text = "It is Rs. 7 315.20 lakh, as in Table 4 12.50 MW, and Rs. 500. 12 units are free."
    assert paragraphs(flowed(prose(text))) == [text.replace("7 3", "73")]


@ruled_or_not
@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.parametrize("filled", [True, False])
def test_a_drawn_minus(style, rotation, filled):
    def draw(canvas):
        canvas.setLineWidth(0.6)
        if filled:
            canvas.rect(326, 528, 4.5, 0.6, stroke=0, fill=1)
        else:
            canvas.line(326, 528, 330.5, 528)

    assert cells(rotated(over_costs(draw, style), rotation)) == [costs(2, 2, "-86.10")]


@pytest.mark.parametrize(
    "strokes",
    [[(326, 524, 330.5, 524)], [(290, 528, 330, 528)], [(x, 528, x + 3, 528) for x in (321, 327)]],
    ids=["low", "long", "leader"],
)
def test_other_strokes_are_no_minus(strokes):
    assert cells(over_costs(lambda canvas: canvas.lines(strokes))) == [COSTS]


def test_a_minus_pushed_to_the_line_above():
    rows = costs(2, 3, prose(f"{'&nbsp;' * 19}-<br/>84.75"))
    assert cells(flowed(grid(rows, colWidths=70))) == [costs(2, 3, "-84.75")]


@pytest.mark.parametrize(
    ("printed", "mark"),
    [
        ("84.75*", "*"),
        ("#84.75", "#"),
        ("84.75<super size='6'>2</super>", "2"),
        ("84.75 <super size='6'>2</super>", "2"),
        ("84.75<super size='6'>1,2</super>", "1,2"),
        ("84.75<super size='6'>(b)</super>", "b"),
        ("<super size='6'>1</super>84.75", "1"),
        ("84.75", ""),
    ],
)
def test_a_footnote_mark_is_kept_apart_from_the_number(printed, mark):
    [table] = tables(flowed(grid(costs(2, 3, prose(printed)), colWidths=70)))
    cell = table.rows[2][3]
    assert (parse_number(cell.text).value, cell.mark) == (84.75, mark)


@pytest.mark.parametrize(
    ("label", "mark"), [("Fuel**", "**"), ("Interest @", ""), ("Area in m²", ""), ("Total [a]", "")]
)
def test_the_mark_on_a_label(label, mark):
    assert footnote_mark(label) == mark


def test_a_rupee_sign_that_became_a_superscript_one():
    data = flowed(prose("(¹ in lakh)"), grid(costs(1, 2, "¹7315.20")), prose("¹ As audited."))
    assert paragraphs(data) == ["(₹ in lakh)", "¹ As audited."]
    assert tables(data)[0].rows[1][2][::5] == ("₹7315.20", "")


@ruled_or_not
@pytest.mark.parametrize(
    ("size", "grey", "alpha", "y"),
    [(44, 0.85, 1, 525), (44, 0, 0.2, 525), (44, 0, 1, 525), (14, 0.8, 1, 525), (44, 0.85, 1, 300)],
)
def test_a_level_watermark(style, size, grey, alpha, y):
    def draw(canvas):
        canvas.setFont("Helvetica", size)
        canvas.setFillGray(grey, alpha)
        canvas.drawString(160, y, "OFFICE COPY")

    data = over_costs(draw, style)
    assert (cells(data), paragraphs(data)) == ([COSTS], [])


def test_a_large_title_and_a_grey_note_are_no_watermarks():
    def draw(canvas):
        canvas.setFont("Helvetica", 30)
        canvas.drawString(60, 590, "ORDER")
        canvas.setFont("Helvetica", 8)
        canvas.setFillGray(0.7)
        canvas.drawString(60, 490, "Provisional")

    assert paragraphs(over_costs(draw)) == ["ORDER", "Provisional"]


def test_text_clipped_by_its_row_stays_in_its_own_cell():
    def draw(canvas):
        window = canvas.beginPath()
        window.rect(260, 560, 100, 20)
        canvas.clipPath(window, stroke=0)
        canvas.setFont("Helvetica", 9)
        canvas.drawString(320, 552, "earlier")

    assert cells(over_costs(draw)) == [costs(0, 2, "Claimed earlier")]


@pytest.mark.parametrize("column", [0, 2])
def test_a_rule_missing_under_one_cell_merges_nothing(column):
    style = [("BOX", *ALL, *LINE), ("LINEAFTER", *ALL, *LINE)]
    style += [
        ("LINEBELOW", (c, r), (c, r), *LINE)
        for r in range(4)
        for c in range(4)
        if (r, c) != (0, column)
    ]
    rows = [[*row[:1], "Rs", *row[2:]] for row in COSTS]
    assert cells(flowed(grid(rows, style, colWidths=90))) == [rows]


def test_a_label_wrapped_in_a_merged_cell_stays_whole():
    rows = [["Working\nCapital", "10.5", "11.5"], ["", "8.5", "9.5"], ["Equity", "4.5", "5.5"]]
    style = [*GRID, ("SPAN", (0, 0), (0, 1)), ("VALIGN", *ALL, "MIDDLE")]
    [table] = cells(flowed(grid(rows, style, colWidths=50, rowHeights=12)))
    assert [row[0] for row in table] == ["Working Capital", "", "Equity"]


def test_a_rule_set_a_little_aside_makes_no_column():
    def draw(canvas):
        put(canvas, grid(COSTS[:2], colWidths=[100, 100, 100, 100], rowHeights=20), y=540)
        put(canvas, grid(COSTS[2:], colWidths=[100, 100, 108, 92], rowHeights=20))

    assert cells(drawn(draw)) == [COSTS]


@pytest.mark.parametrize(
    ("printed", "read"), [("Quantu\nm", "Quantum"), ("Energy\nsold", "Energy sold")]
)
def test_a_word_too_long_for_its_column(printed, read):
    assert cells(flowed(grid(costs(0, 2, printed), colWidths=46))) == [costs(0, 2, read)]


@ruled_or_not
@pytest.mark.parametrize("lost", [0, 1])
def test_a_continued_table_keeps_a_column_that_is_empty_overleaf(style, lost):
    first = [["Group", *COSTS[0]], ["Plant", *COSTS[1]], ["Plant", *COSTS[2]]]
    rest = [["Plant", *COSTS[3]], ["Plant", "Total", "Rs lakh", "7803.96", "7684.28"]]
    for row in rest:
        row[2 * lost] = ""

    def overleaf(canvas):
        if style and not lost:
            put(canvas, grid([row[1:] for row in rest], style, colWidths=80), 140, 700)
        else:
            put(canvas, grid(rest, style, colWidths=80), y=700)

    data = drawn(lambda canvas: put(canvas, grid(first, style, colWidths=80), y=100), overleaf)
    assert cells(data) == [first, rest]


def test_another_table_overleaf_keeps_its_own_columns():
    other = [["Year", "Rate", "Days"], ["2023-24", "8.50", "366"]]
    assert cells(flowed(grid(), PageBreak(), grid(other))) == [ROWS, other]


def test_a_header_cut_by_a_page_break():
    upper = grid([["Item", "Unit", "Claimed in the", "Allowed"]], colWidths=90)
    lower = grid([["", "", "petition", ""], *COSTS[1:]], colWidths=90)
    header = ["Item", "Unit", "Claimed in the petition", "Allowed"]
    assert cells(flowed(upper, PageBreak(), lower)) == [[header], COSTS[1:]]


def test_the_footer_of_a_two_page_order_is_left_out():
    def footer(canvas, document):
        canvas.drawString(60, 30, f"Order in Case 9 Page {document.page} of 2")

    assert paragraphs(flowed(grid(), PageBreak(), grid(), on_page=footer)) == []


def test_the_letters_of_a_ligature_stay_in_their_word():
    registerFont(TTFont("Vera", "Vera.ttf"))

    def page(canvas):
        canvas.setFont("Vera", 10)
        canvas.drawString(60, 700, "Terminal beneﬁts follow inﬂation.")

    assert paragraphs(drawn(page)) == ["Terminal benefits follow inflation."]


def test_tables_side_by_side_are_read_from_the_left():
    def page(canvas):
        put(canvas, grid(COSTS), 40, 500)
        put(canvas, grid(ROWS[:4]), 300, 502)

    assert cells(drawn(page)) == [COSTS, ROWS[:4]]


def test_an_open_table_keeps_its_serials_wrapped_labels_and_spanning_years():
    rows = [
        ["", "", "FY 2023-24", "", "FY 2024-25", ""],
        ["No.", "Item", "Claimed", "Allowed", "Claimed", "Allowed"],
        ["1", "Fuel", "15.20", "14.45", "16.10", "15.05"],
        *([str(n), "Loans Taken For Works\nIn Progress", *[f"{n}.50"] * 4] for n in (2, 3, 4)),
        ["5", "Water", "6.10", "4.75", "6.90", "5.25"],
    ]
    style = [
        ("SPAN", (2, 0), (3, 0)),
        ("SPAN", (4, 0), (5, 0)),
        ("ALIGN", (2, 0), (-1, -1), "CENTER"),
        ("VALIGN", (0, 0), (0, -1), "MIDDLE"),
        ("TOPPADDING", *ALL, 0),
        ("BOTTOMPADDING", *ALL, 0),
    ]
    assert cells(flowed(grid(rows, style))) == [[[c.replace("\n", " ") for c in r] for r in rows]]


@pytest.mark.parametrize("width", [490, 510], ids=["both sides", "one side"])
def test_tables_that_meet_the_pages_border_stay_apart_from_its_prose(width):
    said = "The licensee claims Rs. 812.30 lakh for the year, and these sums are allowed."

    def page(canvas):
        canvas.rect(50, 40, width, 760)
        for rows, y in (COSTS, 620), (ROWS, 420):
            canvas.drawString(60, y + 120, said)
            put(canvas, grid(rows, colWidths=122.5), 50, y)

    assert cells(drawn(page)) == [COSTS, ROWS]
    assert paragraphs(drawn(page)) == [said, said]


def test_a_header_above_the_rules_belongs_to_the_table_and_a_caption_does_not():
    def page(canvas):
        canvas.drawString(60, 586, "Asset-I")
        canvas.drawString(390, 586, "(Rs lakh)")

    style = [("GRID", (0, 1), (-1, -1), *LINE)]
    assert cells(over_costs(page, style)) == cells(over_costs(page)) == [COSTS]


def test_a_running_header_set_as_a_table_is_left_out():
    def page(number):
        def draw(canvas):
            put(canvas, grid([["Tariff order", "Case 7"], ["12.03.2025", f"Page {number}"]]), y=780)
            put(canvas, grid(COSTS))

        return draw

    assert cells(drawn(page(1), page(2), page(3))) == [COSTS] * 3
