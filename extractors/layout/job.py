"""The calls to workers for one document, within the limits on time and memory."""

import time
from dataclasses import dataclass, field
from typing import Any

from extractors.errors import Refused
from extractors.layout.limits import Limits
from extractors.layout.workers import Crashed, Failed, TimedOut, Worker

_PATIENCE = 5  # for OCR, and for work on the whole file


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
        allowed = self.limits.page_seconds * (_PATIENCE if method in ("ocr", "highlight") else 1)
        left = self.limits.seconds - (time.monotonic() - self.started)
        try:
            if left <= 0:
                raise TimedOut
            return worker.call(min(allowed, left), method, *arguments)
        except Failed as error:
            cause = str(error)
        except TimedOut:
            limit, what = ("page_seconds", doing) if allowed < left else ("seconds", "reading it")
            cause = self.limits.passed(limit, f"{what} took too many seconds")
        except Crashed:
            what = f"{doing} crashed the reader: it is damaged, or needs too many MB of memory"
            cause = self.limits.passed("memory_megabytes", what)
        raise Refused(self.name, cause)
