"""Gives part of the work on one long document to a forked copy of this process.

The copy has the document already, so only its result is sent. It must leave DuckDB alone, whose
threads it lacks. If it fails or falls far behind, the work is done here, so a run gives the same
with or without it.
"""

import contextlib
import functools
import gc
import io
import os
import pickle
import select
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from calc.beside import Beside, in_turn
from extractors.layout.workers import NICER, cores

T = TypeVar("T")

_FEWEST_NUMBERS = 2_000  # fewer are done before a fork has paid for itself
# How long a result is awaited: these seconds, and this many times what the caller took meanwhile.
_PATIENCE, _TIMES_OURS = 60.0, 10
_CHUNK = 1 << 20


class _Pickler(pickle.Pickler):
    """Sends a shared object as its address, which is the same in both processes."""

    known: dict[int, object]

    def reducer_override(self, each: object) -> Any:
        return (id, (id(each),)) if id(each) in self.known else NotImplemented


class _Unpickler(pickle.Unpickler):
    known: dict[int, object]

    def find_class(self, module: str, name: str) -> Any:
        is_shared = (module, name) == ("builtins", "id")
        return self.known.__getitem__ if is_shared else super().find_class(module, name)


def beside_for(numbers: int) -> Beside:
    """For a document that has so many. Only on Linux is a fork safe once libraries are loaded.

    Other threads than the main one work side by side, and might hold each other's locks.
    """
    is_safe = sys.platform == "linux" and threading.current_thread() is threading.main_thread()
    return forked if is_safe and numbers >= _FEWEST_NUMBERS and cores() > 1 else in_turn


@contextlib.contextmanager
def forked(
    work: Callable[[], T], shared: Iterable[object] = (), *, is_urgent: bool = True
) -> Iterator[Callable[[], T]]:
    known = {id(each): each for each in shared}
    started = time.monotonic()
    try:
        child, answer = _fork(work, known, is_urgent)
    except OSError:  # no room for another process
        yield work
        return

    @functools.cache
    def end() -> None:
        os.close(answer)
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)

    def result() -> T:
        unpickler = _Unpickler(_received(answer, time.monotonic() - started))
        unpickler.known = known
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            return unpickler.load()  # type: ignore[no-any-return]
        end()
        return work()

    try:
        yield result
    finally:
        end()


def _fork(work: Callable[[], object], known: dict[int, object], is_urgent: bool) -> tuple[int, int]:
    ours, theirs = os.pipe()
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child = os.fork()
        if not child:
            _serve(work, known, theirs, is_urgent)
    except OSError:
        os.close(ours)
        raise
    finally:
        os.close(theirs)
    return child, ours


def _serve(
    work: Callable[[], object], known: dict[int, object], pipe: int, is_urgent: bool
) -> NoReturn:
    """Leaves without tidying up: the files, the locks and the warehouse are the parent's."""
    try:
        gc.disable()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        for file in {int(each.name) for each in Path("/proc/self/fd").iterdir()} - {0, 1, 2, pipe}:
            with contextlib.suppress(OSError):  # the listing's own
                os.close(file)
        os.nice(0 if is_urgent else NICER)
        pickler = _Pickler(answer := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
        pickler.known = known
        pickler.dump(work())
        with os.fdopen(pipe, "wb") as sent:
            sent.write(answer.getbuffer())
    finally:
        os._exit(0)


def _received(pipe: int, ours: float) -> io.BytesIO:
    """What has come by the time that the pipe closes, or that patience ends."""
    due, answer, ready = time.monotonic() + _PATIENCE + _TIMES_OURS * ours, [], select.poll()
    ready.register(pipe, select.POLLIN)
    while ready.poll(max(due - time.monotonic(), 0) * 1000) and (part := os.read(pipe, _CHUNK)):
        answer.append(part)
    return io.BytesIO(b"".join(answer))
