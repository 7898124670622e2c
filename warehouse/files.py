"""Writing files so that a crash or a full disk never leaves half of one."""

import errno
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import duckdb

from warehouse.errors import StorageError, WarehouseError, damaged

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_OF_STORAGE = (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)


def now() -> datetime:
    """In UTC with no zone attached, as every time in the data folder is."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Turns a failure to write into one clear error."""
    try:
        yield
    except _OF_STORAGE as e:
        if "corrupt database" in str(e).casefold():
            raise damaged(folder / "warehouse.duckdb") from e
        if any(os.strerror(code) in str(e) for code in _NO_ROOM):
            cause = "the disk is full (no space left). Free some space and run the command again"
        elif isinstance(e, OSError) and not _concerns(e, folder):
            raise
        else:
            cause = f"it could not be written ({getattr(e, 'strerror', None) or e})"
        raise StorageError(f"{folder}: {cause}. What was published before is untouched.") from e


def is_storage_failure(error: Exception) -> bool:
    """Whether the data folder is at fault, and not what was being put in it."""
    return isinstance(error, (*_OF_STORAGE, WarehouseError, duckdb.InterruptException))


def _concerns(error: OSError, folder: Path) -> bool:
    return error.errno == errno.EIO or str(error.filename).startswith(str(folder))


def replace_durably(finished: Path, target: Path) -> None:
    with finished.open("rb+") as file:
        os.fsync(file.fileno())
    finished.replace(target)
    with suppress(OSError):  # Windows can't open a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """A path to write to, which becomes `target` only if all goes well."""
    partial = target.with_name(f".{target.name[:100]}.part")
    try:
        yield partial
        replace_durably(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def read_lines(path: Path) -> list[dict[str, Any]]:
    """A file of one JSON record a line. A last line that a crash cut short does not count."""
    if not path.exists():
        return []
    records = []
    lines = path.read_bytes().split(b"\n")
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                records.append(dict(json.loads(line)))
        except (ValueError, TypeError):
            if number < len(lines):
                raise WarehouseError(f"{path}: line {number} is damaged; mend it") from None
    return records


def append_lines(path: Path, records: Iterable[Mapping[str, Any]]) -> None:
    text = "".join(json.dumps(record, default=str) + "\n" for record in records)
    if not text:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab+") as file:
        file.seek(0)
        held = file.read()
        if tail := held[held.rfind(b"\n") + 1 :]:
            try:
                dict(json.loads(tail))
                text = f"\n{text}"
            except (ValueError, TypeError):
                file.truncate(len(held) - len(tail))
        file.write(text.encode())
        file.flush()
        os.fsync(file.fileno())
