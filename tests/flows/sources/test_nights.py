"""What sources remember from night to night. The steps are the flow's, without Prefect."""

import ssl
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from extractors.fetch.client import Fetcher
from flows.run import open_run
from flows.sources.collect import Collector
from flows.sources.config import read_plan
from flows.sources.receive import Receiver, memory_of
from flows.step1_extract.file import extract
from tests.data_folder import DataFolder
from tests.extractors.fetch.legacy_server import legacy_server
from tests.extractors.fetch.test_tls import issue
from tests.flows.nightly.support import Desk, conversion, mclr_page, rates, workbook
from tests.mock_site import Site, answer

GOOD = (8.5, 8.55, 8.6, 8.65)


class Nights(Desk):
    def run(self, *arguments, code=0):
        folder = DataFolder(self.folder)
        folder.home = self.home
        return folder.run(*arguments, code=code)

    def night(self):
        """Gives the status and the detail of the one source."""
        (source,) = read_plan(self.sources, self.home).sources
        with (
            open_run(self.home, "refresh") as run,
            tempfile.TemporaryDirectory() as spool,
            closing(Fetcher()) as fetcher,
        ):
            collected = Collector(source, memory_of(run, source), fetcher, Path(spool)).collect()
            Receiver(
                run, source, collected, lambda item: partial(extract, item, run.options)
            ).receive()
            return run.finish().sources[0][1:]

    def listing(self, *names):
        self.site.pages["/orders"] = "".join(f"<p><a href='{n}.txt'>Order</a>" for n in names)
        for name in names:
            self.site.pages.setdefault(f"/{name}.txt", conversion(name))
        self.list_sources(self.source("orders", "links", "/orders", match="txt", limit=2))

    def warehouse_is_lost(self):
        (self.home / "warehouse.duckdb").unlink()
        self.run("rebuild")

    def lose(self, file_name):
        sql = f"SELECT sha256 FROM deliveries WHERE file_name = '{file_name}'"
        next(self.home.rglob(f"{self.rows(sql)[-1][0]}*")).unlink()


@pytest.fixture
def nights(tmp_path, monkeypatch):
    monkeypatch.delenv("TARIFF_AUDIT_OFFLINE")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Site() as site:
        nights = Nights(tmp_path, site)
        nights.list_sources(nights.source("mclr"))
        yield nights


@pytest.mark.parametrize("failure", [answer(503), "<html><body>Back soon</body></html>"])
def test_an_order_that_failed_comes_before_the_known_ones(nights, failure):
    nights.listing(*"abcd")
    nights.night()
    nights.night()
    nights.site.pages["/new.txt"] = [failure, failure, conversion("new")]
    nights.listing("new", *"abcd")
    assert [nights.night()[0] for _ in range(3)] == ["failed", "failed", "changed"]
    assert "new.txt" in nights.documents()


def test_dead_links_are_bounded_take_turns_and_are_reported_until_they_load(nights):
    nights.site.pages |= {f"/{name}.txt": answer(404) for name in "abc"}
    nights.listing(*"abc")
    nights.night()
    nights.night()
    nights.site.pages |= {f"/{name}.txt": conversion(name) for name in "abc"}
    status, detail = nights.night()
    assert status == "failed" and "1 that failed before await their turn" in detail
    assert len(nights.documents()) == 2
    assert nights.night()[0] == "changed" and len(nights.documents()) == 3


def test_an_order_that_left_its_listing_before_it_loaded_is_tried_five_more_times(nights):
    nights.site.pages |= {"/late.txt": [answer(503), conversion("late")], "/gone.txt": answer(404)}
    nights.listing("late", "gone")
    nights.night()
    nights.listing("a")
    details = [nights.night()[1] for _ in range(6)]
    assert nights.documents() == ["a.txt", "late.txt"]
    assert ["gone.txt has not loaded" in detail for detail in details] == [True] * 5 + [False]
    assert len(nights.site.asked("/gone.txt")) == 6


@pytest.mark.parametrize("doubted", [GOOD[:2], (*GOOD, 18.65)], ids=["shrunken", "jump"])
@pytest.mark.parametrize("saved", [False, True], ids=["address", "saved page"])
def test_a_source_accepts_what_was_forced_and_goes_on_from_it(nights, doubted, saved):
    pages = nights.site.pages
    pages["/mclr.csv"] = mclr_page(1, *GOOD)
    nights.night()
    pages["/mclr.csv"] = mclr_page(2, *doubted)
    assert nights.night()[0] == "failed"
    (file := nights.folder / "saved.html").write_text(mclr_page(3, *doubted))
    nights.run("add", "--force", file if saved else nights.site.url + "/mclr.csv")
    pages["/mclr.csv"] = mclr_page(4, *doubted)
    assert nights.night()[0] != "failed"
    pages["/mclr.csv"] = mclr_page(5, *doubted, doubted[-1] + 0.05)
    assert nights.night()[0] == "changed"
    assert nights.rows("FROM set_aside") == []
    pages["/mclr.csv"] = mclr_page(6, 8.5)
    assert "history shrank" in nights.night()[1]


def test_a_forced_release_at_a_new_address_takes_its_source_s_series(nights):
    def release(month, content):
        link = f"/indx_download_2223/wpi_monthly_index_2025{month}.xlsx"
        nights.site.pages |= {"/wpi.asp": f'<a href="{link}">Monthly</a>', link: content}
        return nights.site.url + link

    nights.list_sources(nights.source("wpi", "wpi", "/wpi.asp", series="wpi/2022-23"))
    release("07", workbook(4))
    nights.night()
    address = release("08", workbook(2))
    assert "history shrank" in nights.night()[1]
    nights.run("add", "--force", address)
    assert nights.night()[0] == "unchanged"
    release("09", workbook(3))
    assert nights.night()[0] == "changed"


def trusting_root(folder):
    root = issue("Root")
    (folder / "root.pem").write_bytes(root.pem)
    return issue("Site", root, address="127.0.0.1")


def test_add_trusts_what_the_source_of_that_host_trusts(nights):
    leaf = trusting_root(nights.folder)
    key = leaf.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    (nights.folder / "leaf.pem").write_bytes(leaf.pem + key)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(nights.folder / "leaf.pem")
    with Site(context) as site, Site(context) as other:
        site.pages = other.pages = {"/mclr.csv": rates(*GOOD), "/a.txt": conversion("a")}
        assert "cannot be verified" in nights.run("add", site.url + "/a.txt", code=2).stderr
        nights.list_sources(nights.source("mclr", url=site.url + "/mclr.csv", ca_file="root.pem"))
        nights.night()
        nights.run("add", site.url + "/a.txt")
        assert "cannot be verified" in nights.run("add", other.url + "/a.txt", code=2).stderr
    assert nights.documents() == ["a.txt"]


def test_add_takes_legacy_tls_from_a_sources_file(nights):
    leaf = trusting_root(nights.folder)
    with legacy_server(leaf.der, leaf.key) as url:
        said = []
        for legacy in (False, True):
            nights.list_sources(nights.source("a", url=url, ca_file="root.pem", legacy_tls=legacy))
            said.append(nights.run("add", url + "/a", "--sources", nights.sources, code=2).stderr)
    assert "legacy_tls" in said[0]
    assert "Refused: a: " in said[1]  # it was fetched, and its two letters are no order


@pytest.mark.parametrize("page", [rates(*GOOD), answer(200, mclr_page(1, *GOOD).encode())])
def test_a_file_that_a_forced_rebuild_dropped_is_fetched_again(nights, page):
    nights.site.pages["/mclr.csv"] = page
    nights.night()
    nights.lose("mclr.csv")
    nights.run("rebuild", "--force")
    assert nights.values() == []
    assert nights.night()[0] == "changed"
    assert nights.values() == list(GOOD)
    nights.run("rebuild")


def test_a_listed_order_that_the_archive_lost_is_fetched_again_first(nights):
    nights.listing(*"abcd")
    nights.night()
    nights.night()
    nights.lose("a.txt")
    nights.run("rebuild", "--force")
    nights.night()
    assert len(nights.documents()) == 4
    nights.lose("b.txt")  # and with no rebuild in between
    nights.night()
    nights.run("rebuild")


def test_a_removed_order_stays_out_of_later_nights_until_it_is_added(nights):
    nights.site.pages["/b.txt"] = answer(200, conversion("b").encode())  # with no validators
    nights.listing(*"ab")
    nights.night()
    assert "Not loaded again" in nights.run("remove", "a.txt", "b.txt", "--yes").stdout
    for _ in range(2):
        assert nights.night()[0] == "unchanged" and nights.documents() == []
        nights.warehouse_is_lost()
    nights.run("add", nights.site.url + "/a.txt")
    nights.night()
    assert nights.documents() == ["a.txt"]


def test_a_removed_file_stays_out_though_it_is_still_in_the_inbox(nights):
    (nights.folder / "in").mkdir()
    (nights.folder / "in/a.txt").write_text(conversion("a"))
    nights.list_sources({"name": "inbox", "kind": "inbox", "path": "in"})
    nights.night()
    nights.run("remove", "a.txt", "--yes")
    assert nights.night()[0] == "unchanged" and nights.documents() == []


def test_a_removed_index_page_stays_out_until_its_values_change(nights):
    pages = [
        mclr_page(1, *GOOD),
        mclr_page(2, *GOOD),
        mclr_page(3, *GOOD),
        mclr_page(4, *GOOD, 8.7),
    ]
    nights.site.pages["/mclr.csv"] = pages
    nights.night()
    nights.run("remove", "mclr.csv", "--yes")
    for _ in range(2):
        assert nights.night()[0] == "unchanged" and nights.values() == []
        nights.warehouse_is_lost()
    nights.night()
    assert nights.values() == [*GOOD, 8.7]
