"""Runs a user's SQL so that it can't write, read other files or load extensions."""

import re
from collections.abc import Iterator
from typing import Any

import duckdb

from warehouse.errors import WarehouseError
from warehouse.read import Warehouse

_READING = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)
# DuckDB files these under other types: a PIVOT first makes a temporary type for its columns.
_ALSO_READING = re.compile(
    r"\s*(?:--.*\n\s*)*(?:\(|(?:pivot|select|from|with|pragma\s+(?:table_info|show_tables))\b)",
    re.IGNORECASE,
)
_ONLY_READS = "a query can only read the warehouse: no writing, other files or extensions"


def run_query(warehouse: Warehouse, sql: str) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """The columns and rows. The connection stays locked down afterwards.

    The guard is DuckDB's own: a file attached read-only, and locked settings. Looking at the
    statement only gives a clearer message.
    """
    connection = warehouse.connection
    connection.execute(
        "SET temp_directory = ''; SET python_enable_replacements = false;"
        "SET enable_external_access = false; SET lock_configuration = true"
    )
    try:
        statements = connection.extract_statements(sql)
        if not statements or sum(bool(each.query.strip()) for each in statements) > 1:
            raise WarehouseError("give one SQL statement, such as: FROM discrepancies")
        if statements[-1].type not in _READING and not _ALSO_READING.match(sql):
            raise WarehouseError(_ONLY_READS)
        cursor = connection.execute(sql)
    except duckdb.Error as error:
        raise _explained(error) from None
    return [column[0] for column in cursor.description], fetched(cursor)


def fetched(cursor: duckdb.DuckDBPyConnection) -> Iterator[tuple[Any, ...]]:
    try:
        while batch := cursor.fetchmany(10_000):
            yield from batch
    except duckdb.Error as error:
        raise _explained(error) from None


def _explained(error: duckdb.Error) -> WarehouseError:
    if isinstance(error, duckdb.PermissionException):
        return WarehouseError(_ONLY_READS)
    return WarehouseError(str(error).strip())
