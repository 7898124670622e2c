"""A fault in any step is its document's recorded failure, and the rest is published."""

import importlib
import math
import shutil
from dataclasses import replace
from functools import partial
from io import BytesIO

import pytest

from flows.run import open_run
from flows.sources.collect import Arrival, Collected
from flows.sources.model import Source
from flows.sources.receive import Receiver
from flows.step1_extract.file import extract
from tariffaudit.desk.files import add_upload
from tariffaudit.desk.jobs import Jobs
from tests.data_folder import DataFolder, index_file, quoting, with_finding
from tests.flows.nightly.support import eventually
from tests.tariffaudit.orders import hydro_order
from tests.transmission_orders import Line, order

BAD = quoting("8.95", number="13 of 2024")
FILES = {"tariffs": hydro_order(), "charges": order([Line()])}


def fail(result):
    raise KeyError("injected")


def without_labels(rows):
    return [row | {"label": None} for row in rows]


def priceless(audit):
    return replace(audit, checks=tuple(replace(c, effect_rupees=math.inf) for c in audit.checks))


def is_bad(first, *rest):
    """Whether a call is for the document that is to fail."""
    names = [getattr(first, "identity", first), *rest]
    return any("bad.txt" in repr(each) or "13 of 2024" in repr(each) for each in names)


# By fault: the function, what becomes of its result, and the step that is recorded.
FAULTS = {
    "extract": ("extractors.intake.read_content", fail, "reading"),
    "making rows": ("flows.step2_load.documents.figure_rows", fail, "load"),
    "rows rejected": ("flows.step2_load.documents.figure_rows", without_labels, "load"),
    "loading back": ("flows.step3_audit.due.apply_corrections", fail, "audit"),
    "audit": ("calc.audit.run.audit", fail, "audit"),
    "storing checks": ("flows.step3_audit.due.store_audit", fail, "audit"),
    "validation": ("calc.audit.run.audit", priceless, "audit"),
    "tariffs": ("calc.models.cost_plus.current.current_tariff", fail, "tariffs"),
    "charges": ("flows.step4_charges._years", fail, "charges"),
}


def inject(monkeypatch, fault):
    target, spoil, step = FAULTS[fault]
    module, _, name = target.rpartition(".")
    original = getattr(importlib.import_module(module), name)

    def faulty(*given, **named):
        result = original(*given, **named)
        spoilt = (step == "tariffs" or is_bad(*given)) and not named.get("failure")
        return spoil(result) if spoilt else result

    monkeypatch.setattr(target, faulty)
    return step


@pytest.fixture(scope="module")
def held(tmp_path_factory):
    return with_finding(tmp_path_factory.mktemp("held"))


@pytest.fixture
def folder(held, tmp_path, monkeypatch):
    monkeypatch.delenv("TARIFF_AUDIT_DEBUG", raising=False)
    folder = DataFolder(tmp_path)
    shutil.copytree(held.home, folder.home)
    return folder


def arrivals(folder, fault):
    """The bad file stands between two good ones."""
    texts = quoting(number="1 of 2024"), FILES.get(fault, BAD), quoting("8.85", number="2 of 2024")
    return list(map(folder.write, ("a.csv", "bad.txt", "c.csv"), texts))


def check_only_it_failed(folder, step):
    status = folder.status()
    failures = [(row["document"], row["step"]) for row in status["failed_audits"]]
    failures += [(row["file_name"], "reading") for row in status["set_aside"]]
    assert failures == [("bad.txt", step)]
    assert "a fault in tariff-audit" in repr(status)
    others = "SELECT document FROM findings WHERE document <> 'bad.txt' ORDER BY ALL"
    assert folder.column(others) == ["c.csv", "wrong.csv"]


@pytest.mark.parametrize("fault", FAULTS)
def test_in_add(folder, fault, monkeypatch):
    step = inject(monkeypatch, fault)
    said = folder.run("add", *arrivals(folder, fault), code=2 if step == "reading" else 4).output
    assert "a fault in tariff-audit" in said
    check_only_it_failed(folder, step)
    assert folder.one("SELECT failures FROM runs ORDER BY run_id DESC LIMIT 1") == 1
    if step in ("load", "audit"):
        assert folder.one("SELECT status FROM documents WHERE document = 'bad.txt'") == "failed"
        assert not folder.rows("FROM verdict_history WHERE document = 'bad.txt'")


@pytest.mark.parametrize("fault", ["extract", "rows rejected", "tariffs"])
def test_a_fault_that_has_passed_is_mended_by_adding_the_file_again(folder, fault, monkeypatch):
    bad = arrivals(folder, fault)[1]
    with monkeypatch.context() as patch:
        folder.run("add", bad, code=2 if inject(patch, fault) == "reading" else 4)
    folder.run("add", bad)
    assert not folder.rows("FROM failures") and not folder.rows("FROM set_aside")
    assert folder.rows("FROM checks WHERE document = 'bad.txt'")


@pytest.mark.parametrize("fault", ["extract", "validation"])
def test_in_recalc(folder, fault, monkeypatch):
    folder.run("add", *arrivals(folder, fault))
    monkeypatch.setattr("flows.step2_load.documents.reader_version", lambda content: "newer")
    step = inject(monkeypatch, fault)
    folder.run("recalc", code=4)
    check_only_it_failed(folder, step)
    checks_stand = bool(folder.rows("FROM checks WHERE document = 'bad.txt'"))
    assert checks_stand == (step == "reading")


@pytest.mark.parametrize("fault", ["extract", "rows rejected", "tariffs"])
def test_in_a_refresh(folder, fault, monkeypatch):
    collected = Collected(
        [Arrival(str(path), path.name, str(path), path) for path in arrivals(folder, fault)]
    )
    step = inject(monkeypatch, fault)
    with open_run(folder.home, "refresh") as run:
        source = Source("inbox", "inbox", path=folder.root)
        Receiver(run, source, collected, lambda item: partial(extract, item, run.options)).receive()
        summary = run.finish()
    assert len(summary.failed_sources + summary.unfinished) == 1
    check_only_it_failed(folder, step)


@pytest.mark.parametrize("fault", ["making rows", "tariffs"])
def test_at_the_desk(folder, fault, monkeypatch):
    step, jobs = inject(monkeypatch, fault), Jobs(folder.home)
    for path in arrivals(folder, fault):
        upload = BytesIO(path.read_bytes())
        last = jobs.start("add", path.name, partial(add_upload, name=path.name, upload=upload))
    eventually(lambda: last.state != "working")
    assert [job.state for job in jobs.all()] == ["done", "failed", "done"]
    check_only_it_failed(folder, step)


def test_an_index_file_that_breaks_off_leaves_no_value_behind(folder, monkeypatch):
    from warehouse.indices import store_values

    monkeypatch.setattr("flows.step2_load.loader.store_values", lambda *a: fail(store_values(*a)))
    revision = folder.write("bad.txt", index_file({"2024-03-15": 8.95}))
    folder.run("add", revision, folder.write("c.csv", quoting("8.85", number="2 of 2024")), code=2)
    assert folder.one("SELECT count(*) FROM index_vintages") == 4
    check_only_it_failed(folder, "reading")


def test_a_full_disk_is_no_document_s_fault(folder, monkeypatch):
    def full(*given):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("flows.step2_load.documents.figure_rows", full)
    assert "the disk is full" in folder.add("bad.txt", BAD, code=4).stderr
    assert folder.one("SELECT count(*) FROM runs") == 1
