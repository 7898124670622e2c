import io

import docx
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from extractors.structure import Structure

HEAD = [["No.", "Particulars", "FY 2023-24", ""], ["", "", "Claimed", "Approved"]]
MERGED = (0, 2), (0, 3)
ROWS = [["A", "Expenses", "", ""]]
ROWS += [
    [str(n), f"Works of circle {n}", f"{n * 7.31:.2f}", f"{n * 6.17:.2f}"] for n in range(1, 41)
]
ROWS += [["", "Total", "5994.20", "5059.40"], ["B", "Income", "", ""]]
ROWS += [["1", "Meter rent", "12.50*", "13.50"]]
BEFORE = [
    "Chapter 2 Expenses and income",
    "2.1 The licensee has claimed Rs 5994.20 lakh for its works in the year.",
    "Commission's Analysis",
    "2.2 The amounts are examined and approved as follows:",
    "Table 4: Summary of the works (Rs. lakh)",
]
AFTER = ["* Provisional, as the accounts are not yet audited.", "2.3 The rest is disallowed."]


def as_word():
    """Its author has split the table by hand, at another row than the page does."""
    document, out = docx.Document(), io.BytesIO()
    for text in BEFORE:
        document.add_paragraph(text)
    for rows in (ROWS[:12], ROWS[12:]):
        table = document.add_table(0, 4)
        for row in (*HEAD, *rows):
            for cell, text in zip(table.add_row().cells, row, strict=True):
                cell.text = text
        table.cell(*MERGED[0]).merge(table.cell(*MERGED[1]))
        document.add_paragraph()
    for text in AFTER:
        document.add_paragraph(text)
    document.save(out)
    return out.getvalue()


def as_pdf():
    style, out = getSampleStyleSheet()["BodyText"].clone("spaced", spaceBefore=14), io.BytesIO()
    look = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("SPAN", *(at[::-1] for at in MERGED))]
    table = Table([*HEAD, *ROWS], style=look, repeatRows=2, spaceBefore=8)
    before, after = ([Paragraph(text, style) for text in texts] for texts in (BEFORE, AFTER))
    SimpleDocTemplate(out).build([*before, table, *after])
    return out.getvalue()


def settled(data):
    layout, vocabulary = read_layout(data, "order", workers=1), load_vocabulary()
    structure = Structure(layout, vocabulary.sections)
    [grid] = structure.grids
    assert len(grid.parts) == 2
    return {
        "headings": [grid.heading(column) for column in grid.value_columns],
        "rows": [(grid.label(at), *branch) for at, branch in enumerate(grid.tree)],
        "table": (grid.title, grid.role, structure.section_of(grid.parts[1])),
        "figures": [
            (f.value, f.unit, f.period, f.stage, f.passage, f.table_role, f.footnote)
            for f in read_order(layout, vocabulary).figures
        ],
    }


def test_an_order_has_one_structure_in_word_and_as_a_pdf():
    word = settled(as_word())
    assert word == settled(as_pdf())
    assert word["headings"] == [["FY 2023-24", "Claimed"], ["FY 2023-24", "Approved"]]
    assert word["rows"][-1] == ("1 Meter rent", "item", 42)
    assert word["figures"][-2][3:] == ("claimed", "analysis", "summary", AFTER[0][2:])
