"""The file that --out names."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from extractors.errors import Refused
from warehouse.errors import StorageError
from warehouse.export import output_file
from warehouse.read import Warehouse


@contextmanager
def out_file(warehouse: Warehouse, out: Path) -> Iterator[Path]:
    """A path that becomes `out` once it is whole. An error names `out`, not that path."""
    try:
        with output_file(warehouse.folder, out) as partial:
            partial.touch()  # a place that can't be written fails before the work
            yield partial
    except OSError as error:
        cause = f"it could not be written ({_why(error)})"
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO):
            raise StorageError(f"{out}: {cause}") from error
        raise Refused(str(out), cause) from error


def keep_the_original(warehouse: Warehouse, out: Path) -> None:
    """Orders are .pdf and .docx files too, and the shell completes their names."""
    if out.exists() and warehouse.records("FROM deliveries WHERE origin = ?", str(out.resolve())):
        raise Refused(str(out), "it is a document that was audited; give the report another name")


def _why(error: OSError) -> str:
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a part of its path is a file, not a folder"
    return error.strerror or str(error)
