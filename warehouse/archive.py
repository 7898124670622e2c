"""The raw bytes of every file that arrived, by hash, and a journal of where each came from.

The journal has one JSON line a delivery. Replaying it gives the warehouse back.
"""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import datetime
from pathlib import Path
from typing import Any

from warehouse.errors import WarehouseError
from warehouse.files import append_lines, read_lines, whole_file

LOADED, COPY, SET_ASIDE = "loaded", "copy", "set aside"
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

    def journal(self) -> list[Delivery]:
        try:
            return [_delivery(record) for record in read_lines(self._journal)]
        except (KeyError, TypeError, ValueError) as error:
            raise WarehouseError(f"{self._journal}: an entry is damaged ({error})") from None

    def record(self, deliveries: Iterable[Delivery]) -> None:
        # What an index file holds is found again by reading it.
        append_lines(self._journal, ({n: getattr(d, n) for n in _FIELDS} for d in deliveries))


_FIELDS = [field.name for field in fields(Delivery) if field.name != "values_held"]


def _delivery(record: dict[str, Any]) -> Delivery:
    known = {name: value for name, value in record.items() if name in _FIELDS}
    known["received_at"] = datetime.fromisoformat(record["received_at"])
    return Delivery(**known)
