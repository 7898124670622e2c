"""Records of which an order has tens of thousands."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")
CACHE_SIZE = 32768  # more than the distinct numbers or labels of the longest order


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """A dataclass that only mypy holds frozen: a frozen one takes five times as long to make."""
    return dataclass(slots=True, unsafe_hash=True)(cls)
