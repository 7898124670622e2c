"""Finds the monthly WPI workbooks on the Economic Adviser's download pages."""

import re
from urllib.parse import urljoin, urlsplit

from extractors.tabular.html import parse_html
from extractors.text.decoding import decode_text

# Whole file names: oppi_monthly_index_ and trial_ippi_monthly_index_ are other series.
_WORKBOOK = re.compile(
    r"/(?:(?:wpi_)?monthly_index_(?P<release>\d{6})|month2(?:till2012)?)\.xlsx?$", re.IGNORECASE
)


def wpi_workbook_links(html: bytes | str, base_url: str) -> list[str]:
    """Their addresses on the page's own host; of several releases in a folder, the newest."""
    text = html if isinstance(html, str) else decode_text(html, base_url)
    newest: dict[str, tuple[str, str]] = {}
    for anchor in parse_html(text).iter("a"):
        try:
            url = urljoin(base_url, anchor.get("href", "").strip().replace("\\", "/"))
            parts = urlsplit(url)
        except ValueError:
            continue
        found = _WORKBOOK.search(parts.path)
        if found and parts.scheme in ("http", "https") and _host(url) == _host(base_url):
            key = parts.path[: found.start()] if found["release"] else parts.path
            newest[key] = max(newest.get(key, ("", "")), (found["release"] or "", url))
    return [url for _, url in newest.values()]


def _host(url: str) -> str:
    return urlsplit(url).netloc.casefold().removeprefix("www.")
