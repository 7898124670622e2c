import pytest

from extractors.layout.model import Cell, Layout, Paragraph, Table
from extractors.orders.words import load_vocabulary
from extractors.structure import Structure
from extractors.structure.cells import GARBLED, NIL, read_cell
from extractors.structure.view import View

HEAD = "Particulars | Claimed | Allowed"


def table(*lines, page=1):
    address = "" if page else "table 1, row 1, column 1"
    rows = (tuple(Cell(t.strip(), address=address) for t in line.split("|")) for line in lines)
    return Table(page, tuple(rows))


def structure(*blocks):
    return Structure(Layout(blocks), load_vocabulary().sections)


def outline(*labels):
    """A label that ends with a colon has no amounts."""
    lines = (f"{x[:-1]} | |" if x.endswith(":") else f"{x} | 1.50 | 2.50" for x in labels)
    [grid] = structure(table(HEAD, *lines)).grids
    return [len(grid.parents(at)) for at in range(len(labels))], [b.kind for b in grid.tree]


@pytest.mark.parametrize(
    ("labels", "depths"),
    [
        (["Interest:", "On loans", "On deposits", "Return on equity"], [0, 1, 1, 0]),
        (["1. O&M", "a) Staff", "i) Pay", "ii) Bonus", "b) Repairs", "2. Tax"], [0, 1, 2, 2, 1, 0]),
        (["LT:", "Domestic", "Sub-total", "HT:", "Mills", "Total", "Loss"], [0, 1, 1, 0, 1, 1, 0]),
        (["g) Rent", "h) Fees", "i) Travel", "j) Other"], [0, 0, 0, 0]),
        (["Sales", "of which solar", "Loss"], [0, 1, 0]),
        (["A. Total purchase", "Staff", "Repairs"], [0, 0, 0]),
    ],
)
def test_a_row_falls_under_the_title_or_the_number_above_it(labels, depths):
    assert outline(*labels)[0] == depths


def test_rows_are_told_apart():
    kinds = outline("Expenditure:", "Staff", "Total", "* Provisional:")[1]
    assert kinds == ["title", "item", "total", "note"]


def test_a_column_has_the_headings_above_it_and_a_row_of_numbers_is_no_data():
    lines = "Item | East | | West |", "| Claimed | Allowed | Claimed | Allowed", "1 | 2 | 3 | 4 | 5"
    [grid] = structure(table(*lines, "Staff | 1.10 | 1.20 | 1.30 | 1.40")).grids
    assert grid.heading(4) == ["West", "Allowed", "5"]
    assert len(grid.rows) == 1


@pytest.mark.parametrize(("pages", "between"), [((1, 2), ()), ((None, None), ("(Contd.)",))])
@pytest.mark.parametrize("repeated", [(), (HEAD,)])
def test_headings_are_carried_over_a_break_in_a_pdf_or_in_word(pages, between, repeated):
    first = table(HEAD, "Staff | 1.10 | 1.20", page=pages[0])
    rest = table(*repeated, "Repairs | 2.10 | 2.20", page=pages[1])
    settled = structure(first, *(Paragraph(None, text) for text in between), rest)
    [grid] = settled.grids
    assert settled.grid_of(rest) is grid
    assert (grid.heading(2), [row.texts[2] for row in grid.rows]) == (["Allowed"], ["1.20", "2.20"])


def test_a_turned_view_leads_back_to_the_printed_cell():
    printed = table(HEAD, "Staff | 1.10 | 1.20")
    turned = View(printed, turned=True)
    assert (turned.rows[2], turned.place(2, 1)) == (["Allowed", "1.20"], (printed, 1, 2))


def test_a_table_under_its_own_caption_is_a_new_one():
    parts = [table(HEAD, "Staff | 1.10 | 1.20", page=None) for _ in range(2)]
    assert len(structure(parts[0], Paragraph(None, "Table 2: Repairs"), parts[1]).grids) == 2


def test_a_block_knows_the_headings_above_it():
    texts = ["Chapter 2 Expenses", "2.1 Power purchase", "2.2 Staff costs", "Analysis of the claim"]
    blocks = [Paragraph(1, text) for text in (*texts, "2.3 Repairs and spares")]
    trails = [structure(*blocks).section_of(block).trail for block in blocks[3:]]
    assert trails == [(texts[0], "Staff costs", texts[3]), (texts[0], "Repairs and spares")]


def test_what_a_cell_holds():
    assert read_cell("1545.17 (1090.68+ 454.49)").value == 1545.17
    assert [read_cell(text) for text in ("–", "12..5", "2023-24")] == [NIL, GARBLED, None]


def test_a_label_that_the_page_has_cut_is_no_new_header():
    first = table(f"No. | {HEAD}", "1 | Aggregate Revenue | 1.10 | 1.20")
    rest = table(" | Requirement | |", "2 | Income | 2.10 | 2.20", page=2)
    [grid] = structure(first, rest).grids
    assert [grid.label(0), grid.label(1)] == ["1 Aggregate Revenue Requirement", "2 Income"]
