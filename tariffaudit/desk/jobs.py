"""The desk's writes. Each is a run under the writer lock, and they go in the order asked."""

import re
import threading
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from extractors.errors import Refused
from flows.run import Run, open_run
from tariffaudit.explain.words import capital
from tariffaudit.terminal.text import plain
from warehouse.errors import WarehouseError

_PAGES = re.compile(r"page (\d+) of (\d+)$")
_MOST_KEPT = 500
_CANCELLED = "Cancelled. Nothing was changed"


class Cancelled(BaseException):
    """Ends a job's run. An Exception would be recorded as a document's fault."""


class Done(NamedTuple):
    """What to tell the user of a job that has ended."""

    message: str
    document: str | None = None
    remarks: tuple[str, ...] = ()
    is_notice: bool = False  # Whether the home page shows it until the user dismisses it.


@dataclass(slots=True)
class Job:
    id: int
    command: str
    name: str
    state: str = "working"  # then "done", "failed" or "cancelled"
    message: str = "Waiting for its turn"
    share: float | None = None  # of the pages that have been read
    document: str | None = None
    remarks: tuple[str, ...] = ()
    is_notice: bool = False
    has_begun: bool = False
    is_cancelled: bool = False

    def report(self, message: str) -> None:
        """A run reports all along, and last before it publishes, so here it can be stopped."""
        if self.is_cancelled:
            raise Cancelled
        pages = _PAGES.search(message)
        self.share = int(pages[1]) / int(pages[2]) if pages else None
        self.message = plain(capital(message.replace(f" {self.name}:", "", 1)))

    def cancel(self) -> None:
        """A review is in its file before its run ends, and so can't be cancelled."""
        if self.state == "working" and self.command != "review":
            self.is_cancelled, self.message = True, "Cancelling"
            if not self.has_begun:
                self.end("cancelled", Done(_CANCELLED))

    def end(self, state: str, done: Done) -> None:
        self.message, self.share = plain(capital(done.message)), None
        self.document, self.is_notice = done.document, done.is_notice
        self.remarks = tuple(map(plain, done.remarks))
        self.state = state


Work = Callable[[Run], Done | tuple[str, str | None]]
Task = Callable[[Job], Done]  # which takes the writer lock itself


class Jobs:
    def __init__(self, home: Path) -> None:
        self._home, self._ids = home, count(1)
        self._jobs: dict[int, Job] = {}
        self._queue: SimpleQueue[tuple[Job, Task]] = SimpleQueue()
        # A daemon, as a run that is cut off has changed nothing.
        threading.Thread(target=self._serve, name="writer", daemon=True).start()

    def start(self, command: str, name: str, work: Work) -> Job:
        def in_a_run(job: Job) -> Done:
            with open_run(self._home, command, job.report) as run:
                return Done(*work(run))

        return self.start_task(command, name, in_a_run)

    def start_task(self, command: str, name: str, task: Task) -> Job:
        job = Job(next(self._ids), command, plain(name))
        self._jobs[job.id] = job
        for old in self.all()[:-_MOST_KEPT]:
            if old.state != "working" and not old.is_notice:
                self._jobs.pop(old.id, None)
        self._queue.put((job, task))
        return job

    def all(self) -> list[Job]:
        return list(self._jobs.values())

    def _serve(self) -> None:
        while True:
            job, task = self._queue.get()
            job.has_begun = True
            job.end(*_outcome(job, task))


def _outcome(job: Job, task: Task) -> tuple[str, Done]:
    try:
        job.report("Starting")
        return "done", task(job)
    except Cancelled:
        return "cancelled", Done(_CANCELLED)
    except Refused as error:
        cause = error.cause
    except (WarehouseError, OSError) as error:
        cause = str(error)
    except Exception as error:
        cause = f"a fault in tariff-audit ({type(error).__name__}: {error})"
    # The order's own page tells of a review that failed.
    return "failed", Done(cause, is_notice=job.command != "review")
