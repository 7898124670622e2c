"""What can go wrong with the data folder, in words that tell a user what to do."""

from pathlib import Path


class WarehouseError(Exception):
    """A request that the warehouse can't serve: a bad query, an unknown name, a newer format."""


class StorageError(WarehouseError):
    """The data folder could not be written. What was published before is untouched."""


def damaged(path: Path) -> WarehouseError:
    return WarehouseError(
        f"{path}: it is damaged, or no DuckDB file. `tariff-audit rebuild` makes it anew."
    )


def is_interrupt(error: BaseException) -> bool:
    """DuckDB turns a Ctrl-C during a statement into an ordinary error."""
    return isinstance(error, RuntimeError) and str(error) == "Query interrupted"
