"""Any page's links, for regulators whose listing has no reader of its own."""

from bs4 import BeautifulSoup, Tag

from extractors.listings.entry import Entry, absolute, listed_day, newest_first


def read_links(data: bytes, url: str) -> list[Entry]:
    """A link's title includes its table row or list item: the link often says only "Download"."""
    page = parse_page(data)
    base, entries = base_address(page, url), []
    rows: dict[int, str] = {}
    for link in page.select("a[href]"):
        title = words(link)
        if row := link.find_parent(["tr", "li"]):
            if id(row) not in rows:
                # A row that lays out the whole page describes none of its links.
                rows[id(row)] = words(row) if len(row.select("a[href]", limit=6)) < 6 else ""
            title = rows[id(row)] or title
        target = absolute(str(link["href"]), base)
        if target != url:
            entries.append(Entry(target, title, day=listed_day(title)))
    return newest_first(entries)


def parse_page(data: bytes) -> BeautifulSoup:
    return BeautifulSoup(data, "lxml")


def base_address(page: BeautifulSoup, url: str) -> str:
    base = page.select_one("base[href]")
    return absolute(str(base["href"]), url) if base else url


def words(element: Tag) -> str:
    return " ".join(element.get_text(" ").split())
