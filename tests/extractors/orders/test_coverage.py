from calc.audit.run import audit
from calc.records.series import Indices
from extractors.layout.model import Cell, Layout, Paragraph, Table
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary


def table(page, *rows):
    return Table(page, tuple(tuple(map(Cell, row.split("|"))) for row in rows))


def gaps(*blocks, **fields):
    reading = read_order(Layout(blocks, 9, **fields), load_vocabulary())
    return (*reading.gaps, *audit(reading, Indices.of([])).gaps)


def test_unread_scans_and_pictures_are_named():
    found = gaps(unread_pages=(2, 3), picture_pages=(1, 5))
    assert [(gap.page, gap.kind) for gap in found] == [
        (2, "scanned"),
        (3, "scanned"),
        (5, "picture"),
    ]
    assert "pip install '.[ocr]'" in found[0].detail


def test_a_calculation_that_gave_no_check_is_a_gap():
    rows = "Item|Sum", "Wages|12.50", "Stores|3.10", "Net cost|19.75"
    (gap,) = gaps(Paragraph(4, "Table 7: Costs"), table(4, *rows))
    assert (gap.page, gap.kind) == (4, "not understood")
    assert "Table 7" in gap.detail


def test_a_checked_table_and_a_plain_list_are_none():
    checked = table(2, "No|Item|Sum", "A|Wages|12.50", "B|Stores|3.10", "C|Total (A+B)|15.60")
    rents = table(5, "Meter|Rent", "Single phase|20.00", "Three phase|40.00", "Smart|60.00")
    assert gaps(checked, rents) == ()


def test_calculations_outside_tables():
    worked = Paragraph(2, "With 412.50 units at Rs 3.25, the sum due works out to Rs 1340.63.")
    loose = Paragraph(3, "Wages 12.50 13.10 14.25 Stores 3.10 3.35 3.61")
    plain = Paragraph(4, "It was heard on 12.03.2024 under clauses 4.2.1, 5.1.3 and 7.7.2.")
    assert sorted(gap.page for gap in gaps(worked, loose, plain)) == [2, 3]
