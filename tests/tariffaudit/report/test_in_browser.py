import re

import pypdfium2
import pytest

from benchmarks.desk.browser import find_chromium, open_browser
from tests.tariffaudit.orders import HOSTILE_NAME, PICTURE, SCRIPT

pytestmark = pytest.mark.skipif(not find_chromium(), reason="Chromium is not on PATH")
DOCUMENTS = {"overview": (), "invented": ("invented",), "hostile": (HOSTILE_NAME,)}


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with open_browser(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture(scope="module")
def pages(audited, tmp_path_factory):
    paths = {name: tmp_path_factory.mktemp(name) / "report.html" for name in DOCUMENTS}
    for name, path in paths.items():
        audited.run("report", *DOCUMENTS[name], "--out", path)
    return paths


def printed_text(browser):
    text = " ".join(
        page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(browser.pdf())
    )
    return " ".join(text.split())


@pytest.mark.parametrize("width", [360, 1400])
@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_page_fetches_nothing_has_no_error_and_fits_the_screen(browser, pages, name, width):
    browser.open(pages[name], width)
    browser.run("document.querySelectorAll('details').forEach(details => details.open = true)")
    assert browser.run("document.documentElement.scrollWidth") <= width
    assert browser.run("[...document.images].every(picture => picture.naturalWidth > 100)")
    targets = "[...document.links].map(link => document.getElementById(link.hash.slice(1)))"
    assert browser.run(f"{targets}.every(Boolean)")
    assert browser.requests() == [pages[name].as_uri()]
    assert browser.complaints() == []


@pytest.mark.parametrize("name", ["overview", "hostile"])
def test_document_text_stays_text(browser, pages, name):
    browser.open(pages[name])
    assert browser.run("window.hit") is None
    assert browser.run("document.scripts.length") == 2  # the checks, and our own
    assert browser.run("document.querySelectorAll('[onerror], h1 b').length") == 0
    (text,) = browser.texts("body")
    assert HOSTILE_NAME in text
    assert "\\x1b[2J\\u202eflipped" in text
    assert not re.search("[\x1b\u202e]", text)
    browser.enter("#checks input", "window.hit")
    assert all(SCRIPT + PICTURE in row for row in browser.texts("#checks tbody tr") or [""])


def test_checks_come_a_few_at_a_time_and_can_be_filtered(browser, pages, audited):
    def count(condition):
        sql = f"SELECT count(*) FROM checks WHERE document = 'invented.pdf' AND {condition}"
        return audited.one(sql)

    browser.open(pages["invented"])
    assert count("true") > 1000
    assert browser.texts("#checks output") == [f"Showing 25 of {count('true'):,} checks"]
    browser.click("#checks button")
    assert len(browser.texts("#checks tbody tr")) == 225

    browser.enter("#checks input", "Year 2")
    assert f"of {count('year = 2')} checks for “Year 2”" in browser.texts("#checks output")[0]
    browser.enter("#checks [data-verdict]", "discrepancy")
    wrong = count("year = 2 AND verdict = 'discrepancy'")
    assert browser.texts("#checks tbody .tag") == ["discrepancy"] * wrong != []
    assert browser.texts("#checks button") == []


def test_findings_can_be_filtered_and_the_print_says_so(browser, pages):
    browser.open(pages["overview"])
    everything = len(browser.texts(".finding"))
    browser.enter("#findings [data-group]", "hydro.csv")
    assert len(browser.texts(".finding")) == len(browser.texts(".index tbody tr")) == 1
    assert f"Showing 1 of {everything} findings for hydro.csv" in printed_text(browser)
    browser.enter("#findings [data-group]", "*")
    browser.enter("#findings input", "spread")
    assert "invented.pdf" in "".join(browser.texts(".finding .about"))
    assert len(browser.texts(".finding")) == 1


def test_the_print_has_the_evidence_that_the_screen_folds_away(browser, pages):
    browser.open(pages["invented"])
    assert "vintage 1" not in browser.texts("body")[0]
    printed = printed_text(browser)
    assert "vintage 1" in printed
    assert "Show more" not in printed
    assert "vintage 1" not in browser.texts("body")[0]
