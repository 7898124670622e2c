"""Reads and audits real orders, without a data folder."""

from collections.abc import Iterable
from pathlib import Path

from calc.figures import Reading
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary


def orders_in(places: Iterable[Path]) -> list[Path]:
    return [each for p in places for each in (sorted(p.glob("*.pdf")) if p.is_dir() else [p])]


def read(data: bytes, name: str) -> Reading:
    return read_order(read_layout(data, name), load_vocabulary())
