"""Adds files, folders and addresses by hand."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from extractors.errors import Refused
from extractors.sizes import read_file
from flows.processes import Elsewhere, Team
from flows.run import Run
from flows.step1_extract.ahead import ReadAhead, is_small_pdf, read_ahead
from flows.step1_extract.file import Item
from flows.summary import Summary

_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx")


def add(
    run: Run, places: Iterable[str], *, series: str | None = None, offline: bool = False
) -> Summary:
    """A file that is refused is named in the summary, and the others still load."""
    found = list(_found(run, places))
    with Team(sum(map(is_small_pdf, found))) as team:
        for place, ahead in team.ahead(found, lambda place: _task(run, place, series)):
            _take(run, place, series, offline, ahead)
    return run.finish(reread=False)


def _found(run: Run, places: Iterable[str]) -> Iterator[Path | str]:
    """Files and addresses."""
    for place in places:
        if not place:  # as from a script's unset variable; a Path would take it for "."
            run.refuse('""', "the name is empty")
            continue
        if place.casefold().startswith("file://"):
            from urllib.request import url2pathname

            place = url2pathname(urlsplit(place).path)
        if "://" in place and not os.path.lexists(place):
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


def _take(
    run: Run, place: Path | str, series: str | None, offline: bool, ahead: ReadAhead | None
) -> None:
    try:
        if isinstance(place, Path):
            item = _item(place, series)
        else:
            from extractors.fetch.client import fetch

            run.progress(f"Fetching {place}")
            download = fetch(place, offline=offline)
            item = Item(download.name, download.data, place, series=series)
    except Refused as error:
        run.refuse(error.name, error.cause)
    else:
        run.take(item, ahead)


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
