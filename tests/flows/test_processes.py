import os

import pytest

import flows.processes
from benchmarks.synthetic import FAULTS, generate, index_csv
from flows.processes import Team
from tests.data_folder import DataFolder, quoting

pytestmark = pytest.mark.usefixtures("two_cores")


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(flows.processes, "cores", lambda: 2)
    monkeypatch.setattr(flows.processes, "_FEWEST_TASKS", 2)


def test_results_come_in_order_and_a_failed_task_is_left_to_the_caller():
    def task_for(text):
        return None if text == "skip" else lambda elsewhere: elsewhere(int, text)

    texts = ["1", "skip", "no number", *map(str, range(20))]
    with Team(len(texts)) as team:
        found = list(team.ahead(texts, task_for))
    assert found == list(zip(texts, [1, None, None, *range(20)], strict=True))


def test_few_tasks_start_no_process_and_many_leave_none():
    def pids(count):
        with Team(count) as team:
            return {pid for _, pid in team.ahead(range(count), lambda _: lambda e: e(os.getpid))}

    assert pids(1) == {None}
    for pid in pids(8):
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_a_team_publishes_what_one_process_does(tmp_path, monkeypatch):
    files = DataFolder(tmp_path)
    files.write("in/rates.csv", index_csv())
    files.write("in/order_1b.csv", quoting("8.95"))
    files.write("in/broken.pdf", b"%PDF-1.7 and no more")
    for number, fault in enumerate([None, *list(FAULTS)[:2]]):
        files.write(f"in/order_{number}.pdf", generate(number, fault=fault).pdf)
    files.write("in/order_2_copy.pdf", (tmp_path / "in/order_2.pdf").read_bytes())

    def published(name):
        folder = DataFolder(tmp_path / name)
        said = folder.run("add", tmp_path / "in", code=2).stdout.replace(str(folder.home), "")
        tables = ("figures", "cells", "verdicts", "audits", "current_tariffs", "verdict_history")
        return said, [folder.rows(f"FROM {table} ORDER BY ALL") for table in tables]

    with monkeypatch.context() as here:
        here.setattr("extractors.orders.read.read_order", None)  # only the team can read
        together = published("together")
    monkeypatch.setattr(flows.processes, "cores", lambda: 1)
    assert together == published("alone")
    assert all(together[1])
