"""Raw text dumps, in which a table's rows are lines of words and figures."""

from extractors.layout.model import Table
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary

DUMP = """The norm for a plant that is set up in the hills is taken from Regulation 12
and comes to Rs. 640 lakh/MW.
State  Fixed
Cost  Variable  Cost Total
Goa 3.10 5.25 8.35
Tamil  Nadu  3.20 5.50 8.70
Bihar 3.20 5.15 8.35

7 | P a g e
 Assumptions for Wind Power
S.
No. Head  Unit Value
Useful Life  Years  25.00
Return on Equity (up to 20
Years)  % 16.9 6 %
Plant Cost  Rs. Lacs  640  Annexure – 3 B

8 | P a g e
Cost  Unit Year ---> 1 2 3 4 5
O&M Expenses  Rs Lakh
9.60
9.97  10.35   10.75   11.16
Per unit  Rs/kWh  4.10 4.40 4.20 4.00 3.80 -
Levelised Tariff  4.10 Rs/kWh
"""


def test_rows_under_years_and_rows_of_one_value_are_read():
    layout = read_layout(DUMP.encode(), "order.txt")
    assert [b.texts() if isinstance(b, Table) else b.text for b in layout.blocks][2:] == [
        "Annexure – 3 B",
        "Assumptions for Wind Power",
        "S. No. Head Unit Value",
        [
            ["Useful Life", "Years", "25.00"],
            ["Return on Equity (up to 20 Years)", "%", "16.96%"],
            ["Plant Cost", "Rs. Lacs", "640"],
        ],
        [
            ["Cost Unit Year --->", "", "", "1", "2", "3", "4", "5"],
            ["O&M Expenses", "Rs Lakh", "", "9.60", "9.97", "10.35", "10.75", "11.16"],
            ["Per unit", "Rs/kWh", "4.10", "4.40", "4.20", "4.00", "3.80", "-"],
        ],
        [["Levelised Tariff", "Rs/kWh", "4.10"]],
    ]


def test_a_table_is_read_whole_or_not_at_all():
    rows = [
        "Head 2022-23 2023-24 2024-25",
        *[f"{x} paid in the year 1.50 2.50 3.50" for x in "ABC"],
    ]
    (whole,) = read_layout("\n".join(rows).encode(), "order.txt").blocks
    assert whole.texts()[1] == ["A paid in the year", "", "1.50", "2.50", "3.50"]
    blocks = read_layout("\n".join([*rows, "D paid 2.50 3.50"]).encode(), "order.txt").blocks
    assert {len(row) for block in blocks for row in block.rows} == {1}


def test_rows_whose_headings_are_lost_are_named_and_are_no_sentence():
    reading = read_order(read_layout(DUMP.encode(), "order.txt"), load_vocabulary())
    assert [(gap.line, gap.kind) for gap in reading.gaps] == [(5, "not understood")]
    assert [figure.value for figure in reading.figures if figure.line < 9] == [640]
