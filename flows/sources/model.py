"""A source, and what it brings in one run."""

import re
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from extractors.fetch.model import Policy


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    kind: str
    url: str = ""
    path: Path | None = None
    series: str | None = None
    match: re.Pattern[str] | None = None
    limit: int = 20  # new documents a run; as many known ones are checked for a new version
    since: date | None = None
    optional: bool = False  # absent, or forbidden by robots.txt, is not a failure
    policy: Policy = field(default_factory=Policy)
    listed_in: Path | None = field(default=None, compare=False)  # None if it is built in


@dataclass(frozen=True, slots=True)
class Plan:
    """What a sources file asks for."""

    sources: tuple[Source, ...]
    webhook: str | None = None
