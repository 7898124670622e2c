"""The data dictionary, from the COMMENTs of a new warehouse.

`python -m warehouse.dictionary > docs/data-dictionary.md` writes it.
"""

import sys

import duckdb

from warehouse import schema

_OPENING = """# Data dictionary

Every view and table of `warehouse.duckdb`, in format {version}. The same descriptions are stored in
the file, in `duckdb_columns()`. [SQL for auditors](sql.md) has worked queries.

This page is generated from `warehouse/sql` by
`python -m warehouse.dictionary > docs/data-dictionary.md`.
"""


def data_dictionary() -> str:
    lines = [_OPENING.format(version=schema.format_version())]
    with duckdb.connect() as connection:
        schema.upgrade(connection, 0)
        for kind in ("view", "table"):
            created = [name for made, name, _, _ in schema.statements() if made == kind.upper()]
            names = list(dict.fromkeys(created))
            lines += [f"## {kind.capitalize()}s", ""]
            lines += [", ".join(f"[{name}](#{name})" for name in names), ""]
            for name in names:
                lines += _relation(connection, kind, name)
    return "\n".join(lines)


def _relation(connection: duckdb.DuckDBPyConnection, kind: str, name: str) -> list[str]:
    ((comment,),) = connection.execute(
        f"SELECT comment FROM duckdb_{kind}s() WHERE {kind}_name = ? AND NOT internal", [name]
    ).fetchall()
    columns = connection.execute(
        "SELECT column_name, data_type, comment FROM duckdb_columns()"
        " WHERE table_name = ? AND NOT internal ORDER BY column_index",
        [name],
    ).fetchall()
    rows = [f"| `{column}` | {data_type} | {text} |" for column, data_type, text in columns]
    return [
        f"### {name}",
        "",
        comment,
        "",
        "| column | type | meaning |",
        "|---|---|---|",
        *rows,
        "",
    ]


if __name__ == "__main__":
    sys.stdout.write(data_dictionary())
