"""The data folder, with the parts of it that a user writes."""

from dataclasses import dataclass
from pathlib import Path

from warehouse.folder import Folder


@dataclass(frozen=True, slots=True)
class Home(Folder):
    @classmethod
    def at(cls, place: "Home | Path | str") -> "Home":
        return place if isinstance(place, Home) else cls(Path(place).expanduser().absolute())

    @property
    def vocabulary(self) -> Path:
        return self.path / "vocabulary"

    @property
    def rulebooks(self) -> Path:
        return self.path / "rulebooks"

    @property
    def inbox(self) -> Path:
        return self.path / "inbox"
