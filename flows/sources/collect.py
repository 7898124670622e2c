"""Gathers what a source offers. It touches no warehouse, so sources can run side by side."""

import json
import re
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from extractors.errors import Refused
from extractors.fetch.addresses import site, stays_on
from extractors.fetch.client import Fetcher
from extractors.fetch.model import Download, Forbidden, Policy, Temporary, Validators
from extractors.indices.links import wpi_workbook_links
from extractors.indices.mospi import total_pages
from extractors.layout.job import in_worker
from extractors.listings.cerc import read_cerc_listing
from extractors.listings.entry import Entry
from extractors.listings.links import read_links
from extractors.listings.merc import read_merc_listing
from flows.sources.model import Source
from flows.step2_load.arrivals import release_slot

# What is remembered of each slot of a source between runs. Fit to store as JSON.
Memory = Mapping[str, Mapping[str, Any]]

OFFLINE, ABSENT = "offline", "there is no"  # why a source is skipped
UNLISTED_TRIES = 5  # for a link that left its listing before it loaded
_MOST_PAGES = 200
_MOST_TROUBLES = 3
_CHANGED_SHAPE = "it is an error page, or the page has changed shape"
_UNFINISHED = (".part", ".partial", ".crdownload", ".download", ".tmp")
_LITTER = ("thumbs.db", "desktop.ini")
_LISTINGS = {"cerc": read_cerc_listing, "merc": read_merc_listing, "links": read_links}


@dataclass(frozen=True, slots=True)
class Arrival:
    """A file that may be new. Downloads wait on disk, so that a long night's memory stays flat."""

    slot: str  # what its earlier and later versions share: as a rule, its address
    name: str
    origin: str
    path: Path
    validators: Validators = field(default_factory=Validators)


@dataclass(slots=True)
class Collected:
    arrivals: list[Arrival] = field(default_factory=list)
    asked: list[str] = field(default_factory=list)  # the slots that were tried, in order
    current: list[str] = field(default_factory=list)  # of those, the ones not modified
    owed: list[str] = field(default_factory=list)  # listed links that had not loaded before
    unlisted: list[str] = field(default_factory=list)  # the same, but no longer listed
    failures: list[Refused] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipped: str = ""  # why the source was not tried


@dataclass(slots=True)
class Collector:
    source: Source
    memory: Memory
    fetcher: Fetcher
    spool: Path
    collected: Collected = field(default_factory=Collected)

    def collect(self) -> Collected:
        """Never raises for a source's fault: that is one of the failures collected."""
        source, collected = self.source, self.collected
        kinds: dict[str, Callable[[], None]] = {
            "file": self._file,
            "wpi": self._workbooks,
            "mospi": self._pages,
            "inbox": self._inbox,
            "reference": lambda: None,  # it is in the package
        }
        if source.url and self.fetcher.offline:
            collected.skipped = OFFLINE
        elif source.optional and source.path and not source.path.exists():
            collected.skipped = f"{ABSENT} {source.path}"
        else:
            try:
                kinds.get(source.kind, self._listing)()
            except Refused as failure:
                if source.optional and isinstance(failure, Forbidden):
                    collected.skipped = (
                        "its robots.txt forbids fetching; save its files in the inbox"
                    )
                else:
                    collected.failures.append(failure)
        return collected

    def _file(self) -> None:
        if path := self.source.path:
            self._local(path)
        else:
            self._download(self.source.url)

    def _inbox(self) -> None:
        folder = self.source.path
        if folder is None or not folder.is_dir():
            raise Refused(str(folder), "there is no such folder")
        for path in sorted(folder.rglob("*")):
            hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
            litter = path.name.lower() in _LITTER or path.suffix.lower() in _UNFINISHED
            if path.is_file() and not hidden and not litter:
                self._local(path)

    def _workbooks(self) -> None:
        page = self.fetcher.get(self.source.url, self.source.policy)
        links = in_worker(wpi_workbook_links, page.data, page.url)
        if not links:
            raise Refused(self.source.url, f"links to no monthly WPI workbook: {_CHANGED_SHAPE}")
        for link in links:
            # Each release has a new name, and must hold no less than the one before.
            self._download(link, slot=release_slot(link))

    def _pages(self) -> None:
        self._keep(self.source.url, self.source.url, joined_pages(self.source, self.fetcher))

    def _listing(self) -> None:
        """New links first, then those that failed last time, then the others: `limit` of each."""
        source, collected, memory = self.source, self.collected, self.memory
        page = self.fetcher.get(source.url, source.policy)
        entries = in_worker(_LISTINGS[source.kind], page.data, page.url)
        links = list(dict.fromkeys(self._wanted_links(entries)))
        new = [link for link in links if link not in memory]
        if len(new) > source.limit:
            collected.notes.append(f"{len(new) - source.limit} more listed, left for later runs")
        collected.owed = [link for link in links if link in memory and _is_owed(memory[link])]
        known = [link for link in links if link in memory and not _is_owed(memory[link])]
        # A list of recent orders moves on, whether or not we have caught up with it.
        listed = {entry.url for entry in entries}
        collected.unlisted = [
            link
            for link, slot in memory.items()
            if link not in listed and _is_owed(slot) and slot.get("unlisted", 0) < UNLISTED_TRIES
            if stays_on(link, source.url, source.policy.hosts)
        ]
        for queue in (new, collected.owed + collected.unlisted, known):
            # They take turns, so a dead link holds up no other.
            in_turn = sorted(queue, key=lambda link: memory.get(link, {}).get("turn", 0))
            if not self._download_each(in_turn[: source.limit]):
                break

    def _download_each(self, links: Sequence[str]) -> bool:
        """False if the server has asked us to stay away."""
        troubles = 0
        for link in links:
            try:
                self._download(link)
            except Refused as failure:
                if self.source.optional and isinstance(failure, Forbidden):
                    raise
                if link not in self.collected.unlisted:
                    self.collected.failures.append(failure)
                if isinstance(failure, Temporary):
                    troubles += 1
                    if failure.retry_after or troubles == _MOST_TROUBLES:
                        return not failure.retry_after  # the rest can wait for a better night
        return True

    def _wanted_links(self, listed: Sequence[Entry]) -> list[str]:
        source = self.source
        entries = [entry for entry in listed if _wanted(source, entry)]
        ours = [e for e in entries if stays_on(e.url, source.url, source.policy.hosts)]
        if strays := len(entries) - len(ours):
            stray = next(entry.url for entry in entries if entry not in ours)
            cause = f"{strays} of its links leave the source's hosts, such as {stray}"
            if not ours:
                raise Refused(source.url, f"{cause}; name the host in `hosts` to follow them")
            self.collected.notes.append(f"{cause}; not followed")
        if not entries and source.kind == "links":
            raise Refused(source.url, f"has no link that matches: {_CHANGED_SHAPE}")
        since = source.since or date.min
        return [entry.url for entry in ours if entry.day is None or entry.day >= since]

    def _local(self, path: Path) -> None:
        self.collected.asked.append(str(path))
        self.collected.arrivals.append(Arrival(str(path), path.name, str(path), path))

    def _download(self, url: str, slot: str = "") -> None:
        slot = slot or url
        self.collected.asked.append(slot)
        last = self.memory.get(slot, {})
        held = Validators(*last.get("validators", ()) if last.get("origin") == url else ())
        if download := self.fetcher.get_if_changed(url, self._policy(), held):
            self._keep(slot, url, download)
        else:
            self.collected.current.append(slot)

    def _policy(self) -> Policy:
        """A document on a second host may redirect back to the source's own."""
        policy = self.source.policy
        return replace(policy, hosts=(*policy.hosts, site(self.source.url)))

    def _keep(self, slot: str, url: str, download: Download) -> None:
        path = self.spool / uuid.uuid4().hex
        path.write_bytes(download.data)
        self.collected.arrivals.append(Arrival(slot, download.name, url, path, download.validators))


def joined_pages(source: Source, fetcher: Fetcher) -> Download:
    """MoSPI's pages are joined, so that the guards see a whole history or nothing."""
    url = source.url
    first = fetcher.get(_page_address(url, 1), source.policy)
    records, count = _records(first), total_pages(first.data)
    if count > _MOST_PAGES:
        raise Refused(url, f"has {count} pages, and the limit is {_MOST_PAGES}; add filters")
    last = list(records)
    for number in range(2, count + 1):
        page = _records(fetcher.get(_page_address(url, number), source.policy))
        if page == last:
            raise Refused(url, f"page {number} repeats the page before it")
        records += page
        last = page
    joined = json.dumps({"data": records, "meta_data": {"pagesJoined": count}}).encode()
    return Download(url, f"{source.name}.json", joined if count > 1 else first.data)


def _is_owed(slot: Mapping[str, Any]) -> bool:
    """Its last try failed, or nothing of it is held."""
    return "failed" in slot or "validators" not in slot


def _wanted(source: Source, entry: Entry) -> bool:
    if source.match:
        return entry.matches(source.match)
    return source.kind != "links" or bool(re.search(r"\.pdf($|\?)", entry.url, re.IGNORECASE))


def _page_address(url: str, number: int) -> str:
    parts = urlsplit(url)
    query = {"limit": "100", **dict(parse_qsl(parts.query)), "page": str(number)}
    return parts._replace(query=urlencode(query, safe=",")).geturl()


def _records(page: Download) -> list[Any]:
    try:
        reply = json.loads(page.data)
        records, said = reply.get("data"), reply.get("msg") or reply.get("message")
    except (ValueError, AttributeError, RecursionError):
        raise Refused(page.url, "answered with an error page in place of JSON") from None
    if not records or not isinstance(records, list):
        raise Refused(page.url, f"answered with no values: {str(said or 'no data')[:80]!r}")
    return records
