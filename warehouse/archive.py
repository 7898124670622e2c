"""The raw bytes of every file that arrived, by hash, and a journal of where each came from.

The journal has one JSON line a delivery. Replaying it gives the warehouse back. It is only ever
added to: a line whose outcome is "removed" cancels the earlier lines of its document or file.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from warehouse.errors import WarehouseError
from warehouse.files import append_lines, read_lines, whole_file

LOADED, COPY, SET_ASIDE, REMOVED = "loaded", "copy", "set aside", "removed"
REFERENCE = "reference:"  # starts the origin of a file that ships in the package


@dataclass(frozen=True, slots=True)
class Delivery:
    """A row of the `deliveries` table, which describes the fields."""

    delivery_id: int
    received_at: datetime
    file_name: str
    sha256: str
    bytes: int
    origin: str
    source: str = ""
    series: str | None = None
    all_pages: bool = False
    outcome: str = LOADED
    content: str = ""
    document: str | None = None
    reason: str = ""
    values_held: str | None = None

    @property
    def is_reference(self) -> bool:
        return self.origin.startswith(REFERENCE)

    def cancels(self, other: "Delivery") -> bool:
        same = other.document == self.document if other.document else other.sha256 == self.sha256
        return self.outcome == REMOVED and other.delivery_id < self.delivery_id and same

    def removed(self) -> "Delivery":
        return replace(self, outcome=REMOVED, values_held=None)


class Archive:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._journal = folder / "journal.jsonl"

    def path(self, sha256: str) -> Path:
        return self.folder / sha256[:2] / sha256

    def store(self, sha256: str, data: bytes) -> None:
        """Also mends a copy that has been lost or damaged."""
        path = self.path(sha256)
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(path) as partial:
                partial.write_bytes(data)

    def read(self, sha256: str) -> bytes:
        path = self.path(sha256)
        if not path.is_file():
            raise WarehouseError(f"its copy in the archive is missing ({path})")
        data = path.read_bytes()
        if hashlib.sha256(data).hexdigest() != sha256:
            raise WarehouseError(f"its copy in the archive is damaged ({path})")
        return data

    def journal(self, held: Sequence[Delivery] = ()) -> list[Delivery]:
        """It may be longer or shorter than `held`, the warehouse's copy, but must not differ."""
        try:
            journal = [_delivery(*line) for line in enumerate(read_lines(self._journal), 1)]
        except (KeyError, TypeError, ValueError) as error:
            raise WarehouseError(f"{self._journal}: an entry is damaged ({error})") from None
        if any(ours.sha256 != theirs.sha256 for ours, theirs in zip(held, journal, strict=False)):
            raise WarehouseError(
                f"{self._journal} is not the journal that the warehouse was built from. "
                "`tariff-audit rebuild --force` builds it from this one."
            )
        return journal

    def record(self, deliveries: Iterable[Delivery]) -> None:
        # A delivery's number is its line, and what an index file holds is found by reading it.
        append_lines(self._journal, ({n: getattr(d, n) for n in _FIELDS} for d in deliveries))


_FIELDS = [f.name for f in fields(Delivery) if f.name not in ("delivery_id", "values_held")]


def _delivery(number: int, record: dict[str, Any]) -> Delivery:
    known = {name: value for name, value in record.items() if name in _FIELDS}
    known["received_at"] = datetime.fromisoformat(record["received_at"])
    return Delivery(number, **known)
