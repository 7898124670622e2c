import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from flows.run import open_run
from tests.data_folder import DataFolder, index_file, quoting, with_finding
from warehouse.files import append_lines, read_lines
from warehouse.read import open_warehouse

CHECKS = "SELECT document, published, recomputed, verdict FROM checks ORDER BY ALL"
ROOT = Path(__file__).parents[2]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")

HOLD = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read")
if sys.argv[2] == "write":
    connection.execute("CREATE TABLE scratch AS SELECT 1")
print("open", flush=True)
input()
print(connection.execute("SELECT count(*) FROM documents").fetchone()[0], flush=True)
input()
"""


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    return with_finding(tmp_path_factory.mktemp("start"))


@pytest.fixture
def folder(start, tmp_path):
    return copy_of(start, tmp_path)


def copy_of(start, root):
    folder = DataFolder(root)
    shutil.copytree(start.home, folder.home)
    return folder


def command(folder, *arguments):
    return [sys.executable, "-m", "tariffaudit", "--home", folder.home, *arguments]


@posix_only
@pytest.mark.parametrize("mode", ["read", "write"])
def test_a_run_publishes_while_another_process_holds_the_file(folder, mode):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOLD, folder.warehouse, mode], **pipes) as holder:
        try:
            assert holder.stdout.readline() == "open\n"
            assert folder.one("SELECT count(*) FROM documents") == 2
            folder.add("third.csv", quoting(number="3 of 2024"))
            assert folder.one("SELECT count(*) FROM documents") == 3
            print(file=holder.stdin, flush=True)
            assert holder.stdout.readline() == "2\n"
        finally:
            holder.kill()
    assert not folder.warehouse.with_suffix(".duckdb.wal").exists()


@posix_only
def test_a_reader_in_this_process_keeps_its_view_and_a_new_one_sees_the_new_file(folder):
    with open_warehouse(folder.home) as old:
        folder.add("third.csv", quoting(number="3 of 2024"))
        assert len(old.records("FROM documents")) == 2
        assert folder.one("SELECT count(*) FROM documents") == 3


def test_writers_at_once_wait_and_lose_nothing(folder):
    with open_run(folder.home, "add"):
        writers = [
            subprocess.Popen(
                command(folder, "add", folder.write(f"{n}.csv", quoting(number=f"{n} of 2024"))),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                text=True,
            )
            for n in (1, 2)
        ]
        said = [writer.stderr.readline() for writer in writers]
    for writer in writers:
        writer.communicate(timeout=120)
    assert all(line.startswith("Waiting for another run") for line in said)
    assert [writer.returncode for writer in writers] == [0, 0]
    documents = folder.column("SELECT document FROM documents")
    assert documents == ["1.csv", "2.csv", "right.csv", "wrong.csv"]


@posix_only
def test_a_kill_at_any_point_leaves_a_whole_file_and_the_next_run_completes(start, tmp_path):
    clean = copy_of(start, tmp_path / "clean")
    files = [
        clean.write("revised.csv", index_file({"2024-03-15": 8.95})),
        clean.write("third.csv", quoting(number="3 of 2024")),
    ]
    killed = [copy_of(start, tmp_path / str(point)) for point in range(20)]
    homes = os.pathsep.join(str(each.home) for each in (clean, *killed))
    driver = [sys.executable, "-m", "tests.warehouse.killed_run", homes, *files]
    subprocess.run(driver, check=True, cwd=ROOT, stdout=subprocess.DEVNULL, timeout=600)

    before, after = start.rows(CHECKS), clean.rows(CHECKS)
    left = [folder.rows(CHECKS) for folder in killed]
    assert before != after and before in left and after in left
    assert all(checks in (before, after) for checks in left)
    for folder in killed:
        folder.run("add", *files)
        assert folder.rows(CHECKS) == after
        assert len(read_lines(folder.home / "archive" / "journal.jsonl")) == 5
        assert not (folder.home / ".building").exists()


@posix_only
@pytest.mark.parametrize("room", ["none for the copy", "none to grow"])
def test_a_full_disk_gives_a_clear_error_and_changes_nothing(folder, room):
    import resource

    before = folder.warehouse.read_bytes()
    limit = 4096 if room == "none for the copy" else len(before)
    third = folder.write("third.csv", quoting(number="3 of 2024"))
    result = subprocess.run(
        command(folder, "add", third),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 4
    assert "the disk is full" in result.stderr and "Traceback" not in result.stderr
    assert folder.warehouse.read_bytes() == before
    folder.run("add", third)
    assert folder.one("SELECT count(*) FROM documents") == 3


@pytest.mark.parametrize(("tail", "kept"), [(b'{"n": 2', [1, 3]), (b'{"n": 2}', [1, 2, 3])])
def test_a_journal_line_that_was_cut_short_is_dropped_and_a_whole_one_kept(tmp_path, tail, kept):
    path = tmp_path / "journal.jsonl"
    path.write_bytes(b'{"n": 1}\n' + tail)
    assert [record["n"] for record in read_lines(path)] == kept[:-1]
    append_lines(path, [{"n": 3}])
    assert [record["n"] for record in read_lines(path)] == kept
