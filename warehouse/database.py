"""What the published warehouse and a draft have in common."""

from typing import Any, Protocol

import duckdb

Record = dict[str, Any]
NO_EXTENSIONS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


class Database(Protocol):
    """Either of them, for code that only reads."""

    def execute(self, sql: str, *parameters: Any) -> duckdb.DuckDBPyConnection: ...

    def records(self, sql: str, *parameters: Any) -> list[Record]: ...


def records(cursor: duckdb.DuckDBPyConnection) -> list[Record]:
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]
