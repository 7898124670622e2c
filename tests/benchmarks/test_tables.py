import csv

from click.testing import CliRunner

from benchmarks.tables import main, numeric_rows
from tests.extractors.layout.pdfs import ROWS, flowed, grid


def test_numbers_that_share_a_cell_are_not_found():
    assert not numeric_rows([["Cost", "1.5", "2.5"]]) & numeric_rows([["Cost", "1.5 2.5", None]])


def test_a_borderless_table_beside_plain_pdfplumber(tmp_path):
    (tmp_path / "loan.pdf").write_bytes(flowed(grid(style=[])))
    with (tmp_path / "loan.expected.csv").open("w", newline="") as file:
        csv.writer(file).writerows(ROWS)
    lines = CliRunner().invoke(main, [str(tmp_path)]).stdout.splitlines()
    assert lines[1].split()[:4] == ["loan.pdf", "4", "4", "0"]
