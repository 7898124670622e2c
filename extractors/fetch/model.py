"""What a fetch takes and gives. Whether a failure is worth a retry is part of its type."""

import os
from dataclasses import dataclass
from pathlib import Path

from extractors.errors import Refused


class FetchFailed(Refused):
    """An address gave no usable answer. `name` is the address."""


class Temporary(FetchFailed):
    """Another attempt may succeed."""

    retry_after: float | None = None  # seconds, where the server named them


class Unreachable(Temporary):
    """No connection to the host could be made."""


class Missing(FetchFailed):
    """The server says that there is no such thing, or not for us."""


class Forbidden(FetchFailed):
    """The site's robots.txt asks us to stay out."""


@dataclass(frozen=True, slots=True)
class Policy:
    """How one source is fetched."""

    hosts: tuple[str, ...] = ()  # where links and redirects may lead, besides the source's own
    timeout: float = 180.0  # seconds for one address, with its retries and redirects
    silence: float = 20.0  # seconds without a byte
    retries: int = 2
    backoff: float = 1.0  # seconds before the first retry; doubles each time
    delay: float = 1.0  # least seconds between two requests to one host
    max_bytes: int = 200_000_000
    ca_file: Path | None = None
    legacy_tls: bool = False


@dataclass(frozen=True, slots=True)
class Validators:
    """What lets a server answer "not modified"."""

    etag: str | None = None
    last_modified: str | None = None


@dataclass(frozen=True, slots=True)
class Download:
    url: str  # after redirects
    name: str  # a file name, without folders
    data: bytes
    validators: Validators = Validators()


def offline_by_environment() -> bool:
    value = os.environ.get("TARIFF_AUDIT_OFFLINE", "").strip().lower()
    return value not in ("", "0", "false", "f", "no", "n", "off")
