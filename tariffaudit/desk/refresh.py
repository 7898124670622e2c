"""A refresh started from the desk. It runs as the command, as Prefect wants a process to itself."""

import atexit
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from extractors.errors import Refused
from tariffaudit.desk.jobs import Cancelled, Done, Job
from tariffaudit.desk.shelf import Shelf
from tariffaudit.desk.state import last_refresh_run
from tariffaudit.terminal.text import counted
from warehouse.read import Record

_POLL_SECONDS = 0.3
_GRACE_SECONDS = 10  # for Prefect to record that the flow was stopped
_ERROR = "Error: "


def refresh(job: Job, shelf: Shelf, sources: Path | None) -> Done:
    before = _last_run(shelf)
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "refresh.log")
        try:
            with log.open("wb") as said, _running(shelf.home, sources, said) as process:
                while not _has_ended(process, _POLL_SECONDS):
                    job.report(_last_line(log) or "Fetching")
        except Cancelled:
            if _last_run(shelf) == before:  # Otherwise it had published, and it is too late.
                raise
        run = _last_run(shelf)
        if run is None or run == before:
            raise Refused(job.name, _last_line(log).removeprefix(_ERROR) or "it broke off")
    if failures := run["failures"]:
        return Done(f"Refreshed, with {counted(failures, 'failure')}", is_notice=True)
    return Done("Refreshed")


@contextmanager
def _running(home: Path, sources: Path | None, log: IO[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    command = [sys.executable, "-P", "-m", "tariffaudit", "refresh", f"--home={home}"]
    command += [f"--sources={sources}"] if sources else []
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONUTF8": "1"}
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=log, env=environment
    ) as process:
        atexit.register(process.terminate)  # It must not outlive the desk.
        try:
            yield process
        finally:
            atexit.unregister(process.terminate)
            process.terminate()
            if not _has_ended(process, _GRACE_SECONDS):
                process.kill()


def _has_ended(process: subprocess.Popen[bytes], within: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(within)
    return process.returncode is not None


def _last_line(log: Path) -> str:
    return log.read_text("utf-8", errors="replace").strip().rpartition("\n")[2]


def _last_run(shelf: Shelf) -> Record | None:
    if not shelf.version():
        return None
    with shelf.warehouse() as warehouse:
        return last_refresh_run(warehouse)
