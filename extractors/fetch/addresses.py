"""Which addresses a source may lead to. They are parsed as the HTTP client will parse them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from email.message import Message
from urllib.parse import unquote

from urllib3.exceptions import LocationParseError
from urllib3.util import Url, parse_url

from extractors.fetch.model import FetchFailed

_PORTS = {"http": 80, "https": 443}


def parse_address(url: str) -> Url:
    try:
        parts = parse_url(url)
    except (LocationParseError, ValueError):
        raise FetchFailed(url, "is not a valid address") from None
    if parts.scheme not in _PORTS or not parts.host:
        raise FetchFailed(url, "is not an http or https address")
    if parts.auth:
        # The address is stored as the file's origin and shown in reports.
        raise FetchFailed(parts._replace(auth=None).url, "holds a password; put that in ~/.netrc")
    return parts


def origin(url: str) -> str:
    parts = parse_address(url)
    return f"{parts.scheme}://{parts.netloc}"


def site(url: str) -> str:
    """The host without "www.", and with its port unless that is the usual one."""
    parts = parse_address(url)
    host = str(parts.host).removeprefix("www.")
    return host if parts.port in (None, _PORTS[str(parts.scheme)]) else f"{host}:{parts.port}"


def stays_on(url: str, source_url: str, hosts: Iterable[str] = ()) -> bool:
    allowed = {site(source_url), *(site(f"https://{host}") for host in hosts)}
    try:
        return site(url) in allowed
    except FetchFailed:
        return False


def file_name(url: str, disposition: str = "") -> str:
    """The name that the server gives, or else the last part of the address."""
    header = Message()
    with suppress(UnicodeError):  # headers come decoded as Latin-1, and most are UTF-8
        disposition = disposition.encode("latin-1").decode()
    header["Content-Disposition"] = disposition
    parts = parse_address(url)
    last = unquote((parts.path or "").rstrip("/").rpartition("/")[2])
    if parts.query and not re.search(r"\.(pdf|xlsx?|csv|txt|md|json|toml)$", last, re.I):
        last += "-" + re.sub(r"[^\w.-]+", "-", unquote(parts.query))  # view.php?id=7 is not id=8
    name = re.split(r"[/\\]", header.get_filename() or last)[-1]
    return "".join(filter(str.isprintable, name)).strip(" .-")[-150:] or str(parts.host)
