import pytest

from extractors.layout.markup import plain
from extractors.layout.read import read_layout
from extractors.text.numbers import parse_number
from tests.extractors.layout.pdfs import cells, paragraphs, tables

ROWS = [
    ["Item", "Unit", "First", "Second"],
    ["Net benefit", "Rs lakh", "576 70", "-32.15"],
    ["Factor", "", "1.00", "0,90"],
    ["Energy sold", "MU", "1.93", "1.94"],
]
FORMS = {
    "tabs": "\n".join("\t".join(row) for row in ROWS),
    "pipes": "\n".join(f"| {' | '.join(row)} |" for row in [ROWS[0], [":--"] * 4, *ROWS[1:]]),
    "bare pipes": "\n".join(" | ".join(row) for row in [ROWS[0], ["---"] * 4, *ROWS[1:]]),
    "spaces": "\n".join(f"{a:<16}{b:<10}{c:>8}{d:>9}" for a, b, c, d in ROWS),
    "html": "<table>\n"
    + "\n".join(f"<tr><td>{'</td><td>'.join(r)}</td></tr>" for r in ROWS)
    + "</table>",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_table_keeps_its_damage_and_its_empty_cells(form):
    text = f"The benefit is as below:\n\n{FORMS[form]}\n\nSo ordered.\n"
    before, table, after = read_layout(text.encode(), "order.txt").blocks
    assert table.texts() == ROWS
    assert (table.method, table.page, table.line) == ("conversion", None, 3)
    assert (before.text, after.text) == ("The benefit is as below:", "So ordered.")
    assert after.line == text.count("\n")


def test_a_row_with_too_many_cells_is_not_trimmed():
    [table] = tables(b"| Year | 1 |\n|--|--|\n| Cost | 4.1 | 4.2 |\n", "a.md")
    assert table.texts() == [["Year", "1", ""], ["Cost", "4.1", "4.2"]]
    assert table.row_lines == (1, 3)


def test_merged_html_cells_shift_nothing():
    html = b"<table><tr><td rowspan=2>A<td colspan='2'>B<tr><td>1<td>2</table>"
    assert cells(html, "a.md") == [[["A", "B", ""], ["", "1", "2"]]]


def test_form_feeds_are_page_breaks():
    layout = read_layout(b"One.\n\fTwo.\n\nThree.\n\f", "a.txt")
    assert layout.pages == 2
    assert [(b.page, b.line, b.text) for b in layout.blocks] == [
        (1, 1, "One."),
        (2, 2, "Two."),
        (2, 4, "Three."),
    ]


def test_wrapped_lines_join_and_list_items_and_headings_do_not():
    text = "## Loan\nThe rate is\n9.5% a year.\n- first item\n- second item\n"
    assert paragraphs(text.encode(), "a.md") == [
        "Loan",
        "The rate is 9.5% a year.",
        "first item",
        "second item",
    ]


def test_a_tab_after_a_paragraphs_number_makes_no_table():
    sentence = "The rate of interest on the loan is taken to be 9.5% a year."
    assert paragraphs(f"2.1\t{sentence}\n".encode(), "a.txt") == [f"2.1 {sentence}"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, ending):
    text = "Annexure – 1\n\nCost\t4.10\n"
    saved = text.replace("\n", ending).encode(encoding)
    assert read_layout(saved, "a.txt") == read_layout(text.encode(), "a.txt")


@pytest.mark.parametrize(
    ("marked", "printed"),
    [
        ("**Total** <u>cost</u><br>(Rs)", "Total cost (Rs)"),
        (
            r"$\begin{array}{c} Annexure-9 \\ (Tidal\ Power) \end{array}$",
            "Annexure-9 (Tidal Power)",
        ),
        (r"$9.1\% = 13\% \times 0.70$", "9.1% = 13% × 0.70"),
        (r"O&amp;M at US\$ 5", "O&M at US$ 5"),
        ("[the rates](https://example.org/r)", "the rates"),
        ("(D*E) and (A*B)", "(D*E) and (A*B)"),
        ("5.9%*30%+5.8%*70%", "5.9%*30%+5.8%*70%"),
        ("2 * 3 * 4", "2 * 3 * 4"),
        ("from $5 to $10", "from $5 to $10"),
        ("<5 MW and >1 MW", "<5 MW and >1 MW"),
    ],
)
def test_markup(marked, printed):
    assert plain(marked) == printed


@pytest.mark.parametrize(
    "marked", ["2.35<sup>1</sup>", "$2.35^{1}$", "2.35^{2}", "2.35 [@]", r"2.35\*", "**2.35**"]
)
def test_a_footnote_mark_never_becomes_a_digit(marked):
    assert parse_number(plain(marked)) == (2.35, 2, False)


def test_a_typeset_order_has_the_numbers_of_its_conversion(corpus):
    def numbers(path):
        rows = (row for table in cells(path.read_bytes(), path.name) for row in table)
        return [found for row in rows if any(found := [parse_number(cell) for cell in row])]

    orders = corpus / "orders"
    assert numbers(orders / "typeset/apserc_tp04-2025.pdf") == numbers(
        orders / "converted/apserc_tp04-2025.md"
    )
