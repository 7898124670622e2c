"""The calls to workers for one document, within the limits on time and memory."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from extractors.errors import Refused
from extractors.layout.workers import Crashed, Failed, TimedOut, Worker, borrowed
from extractors.limits import Limits, current_limits

T = TypeVar("T")

_PATIENCE = 5  # for OCR, and for work on the whole file
_SLOW = ("ocr", "highlight", "parse")


@dataclass(slots=True)
class Job:
    """Whatever goes wrong comes out as `Refused`."""

    data: bytes
    name: str
    limits: Limits
    started: float = field(default_factory=time.monotonic)

    def open(self, worker: Worker) -> int:
        return int(self.call(worker, "opening it", "open", self.data, self.limits))

    def call(self, worker: Worker, doing: str, method: str, *arguments: object) -> Any:
        (result,) = self.calls(worker, method, [(doing, arguments)])
        return result

    def calls(
        self, worker: Worker, method: str, tasks: Sequence[tuple[str, tuple[object, ...]]]
    ) -> Iterator[Any]:
        """A task is what is being done, in words, and the method's arguments."""
        each = self.limits.page_seconds * (_PATIENCE if method in _SLOW else 1)
        left, done = 0.0, 0

        def allowed() -> float:
            nonlocal left
            left = self.limits.seconds - (time.monotonic() - self.started)
            if left <= 0:
                raise TimedOut
            return min(each, left)

        try:
            for result in worker.calls(allowed, method, [arguments for _, arguments in tasks]):
                yield result
                done += 1
            return
        except Failed as error:
            cause = str(error)
        except TimedOut:
            doing = tasks[done][0]
            limit, what = ("page_seconds", doing) if each < left else ("seconds", "reading it")
            cause = self.limits.passed(limit, f"{what} took too many seconds")
        except Crashed:
            what = "crashed the reader: it is damaged, or needs too many MB of memory"
            cause = self.limits.passed("memory_megabytes", f"{tasks[done][0]} {what}")
        raise Refused(self.name, cause)


def in_worker(parse: Callable[..., T], data: bytes, name: str, *more: object) -> T:
    """Gives `parse(data, name, *more)` from a worker. `parse` must be a module's own function."""
    job = Job(data, name, current_limits())
    with borrowed() as worker:
        result: T | Refused = job.call(
            worker, "reading it", "parse", job.limits, parse, data, name, *more
        )
    if isinstance(result, Refused):
        raise result
    return result
