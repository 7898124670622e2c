"""Keeps the warehouse open between requests, until a run publishes another."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tariffaudit.desk.order import Order
from warehouse.folder import Folder
from warehouse.read import Warehouse, open_warehouse

_MOST_OPEN = 3  # orders


class Shelf:
    def __init__(self, home: Path) -> None:
        self.home = home
        self._lock, self._stack = threading.RLock(), ExitStack()
        self._open: tuple[str, Warehouse] | None = None
        self._orders: dict[str, Order] = {}

    def version(self) -> str:
        """Changes with each run that publishes; empty before the first."""
        try:
            state = Folder(self.home).warehouse.stat()
        except OSError:
            return ""
        return f"{state.st_ino}-{state.st_mtime_ns}"

    @contextmanager
    def warehouse(self) -> Iterator[Warehouse]:
        """For one thread at a time."""
        with self._lock:
            version = self.version()
            if self._open is None or self._open[0] != version:
                self.close()
                self._open = version, self._stack.enter_context(open_warehouse(self.home))
            yield self._open[1]

    @contextmanager
    def order(self, name: str) -> Iterator[Order]:
        with self.warehouse() as warehouse:
            order = self._orders.pop(name, None) or Order(warehouse, name)
            self._orders = dict([*self._orders.items(), (name, order)][-_MOST_OPEN:])
            yield order

    def close(self) -> None:
        with self._lock:
            self._open, self._orders = None, {}
            self._stack.close()
