"""Reads or audits several documents at once, in a process for each core.

The team only works ahead. Results are used in order by the run's own thread, and whatever a
process fails to do is done there again, so a run gives the same with or without a team.
"""

import gc
import os
import pickle
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from threading import Lock
from typing import Any, TypeVar

from extractors.layout.workers import Crashed, Failed, TimedOut, Worker, cores

T = TypeVar("T")
R = TypeVar("R")
Elsewhere = Callable[..., Any]  # calls a module's function in another process

_FEWEST_TASKS = 6  # fewer are done before the processes have started
_MOST_PROCESSES = 8  # one thread stores what they find, and cannot keep up with more
_TASKS_AHEAD = 3  # for each process
_ITEMS_AHEAD = 200
_PATIENCE = 86_400  # seconds; reading has its own limits


class Team:
    def __init__(self, tasks: int) -> None:
        """`tasks` is about how many there will be. No process starts before it is needed."""
        self._size = min(cores(), _MOST_PROCESSES, tasks) if tasks >= _FEWEST_TASKS else 1
        self._threads = ThreadPoolExecutor(self._size)
        self._started: list[Worker] = []
        self._free: list[Worker] = []
        self._lock = Lock()
        self._ended = False

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._ended = True
        for worker in self._started:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._started:
            worker.end()

    def ahead(
        self, items: Iterable[T], task_for: Callable[[T], Callable[[Elsewhere], R] | None]
    ) -> Iterator[tuple[T, R | None]]:
        """Each item in order, with its task's result, or None if it is left to the caller."""
        waiting: deque[tuple[T, Future[R | None] | None]] = deque()

        def first() -> tuple[T, R | None]:
            item, future = waiting.popleft()
            return item, future.result() if future else None

        for item in items:
            task = task_for(item) if self._size > 1 else None
            waiting.append((item, self._threads.submit(self._run, task) if task else None))
            tasks = sum(future is not None for _, future in waiting)
            while waiting and (
                not tasks or tasks >= _TASKS_AHEAD * self._size or len(waiting) > _ITEMS_AHEAD
            ):
                tasks -= waiting[0][1] is not None
                yield first()
        while waiting:
            yield first()

    def _run(self, task: Callable[[Elsewhere], R]) -> R | None:
        with suppress(OSError, Crashed, Failed, TimedOut):
            with self._lock:
                if self._ended:
                    return None
                if not self._free:
                    self._started.append(Worker(__name__))
                    self._free.append(self._started[-1])
                worker = self._free.pop()
            result = task(lambda *call: worker.call(_PATIENCE, "call", *call))
            self._free.append(worker)
            return result
        return None


def serve() -> None:
    """A member's process. An error ends it, and the run then meets the error itself."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    gc.set_threshold(50_000, 20, 100)
    with suppress(EOFError):
        while True:
            _, (function, *arguments), _ = pickle.load(sys.stdin.buffer)
            answers.write(pickle.dumps((False, function(*arguments)), pickle.HIGHEST_PROTOCOL))
            answers.flush()
