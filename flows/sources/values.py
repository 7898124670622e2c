"""Readers of the sources file's values. A `ValueError` completes a sentence about the key."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from extractors.fetch.addresses import parse_address, site
from extractors.fetch.model import FetchFailed
from extractors.indices.names import series_name
from extractors.text.dates import parse_date

Reader = Callable[[Any], Any]


def text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {value!r}")
    # Pasting brings marks of no width along.
    visible = "".join(char for char in value if unicodedata.category(char) != "Cf").strip()
    if not visible:
        raise ValueError("is empty")
    return unicodedata.normalize("NFC", visible)


def word(value: object) -> str:
    return text(value).lower()


def series(value: object) -> str:
    written = text(value)
    try:
        return series_name(written)
    except ValueError as error:
        raise ValueError(f"is wrong: {error}") from None


def flag(value: object) -> bool:
    spelt = str(value).strip().lower()
    if spelt not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ValueError(f"must be true or false, not {value!r}")
    return spelt in ("true", "yes", "on", "1")


def number(least: float, most: float, *, whole: bool = False) -> Reader:
    def read(value: object) -> float:
        with suppress(ValueError):
            found = float(str(value))
            if least <= found <= most and (found.is_integer() or not whole):
                return int(found) if whole else found
        kind = "a whole number" if whole else "a number"
        raise ValueError(f"must be {kind} from {least:g} to {most:g}, not {value!r}")

    return read


def address(value: object) -> str:
    url = text(value)
    if not re.match(r"https?://", url, re.IGNORECASE):
        raise ValueError("must begin with https:// or http://")
    try:
        parse_address(url)
    except FetchFailed as failure:
        raise ValueError(failure.cause) from None
    return url


def hosts(value: object) -> tuple[str, ...]:
    listed = value if isinstance(value, list) else re.split(r"[,;\s]+", text(value))
    try:
        return tuple(site(h if "://" in h else f"https://{h}") for h in map(text, listed))
    except FetchFailed:
        raise ValueError(f"must be a list of host names, not {value!r}") from None


def pattern(value: object) -> re.Pattern[str]:
    written = text(value)
    try:
        return re.compile(written, re.IGNORECASE)
    except re.error as error:
        example = r"'\.pdf$'"
        raise ValueError(f"must be a regular expression, such as {example}: {error}") from None


def day(value: object) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, str) and (found := parse_date(value)):
        return found
    raise ValueError(f"must be a date such as 2026-04-01, not {value!r}")
