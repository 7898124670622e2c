"""Fetches an address that `add` was given as its source would."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from extractors.errors import Refused
from extractors.fetch.addresses import parse_address, site, stays_on
from extractors.fetch.client import Fetcher
from extractors.fetch.model import Policy
from flows.run import Run
from flows.sources.collect import joined_pages
from flows.sources.config import read_plan
from flows.sources.model import Source
from flows.step1_extract.file import Item
from flows.step2_load.arrivals import release_slot


def fetch_item(run: Run, url: str, series: str | None, file: Path | None, offline: bool) -> Item:
    """A source on the same host lends its trust; one that has this address, its series too."""
    parse_address(url)
    near = [s for s in _sources(run, file) if s.url and stays_on(url, s.url, s.policy.hosts)]
    own = next((source for source in near if _delivers(run, source, url)), None)
    policy = Policy()
    if lenders := [own] if own else near:
        lent = max(lenders, key=lambda s: bool(s.policy.ca_file) + s.policy.legacy_tls)
        policy = replace(
            lent.policy,
            hosts=(*lent.policy.hosts, site(lent.url)),
            timeout=max(lent.policy.timeout, policy.timeout),
            max_bytes=max(lent.policy.max_bytes, policy.max_bytes),
        )
    fetcher = Fetcher(offline=offline)
    if own and own.kind == "mospi":
        download = joined_pages(replace(own, policy=policy), fetcher)
    else:
        download = fetcher.get(url, policy)
    return Item(download.name, download.data, url, series=series or (own.series if own else None))


def _delivers(run: Run, source: Source, url: str) -> bool:
    slots = run.source_state(source.name).get("slots", {})
    return url == source.url or url in slots or release_slot(url) in slots


def _sources(run: Run, file: Path | None) -> Iterator[Source]:
    """Those of `file`, of the files that refreshes have used, and the built-in ones."""
    if file:
        yield from read_plan(file, run.home.path).sources
    for used in sorted({state.get("file") or "" for state in run.source_states()} - {""}):
        with suppress(Refused):  # it has been moved, or is being edited
            yield from read_plan(Path(used), run.home.path).sources
    yield from read_plan(None, run.home.path).sources
