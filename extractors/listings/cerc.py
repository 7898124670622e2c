"""CERC's pages of orders: serial, petition number, subject, order date, posting date, category."""

from extractors.errors import Refused
from extractors.listings.entry import Entry, absolute, listed_day, newest_first
from extractors.listings.links import base_address, parse_page, words


def read_cerc_listing(data: bytes, url: str) -> list[Entry]:
    page = parse_page(data)
    base, entries = base_address(page, url), []
    for row in page.select("tr"):
        cells = row.find_all("td", recursive=False)
        if len(cells) != 6 or row.find("tr"):
            continue
        _, petition, subject, ordered, posted, category = cells
        # An order is sometimes posted months after its date, and is new to us then.
        day = listed_day(words(posted)) or listed_day(words(ordered))
        for link in subject.select("a[href]"):
            target = absolute(str(link["href"]), base)
            entries.append(Entry(target, words(subject), words(petition), words(category), day))
    if not entries:
        raise Refused(
            url,
            "holds no table of orders with CERC's six columns: "
            "it is an error page, or the listing has changed shape",
        )
    return newest_first(entries)
