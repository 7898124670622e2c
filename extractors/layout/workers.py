"""Starts, lends and ends the processes that read documents.

They are plain subprocesses: multiprocessing cannot start one from a daemonic Dask worker, and
forking is not safe from a thread.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

_START = "import sys; sys.path[:] = sys.argv[1:]; from {} import serve; {}serve()"
_EARLY_IMPORTS = "import pdfplumber, extractors.layout.assemble, extractors.layout.text_page; "
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "ORT_DISABLE_TELEMETRY": "1"}
_PIPE_BYTES = 1 << 20  # so that a worker goes on while its answers wait
NICER = 5  # for a process that gives way; more would starve it on a busy machine
_MOST_IDLE = 2  # kept for the next document: starting one costs more than reading a short order


class Failed(Exception):
    """The worker could not do it; holds the cause."""


class TimedOut(Exception):
    pass


class Crashed(Exception):
    pass


class _Watchdog(threading.Thread):
    """Acts when `due`, which may be put off, has passed."""

    def __init__(self, seconds: float, act: Callable[[], None]) -> None:
        super().__init__(daemon=True)
        self.due, self._act = time.monotonic() + seconds, act
        self.has_acted, self.dismissed = False, threading.Event()

    def run(self) -> None:
        while not self.dismissed.wait(self.due - time.monotonic()):
            if time.monotonic() >= self.due:
                self.has_acted = True
                return self._act()
        return None


class Worker:
    def __init__(self, module: str = "extractors.layout.worker", *, early: bool = False) -> None:
        """One that is started `early` has time to import what nearly every order needs."""
        start = _START.format(module, _EARLY_IMPORTS * early)
        self.owner = os.getpid()
        self.reusable = True
        self.settings = _settings()
        self._process = subprocess.Popen(
            [sys.executable, "-c", start, *(os.path.abspath(path) for path in sys.path)],  # noqa: PTH100
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ENVIRONMENT,
            bufsize=_PIPE_BYTES,
        )
        if sys.platform == "linux" and self._process.stdout:
            import fcntl

            with contextlib.suppress(OSError):  # a user may have only so many large pipes
                fcntl.fcntl(self._process.stdout, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, seconds: float, method: str, *arguments: object) -> Any:
        """Runs a method of `worker.Reader`."""
        (result,) = self.calls(lambda: seconds, method, [arguments])
        return result

    def calls(
        self, allowed: Callable[[], float], method: str, each: Sequence[tuple[object, ...]]
    ) -> Iterator[Any]:
        """Asks for all at once, so several must fit in a pipe. Each has the seconds `allowed`."""
        requests, answers, seconds = self._process.stdin, self._process.stdout, allowed()
        assert requests and answers
        watchdog = _Watchdog(seconds, self.kill)
        watchdog.start()
        try:
            for arguments in each:
                pickle.dump((method, arguments, seconds), requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
            for _ in each:
                watchdog.due = time.monotonic() + allowed()
                failed, result = pickle.load(answers)
                if failed:
                    raise Failed(result)
                yield result
        except (OSError, EOFError, pickle.UnpicklingError):
            raise (TimedOut if watchdog.has_acted else Crashed) from None
        finally:
            watchdog.dismissed.set()

    def give_way(self) -> None:
        if sys.platform != "win32":
            os.setpriority(os.PRIO_PROCESS, self._process.pid, os.nice(0) + NICER)

    def kill(self) -> None:
        self.reusable = False
        self._process.kill()

    def end(self) -> None:
        self.kill()
        with contextlib.suppress(OSError):
            self._process.__exit__(None, None, None)


def _settings() -> dict[str, str]:
    """A worker keeps the limits that were set when it started."""
    return {name: os.environ[name] for name in os.environ if name.startswith("TARIFF_AUDIT_MAX_")}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_idle: list[Worker] = []


def workers_for(size: int) -> int:
    """A guess from a file's bytes, before its pages have been counted."""
    return 1 + size // 1_000_000


def warm_up(count: int, *, giving_way: bool = False) -> None:
    """Starts processes now, so that they are ready when the caller is.

    They give way to a caller that has still to start up itself, and that they will wait for.
    """
    with contextlib.suppress(OSError):
        for _ in range(min(count, cores(), _MOST_IDLE) - len(_idle)):
            _idle.append(Worker(early=True))
            if giving_way:
                _idle[-1].give_way()


@contextlib.contextmanager
def borrowed() -> Iterator[Worker]:
    worker = _take_idle() or Worker()
    try:
        yield worker
    except BaseException:
        worker.end()
        raise
    with contextlib.suppress(Failed, TimedOut, Crashed):
        if worker.reusable and len(_idle) < _MOST_IDLE:
            worker.call(10, "close")
            _idle.append(worker)
            return
    worker.end()


def _take_idle() -> Worker | None:
    while True:
        try:
            worker = _idle.pop()
        except IndexError:
            return None
        if worker.owner != os.getpid():  # inherited through a fork
            continue
        if worker.alive and worker.settings == _settings():
            return worker
        worker.end()


@atexit.register
def end_idle() -> None:
    while worker := _take_idle():
        worker.end()
