"""Adds files, folders and addresses by hand."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

from extractors.errors import Refused
from extractors.limits.sizes import read_file
from extractors.reference import FIGURES_SUFFIX
from flows.processes import Elsewhere, Team
from flows.run import Run
from flows.step1_extract.ahead import ReadAhead, is_small_pdf, read_ahead
from flows.step1_extract.file import Item
from flows.summary import Summary
from warehouse.archive import REFERENCE

_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx")


def add(
    run: Run,
    places: Iterable[str],
    *,
    series: str | None = None,
    offline: bool = False,
    sources: Path | None = None,
    with_reference: bool = False,
) -> Summary:
    """A file that is refused is named in the summary, and the others still load."""
    found = list(_found(run, places))
    with Team(sum(map(is_small_pdf, found))) as team:
        for place, ahead in team.ahead(found, lambda place: _task(run, place, series)):
            try:
                item = _item_at(run, place, series, sources, offline)
            except Refused as error:
                run.refuse(error.name, error.cause)
            else:
                run.take(item, ahead)
    # An entry that is named is asked for.
    entries = any(isinstance(place, str) and place.startswith(REFERENCE) for place in found)
    return run.finish(reread=False, with_reference=with_reference or entries)


def _found(run: Run, places: Iterable[str]) -> Iterator[Path | str]:
    """Files and addresses."""
    for place in places:
        if not place:  # as from a script's unset variable; a Path would take it for "."
            run.refuse('""', "the name is empty")
            continue
        if place.casefold().startswith("file://"):
            from urllib.request import url2pathname

            place = url2pathname(urlsplit(place).path)
        if ("://" in place or place.startswith(REFERENCE)) and not os.path.lexists(place):
            yield place
            continue
        path = Path(place).expanduser()
        found = list(_files(run, path)) if path.is_dir() else [path]
        if not found:
            run.refuse(place, "the folder has no files")
        yield from found


def _task(
    run: Run, place: Path | str, series: str | None
) -> Callable[[Elsewhere], ReadAhead | None] | None:
    with suppress(Refused):  # it is named when its turn comes
        if is_small_pdf(place) and run.is_new(item := _item(Path(place), series)):
            settings = run.home.vocabulary, run.options.all_pages
            return lambda elsewhere: elsewhere(read_ahead, item, *settings)
    return None


def _item(path: Path, series: str | None) -> Item:
    return Item(path.name, read_file(path), str(path.resolve()), series=series)


def _item_at(
    run: Run, place: Path | str, series: str | None, sources: Path | None, offline: bool
) -> Item:
    if isinstance(place, Path):
        return _item(place, series)
    if place.startswith(REFERENCE):
        for item in run.reference_items():
            if place in (item.origin, item.origin.removesuffix(FIGURES_SUFFIX)):
                return replace(item, source="")
        raise Refused(place, "the reference set has no such file")
    from flows.sources.by_hand import fetch_item

    run.progress(f"Fetching {place}")
    return fetch_item(run, place, series, sources, offline)


def _files(run: Run, folder: Path) -> Iterator[Path]:
    """In name order, without hidden files, Office's lock files and what data folders keep."""

    def unreadable(error: OSError) -> None:
        run.refuse(str(error.filename), f"the folder can't be read: {error.strerror}")

    def wanted(name: str) -> bool:
        return not name.startswith((".", "~$")) and name.casefold() not in _SYSTEM_FILES

    home = run.home.path.resolve()
    for parent, folders, names in os.walk(folder, onerror=unreadable):
        if Path(parent).resolve() == home or run.home.warehouse.name in names:
            folders[:] = [name for name in folders if name == run.home.inbox.name]
            own = (run.home.warehouse, run.home.reviews, run.home.lock)
            names = [name for name in names if not name.startswith(tuple(p.name for p in own))]
        folders[:] = sorted(filter(wanted, folders))
        yield from (Path(parent, name) for name in sorted(filter(wanted, names)))
