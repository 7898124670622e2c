"""Creates and upgrades the tables and views from the `.sql` files.

A statement's opening `--` line describes its table or view, and the `--` after a column describes
that column. Those become the COMMENTs, so a field is defined once. A view's column that has none
takes the description from the first relation that it selects from which has such a column.

The format version is the number of the last migration. A released migration is never edited.
Avoid list columns that can be empty in every row: DuckDB 1.0 can't read those as 2.0 writes them.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

from duckdb import CatalogException, DuckDBPyConnection

from warehouse.errors import WarehouseError

_SQL = Path(__file__).parent / "sql"
_RELATION = re.compile(r"(?:CREATE|ALTER) (?:OR REPLACE )?(TABLE|VIEW) (?:IF NOT EXISTS )?(\w+)")
_TABLE_COLUMN = re.compile(r"^\s+(?:(?:ADD|ALTER) COLUMN )?(\w+) [A-Z].*?  -- (.+)$", re.MULTILINE)
_VIEW_COLUMN = re.compile(r"(\w+),?  -- (.+)$", re.MULTILINE)
_WORD = re.compile(r"\w+")
_SELECTED_FROM = re.compile(r"\b(?:FROM|JOIN) (\w+)")


def _migrations() -> list[Path]:
    return sorted((_SQL / "migrations").glob("*.sql"))


def format_version() -> int:
    return len(_migrations())


def get_meta(connection: DuckDBPyConnection, key: str) -> str:
    row = connection.execute("SELECT value FROM meta WHERE key = ?", [key]).fetchone()
    return row[0] if row else ""


def set_meta(connection: DuckDBPyConnection, key: str, value: object) -> None:
    connection.execute("DELETE FROM meta WHERE key = ?", [key])
    connection.execute("INSERT INTO meta VALUES (?, ?)", [key, str(value)])


def stored_version(connection: DuckDBPyConnection, path: Path) -> int:
    """Refuses a file that is not ours, or that a later release wrote."""
    try:
        version = int(get_meta(connection, "format_version"))
    except (CatalogException, ValueError):
        raise WarehouseError(f"{path}: this database is not a tariff-audit warehouse") from None
    if version > format_version():
        raise NewerFormat(
            f"{path}: it is in format {version}, and this release of tariff-audit knows formats "
            f"up to {format_version()}. Upgrade tariff-audit."
        )
    return version


class NewerFormat(WarehouseError):
    """Not even a rebuild may replace such a file."""


def is_current(connection: DuckDBPyConnection, version: int) -> bool:
    return version == format_version() and get_meta(connection, "views") == _views_digest()


def _views_digest() -> str:
    return hashlib.sha256(_read(_SQL / "views.sql").encode()).hexdigest()[:16]


def upgrade(connection: DuckDBPyConnection, version: int) -> bool:
    """Brings a file in format `version` (0 if new) up to date. True if anything changed."""
    if is_current(connection, version):
        return False
    connection.begin()
    for path in (_SQL / "meta.sql", *_migrations()[version:]):
        connection.execute(_read(path))
    connection.execute(_read(_SQL / "views.sql"))
    connection.execute(";".join(_comments(connection)))
    set_meta(connection, "format_version", format_version())
    set_meta(connection, "views", _views_digest())
    connection.commit()
    return True


def _comments(connection: DuckDBPyConnection) -> list[str]:
    described: dict[str, dict[str, str]] = {}
    commands = []
    for kind, name, opening, statement in statements():
        if opening and "ALTER TABLE" not in statement:
            commands.append(f"COMMENT ON {kind} {name} IS {literal(opening)}")
        pattern = _TABLE_COLUMN if kind == "TABLE" else _VIEW_COLUMN
        texts = described.get(name, {}) | dict(pattern.findall(statement))
        for source in _SELECTED_FROM.findall(statement):
            texts = described.get(source, {}) | texts
        described[name] = texts
    for name, texts in described.items():
        columns = connection.sql(f"FROM {name}").columns
        commands += [
            f'COMMENT ON COLUMN {name}."{column}" IS {literal(texts[column])}'
            for column in columns
            if column in texts
        ]
    return commands


def statements() -> list[tuple[str, str, str, str]]:
    """Each statement's kind, relation, description and text, in the order of the files."""
    found = []
    for path in (_SQL / "meta.sql", *_migrations(), _SQL / "views.sql"):
        for statement in re.split(r";\n\n+", _read(path)):
            if relation := _RELATION.search(statement):
                opening = statement[: relation.start()].replace("--", " ")
                found.append((relation[1], relation[2], " ".join(opening.split()), statement))
    return found


def relations_behind(sql: str) -> set[str]:
    """Its words, with those of the views that it names: all the tables that it may touch."""
    words, views = set(_WORD.findall(sql)), dict(_view_words())
    while named := words & views.keys():
        words.update(*map(views.pop, named))
    return words


@cache
def _view_words() -> dict[str, set[str]]:
    views = ((name, text) for kind, name, _, text in statements() if kind == "VIEW")
    return {name: set(_WORD.findall(re.sub("--.*", "", text))) for name, text in views}


def literal(text: object) -> str:
    """For the few places where SQL takes no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


@cache
def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
