"""Nobody at the keyboard: prefect.yaml on a real server and worker, and `serve`."""

import re
import shutil
import signal
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
import requests
import yaml

from benchmarks.synthetic import index_csv
from flows.nightly import NIGHTLY_CRON, TIMEZONE
from flows.nightly.server import answers
from tests import distribution_order, transmission_orders
from tests.flows.nightly.support import (
    BIN,
    PATIENCE,
    ROOT,
    api,
    eventually,
    order,
    rates,
    rates_with_a_new_month,
    stopping,
)

TARIFFS = "SELECT recomputed, as_of FROM current_tariffs ORDER BY case_name"
CHARGES = "SELECT period, recomputed FROM current_charges"


def deployments(url=None):
    return {each["name"]: each for each in api("deployments/filter", url=url)}


def completed(deployment, log, url=None):
    runs = api("flow_runs/filter", {"deployments": {"id": {"any_": [deployment["id"]]}}}, url)
    assert not any(run["state_type"] in ("FAILED", "CRASHED") for run in runs), log.read_text()
    return [run for run in runs if run["state_type"] == "COMPLETED"]


def assert_as_written(url=None):
    written = {
        d["name"]: d for d in yaml.safe_load((ROOT / "prefect.yaml").read_text())["deployments"]
    }
    held = deployments(url)
    assert {name: each["entrypoint"] for name, each in held.items()} == {
        name: each["entrypoint"] for name, each in written.items()
    }
    (schedule,) = held["nightly"]["schedules"]
    assert schedule["active"] and not held["nightly"]["paused"]
    assert (schedule["schedule"]["cron"], schedule["schedule"]["timezone"]) == (
        NIGHTLY_CRON,
        TIMEZONE,
    )
    (wanted,), (automation,) = (
        written["on-index-update"]["triggers"],
        api("automations/filter", url=url),
    )
    (action,) = automation["actions"]
    assert automation["enabled"] and action["deployment_id"] == held["on-index-update"]["id"]
    assert all(automation["trigger"][key] == wanted[key] for key in ("expect", "match", "within"))
    assert action["schedule_after"] == wanted["schedule_after"]
    return held


def test_a_new_mclr_row_changes_tariffs_and_charges_with_no_manual_step(served, site, monkeypatch):
    site.pages |= {"/mclr.csv": index_csv(), "/order.pdf": order()}
    site.pages["/line.md"] = transmission_orders.order([transmission_orders.Line(first=2024)])
    orders = served.source("order", at="/order.pdf"), served.source("line", at="/line.md")
    site.pages["/retail.md"] = distribution_order.text().replace("2025-26", "2026-27")
    served.list_sources(served.source("mclr"), *orders, served.source("retail", at="/retail.md"))
    served.refresh()
    before, charged = served.rows(TARIFFS), dict(served.rows(CHARGES))

    (checkout := served.folder / "checkout").mkdir()
    shutil.copy(ROOT / "prefect.yaml", checkout)
    prefect = [BIN / "prefect", "--no-prompt"]
    for step in ("work-pool create tariff-audit --type process", "deploy --all"):
        done = subprocess.run([*prefect, *step.split()], cwd=checkout, capture_output=True)
        assert done.returncode == 0, done.stdout + done.stderr
    held = assert_as_written()
    for deployment in held.values():
        assert deployment["work_pool_name"] == "tariff-audit"
        assert deployment["global_concurrency_limit"]["limit"] == 1
    shutil.rmtree(checkout)  # the worker needs only the installed package

    site.pages["/mclr.csv"] = rates_with_a_new_month()
    api(f"deployments/{held['nightly']['id']}/create_flow_run")  # in place of waiting for 02:30
    monkeypatch.setenv("PREFECT_WORKER_QUERY_SECONDS", "1")
    log = served.folder / "worker.log"
    with stopping([*prefect, "worker", "start", "--pool", "tariff-audit"], log, cwd=served.folder):
        eventually(lambda: completed(held["nightly"], log))
        recalculation = eventually(lambda: completed(held["on-index-update"], log))[0]

    after = served.rows(TARIFFS)
    assert before and len(after) == len(before)
    assert all(new[0] > old[0] and new[1] > old[1] for old, new in zip(before, after, strict=True))
    risen = [period for period, now in served.rows(CHARGES) if now > charged[period]]
    assert risen == ["FY 2026-27", "FY 2027-28", "FY 2028-29"]
    changes = "SELECT period FROM changes WHERE change = 'current charges' ORDER BY period"
    assert served.rows(changes) == [(period,) for period in risen]
    moved = "SELECT recomputed - previous_recomputed FROM changes WHERE change LIKE '%requirement'"
    assert served.rows(moved) == [(pytest.approx(428.71 * 0.0075),)]  # on its working capital
    of_that_run = {"artifacts": {"flow_run_id": {"any_": [recalculation["id"]]}}}
    assert [each["key"] for each in api("artifacts/filter", of_that_run)] == ["tariff-audit-recalc"]


def serving(process, log):
    def address():
        assert process.poll() is None, log.read_text()
        return re.search(r"Prefect: (http://127\.0\.0\.1:\d+)", log.read_text())

    return eventually(address)[1] + "/api"


def due_night(deployment, url, days_ago):
    when = (datetime.now(UTC) - timedelta(days=days_ago)).isoformat()
    state = {"type": "SCHEDULED", "state_details": {"scheduled_time": when}}
    return api(f"deployments/{deployment['id']}/create_flow_run", {"state": state}, url)["id"]


def test_serve_stops_cleanly_and_after_a_kill_makes_up_for_missed_nights_once(desk, site):
    site.pages["/mclr.csv"] = rates(8.5, 8.55)
    log, serve = desk.folder / "serve.log", [BIN / "tariff-audit", "serve", "--port", "0"]
    with stopping([*serve, "--now"], log) as process:
        url = serving(process, log)
        held = assert_as_written(url)
        second = subprocess.run(serve, capture_output=True, text=True, timeout=PATIENCE)
        assert second.returncode == 2 and "another tariff-audit serve" in second.stderr
        eventually(lambda: completed(held["on-index-update"], log, url))
        assert desk.values() == [8.5, 8.55]
        assert "new index values: 2" in log.read_text()
        process.send_signal(signal.SIGTERM)
        assert process.wait(PATIENCE) == 0, log.read_text()
    assert log.read_text().endswith("Stopped.\n") and "Traceback" not in log.read_text()
    with pytest.raises(requests.ConnectionError):
        requests.get(f"{url}/health")

    # It is killed in the middle of a night, and two more nights come due.
    site.pages["/mclr.csv"] = [lambda handler: site.closing.wait(), rates(8.5, 8.55, 8.6)]
    with stopping(serve, log) as process:
        url = serving(process, log)
        nightly = assert_as_written(url)["nightly"]  # the schedule that was paused is back
        nights = [due_night(nightly, url, days_ago=3)]
        eventually(lambda: len(site.asked("/mclr.csv")) == 2)
        nights += [due_night(nightly, url, days_ago) for days_ago in (2, 1)]
    eventually(lambda: not answers(url, {}))
    assert desk.values() == [8.5, 8.55]

    with stopping(serve, log) as process:
        url = serving(process, log)

        def states():
            runs = api("flow_runs/filter", {"deployments": {"id": {"any_": [nightly["id"]]}}}, url)
            now = datetime.now(UTC)
            due = (run for run in runs if datetime.fromisoformat(run["expected_start_time"]) < now)
            return {run["id"]: run["state_type"] for run in due}

        eventually(lambda: not {*states().values()} & {"SCHEDULED", "PENDING", "RUNNING"})
        assert states()[nights[0]] == "CRASHED"
        assert list(states().values()).count("COMPLETED") == 2  # the first, and one since
        assert len(site.asked("/mclr.csv")) == 3 and desk.values() == [8.5, 8.55, 8.6]
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 0, log.read_text()
    assert log.read_text().endswith("Stopped.\n") and "Traceback" not in log.read_text()
