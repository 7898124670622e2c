"""Tables and views as files for other programs."""

import difflib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from warehouse import schema
from warehouse.errors import StorageError, WarehouseError
from warehouse.files import whole_file
from warehouse.folder import Folder
from warehouse.read import Warehouse


def relation_name(wanted: str) -> str:
    names = [name for _, name, _, _ in schema.statements()]
    if (name := wanted.strip().casefold()) in names:
        return name
    near = difflib.get_close_matches(name, names, 1)
    advice = f"Did you mean {near[0]}?" if near else 'tariff-audit query "SHOW TABLES" lists them.'
    raise WarehouseError(f"there is no table or view '{wanted}'. {advice}")


@contextmanager
def output_file(folder: Folder, target: Path) -> Iterator[Path]:
    """A path that becomes `target` once it is whole. It is never one of the data folder's own."""
    place = target.resolve()
    own = (folder.warehouse, folder.reviews, folder.lock, folder.archive.folder)
    if any(place.is_relative_to(path.resolve()) for path in own):
        raise WarehouseError(f"{target}: that would overwrite a part of the data folder")
    if place.exists() and not place.is_file():
        raise WarehouseError(f"{target}: it is not a regular file")
    place.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(place) as partial:
        yield partial


def write_parquet(warehouse: Warehouse, name: str, path: Path) -> int:
    """Gives the number of rows."""
    copy = f"COPY (FROM {relation_name(name)}) TO {schema.literal(path)} (FORMAT parquet)"
    try:
        return int(warehouse.execute(copy).fetchall()[0][0])
    except duckdb.IOException as error:
        raise StorageError(f"{path.parent}: it could not be written ({error})") from None
