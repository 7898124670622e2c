"""A forked helper changes how long a run takes, and nothing else."""

import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from filelock import FileLock

from benchmarks.synthetic import FAULTS, generate, index_csv
from calc.beside import in_turn
from flows import second_core
from flows.second_core import beside_for, forked
from tests.data_folder import DataFolder

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
TABLES = ("figures", "cells", "gaps", "verdicts", "steps", "relations", "suspicions", "audits")


class Thing:
    pass


def elsewhere_only(act):
    """Work that acts so in a helper, and gives the id of the process that finishes it."""
    own = os.getpid()

    def work():
        if os.getpid() != own:
            act()
        return os.getpid()

    return work


def test_shared_objects_come_back_as_themselves_and_others_as_copies():
    shared, other = Thing(), Thing()
    with forked(lambda: (os.getpid(), shared, other, b"x" * 3_000_000), [shared]) as result:
        helper, same, copy, long = result()
    assert same is shared
    assert isinstance(copy, Thing) and copy is not other
    assert len(long) == 3_000_000
    assert not psutil.pid_exists(helper)


@pytest.mark.parametrize(
    "act", [lambda: 1 / 0, lambda: os.kill(os.getpid(), signal.SIGKILL), lambda: time.sleep(600)]
)
def test_what_a_helper_fails_to_do_is_done_here(act, monkeypatch):
    monkeypatch.setattr(second_core, "_PATIENCE", 0.2)
    with forked(elsewhere_only(act)) as result:
        assert result() == os.getpid()


def test_an_error_in_the_work_reaches_the_caller():
    with forked(lambda: 1 / 0) as result, pytest.raises(ZeroDivisionError):
        result()


def test_the_work_is_done_here_if_no_process_can_be_started(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    with forked(os.getpid) as result:
        assert result() == os.getpid()


def test_a_helper_holds_none_of_the_runs_files_and_ends_with_it(tmp_path):
    said, lock = tmp_path / "helper", tmp_path / "lock"

    def linger():
        (tmp_path / "part").write_text(str(os.getpid()))
        (tmp_path / "part").rename(said)
        time.sleep(600)

    with FileLock(lock), forked(linger):
        while not said.exists():
            time.sleep(0.01)
        helper = psutil.Process(int(said.read_text()))
        assert lock not in [Path(file.path) for file in helper.open_files()]
    assert not helper.is_running()


def test_only_a_long_document_in_the_main_thread_gets_a_helper(monkeypatch):
    monkeypatch.setattr(second_core, "cores", lambda: 2)
    assert (beside_for(100), beside_for(9_000)) == (in_turn, forked)
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(beside_for, 9_000).result() is in_turn
    monkeypatch.setattr(second_core, "cores", lambda: 1)
    assert beside_for(9_000) is in_turn


def check_helpers_change_nothing(root, files, monkeypatch):
    def published(name, cores):
        monkeypatch.setattr(second_core, "cores", lambda: cores)
        folder = DataFolder(root / name)
        said = folder.run("add", *files).stdout.replace(str(folder.home), "")
        return said, [folder.rows(f"FROM {table} ORDER BY ALL") for table in TABLES]

    def received(*arguments, receive=second_core._received):
        answers.append(receive(*arguments))
        return answers[-1]

    answers = []
    monkeypatch.setattr(second_core, "_FEWEST_NUMBERS", 0)
    monkeypatch.setattr(second_core, "_received", received)
    alone = published("alone", 1)
    assert published("helped", 2) == alone
    assert all(alone[1][:2]) and all(alone[1][3:6])
    # The reading, the rows and the repeats all came from helpers.
    assert [bool(answer.getvalue()) for answer in answers] == [True] * 3


def test_an_invented_order_is_published_the_same_with_helpers(tmp_path, monkeypatch):
    files = DataFolder(tmp_path)
    order = files.write("order.pdf", generate(1, fault=next(iter(FAULTS))).pdf)
    check_helpers_change_nothing(tmp_path, [files.write("i.csv", index_csv()), order], monkeypatch)


def test_a_real_order_is_published_the_same_with_helpers(corpus, tmp_path, monkeypatch):
    order = corpus / "orders/published/kserc_kdhp_trueup_2022-23.pdf"
    check_helpers_change_nothing(tmp_path, [order], monkeypatch)
