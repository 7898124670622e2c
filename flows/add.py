"""Adds files, folders and addresses by hand."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import urlsplit

from extractors.errors import Refused
from extractors.layout.limits import current_limits
from flows.extract import Item
from flows.run import Run
from flows.summary import Summary

_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx")


def add(
    run: Run, places: Iterable[str], *, series: str | None = None, offline: bool = False
) -> Summary:
    """A file that is refused is named in the summary, and the others still load."""
    for place in places:
        if not place:  # as from a script's unset variable; a Path would take it for "."
            run.refuse('""', "the name is empty")
            continue
        if place.casefold().startswith("file://"):
            from urllib.request import url2pathname

            place = url2pathname(urlsplit(place).path)
        if "://" in place and not os.path.lexists(place):
            _take(run, place, series, offline)
            continue
        path = Path(place).expanduser()
        found = list(_files(run, path)) if path.is_dir() else [path]
        if not found:
            run.refuse(place, "the folder has no files")
        for file in found:
            _take(run, file, series, offline)
    return run.finish(reread=False)


def _take(run: Run, place: Path | str, series: str | None, offline: bool) -> None:
    try:
        if isinstance(place, Path):
            item = Item(place.name, _read(place), str(place.resolve()), series=series)
        else:
            from extractors.fetch.client import fetch

            run.progress(f"Fetching {place}")
            download = fetch(place, offline=offline)
            item = Item(download.name, download.data, place, series=series)
    except Refused as error:
        run.refuse(error.name, error.cause)
    else:
        run.take(item)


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


def _read(path: Path) -> bytes:
    limits = current_limits()
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise Refused(str(path), "it is not a regular file")
        if size > limits.megabytes * 1e6:
            raise Refused(str(path), limits.passed("megabytes", f"it is {size / 1e6:.1f} MB"))
        return path.read_bytes()
    except FileNotFoundError:
        raise Refused(str(path), "there is no such file or folder") from None
    except OSError as error:
        raise Refused(str(path), f"it can't be read: {error.strerror}") from None
