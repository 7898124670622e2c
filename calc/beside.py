"""Work that a caller may have done on another core. By itself, calc does one thing at a time."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Protocol, TypeVar

T = TypeVar("T")


class Beside(Protocol):
    def __call__(
        self, work: Callable[[], T], shared: Iterable[object] = (), *, is_urgent: bool = True
    ) -> AbstractContextManager[Callable[[], T]]:
        """Begins `work`, and gives a function that waits for its result.

        What the work changes may be lost, and its result may be a copy, but for the objects in
        it that are `shared`. Work that is not urgent gives way to all else.
        """


def in_turn(
    work: Callable[[], T], shared: Iterable[object] = (), *, is_urgent: bool = True
) -> AbstractContextManager[Callable[[], T]]:
    return nullcontext(work)
