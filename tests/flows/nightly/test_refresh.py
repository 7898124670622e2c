"""`refresh` against a mock site and a real Prefect server."""

import json
import os
import signal
import subprocess
import sys

import pytest

from benchmarks.synthetic import FAULTS, index_csv
from tests.flows.nightly.support import (
    BIN,
    PATIENCE,
    api,
    conversion,
    eventually,
    mclr_page,
    order,
    rates,
    rates_with_a_new_month,
    stopping,
    workbook,
)
from tests.mock_site import Site, answer, closed_port

GOOD = (8.5, 8.55, 8.6, 8.65)
ERROR_PAGE = "<!DOCTYPE html><html><body><h1>We will be back soon</h1></body></html>"
OTHER = "series,date,value\nsbi/base_rate,2024-03-15,10.25\n"
STARTED = {"flow_runs": {"start_time": {"is_null_": False}}}
FAULT = next(iter(FAULTS))


FAILURES = {
    "error page": (ERROR_PAGE, "error page"),
    "error text": ("Service unavailable", "set aside"),
    "empty": ("", "empty answer"),
    "unknown shape": ("when,tenor\n2024-01-15,1y\n", "set aside"),
    "other series": (OTHER, "changed shape"),
    "shrunken": (rates(*GOOD[:2]), "history shrank"),
    "jump": (rates(*GOOD, 18.65), "implausible jump"),
    "server error": (answer(500), "answered 500"),
    "gone": (answer(404), "answered 404"),
    "throttled": (answer(429, Retry_After=3600), "wait 3600 s"),
    "cut short": (answer(200, rates(*GOOD, 8.7).encode(), Content_Length=999), "broke"),
    "too large": (rates(*GOOD, 8.7) + "\n" * 5000, "larger than"),
    "redirect": (answer(302, Location="ftp://127.0.0.1/mclr.csv"), "not an http"),
}


@pytest.mark.parametrize(("page", "cause"), FAILURES.values(), ids=FAILURES)
def test_a_failure_gives_exit_3_keeps_the_old_values_and_stops_no_other(served, site, page, cause):
    site.pages["/mclr.csv"] = rates(*GOOD)
    served.refresh()
    site.pages |= {"/mclr.csv": page, "/base.csv": OTHER}
    served.list_sources(served.source("mclr", max_mb=0.004), served.source("base"))
    assert cause in served.refresh(expect=3).stderr
    assert served.values() == list(GOOD)
    assert served.values("sbi/base_rate") == [10.25]


def test_failures_of_the_connection_and_robots(served, site):
    site.pages["/mclr.csv"] = rates(*GOOD)
    served.refresh()
    site.pages |= {"/mclr.csv": rates(*GOOD, 8.7), "/robots.txt": "User-agent: *\nDisallow: /m"}
    site.pages["/slow.csv"] = lambda handler: site.closing.wait()
    with closed_port() as port:
        down = served.source("down", url=f"http://127.0.0.1:{port.getsockname()[1]}/a.csv")
        for source, cause in [
            (served.source("mclr"), "robots.txt forbids"),
            (served.source("slow", timeout=1), "timed out"),
            (down, "refused"),
        ]:
            served.list_sources(source)
            assert cause in served.refresh(expect=3).stderr
        assert "Warning: source down failed" in served.refresh("--keep-going").stderr
    served.list_sources(served.source("mclr", optional=True))
    assert "mclr: skipped: its robots.txt" in served.refresh().stdout
    assert served.values() == list(GOOD)


def test_what_was_set_aside_is_kept_fails_again_and_clears_when_mended(served, site):
    site.pages["/mclr.csv"] = [rates(*GOOD), rates(*GOOD, 18.7), rates(*GOOD, 18.7)]
    site.pages["/mclr.csv"].append(rates(*GOOD, 8.7))
    for code in (0, 3, 3, 0):
        served.refresh(expect=code)
    ((reason,),) = served.rows("SELECT reason FROM deliveries WHERE outcome = 'set aside'")
    assert "18.7" in reason
    assert served.values() == [*GOOD, 8.7]


def test_a_night_with_no_change_extracts_and_recomputes_nothing(served, site):
    site.pages |= {
        "/mclr.csv": index_csv(),
        "/order.pdf": answer(200, order()),  # a server without validators
    }
    served.list_sources(served.source("mclr"), served.source("order", at="/order.pdf"))
    served.refresh()
    assert served.last_work()[:2] == (2, 1)
    before = served.rows("FROM checks ORDER BY check_id")
    assert "Nothing changed" in served.refresh().stdout
    assert served.last_work() == (0, 0, 0)
    assert [request.status for request in site.asked("/mclr.csv")] == [200, 304]
    assert before and served.rows("FROM checks ORDER BY check_id") == before

    site.pages["/mclr.csv"] = rates_with_a_new_month()
    assert "current tariff" in served.refresh().stdout
    newest = api("artifacts/filter", {"sort": "CREATED_DESC", "limit": 2})
    assert "New index values: 1" in newest[0]["data"] and "current tariff" in newest[0]["data"]
    assert "Nothing changed" in newest[1]["data"]
    this_run = {"task_runs": {"flow_run_id": {"any_": [newest[0]["flow_run_id"]]}}}
    tasks = {"collect mclr", "collect order", "extract mclr.csv"}
    eventually(lambda: {task["name"] for task in api("task_runs/filter", this_run)} == tasks)


def test_a_page_whose_tokens_change_is_judged_by_its_values(served, site):
    site.pages["/mclr"] = [mclr_page(1, *GOOD), mclr_page(2, *GOOD), mclr_page(3, *GOOD, 8.7)]
    served.list_sources(served.source("mclr", at="/mclr"))
    served.refresh()
    served.refresh()
    assert served.last_work() == (0, 0, 0)
    assert served.rows("SELECT count(*) FROM deliveries") == [(1,)]
    served.refresh()
    assert served.values() == [*GOOD, 8.7]


def test_the_wpi_workbook_is_followed_from_release_to_release(served, site):
    def release(month, content):
        link = f"indx_download_2223/wpi_monthly_index_2025{month}.xlsx"
        site.pages |= {"/wpi.asp": f'<a href="{link}">Monthly</a>', f"/{link}": content}

    served.list_sources(served.source("wpi", "wpi", "/wpi.asp", series="wpi/2022-23"))
    release("07", workbook(3))
    served.refresh()
    release("08", workbook(2))
    assert "history shrank" in served.refresh(expect=3).stderr
    release("08", ERROR_PAGE)
    assert "error page" in served.refresh(expect=3).stderr
    release("08", workbook(4))
    served.refresh()
    assert served.values("wpi/2022-23/1000000000") == [101, 102, 103, 104]


def test_mospis_pages_load_together_or_not_at_all(served, site):
    def page(month, index):
        record = {"baseyear": "2012", "year": 2025, "month": month, "state": "All India"}
        record |= {"sector": "Combined", "group": "General", "index": index}
        return json.dumps({"data": [record], "meta_data": {"totalPages": 2}})

    served.list_sources(served.source("cpi", "mospi", "/cpi?base_year=2012"))
    first, second = (f"/cpi?limit=100&base_year=2012&page={number}" for number in (1, 2))
    site.pages |= {first: page("May", "193.0"), second: '{"data": [], "msg": "No Data Found"}'}
    assert "No Data Found" in served.refresh(expect=3).stderr
    assert served.values("cpi/2012") == []
    site.pages[second] = page("April", "192.6")
    served.refresh()
    assert served.values("cpi/2012") == [192.6, 193.0]


def test_a_listing_is_worked_through_newest_first_and_new_versions_are_seen(served, site):
    with Site() as other:
        links = {1: "a.txt", 2: "b.txt", 3: "c.txt", 4: other.url + "/d.txt", 5: "misc.txt"}
        site.pages |= {f"/{link}": conversion(link) for link in links.values()}
        site.pages["/orders"] = "<table>" + "".join(
            f"<tr><td>{n}<td>{n}/{'MP' if n == 5 else 'SM'}/2026<td><a href='{link}'>Order</a>"
            f"<td>0{n}.04.2026<td>0{n}.04.2026<td>Any</tr>"
            for n, link in links.items()
        )
        served.list_sources(served.source("cerc", "cerc", "/orders", match="/SM/", limit=2))
        said = served.refresh().stdout
        assert "1 more listed" in said and "leave the source's hosts" in said
        assert served.documents() == ["b.txt", "c.txt"]
        served.refresh()
        assert served.documents() == ["a.txt", "b.txt", "c.txt"]

        site.pages["/c.txt"] = conversion("corrected")
        served.refresh()
        served.refresh()  # the three take turns, two a night
        assert other.requests == [] and not site.asked("/misc.txt")
    assert served.documents() == ["a.txt", "b.txt", "c.txt"]
    assert served.rows("SELECT count(*) FROM deliveries WHERE document = 'c.txt'") == [(2,)]


def test_a_dead_link_or_an_error_page_holds_up_no_other_order(served, site):
    site.pages |= {
        "/orders": "".join(f"<p><a href='/get/{name}'>Tariff order</a>" for name in "abc"),
        "/get/b": f"<html><body>{conversion('Page not found')}</body></html>",
        "/get/c": conversion("c"),
    }
    served.list_sources(served.source("gerc", "links", "/orders", match="tariff"))
    said = served.refresh(expect=3).stderr
    assert "answered 404" in said and "error page" in said
    assert served.documents() == ["c"]
    site.pages["/orders"] = ERROR_PAGE
    assert "no link that matches" in served.refresh(expect=3).stderr


def test_a_listing_is_left_alone_once_its_server_asks_us_to_wait(served, site):
    site.pages |= {"/orders": "<a href=a.pdf>A</a><a href=b.pdf>B</a>"}
    site.pages["/a.pdf"] = answer(429, Retry_After=3600)
    served.list_sources(served.source("orders", "links", "/orders"))
    served.refresh(expect=3)
    assert site.asked("/a.pdf") and not site.asked("/b.pdf")


def test_the_built_in_kinds_read_the_publishers_saved_pages(served, site, corpus):
    saved = corpus / "indices"
    site.pages |= {
        "/mclr-historical-data": (saved / "sbi/mclr_history_2026-09.html").read_bytes(),
        "/wpi.asp": "<a href='indx_download_0405/month2.xls'>2013 onwards</a>",
        "/indx_download_0405/month2.xls": (
            saved / "oea/wpi_2004_05_monthly_2013_onwards.xls"
        ).read_bytes(),
        "/cpi?limit=100&page=1": (saved / "mospi/cpi_b2012.json").read_bytes(),
    }
    served.list_sources(
        served.source("mclr", at="/mclr-historical-data"),
        served.source("wpi", "wpi", "/wpi.asp", series="wpi/2004-05"),
        served.source("cpi", "mospi", "/cpi"),
    )
    served.refresh()
    assert len(served.values()) > 100 and len(served.values("wpi/2004-05/1000000000")) == 51
    assert served.values("cpi/2012") == [197.3, 197.9, 198.0]


def test_mercs_listing(served, site):
    rows = [
        {"order_date": f"01-04-{year}", "attachment": {"url": f"/{year}.txt"}}
        for year in (2019, 2026)
    ]
    site.pages |= {"/list": json.dumps({"data": rows}), "/2026.txt": conversion("new")}
    served.list_sources(served.source("merc", "merc", "/list", since="2026-01-01"))
    served.refresh()
    assert served.documents() == ["2026.txt"]


def test_the_webhook_hears_of_new_findings_and_failures_once(served, site):
    site.pages |= {"/mclr.csv": index_csv(), "/order.pdf": order(FAULT), "/hook/secret": "ok"}
    sources = served.source("mclr"), served.source("order", at="/order.pdf")
    served.list_sources(*sources, webhook=site.url + "/hook/secret")
    served.refresh("--fail-on-discrepancy", expect=1)
    served.refresh()
    (call,) = site.asked("/hook/secret")
    told = {finding["check_id"] for finding in json.loads(call.body)["new_findings"]}
    assert told == {check_id for (check_id,) in served.rows("SELECT check_id FROM discrepancies")}

    site.pages |= {"/mclr.csv": answer(404), "/hook/secret": answer(403)}
    said = served.refresh("--keep-going").stderr
    assert "webhook was not told" in said and "secret" not in said
    message = json.loads(site.asked("/hook/secret")[-1].body)
    assert [each["source"] for each in message["failed_sources"]] == ["mclr"]
    assert message["new_findings"] == []


def last_state():
    (run,) = api("flow_runs/filter", {"sort": "START_TIME_DESC", "limit": 1} | STARTED)
    return run["state"]


def test_a_failed_audit_fails_the_flow_run_and_reaches_the_webhook(served, site, monkeypatch):
    site.pages |= {"/a.txt": conversion("a"), "/hook": "ok"}
    served.list_sources(served.source("a", at="/a.txt"), webhook=site.url + "/hook")
    monkeypatch.setattr("calc.audit.run.audit", lambda *given, **named: 1 / 0)
    served.refresh("--keep-going", expect=4)
    state = last_state()
    assert state["type"] == "FAILED" and "could not be audited: a.txt" in state["message"]
    (failure,) = json.loads(site.asked("/hook")[0].body)["failed_audits"]
    assert failure["document"] == "a.txt" and "ZeroDivisionError" in failure["cause"]


def test_a_run_that_breaks_off_reaches_the_webhook(served, site):
    site.pages |= {"/mclr.csv": rates(*GOOD), "/hook": "ok"}
    served.list_sources(served.source("mclr"), webhook=site.url + "/hook")
    (served.home / "rulebooks").mkdir(parents=True)
    (served.home / "rulebooks/mine.toml").write_text("not = [toml")
    served.refresh(expect=2)
    assert last_state()["type"] == "FAILED"
    (call,) = site.asked("/hook")
    assert "mine.toml" in json.loads(call.body)["error"]


def test_two_dask_workers_give_the_same_checks_as_one_process(served, site, monkeypatch):
    pytest.importorskip("prefect_dask")
    site.pages |= {"/mclr.csv": index_csv(), "/a.pdf": order(), "/b.pdf": order(FAULT)}
    site.pages["/orders"] = "<a href='a.pdf'>A</a> <a href='b.pdf'>B</a>"
    served.list_sources(served.source("mclr"), served.source("orders", "links", "/orders"))
    checks = "SELECT check_id, document, published, recomputed, verdict, is_root FROM checks"
    served.refresh()
    alone = sorted(served.rows(checks))

    from distributed import Client, LocalCluster

    served.home = served.folder / "second"
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        # The workers were started with another data folder, and never learn of this one.
        monkeypatch.setenv("TARIFF_AUDIT_HOME", str(served.home))
        served.refresh("--dask", cluster.scheduler_address)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) == 3
    assert alone and sorted(served.rows(checks)) == alone


def test_offline_with_a_broken_profile_loads_the_reference_set_and_the_inbox(desk, site):
    """No server is running, so this one starts its own."""
    (inbox := desk.home / "inbox").mkdir(parents=True)
    (inbox / "order.txt").write_text(conversion("by hand"))
    (inbox / "half.pdf.crdownload").write_text("%PDF")
    (profile := desk.folder / "prefect").mkdir()
    del os.environ["TARIFF_AUDIT_SOURCES"]
    with closed_port() as port:
        (profile / "profiles.toml").write_text(
            'active = "old"\n[profiles.old]\nPREFECT_SERVER_EPHEMERAL_ENABLED = false\n'
            f'PREFECT_API_URL = "http://127.0.0.1:{port.getsockname()[1]}/api"\n'
            'PREFECT_LOGGING_LEVEL = "DEBUG"\n'
        )
        command = [BIN / "tariff-audit", "refresh", "--offline"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    assert "Offline: skipped" in done.stdout and "does not answer" in done.stderr
    assert not any(noise in done.stdout + done.stderr for noise in ("| prefect", "Traceback"))
    assert "order.txt" in desk.documents() and desk.rows("FROM discrepancies")


def test_an_interrupted_refresh_publishes_nothing(served, site):
    site.pages["/mclr.csv"] = lambda handler: site.closing.wait()
    log = served.folder / "refresh.log"
    # As a terminal would start it: a test runner in the background has SIGINT ignored.
    start = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from tariffaudit.cli import main; main(['refresh'])"
    )
    with stopping([sys.executable, "-c", start], log) as process:
        eventually(lambda: site.asked("/mclr.csv"))
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130, log.read_text()
    assert "Traceback" not in log.read_text()
    assert not (served.home / "warehouse.duckdb").exists()


def test_a_wrong_sources_file_is_exit_2(desk):
    desk.list_sources(desk.source("mclr", timout=5))
    assert "did you mean 'timeout'" in desk.refresh(expect=2).stderr
    assert not desk.home.exists()
