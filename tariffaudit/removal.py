"""`remove`, for the Python API."""

from os import PathLike, fspath
from pathlib import Path

from extractors.errors import Refused
from flows import remove as flow
from flows.remove import Removal
from flows.run import open_run
from tariffaudit import settings
from warehouse.errors import WarehouseError
from warehouse.read import open_warehouse


def remove(
    name: str | PathLike[str], *, home: str | PathLike[str] | None = None, dry_run: bool = False
) -> Removal:
    """Takes out a document or an index file as `tariff-audit remove` does, and says what went."""
    wanted, folder = fspath(name), settings.home() if home is None else Path(home).expanduser()
    try:
        with open_warehouse(folder) as warehouse:
            removal = flow.plan_removal(warehouse, wanted)
        if not dry_run:
            with open_run(folder, "remove") as run:
                flow.remove(run, [wanted], [removal])
    except WarehouseError as error:
        raise Refused(wanted, str(error)) from None
    return removal
