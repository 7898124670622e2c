"""The desk's home page: the state of the data folder, and the jobs that are started there."""

import io
import json

import pytest
from bs4 import BeautifulSoup
from PIL import Image

from benchmarks.desk.browser import find_chromium, open_browser
from benchmarks.desk.process import running_desk
from flows.run import open_run
from tests.data_folder import RATES, index_file, quoting, with_finding
from tests.mock_site import Site


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return with_finding(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="module")
def site():
    with Site() as site:
        yield site


@pytest.fixture(scope="module")
def desk(folder, site):
    source = '[[source]]\nname = "{0}"\nkind = "file"\nurl = "{1}/{0}.csv"\n'
    sources = "".join(source.format(name, site.url) for name in ("sbi", "order", "gone"))
    settings = {
        "TARIFF_AUDIT_SOURCES": str(folder.write("sources.toml", sources)),
        "TARIFF_AUDIT_OFFLINE": "0",
        "TARIFF_AUDIT_OCR": "0",
        "PREFECT_HOME": str(folder.root / "prefect"),
        "PREFECT_API_URL": "",
        "no_proxy": "127.0.0.1",
    }
    with running_desk(folder.home, **settings) as running:
        yield running


def shown(desk, selector):
    page = BeautifulSoup(desk.ask("/").data, "lxml")
    return " ".join(" ".join(node.text for node in page.select(selector)).split())


def test_an_index_file_says_which_finding_it_took_away_and_can_be_removed(desk, folder):
    job = desk.upload("slip.csv", index_file({"2024-03-15": 8.95}).encode())
    (remark,) = job["remarks"]
    assert job["is_notice"] and remark.startswith("Finding gone: 8.95 in wrong.csv, page 3")
    assert "revised from 8.65 to 8.95" in remark
    listed = shown(desk, "#index-files li")
    assert "It revised 1 value, which changed 1 finding. gone 8.95 in wrong.csv" in listed

    origin = folder.one("SELECT origin FROM deliveries WHERE file_name = 'slip.csv'")
    job = desk.job(desk.ask("/removals", b"", document=origin))
    assert job["remarks"][0].startswith("New finding: 8.95 in wrong.csv")
    assert "slip.csv" not in shown(desk, "#index-files")


def test_the_same_order_in_other_bytes_and_an_unread_scan_are_noticed(desk):
    job = desk.upload("marked.csv", quoting("8.70", "2024-05-01", "11 of 2024").encode() + b"\n")
    assert job["is_notice"] and "same case and date as right.csv" in job["remarks"][0]
    assert "The same case and date as right.csv" in shown(desk, ".orders")

    Image.new("L", (600, 800), 200).save(scan := io.BytesIO(), "PDF")
    job = desk.upload("scan.pdf", scan.getvalue())
    assert job["message"] == "Not audited: nothing was checked"
    assert job["is_notice"] and "1 scanned page" in job["remarks"][0]


def test_jobs_that_wait_can_be_cancelled_and_change_nothing(desk, folder):
    before = folder.files()
    with open_run(folder.home, "recalc"):
        begun = desk.ask("/uploads", quoting(number="7 of 2024").encode(), name="a.csv")
        queued = desk.ask("/refreshes", b"")
        assert desk.ask("/refreshes", b"").status == 409
        desk.job(begun, until=lambda job: "another run" in job["message"])
        for accepted in (queued, begun):
            desk.ask("/jobs/cancel", b"", id=json.loads(accepted.data)["id"])
            assert desk.job(accepted)["state"] == "cancelled"
    assert desk.ask("/jobs/cancel", b"", id="none").status == 404
    assert folder.files() == before


@pytest.mark.skipif(not find_chromium(), reason="Chromium is not on PATH")
def test_in_a_browser_after_a_refresh(desk, folder, site, tmp_path):
    site.pages["/sbi.csv"] = index_file(RATES | {"2024-03-15": 8.95, "2024-06-15": 8.8})
    site.pages["/order.csv"] = quoting(number="5 of 2024").replace("mclr/1y", "base_rate")
    with open_browser(tmp_path) as browser:
        browser.open(desk.origin, 1400)
        browser.wait_for("#refresh", "None yet")
        browser.point("[data-refresh]")
        browser.wait_for("#jobs .done", "Refreshed, with 1 failure")
        browser.choose_files("#drop input", folder.write("empty.pdf", ""))
        browser.wait_for("#jobs .failed", "The file is empty")
        check = folder.one("SELECT check_id FROM checks WHERE document = 'wrong.csv'")
        folder.run("review", check, "--confirm")

        browser.open(desk.origin, 500)
        (refresh,) = browser.texts("#refresh")
        assert "1 new document · 1 new index value · 1 index value revised" in refresh
        assert "gone 8.95 in wrong.csv, page 3 as SBI's one-year MCLR for 2024-03-15" in refresh
        assert "Source gone" in browser.texts("#failures")[0]
        assert browser.texts("#lacks .tag") == ["1 check waits"]
        assert "SBI's base rate" in browser.texts("#lacks")[0]
        assert "SBI's one-year MCLR\nto 15 June 2024" in browser.texts("#series")[0]
        assert browser.texts("#series .tag") == ["overdue"]
        assert browser.run("document.documentElement.scrollWidth") == 500

        browser.wait_for("#jobs .failed", "The file is empty")
        browser.point("#jobs .failed button")
        browser.until("!document.querySelector('#jobs .failed')")
        browser.open(desk.origin, 500)
        browser.wait_for("#jobs .done", "Refreshed")
        assert browser.texts("#jobs .failed") == [] and browser.complaints() == []
