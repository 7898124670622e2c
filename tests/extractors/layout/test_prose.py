import pytest
from reportlab.platypus import PageBreak

from extractors.layout.model import Paragraph, Table, Word, Words
from extractors.layout.read import read_layout
from tests.extractors.layout.pdfs import HEIGHT, cells, drawn, flowed, grid, paragraphs, prose

BODY = [
    "Interest on Working Capital",
    "41. The rate of interest for the year is the one-year MCLR of the State Bank of India as on "
    "1.4.2019 of 8.55% plus 350 basis points, which comes to 12.05%. The Petitioner has claimed "
    "Rs. 469.63 lakh, and Rs. 543.69 lakh for FY 2020-21, against 78.05 80.79 in the last Order.",
    "42. The Commission has examined the claim and finds it to be in order, subject to the "
    "truing up that will follow at the end of the Control Period.",
    "Return on Equity",
    "Equity earns 15.50% a year.",
]


@pytest.mark.parametrize("leading", [12, 15, 24])
@pytest.mark.parametrize("alignment", [0, 4], ids=["ragged", "justified"])
@pytest.mark.parametrize("font", ["Times-Roman", "Courier"])
def test_paragraphs_and_headings(leading, alignment, font):
    data = flowed(*(prose(t, leading=leading, alignment=alignment, fontName=font) for t in BODY))
    assert paragraphs(data) == BODY


def test_numbers_in_stretched_lines_are_not_a_table():
    text = "costs in 2019 were 45.10 and 46.20 per unit notwithstandingthelongwordthatfollows " * 6
    assert cells(flowed(prose(text, alignment=4, rightIndent=170))) == []


def test_blocks_are_in_reading_order_whatever_the_order_of_drawing():
    def draw(canvas):
        canvas.drawString(60, 300, "Second.")
        canvas.drawString(60, 700, "First.")

    assert paragraphs(drawn(draw)) == ["First.", "Second."]


def test_a_word_knows_its_box():
    [block] = read_layout(drawn(lambda c: c.drawString(100, 500, "0000 8.55%")), "a.pdf").blocks
    left, top, right, bottom = block.box_of(5, 10)
    assert (left, right) == pytest.approx((125, 153.4), abs=0.5)
    assert top < HEIGHT - 500 < bottom < top + 12


def test_packed_words_unpack():
    words = [Word(0, 3, (1.0, 2.0, 3.0, 4.5)), Word(4, 9, (5.0, 2.0, 8.0, 4.5), True)]
    assert list(Words.of(words)) == words
    assert Words.joined([(0, Words.of(words)), (10, Words.of(words))])[-1][:2] == (14, 19)


def _with_margins(canvas, document):
    canvas.drawString(60, 810, "Order in Case No. 7 of 2024")
    canvas.drawString(60, 30, f"State Commission    Page {document.page + 4} of 90")


def test_running_headers_and_footers_are_left_out():
    story = [part for n in range(4) for part in (prose(f"Annexure {n + 1}"), PageBreak())]
    layout = read_layout(flowed(*story, on_page=_with_margins), "a.pdf")
    assert [block.text for block in layout.blocks] == [
        "Order in Case No. 7 of 2024",
        *(f"Annexure {n}" for n in range(1, 5)),
    ]
    assert "Order in Case No. 7 of 2024" in layout.running


def test_a_unit_at_the_top_of_every_page_is_kept():
    story = [part for _ in range(4) for part in (prose("(Rs. in crore)"), grid(), PageBreak())]
    assert paragraphs(flowed(*story)) == ["(Rs. in crore)"] * 4


def test_a_sentence_cut_by_a_page_break_is_joined_and_keeps_its_pages():
    start, end = "The rate is the MCLR of 8.55% as on the first day of the year plus", "350 points."
    [block] = read_layout(flowed(prose(start), PageBreak(), prose(end)), "a.pdf").blocks
    assert block.text == f"{start} {end}"
    assert [block.page_at(block.text.index(number)) for number in ("8.55", "350")] == [1, 2]


def test_a_heading_on_a_new_page_is_not_joined():
    texts = [
        "The levellised tariff for the wind project in the first zone is 5.10",
        "Solar Projects",
    ]
    assert paragraphs(flowed(prose(texts[0]), PageBreak(), prose(texts[1]))) == texts


def test_only_pages_without_figures_are_skipped():
    names = [["Party", "Counsel"], ["Licensee", "Present"]]
    data = flowed(
        grid(names), prose("They were heard."), PageBreak(), grid(names), PageBreak(), grid()
    )
    usual, every = (read_layout(data, "a.pdf", all_pages=flag).blocks for flag in (False, True))
    assert [block.page for block in every if isinstance(block, Table)] == [1, 2, 3]
    # Page 2 ends in what may be the header of the next page's table.
    assert [block for block in usual if block.page > 1] == [b for b in every if b.page > 1]
    assert all(isinstance(block, Paragraph) for block in usual if block.page == 1)


@pytest.mark.parametrize(
    "name", ["mperc_retail_2025-26", "cerc_358-TT-2025", "kserc_kseb_trueup_2023-24"]
)
def test_skipping_pages_loses_no_figure(corpus, name):
    from extractors.orders.read import read_order
    from extractors.orders.words import load_vocabulary

    data = (corpus / "orders/published" / f"{name}.pdf").read_bytes()
    usual, every = (
        read_order(read_layout(data, name, all_pages=flag), load_vocabulary()).figures
        for flag in (False, True)
    )
    assert usual == every
    assert usual
