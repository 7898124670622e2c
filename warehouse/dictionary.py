"""The data dictionary, from the COMMENTs of a new warehouse.

`python -m warehouse.dictionary > docs/data-dictionary.md` writes it.
"""

import sys

import duckdb

from warehouse import schema

_OPENING = """# Data dictionary

Every view and table of `warehouse.duckdb`, in format {version}. The same descriptions are stored in
the file, in `duckdb_columns()`. [SQL for auditors](sql.md) has worked queries. A table's columns
that mean the same as an earlier view's or table's are described only there.

This page is generated from `warehouse/sql` by
`python -m warehouse.dictionary > docs/data-dictionary.md`.
"""

Column = tuple[str, str, str]  # its name, type and comment


def data_dictionary() -> str:
    lines = [_OPENING.format(version=schema.format_version())]
    described: dict[str, list[Column]] = {}
    with duckdb.connect() as connection:
        schema.upgrade(connection, 0)
        for kind in ("view", "table"):
            created = [name for made, name, _, _ in schema.statements() if made == kind.upper()]
            names = list(dict.fromkeys(created))
            lines += [f"## {kind.capitalize()}s", ""]
            lines += [", ".join(f"[{name}](#{name})" for name in names), ""]
            for name in names:
                comment, columns = _comments(connection, kind, name)
                shared, own = _shared(columns, described)
                # People query the views, so one stands alone unless it repeats another whole.
                if kind == "view" and columns not in described.values():
                    shared, own = {}, columns
                described[name] = own
                lines += [f"### {name}", "", comment, "", *_references(shared), *_table(own)]
    return "\n".join(lines)


def _comments(
    connection: duckdb.DuckDBPyConnection, kind: str, name: str
) -> tuple[str, list[Column]]:
    ((comment,),) = connection.execute(
        f"SELECT comment FROM duckdb_{kind}s() WHERE {kind}_name = ? AND NOT internal", [name]
    ).fetchall()
    columns = connection.execute(
        "SELECT column_name, data_type, comment FROM duckdb_columns()"
        " WHERE table_name = ? AND NOT internal ORDER BY column_index",
        [name],
    ).fetchall()
    return comment, columns


def _shared(
    columns: list[Column], described: dict[str, list[Column]]
) -> tuple[dict[str, list[Column]], list[Column]]:
    """The columns that are described already, by where; and the rest."""
    shared = {}
    for name in sorted(described, key=lambda name: -len(set(columns) & set(described[name]))):
        if same := [column for column in columns if column in described[name]]:
            shared[name] = same
            columns = [column for column in columns if column not in same]
    return shared, columns


def _references(shared: dict[str, list[Column]]) -> list[str]:
    lines = []
    for name, columns in shared.items():
        listed = ", ".join(f"`{column}`" for column, _, _ in columns)
        lines += [f"As in [{name}](#{name}): {listed}.", ""]
    return lines


def _table(columns: list[Column]) -> list[str]:
    rows = [f"| `{column}` | {data_type} | {text} |" for column, data_type, text in columns]
    return ["| column | type | meaning |", "|---|---|---|", *rows, ""] if rows else []


if __name__ == "__main__":
    sys.stdout.write(data_dictionary())
