"""The order in which formulas are worked out."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

K = TypeVar("K", bound=Hashable)


def inputs_first(wanted: Iterable[K], inputs_of: Callable[[K], Iterable[K]]) -> list[K]:
    """`wanted` and all that it needs, each after its inputs.

    A circular reference is cut where it closes, so its last member comes before one of its inputs.
    Not recursive: a forty-year loan schedule is deeper than Python's stack.
    """
    order: list[K] = []
    seen: set[K] = set()
    for start in wanted:
        if start in seen:
            continue
        seen.add(start)
        stack = [(start, iter(inputs_of(start)))]
        while stack:
            for needed in stack[-1][1]:
                if needed not in seen:
                    seen.add(needed)
                    stack.append((needed, iter(inputs_of(needed))))
                    break
            else:
                order.append(stack.pop()[0])
    return order
