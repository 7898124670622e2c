import pytest

from tariffaudit.explain.words import spans
from tariffaudit.terminal.output import table_lines
from tariffaudit.terminal.text import plain, spreadsheet_text


def test_control_characters_are_written_out_and_other_text_is_not_touched():
    assert plain("a\x1b]0;b\x07\nc\x9b\u202e") == "a\\x1b]0;b\\x07 c\\x9b\\u202e"
    assert plain("₹ 3.80 – विद्युत [bold]") == "₹ 3.80 – विद्युत [bold]"


@pytest.mark.parametrize("text", ["=1+1", " =1+1", "+A1", "-2+3", "@SUM(A1)", "\t1"])
def test_a_formula_is_not_left_for_a_spreadsheet_to_run(text):
    assert spreadsheet_text(text) == f"'{text}"


@pytest.mark.parametrize("text", ["-1,234.50", "+5%", "-", "a=b", "two\nlines", ""])
def test_numbers_and_ordinary_text_are_left_alone(text):
    assert spreadsheet_text(text) == text


def test_long_text_wraps_on_a_terminal_and_loses_no_word(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    lines = list(table_lines(["id", "text"], [["bcdfghjkmnp", "word " * 30]]))
    assert max(map(len, lines)) <= 40
    assert "".join(lines).count("word") == 30 and lines[2].startswith("bcdfghjkmnp")


def test_pages_are_listed_as_runs():
    assert spans([7], "page") == "page 7"
    assert spans([3, 4, 5, 9, 20, 21], "page", most=2) == "pages 3-5, 9 and 2 more"
