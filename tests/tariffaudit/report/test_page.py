"""What the page says, read without a browser."""

import base64
import io
import shutil

import pytest
from bs4 import BeautifulSoup
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from flows.run import open_run
from tariffaudit.report.coverage import headline
from tariffaudit.report.page import contents
from tests.data_folder import RATES, DataFolder, index_file, with_finding
from tests.tariffaudit.orders import hydro_order, tariff, yearly_om


def page_of(folder, tmp_path, *document):
    folder.run("report", *document, "--out", tmp_path / "report.html")
    return BeautifulSoup((tmp_path / "report.html").read_bytes(), "lxml")


def texts(page, selector):
    return [" ".join(found.get_text(" ").split()) for found in page.select(selector)]


def test_a_finding_in_a_pdf_has_a_crop_with_the_figure_marked(audited, tmp_path):
    page = page_of(audited, tmp_path, "invented")
    (card,) = page.select(".finding")
    picture = Image.open(io.BytesIO(base64.b64decode(card.img["src"].partition(",")[2])))
    colours = [colour for _, colour in picture.convert("RGB").getcolors()]
    assert any(red > 170 and green < 70 for red, green, _ in colours)
    assert [text.split()[0] for text in texts(card, "summary")] == ["How", "Where", "What"]
    assert "vintage 1" in card.get_text()
    assert str(audited.root) not in str(page)
    assert page.select("#indices svg circle")
    assert page.select("#schedules td.discrepancy")


def test_a_lost_pdf_costs_only_the_crop(audited, tmp_path):
    folder = DataFolder(tmp_path)
    shutil.copytree(audited.home, folder.home, ignore=shutil.ignore_patterns("archive"))
    (caption,) = texts(page_of(folder, tmp_path, "invented"), ".finding figcaption")
    assert "cannot be shown" in caption
    assert "missing" in caption


def test_a_finding_in_a_conversion_has_its_lines(tmp_path):
    folder = DataFolder(tmp_path)
    sentence = "The one-year SBI MCLR as on 01.04.2024 is 8.95%. Adding 350 basis points, the rate "
    sentence += "of interest on working capital is 12.45%."
    text = f"Order\r\n\fA <script>window.hit=1</script> line.\r\n\r\n{sentence}\r\n"
    folder.run("add", folder.write("rates.csv", index_file()), folder.write("order.txt", text))
    page = page_of(folder, tmp_path, "order")
    assert page.select_one(".lines .own span").text == "4"
    assert page.select_one(".lines .own samp").text == sentence
    assert page.select_one(".lines .own mark").text.startswith("8.95")
    assert "<script>window.hit=1</script>" in page.select_one(".lines").text


def test_a_figures_file_and_a_reference_entry_say_that_the_pdf_is_not_held(audited, tmp_path):
    (caption,) = texts(page_of(audited, tmp_path, "hydro"), ".finding figcaption")
    assert "The PDF is not held" in caption
    assert "page 6" in caption

    folder = DataFolder(tmp_path)
    with open_run(folder.home, "refresh", lambda _: None) as run:
        (item,) = [item for item in run.reference_items() if "mangdechhu" in item.name]
        run.take(item)
        run.finish()
    captions = texts(page_of(folder, tmp_path, "mangdechhu"), ".finding figcaption")
    assert captions
    assert all("not held: these figures come from the reference set" in c for c in captions)


def test_schedules_and_charts_hold_the_numbers(audited, tmp_path):
    page = page_of(audited, tmp_path, "hydro")
    assert texts(page, "#schedules td") == [f"{om:.2f} {om:.3f}" for om in yearly_om()]
    assert f"{tariff():.4f}" in texts(page, "#tariffs td")
    bands = page.select("#tariffs svg .band")
    assert [band["d"].count("M") for band in bands] == [35, 35, 14, 35, 35]
    assert [page["class"][0] for page in page.select(".pages li")][3:7] == [
        *("page-gap", "page-checked", "page-finding", "page-finding")
    ]


def test_nothing_checked_is_a_warning(audited, tmp_path):
    page = page_of(audited, tmp_path, "notice")
    assert "does not mean that it is right" in texts(page, ".banner.warning")[0]
    assert not page.select(".clear, #findings")
    overview = page_of(audited, tmp_path)
    assert "In 1 document nothing was checked" in texts(overview, ".banner")[0]
    assert texts(overview, "#orders .tone-warning") == ["Nothing was checked"]


def test_scanned_pages_are_named(tmp_path, monkeypatch):
    monkeypatch.setenv("TARIFF_AUDIT_OCR", "0")
    pdf = io.BytesIO()
    canvas = Canvas(pdf)
    canvas.drawImage(ImageReader(Image.effect_noise((300, 400), 60)), 0, 0, 595, 842)
    canvas.save()
    folder = DataFolder(tmp_path)
    folder.add("scan.pdf", pdf.getvalue())
    page = page_of(folder, tmp_path, "scan")
    assert "1 scanned page not read" in texts(page, ".banner.warning")[0]
    assert texts(page, ".pages .page-scanned") == ["1■"]


def test_what_was_not_checked_is_listed_with_its_reason(tmp_path):
    folder = DataFolder(tmp_path)
    order = hydro_order().replace("20.80", "?").replace("pages,9", "pages,9\ngap,8,odd,A graph")
    folder.add("hydro.csv", order)
    rows = texts(page_of(folder, tmp_path, "hydro"), "#coverage tbody tr")
    assert rows[0] == "odd A graph page 8"
    assert rows[1].startswith("unreadable")
    assert rows[1].endswith("1 page 5")


def test_a_case_that_could_not_be_modelled_is_named(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("hydro.csv", hydro_order().replace("capital_cost,800.00", "capital_cost,?"))
    page = page_of(folder, tmp_path, "hydro")
    assert texts(page, "#coverage tbody tr")[-1].startswith("no model Small hydro: we could not")
    assert not page.select("#tariffs .charts")


@pytest.mark.parametrize(
    ("changes", "failure", "tone"),
    [
        ({}, "", "clear"),
        ({"root_discrepancies": 1}, "", "findings"),
        ({"figures_checked": 0}, "", "warning"),
        ({"unread_pages": [3]}, "", "warning"),
        ({"amounts_tied": 8}, "", "warning"),
        ({"gaps": 1}, "", "warning"),
        ({"unchecked": 1}, "", "warning"),
        ({"unreadable": 1}, "", "warning"),
        ({}, "a fault", "warning"),
    ],
)
def test_only_a_document_with_nothing_left_out_is_shown_as_clear(changes, failure, tone):
    counts = dict.fromkeys(("root_discrepancies", "gaps", "unreadable", "unchecked"), 0)
    counts |= {"amounts": 9, "amounts_tied": 9}
    counts |= {"figures_checked": 9, "unread_pages": []}
    assert headline(counts | changes, failure, 0).tone == tone


def test_a_dismissed_finding_stays_but_is_not_counted(tmp_path):
    folder = with_finding(tmp_path)
    check = folder.one("SELECT check_id FROM discrepancies")
    folder.run("review", check, "--dismiss", "--note", "A corrigendum <b>", "--by", "auditor")
    for document in ((), ("wrong",)):
        page = page_of(folder, tmp_path, *document)
        assert texts(page, ".banner strong")[0].startswith("No open finding")
        assert not page.select(".clear, .pages .page-checked")
        assert "1 finding dismissed on review" in texts(page, ".banner p")[0]
        assert "A corrigendum" not in texts(page, ".finding.dismissed")[0]


def test_the_overview_has_freshness_and_the_last_runs_changes(tmp_path):
    folder = with_finding(tmp_path)
    folder.add("revised.csv", index_file(RATES | {"2024-04-15": 8.72}))
    folder.run("review", folder.one("SELECT check_id FROM discrepancies"), "--confirm")  # no run
    page = page_of(folder, tmp_path)
    assert len(texts(page, "#orders tbody tr")) == 2
    assert texts(page, "#sources tbody .tag") == ["stale"]
    (change,) = texts(page, "#changes tbody tr")
    assert "right.csv" in change
    assert "8.7 agrees 8.7 explained" in change
    assert "2024-04-15 was revised from 8.7 to 8.72" in change


def test_a_warehouse_with_no_orders_says_so(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("rates.csv", index_file())
    assert texts(page_of(folder, tmp_path), ".banner.warning strong") == ["No orders yet"]
    folder.run("report", "--out", tmp_path / "report.xlsx")


def test_whatever_a_limit_leaves_out_is_counted(audited, tmp_path, monkeypatch):
    for limit in ("MOST_EVIDENCE_OVERALL", "MOST_CHECKS", "MOST_CHANGES"):
        monkeypatch.setattr(contents, limit, 2)
    page = page_of(audited, tmp_path)
    assert len(page.select(".finding")) == 2
    findings = audited.one("SELECT count(*) FROM discrepancies")
    assert f"for 2 of {findings} findings" in texts(page, "#findings > .note")[0]
    assert "the worst 2 of" in texts(page, "#checks > .note")[0]
    assert "the first 2 of" in texts(page, "#changes > .note")[0]
