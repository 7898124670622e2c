"""An auditor's work at the desk, with the mouse and the keyboard."""

import docx
import pytest

from benchmarks.desk.browser import find_chromium, open_browser
from benchmarks.desk.order import true_up
from benchmarks.desk.process import running_desk
from tests.data_folder import DataFolder
from tests.tariffaudit.orders import HOSTILE_NAME, PICTURE, SCRIPT, hostile_order

pytestmark = pytest.mark.skipif(not find_chromium(), reason="Chromium is not on PATH")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return DataFolder(tmp_path_factory.mktemp("desk"))


@pytest.fixture(scope="module")
def desk(folder):
    with running_desk(folder.home) as running:
        yield running


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with open_browser(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture
def browser(chromium, desk):
    yield chromium
    assert chromium.complaints() == []
    assert all(url.removeprefix("blob:").startswith(desk.origin) for url in chromium.requests())


def upload(browser, desk, path):
    browser.open(desk.origin, 1400)
    browser.choose_files("#drop input", path)
    browser.wait_for("#jobs li", path.name)
    browser.wait_for("#views [aria-current]", "Brief")
    browser.press("j")
    browser.wait_for(".amount.chosen")


def opened(browser, desk, name, **wording):
    """At its first finding. Each name is another document, as the files differ."""
    desk.upload(name, true_up(**wording) + name.encode())
    browser.open(desk.order(name), 1400)
    browser.wait_for("#views [aria-current]", "Brief")
    browser.press("j")
    browser.wait_for(".amount.chosen")


def reviews(folder, document):
    sql = "SELECT original_value, decision, note FROM reviews WHERE document = ?"
    return folder.rows(f"{sql} AND state = 'applies' AND NOT last_only ORDER BY 1, 2", document)


def amount(folder, document, raw):
    sql = "SELECT check_id FROM figures WHERE document = ? AND raw = ? ORDER BY position LIMIT 1"
    return f'.amount[data-id="{folder.one(sql, document, raw)}"]'


def letter(browser, tmp_path):
    browser.point("#downloads summary")
    file = docx.Document(browser.downloaded('[data-download="draft letter"]', tmp_path))
    return "\n".join(paragraph.text for paragraph in file.paragraphs)


def saved(browser, tag):
    browser.wait_for("#outline .tag, .kind .tag", tag)
    browser.until("!document.querySelector('#toasts .working')")


def test_a_real_order_goes_from_upload_to_a_letter_with_its_blame_moved(
    corpus, browser, desk, folder, tmp_path
):
    order = corpus / "orders/published/kserc_kdhp_trueup_2023-24.pdf"
    upload(browser, desk, order)
    browser.wait_for(".amount.chosen.state-wrong", "1170.18")

    browser.press("b")
    browser.wait_for("form[name=blamed]:not([hidden])")
    browser.wait_for(".amount.proposed")
    browser.press("/")
    browser.type("Rs. 1,034.08")
    browser.wait_for("#found a", "1034.08")
    browser.point("#found a")
    browser.press("Tab", *"1150.99", "Enter")
    saved(browser, "blame moved")
    browser.wait_for(".amount.chosen.state-wrong", "1034.08")

    text = letter(browser, tmp_path)
    assert "For Rs 1034.08 lakh at para 73, page 27, read Rs 1150.99 lakh." in text
    assert "In consequence, for Rs 1170.18 lakh at para 73, page 27, read Rs 1287.09 lakh" in text
    assert "does not agree" not in text
    assert "order dated 26 March 2025 in OP No. 50/2024" in text
    assert "Kerala State Electricity Regulatory Commission" in text


def test_every_decision_by_keyboard_and_then_the_letter(browser, desk, folder, tmp_path):
    upload(browser, desk, folder.write("example.pdf", true_up()))
    browser.wait_for(".kind", "Finding 1 of 3")
    browser.until("document.querySelector('.place img')?.naturalWidth > 100")
    assert browser.texts(".place small") == ["Table 1, page 1"]

    browser.press("d")
    browser.wait_for("form[name=dismissed]:not([hidden])")
    browser.type("Set right already")
    browser.press("Enter")
    saved(browser, "dismissed")
    browser.wait_for('[data-page="3"].page-doubt')
    browser.wait_for(".kind", "Finding 2 of 3")

    browser.press("b")
    browser.wait_for("form[name=blamed]:not([hidden])")
    browser.wait_for(".amount.proposed")  # until then, the page may still move under the mouse
    browser.point(amount(folder, "example.pdf", "219.84"))
    browser.until("document.forms.blamed.should_be.value === '223.59'")
    browser.press("Enter")
    saved(browser, "blame moved")
    browser.press("c")
    saved(browser, "confirmed")
    browser.wait_for(".kind", "Finding 3 of 3")

    text = letter(browser, tmp_path)
    assert "For Rs 219.84 lakh at Table 2, page 2, read Rs 223.59 lakh." in text
    assert "For Rs 347.96 lakh" in text.partition("\n3. ")[2]
    assert "468.20" not in text

    browser.press("m")
    browser.wait_for("form[name=corrected]:not([hidden])")
    browser.type("2,347.96")
    browser.press("Enter")
    browser.wait_for("#outline h2", "2 of 2 reviewed")
    browser.wait_for(".review-line", "Corrected to 2347.96 by Desk 2")
    browser.wait_for(".amount.chosen.state-tied")
    assert "347.96 → Rs 2347.96 lakh" in browser.texts("#corrections")[0]
    browser.press("u")
    browser.wait_for("#outline h2", "2 of 3 reviewed")

    browser.press("ArrowRight")
    browser.wait_for('.page-status[data-state="doubt"]', "Page 3")
    assert browser.run("document.querySelectorAll('.amount.state-in-doubt').length") == 4


def test_an_amount_is_flagged_and_goes_into_the_letter_with_its_price(
    browser, desk, folder, tmp_path
):
    opened(browser, desk, "flag.pdf")
    browser.point(amount(folder, "flag.pdf", "263.41"))
    browser.press("f", *"213.41", "Tab")
    browser.type("The loan was repaid in June.")
    browser.press("Enter")
    saved(browser, "flagged")
    browser.wait_for(".kind", "Finding 4 of 4")
    browser.wait_for(".worth", "Rs 50.00 lakh too high")

    first = letter(browser, tmp_path).partition("\n1. ")[0].partition("\n4. ")[2]
    assert "The loan was repaid in June." in first
    assert "For Rs 263.41 lakh at Table 4, page 3, read Rs 213.41 lakh." in first
    assert "read Rs 332.76 lakh, before any correction under point 1." in first


def test_no_note_is_lost_to_slow_replies_a_click_or_a_failed_save(browser, desk, folder):
    opened(browser, desk, "notes.pdf")
    note = "bad sum, c. 3.75 due"  # Most of its letters are commands.
    with browser.replies_held():
        browser.press("j", "n", *note, "Enter", "n", *"digit dropped")
    browser.wait_for("form[name=confirmed]:not([hidden])")
    saved(browser, "confirmed")
    assert reviews(folder, "notes.pdf") == [(1129.35, "confirmed", note)]

    typed = "document.forms.confirmed.note.value"
    browser.point(".page-status")
    browser.press(*" by bcd")
    assert browser.run(typed) == "digit dropped by bcd"
    browser.point(amount(folder, "notes.pdf", "812.46"))
    browser.wait_for(".figures", "812.46")
    browser.run("history.back()")
    browser.wait_for(".unsaved:not([hidden])")
    browser.enter("#reviewer", "")
    browser.press("n", "Enter")
    browser.wait_for("#toasts .failed", "your name first")
    browser.wait_for("form[name=confirmed]:not([hidden])")
    assert browser.run(typed) == "digit dropped by bcd"
    browser.events.clear()  # The refusal is logged as an error.

    browser.enter("#reviewer", "Desk 2")
    browser.press("Enter", "k", "c", "n")
    browser.until(f"!document.forms.confirmed.hidden && {typed} == {note!r}")
    browser.until("!document.querySelector('#toasts .working')")
    assert [row[2] for row in reviews(folder, "notes.pdf")] == ["digit dropped by bcd", note]


def test_a_double_click_is_one_decision_and_undo_takes_back_one(browser, desk, folder):
    opened(browser, desk, "undo.pdf")
    browser.point("[data-do=confirm]", clicks=2)
    saved(browser, "confirmed")
    browser.wait_for(".kind", "Finding 2 of 3")
    assert reviews(folder, "undo.pdf") == [(468.20, "confirmed", "")]

    browser.press("n", *"Seen", "Enter", "k", "d", "Enter")
    saved(browser, "dismissed")
    browser.wait_for(".kind", "Finding 3 of 3")
    browser.press("u")
    browser.wait_for(".review-line", "“Seen”")
    assert reviews(folder, "undo.pdf") == [
        (468.20, "confirmed", ""),
        (1129.35, "confirmed", "Seen"),
    ]


@pytest.mark.parametrize("width", [500, 1400])
def test_an_amount_is_found_and_followed_to_its_other_place(browser, desk, width):
    desk.upload("plain.pdf", true_up(4))
    browser.open(desk.order("plain.pdf", "#page=2"), width)
    browser.wait_for(".page-status", "Page 2")
    # No two states look alike without their colours.
    looks = """[...new Set([...document.querySelectorAll('g.amount')].map(
        mark => mark.querySelector('use')?.getAttribute('href') ?? 'dotted'))].sort()"""
    assert browser.run(looks) == ["#state-in-doubt", "#state-tied", "#state-wrong", "dotted"]
    browser.press("/")
    browser.until("document.activeElement.id == 'search'")
    browser.type("Rs. 5.1083 crore")
    browser.wait_for("#found", "2 figures")
    browser.point("#found a")
    browser.wait_for(".page-status", "Page 1")
    browser.wait_for(".amount.related", "61.35")
    browser.until("document.querySelector('.place img').loading = 'eager'")
    browser.until("document.querySelector('.place img').naturalWidth")
    browser.point(".place")
    browser.wait_for(".page-status", "Page 3")
    assert browser.run("document.documentElement.scrollWidth") <= width
    browser.run("history.back()")
    browser.wait_for(".page-status", "Page 1")
    browser.click('[data-find="unchecked"]')
    browser.wait_for("#found a", "73.15")


def test_text_from_documents_and_users_stays_text(browser, desk, folder):
    def harmless(*expected):
        assert browser.run("window.hit") is None
        assert browser.run("document.querySelectorAll('[onerror], body script').length") == 0
        assert all(text in browser.run("document.body.textContent") for text in expected)

    upload(browser, desk, folder.write(HOSTILE_NAME, hostile_order()))
    harmless(HOSTILE_NAME, SCRIPT + PICTURE, "\\x1b[2J\\u202eflipped")
    name = f"{PICTURE}.pdf"
    opened(browser, desk, name, repairs=PICTURE)
    browser.press("j")
    browser.wait_for(".kind", "Finding 2")
    browser.enter("#reviewer", SCRIPT)
    browser.press("b")
    browser.wait_for("form[name=blamed]:not([hidden])")
    browser.point(amount(folder, name, "236.71"))
    browser.enter("form[name=blamed] [name=note]", PICTURE)
    browser.press("Enter")
    saved(browser, "blame moved")
    harmless(name, f"{PICTURE}, Claimed", f"by {SCRIPT}", f"“{PICTURE}”")
    browser.open(desk.origin)
    harmless(name, HOSTILE_NAME)
