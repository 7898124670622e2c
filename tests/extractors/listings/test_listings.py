import json
import re
from datetime import date

import pytest

from extractors.errors import Refused
from extractors.listings.cerc import read_cerc_listing
from extractors.listings.links import read_links
from extractors.listings.merc import read_merc_listing

BASE = "https://regulator.example/"


def row(petition, link, ordered, posted):
    cells = ("1", petition, f'<a href="{link}">Generic tariff</a>', ordered, posted, "Suo-Motu")
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"


def test_cerc_rows_come_newest_posting_first_without_those_in_comments():
    rows = (
        row("2/SM/2026", " 2026\\Orders\\2 SM.PDF ", "01.03.2026", "02.03.2026")
        + f"<!-- {row('9/SM/2019', 'stale.pdf', '01.01.2019', '01.01.2019')} -->"
        + row("1/SM/2026", "2026/orders/1.pdf", "05.01.2026", "09.04.2026")
    )
    page = f"<table><tr><td><table>{rows}</table></td></tr></table>".encode()
    entries = read_cerc_listing(page, BASE + "recent.html")
    assert [(entry.url, entry.case, entry.day) for entry in entries] == [
        (BASE + "2026/orders/1.pdf", "1/SM/2026", date(2026, 4, 9)),
        (BASE + "2026/Orders/2%20SM.PDF", "2/SM/2026", date(2026, 3, 2)),
    ]


@pytest.mark.parametrize(
    ("attachment", "count"),
    [
        ([{"url": "/a.pdf"}, {"url": "/b.pdf"}], 2),
        ({"name": "Order", "url": "/a.pdf"}, 1),
        ({"1": {"url": "/a.pdf"}}, 1),
        (BASE + "a.pdf", 1),
        ([{"url": False}], 0),
        (False, 0),
        ("", 0),
    ],
)
def test_merc_attachments_in_each_shape(attachment, count):
    rows = [{"attachment": attachment}, {"attachment": [{"url": "/other.pdf"}]}]
    assert len(read_merc_listing(json.dumps({"data": rows}).encode(), BASE)) == count + 1


@pytest.mark.parametrize("read", [read_cerc_listing, read_merc_listing])
@pytest.mark.parametrize("data", [b"<h1>Back soon</h1>", b"0", b'{"data": [1]}', b"\xff\x00"])
def test_an_error_page_is_not_an_empty_listing(read, data):
    with pytest.raises(Refused, match="error page"):
        read(data, BASE)


def test_a_link_matches_by_its_address_or_the_words_of_its_row():
    page = b"""<base href="/files/"><a href="#top">Top</a><table>
        <tr><td>Solar tariff, 1.4.2025</td><td><a href="get/7 ">Download</a></td></tr>
        <tr><td>Wind tariff, 1.4.2026</td><td><a href="wind.pdf#page=2">Download</a></td></tr>
        </table><a href="wind.pdf">again</a>"""
    entries = read_links(page, BASE + "orders")

    def matching(pattern):
        return [entry.url for entry in entries if entry.matches(re.compile(pattern))]

    assert matching("tariff") == [BASE + "files/wind.pdf", BASE + "files/get/7"]
    assert matching(r"\.pdf$") == [BASE + "files/wind.pdf"]


def test_the_saved_listings(corpus):
    folder = corpus / "listings"
    cerc = read_cerc_listing((folder / "cerc_recent_orders_excerpt.html").read_bytes(), BASE)
    assert len(cerc) == 3
    assert (cerc[1].url, cerc[1].case) == (BASE + "2026/Orders/331-MP-2026.pdf", "331/MP/2026")
    merc = read_merc_listing((folder / "merc_orders_excerpt.json").read_bytes(), BASE)
    assert [entry.case for entry in merc] == ["201 of 2025", "80 of 2026", "109 of 2026"]
    assert {entry.day for entry in merc} == {date(2026, 11, 6)}
