"""MERC's orders, from the JSON behind the table on its site."""

import html
import json
from collections.abc import Iterator

from extractors.errors import Refused
from extractors.listings.entry import Entry, absolute, listed_day, newest_first


def read_merc_listing(data: bytes, url: str) -> list[Entry]:
    try:
        rows = list(json.loads(data)["data"])
    except (ValueError, TypeError, KeyError, RecursionError):
        rows = []
    entries = [
        Entry(
            absolute(link, url),
            _text(row, "order_desc"),
            _text(row, "case_no"),
            _text(row, "terms"),
            listed_day(_text(row, "order_date")),
        )
        for row in rows
        if isinstance(row, dict)
        for link in _links(row.get("attachment"))
    ]
    if not entries:
        raise Refused(
            url,
            "holds no JSON list of orders with attachments: "
            "it is an error page, or the listing has changed shape",
        )
    return newest_first(entries)


def _text(row: dict[str, object], key: str) -> str:
    return html.unescape(str(row.get(key) or ""))


def _links(attachment: object) -> Iterator[str]:
    """An attachment is a list, one record, records keyed by number, an address, or false."""
    if isinstance(attachment, dict) and "url" in attachment:
        yield from _links(attachment["url"])
    elif isinstance(attachment, dict | list):
        for part in attachment.values() if isinstance(attachment, dict) else attachment:
            yield from _links(part)
    elif isinstance(attachment, str) and attachment.strip().startswith(("http", "/")):
        yield attachment
