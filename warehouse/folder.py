"""What stands where in the data folder."""

from dataclasses import dataclass
from pathlib import Path

from warehouse.archive import Archive


@dataclass(frozen=True, slots=True)
class Folder:
    path: Path

    @property
    def warehouse(self) -> Path:
        return self.path / "warehouse.duckdb"

    @property
    def archive(self) -> Archive:
        return Archive(self.path / "archive")

    @property
    def reviews(self) -> Path:
        return self.path / "reviews.jsonl"

    @property
    def lock(self) -> Path:
        return self.path / "writer.lock"

    @property
    def building(self) -> Path:
        """The writer's scratch space, emptied by each run."""
        return self.path / ".building"
