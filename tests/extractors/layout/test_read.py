import contextlib
import io
import multiprocessing
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor

import psutil
import pypdfium2 as pdfium
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reportlab.lib.pdfencrypt import StandardEncryption

from extractors.errors import Refused
from extractors.layout.read import read_layout
from tests.extractors.layout.pdfs import ROWS, cells, drawn, flowed, grid, put

ORDER = flowed(grid(), pageCompression=0)


def numbered(count):
    return drawn(*[lambda c: c.drawString(60, 400, f"Clause {c.getPageNumber()}.")] * count)


def with_content(stream):
    """A one-page PDF whose content is that compressed stream."""
    return (
        b"%%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
        b"2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R>>endobj\n"
        b"4 0 obj<</Filter/FlateDecode/Length %d>>stream\n%b\nendstream endobj\n"
        b"trailer<</Root 1 0 R>>\n%%%%EOF\n" % (len(stream), stream)
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"\xef\xbb\xbf", "empty"),
        (ORDER[: len(ORDER) // 2], "truncated"),
        (ORDER[:-20], "truncated"),
        (ORDER + b"9 0 obj <<", "truncated"),
        (b"%PDF", "truncated"),
        (b"%PDF-1.4\nnothing\n%%EOF", "damaged"),
        (drawn(lambda canvas: None, encrypt="secret"), "encrypted"),
        (b"PK\x03\x04orders/first.pdf", "ZIP"),
        (b"PK\x03\x04word/document.xml", "Word file is cut short"),
        (b"\x89PNG\r\n", "picture"),
        (b"<!DOCTYPE html><html>Not found</html>", "web page"),
        (b"Access denied", "plain text"),
        (bytes(range(256)) * 4, "neither a PDF nor"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name_with_its_cause(data, cause):
    with pytest.raises(Refused, match=f"^order.pdf: .*{cause}"):
        read_layout(data, "order.pdf")
    assert cells(ORDER) == [ROWS]


def test_a_pdf_that_opens_without_a_password_is_read():
    lock = StandardEncryption("", ownerPassword="owner", canModify=0)
    assert cells(drawn(lambda canvas: put(canvas, grid()), encrypt=lock)) == [ROWS]


def test_a_pdf_is_told_by_its_content():
    assert cells(b"\r\n" + ORDER + b"\0" * 3000, "download.php") == [ROWS]


@pytest.mark.parametrize(
    ("limit", "value", "data"),
    [
        ("MEGABYTES", "0.001", ORDER),
        ("TEXT_MEGABYTES", "0.001", b"words " * 200),
        ("PAGES", "2", numbered(3)),
        ("PAGES", "2", b"page\f" * 3),
        ("UNPACKED_MEGABYTES", "1", with_content(zlib.compress(b" " * 3_000_000))),
        ("SECONDS", "0.000001", ORDER),
        ("PAGE_SECONDS", "0.3", with_content(zlib.compress(b"0 0 m 9 9 l S\n" * 1_000_000))),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_past_a_limit_the_refusal_says_how_to_raise_it(limit, value, data, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv(f"TARIFF_AUDIT_MAX_{limit}", value)
        with pytest.raises(Refused, match=f"^order: .*TARIFF_AUDIT_MAX_{limit} "):
            read_layout(data, "order")
    assert cells(ORDER) == [ROWS]


def test_the_page_that_takes_too_long_is_named_among_those_asked_for_together(monkeypatch):
    book = pdfium.PdfDocument(numbered(30))
    slow = with_content(zlib.compress(b"0 0 m 9 9 l S\n" * 3_000_000))
    book.import_pages(pdfium.PdfDocument(slow), index=2)
    book.save(data := io.BytesIO())
    read_layout(ORDER, "order.pdf")  # so that a reader has started
    monkeypatch.setenv("TARIFF_AUDIT_MAX_PAGE_SECONDS", "1")
    with pytest.raises(Refused, match="reading page 3 took too many seconds"):
        read_layout(data.getvalue(), "order.pdf")


def test_a_limit_that_is_no_number_is_named(monkeypatch):
    monkeypatch.setenv("TARIFF_AUDIT_MAX_PAGES", "many")
    with pytest.raises(Refused, match="TARIFF_AUDIT_MAX_PAGES: 'many'"):
        read_layout(ORDER, "order.pdf")


def test_a_reader_that_dies_costs_only_its_document():
    def kill_readers(done, total):
        for child in psutil.Process().children():
            with contextlib.suppress(psutil.Error):
                if "extractors.layout.worker" in " ".join(child.cmdline()):
                    child.kill()

    with pytest.raises(Refused, match="crashed the reader"):
        read_layout(numbered(2000), "order.pdf", progress=kill_readers)
    assert cells(ORDER) == [ROWS]


def test_several_workers_give_what_one_does_and_report_in_the_callers_thread():
    data, calls = numbered(130), []
    shared = read_layout(
        data, "a.pdf", workers=3, progress=lambda *n: calls.append((*n, threading.get_ident()))
    )
    assert shared == read_layout(data, "a.pdf", workers=1)
    assert [block.text for block in shared.blocks] == [f"Clause {n}." for n in range(1, 131)]
    assert calls == [(n, 130, threading.get_ident()) for n in range(1, 131)]


def test_chosen_pages():
    layout = read_layout(numbered(4), "a.pdf", pages=[2, 4, 9])
    assert (layout.pages, [block.page for block in layout.blocks]) == (4, [2, 4])


def test_from_several_threads_at_once():
    with ThreadPoolExecutor(3) as threads:
        layouts = threads.map(read_layout, map(numbered, range(1, 7)), "abcdef")
        assert [len(layout.blocks) for layout in layouts] == [1, 2, 3, 4, 5, 6]


def test_from_a_daemonic_process():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(read_layout, (ORDER, "a.pdf")) == read_layout(ORDER, "a.pdf")


@given(
    st.lists(st.tuples(st.integers(9, len(ORDER) - 9), st.sampled_from(b"09-. (]/q")), max_size=12)
)
def test_a_corrupted_pdf_is_read_or_refused_for_its_damage(changes):
    data = bytearray(ORDER)
    for at, byte in changes:
        data[at] = byte
    try:
        assert read_layout(bytes(data), "a.pdf").pages == 1
    except Refused as refusal:
        assert "damaged" in refusal.cause or "truncated" in refusal.cause


@given(
    st.lists(
        st.sampled_from(
            [
                *"|\t\n\f$\\{}^*<>-",
                "  ",
                "1.5",
                "20",
                "Cost",
                "<table>",
                "</table>",
                "<tr>",
                "<td>",
                "   ",
            ]
        )
    )
)
def test_any_text_gives_rectangular_tables(parts):
    for table in cells(("Order\n" + "".join(parts)).encode(), "a.md"):
        assert len({len(row) for row in table}) == 1
