"""The desk's writes. Each is a run under the writer lock, and they go in the order asked."""

import re
import threading
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from queue import SimpleQueue

from extractors.errors import Refused
from flows.run import Run, open_run
from tariffaudit.terminal.text import plain
from warehouse.errors import WarehouseError

_PAGES = re.compile(r"page (\d+) of (\d+)$")
_MOST_KEPT = 500
Work = Callable[[Run], tuple[str, str | None]]  # gives what to tell the user, and the document


@dataclass(slots=True)
class Job:
    id: int
    command: str
    name: str
    state: str = "working"  # then "done" or "failed"
    message: str = "Waiting for its turn"
    share: float | None = None  # of the pages that have been read
    document: str | None = None

    def report(self, message: str) -> None:
        pages = _PAGES.search(message)
        self.share = int(pages[1]) / int(pages[2]) if pages else None
        self.message = plain(f"Reading {pages[0]}" if pages else message)


class Jobs:
    def __init__(self, home: Path) -> None:
        self._home, self._ids = home, count(1)
        self._jobs: dict[int, Job] = {}
        self._queue: SimpleQueue[tuple[Job, Work]] = SimpleQueue()
        # A daemon, as a run that is cut off has changed nothing.
        threading.Thread(target=self._serve, name="writer", daemon=True).start()

    def start(self, command: str, name: str, work: Work) -> Job:
        job = Job(next(self._ids), command, plain(name))
        self._jobs[job.id] = job
        for old in self.all()[:-_MOST_KEPT]:
            if old.state != "working":
                self._jobs.pop(old.id, None)
        self._queue.put((job, work))
        return job

    def all(self) -> list[Job]:
        return list(self._jobs.values())

    def _serve(self) -> None:
        while True:
            self._do(*self._queue.get())

    def _do(self, job: Job, work: Work) -> None:
        try:
            with open_run(self._home, job.command, job.report) as run:
                message, job.document = work(run)
            state = "done"
        except Refused as error:
            message, state = error.cause, "failed"
        except (WarehouseError, OSError) as error:
            message, state = str(error), "failed"
        except Exception as error:
            message, state = f"a fault in tariff-audit ({type(error).__name__}: {error})", "failed"
        job.message, job.share = plain(message[:1].upper() + message[1:]), None
        job.state = state
