import csv
import json

import pytest
from click.testing import CliRunner
from reportlab.platypus import PageBreak

from tariffaudit.cli import main
from tests.extractors.layout.pdfs import ROWS, flowed, grid, scanned

RISKY = [["=1+1", "<script>", "5"], ["Cost", "Rs", "-6.5"]]


@pytest.fixture
def run(tmp_path):
    def tables(*options, data=None, name="order.pdf"):
        path = tmp_path / name
        path.write_bytes(flowed(grid(), PageBreak(), grid(RISKY)) if data is None else data)
        return CliRunner().invoke(main, ["tables", str(path), *options])

    return tables


def test_json(run):
    assert json.loads(run("--format", "json").stdout) == [
        {"page": 1, "rows": ROWS},
        {"page": 2, "rows": RISKY},
    ]


def test_csv_keeps_a_formula_as_text(run):
    rows = list(csv.reader(run("--format", "csv", "--pages", "2-").stdout.splitlines()))
    assert rows == [["2", "1", "'=1+1", "<script>", "5"], ["2", "1", "Cost", "Rs", "-6.5"]]


def test_the_terminal_gets_no_control_characters(run):
    result = run(data=b"Item\tValue\nCost\x1b[2J\t4.10\n", name="order.txt")
    assert "Table 1, line 1" in result.stdout
    assert r"Cost\x1b[2J  4.10" in result.stdout


@pytest.mark.parametrize(
    ("pages", "message"),
    [("3-1", "not a page"), ("0", "not a page"), ("x", "not a page"), ("7", "only 2 pages")],
)
def test_wrong_pages(run, pages, message):
    result = run("--pages", pages)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_refused_file(run):
    result = run(data=b"")
    assert (result.exit_code, result.stderr) == (2, "Error: order.pdf: the file is empty\n")


def test_an_unread_scan_is_named_with_the_command_that_installs_ocr(run, monkeypatch):
    monkeypatch.setenv("TARIFF_AUDIT_OCR", "0")
    result = run("--format", "json", data=scanned(flowed(grid())))
    assert json.loads(result.stdout) == []
    assert "1 scanned page not read: 1" in result.stderr
    assert "pip install '.[ocr]'" in result.stderr
