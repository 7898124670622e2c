import gzip
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from itertools import pairwise
from urllib.parse import quote

import pytest

from extractors.fetch.addresses import file_name, stays_on
from extractors.fetch.client import Fetcher, fetch
from extractors.fetch.failures import retry_after
from extractors.fetch.model import FetchFailed, Forbidden, Policy
from tests.mock_site import Site, answer, closed_port

QUICK = Policy(delay=0, backoff=0.01)


def get(site, path="/a", **changes):
    return fetch(site.url + path, policy=replace(QUICK, **changes))


def test_a_download_has_its_bytes_and_name_and_we_say_who_we_are(site):
    site.pages["/orders/6%20SM.pdf"] = b"%PDF"
    download = get(site, "/orders/6 SM.pdf")
    assert (download.name, download.data) == ("6 SM.pdf", b"%PDF")
    assert [request.path for request in site.requests] == ["/robots.txt", "/orders/6%20SM.pdf"]
    assert all(r.headers["User-Agent"].startswith("tariff-audit/") for r in site.requests)


def test_offline_sends_nothing(site, monkeypatch):
    with pytest.raises(FetchFailed, match="offline"):
        fetch(site.url, offline=True)
    monkeypatch.setenv("TARIFF_AUDIT_OFFLINE", "1")
    with pytest.raises(FetchFailed, match="offline"):
        fetch(site.url)
    with pytest.raises(FetchFailed, match="offline"):
        Fetcher().post_json(site.url, {})
    assert site.requests == []


def test_an_unchanged_file_is_not_sent_again(site):
    site.pages["/a"] = "one"
    held = get(site).validators
    assert Fetcher().get_if_changed(site.url + "/a", QUICK, held) is None
    site.pages["/a"] = "two"
    assert Fetcher().get_if_changed(site.url + "/a", QUICK, held).data == b"two"


def test_the_date_of_last_change_is_sent_back(site):
    stamp = "Mon, 01 Jun 2026 10:00:00 GMT"
    site.pages["/a"] = [answer(200, b"one", Last_Modified=stamp), answer(304)]
    assert Fetcher().get_if_changed(site.url + "/a", QUICK, get(site).validators) is None
    assert site.requests[-1].headers["If-Modified-Since"] == stamp


def test_temporary_failures_are_retried_with_growing_waits(site):
    site.pages["/a"] = [answer(503), answer(200, b"cut", Content_Length=99), "whole"]
    assert get(site, backoff=0.1).data == b"whole"
    first, second = (b.at - a.at for a, b in pairwise(site.asked("/a")))
    assert first >= 0.1 and second >= 0.2


@pytest.mark.parametrize(("status", "requests"), [(500, 3), (429, 3), (404, 1), (403, 1)])
def test_retries_are_bounded_and_only_for_what_may_pass(site, status, requests):
    site.pages["/a"] = answer(status)
    with pytest.raises(FetchFailed, match=f"answered {status}"):
        get(site)
    assert len(site.asked("/a")) == requests


def test_retry_after_is_obeyed(site):
    site.pages["/a"] = [answer(429, Retry_After=1), "ok"]
    assert get(site).data == b"ok"
    first, second = site.asked("/a")
    assert second.at - first.at >= 1


def test_a_long_retry_after_is_left_for_the_next_run(site):
    site.pages["/a"] = answer(503, Retry_After=86400)
    with pytest.raises(FetchFailed, match="wait 86400 s"):
        get(site)
    assert len(site.asked("/a")) == 1


def test_retry_after_may_be_a_date():
    assert 3000 < retry_after(format_datetime(datetime.now(UTC) + timedelta(hours=1))) <= 3600
    assert retry_after("Mon, 01 Jun 2020 10:00:00 GMT") == 0
    assert retry_after("soon") is None


def test_a_silent_server_times_out(site):
    site.pages["/a"] = lambda handler: site.closing.wait()
    with pytest.raises(FetchFailed, match="fell silent"):
        get(site, silence=0.5, retries=0)


@pytest.mark.parametrize("opening", [b"HTTP/1.0 200 OK\r\n\r\n", b"HTTP/1.0 200 OK\r\nX-Slow: "])
def test_a_trickle_meets_the_total_time_out(site, opening):
    def trickle(handler):
        handler.wfile.write(opening)
        while not site.closing.wait(0.02):
            handler.wfile.write(b"x")

    site.pages["/a"] = trickle
    with pytest.raises(FetchFailed, match="no whole answer within 1 s"):
        get(site, timeout=1)


@pytest.mark.parametrize(
    "page",
    [
        answer(200, b"x" * 2000),
        answer(200, b"x" * 2000, Content_Length=None),
        answer(200, gzip.compress(b"x" * 200_000), Content_Encoding="gzip"),
    ],
    ids=["declared", "undeclared", "packed"],
)
def test_the_size_cap(site, page):
    site.pages["/a"] = page
    with pytest.raises(FetchFailed, match="larger than the limit"):
        get(site, max_bytes=1000)


def test_a_packed_answer_is_unpacked(site):
    site.pages["/a"] = answer(200, gzip.compress(b"xy" * 200_000), Content_Encoding="gzip")
    assert get(site).data == b"xy" * 200_000


ROWS = b"".join(b"sbi/mclr/1y,%d,8.%d\n" % (n, n * 7919) for n in range(3000))
PACKED = {
    "gzip": ("gzip", gzip.compress(ROWS)),
    "two members": ("x-gzip", gzip.compress(ROWS[:999]) + gzip.compress(ROWS[999:])),
    "twice": ("gzip, GZIP", gzip.compress(gzip.compress(ROWS))),
    "zlib": ("deflate", zlib.compress(ROWS)),
    "bare deflate": ("deflate", zlib.compress(ROWS)[2:-4]),
}


@pytest.mark.parametrize(("coding", "packed"), PACKED.values(), ids=PACKED)
def test_a_packed_answer_that_is_cut_short_is_never_taken_for_whole(site, coding, packed):
    def sending(body):
        return answer(200, body, Content_Encoding=coding, Content_Length=None)

    for lost in (1, 12, len(packed) // 2):
        site.pages["/a"] = sending(packed[:-lost])
        with pytest.raises(FetchFailed, match="before the answer was whole"):
            get(site, retries=0)
    site.pages["/a"] = [sending(packed[:-12]), sending(packed + b"\r\n")]
    assert get(site).data == ROWS


def test_a_damaged_packed_answer_fails(site):
    site.pages["/a"] = answer(200, gzip.compress(ROWS)[:-8] + bytes(8), Content_Encoding="gzip")
    with pytest.raises(FetchFailed, match="damaged"):
        get(site)


@pytest.mark.parametrize("nothing", ["", "\r\n"])
def test_an_empty_answer_is_a_throttle_and_is_tried_again(site, nothing):
    site.pages["/a"] = [nothing, nothing, "ok", nothing]
    assert get(site).data == b"ok"
    with pytest.raises(FetchFailed, match=r"empty answer \(3 attempts\)"):
        get(site)


@pytest.mark.parametrize(
    ("sent", "path"), [("/आदेश 7.pdf".encode(), quote("/आदेश 7.pdf")), (b"/\xe9.pdf", "/%E9.pdf")]
)
def test_a_location_keeps_its_letters(site, sent, path):
    site.pages |= {"/a": answer(302, Location=sent.decode("latin-1")), path: "ok"}
    assert get(site).data == b"ok"


def test_so_does_the_name_that_a_server_gives(site):
    header = 'attachment; filename="आदेश.pdf"'.encode().decode("latin-1")
    site.pages["/a"] = answer(200, b"ok", Content_Disposition=header)
    assert get(site).name == "आदेश.pdf"


def test_a_cookie_is_kept_between_redirects(site):
    site.pages["/a"] = answer(302, Location="/b", Set_Cookie="visit=7; Path=/")
    site.pages |= {"/b": answer(302, Location="/c"), "/c": "ok"}
    get(site)
    assert site.asked("/c")[0].headers["Cookie"] == "visit=7"


def test_the_body_of_a_redirect_is_not_read(site):
    def endless(handler):
        handler.wfile.write(b"HTTP/1.0 302 Found\r\nLocation: /b\r\n\r\n")
        site.closing.wait()

    site.pages |= {"/a": endless, "/b": "ok"}
    assert get(site, timeout=5).data == b"ok"


def test_threads_share_the_pace_of_a_host(site):
    site.pages["/a"] = "ok"
    fetcher, policy = Fetcher(), replace(QUICK, delay=0.15)
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(lambda _: fetcher.get(site.url + "/a", policy), range(3)))
    assert len(site.requests) == 4  # robots.txt is read once
    assert all(b.at - a.at >= 0.15 for a, b in pairwise(site.requests))


def test_robots_txt_is_obeyed_with_its_wildcards_and_delay(site):
    site.pages["/robots.txt"] = "User-agent: *\nDisallow: /*.pdf$\nCrawl-delay: 0.3\n"
    site.pages |= {"/a": "ok", "/b.pdf": "no", "/c": answer(302, Location="/b.pdf")}
    assert get(site).data == b"ok"
    assert site.requests[1].at - site.requests[0].at >= 0.3
    for path in ("/b.pdf", "/c"):
        with pytest.raises(Forbidden):
            get(site, path)
    assert not site.asked("/b.pdf")


def test_rules_for_another_robot_or_a_page_in_their_place_forbid_nothing(site):
    site.pages["/a"] = "ok"
    for robots in ("User-agent: other\nDisallow: /\n", "<html>Welcome</html>", "", answer(403)):
        site.pages["/robots.txt"] = robots
        assert get(site).data == b"ok"


def test_a_failing_robots_txt_allows_nothing(site):
    site.pages |= {"/robots.txt": answer(500), "/a": "ok"}
    with pytest.raises(FetchFailed, match=r"robots\.txt the server answered 500"):
        get(site)
    assert not site.asked("/a")


def test_redirects_stay_on_the_sources_hosts(site):
    with Site() as other:
        other.pages["/b.pdf"] = "elsewhere"
        site.pages["/a"] = answer(302, Location=other.url + "/b.pdf")
        with pytest.raises(FetchFailed, match="another host"):
            get(site)
        assert other.requests == []
        assert get(site, hosts=(other.host,)).name == "b.pdf"


def test_redirects_stay_on_http_and_come_to_an_end(site, tmp_path):
    site.pages["/a"] = answer(302, Location=(tmp_path / "order.pdf").as_uri())
    with pytest.raises(FetchFailed, match="not an http"):
        get(site)
    site.pages["/a"] = answer(302, Location="http://[broken")
    with pytest.raises(FetchFailed, match="not an http"):
        get(site)
    site.pages["/a"] = answer(302, Location="/a")
    with pytest.raises(FetchFailed, match="redirects more than"):
        get(site)


def test_a_host_that_refuses_connections_is_named():
    with closed_port() as port:
        url = f"http://127.0.0.1:{port.getsockname()[1]}/a"
        with pytest.raises(FetchFailed, match=r"refused \(3 attempts\)") as failure:
            fetch(url, policy=QUICK)
    assert failure.value.name == url


@pytest.mark.parametrize(
    ("link", "stays"),
    [
        ("http://REGULATOR.example/a.pdf", True),
        ("https://www.regulator.example:443/a.pdf", True),
        ("https://files.example/a.pdf", True),
        ("https://regulator.example:8443/a.pdf", False),
        ("https://regulator.example.other.example/a.pdf", False),
        ("https://regulator.example@other.example/a.pdf", False),
        ("ftp://regulator.example/a.pdf", False),
        ("javascript:void(0)", False),
    ],
)
def test_which_links_stay_on_a_source(link, stays):
    assert stays_on(link, "https://www.regulator.example/orders", ["files.example"]) is stays


@pytest.mark.parametrize(
    ("path", "disposition", "name"),
    [
        ("/get/7", 'attachment; filename="Order 7.pdf"', "Order 7.pdf"),
        ("/get/7", 'attachment; filename="../up/order.pdf"', "order.pdf"),
        ("/view.php?id=7", "", "view.php-id-7"),
        ("/order.pdf?v=2", "", "order.pdf"),
        ("/", "", "regulator.example"),
    ],
)
def test_file_names(path, disposition, name):
    assert file_name("https://regulator.example" + path, disposition) == name
