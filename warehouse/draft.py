"""The next warehouse: a private copy that a run changes and then renames into place.

DuckDB lets no reader near a file that is being written. This way readers keep the old file for as
long as they like, and a run that is killed has changed nothing.
"""

import glob
import shutil
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
from filelock import FileLock, Timeout

from warehouse import schema
from warehouse.database import NO_EXTENSIONS, records
from warehouse.errors import WarehouseError, damaged
from warehouse.files import is_storage_failure, replace_durably, writing
from warehouse.folder import Folder
from warehouse.staging import Row, batches, by_document

_FLUSH_BYTES = 6 << 20  # loading takes several times as much memory
_WORTH_A_THREAD = 200_000  # bytes
_WORTH_A_LOAD = 1 << 20  # one long document's rows go in while its next are made
_BULKY = ("figures", "cells", "verdicts", "steps", "relations", "verdict_history")
_RECORDS = ("deliveries", "reviews", "faults")  # No row of these may be left out.
# DuckDB keeps what it has read or written until it meets this limit; past it, it uses the disk.
_MEMORY_LIMIT = "128MB"


class Draft:
    """Rows are staged as JSON and loaded in bulk, before any SQL can look for them.

    A thread loads the bulky tables, so that a document is audited while its figures go in. If a
    table rejects a document's rows, those of the other documents still go in.
    """

    def __init__(self, folder: Folder, *, empty: bool = False) -> None:
        self.folder = folder
        self.path = folder.building / "draft.duckdb"
        self._staged: dict[str, int] = {}
        self._columns: dict[str, str] = {}
        self._loader = ThreadPoolExecutor(1)
        self._loading: dict[str, Future[None]] = {}
        self._rejected: dict[tuple[str, str], duckdb.Error] = {}
        copied = not empty and folder.warehouse.exists()
        self.is_new = not copied
        if copied:
            shutil.copyfile(folder.warehouse, self.path)
        settings: dict[str, Any] = {
            "storage_compatibility_version": "v1.0.0",
            "memory_limit": _MEMORY_LIMIT,
            "temp_directory": f"{self.path}.tmp",
            "threads": 2,
        }
        self.connection = duckdb.connect(config=NO_EXTENSIONS | settings)
        try:
            self._attach()
            version = schema.stored_version(self.connection, folder.warehouse) if copied else 0
            self.upgraded = schema.upgrade(self.connection, version) and copied
        except BaseException:
            self.connection.close()
            raise

    def _attach(self) -> None:
        """Without a log, as a draft that is cut short is thrown away."""
        options = "TYPE duckdb, RECOVERY_MODE no_wal_writes"
        try:
            self.connection.execute(f"ATTACH {schema.literal(self.path)} AS draft ({options})")
        except duckdb.Error as error:
            if self.is_new:
                raise
            raise damaged(self.folder.warehouse) from error
        self.connection.execute("USE draft; SET enable_progress_bar = false")
        # It would take most of a checkpoint's time.
        self.connection.execute("SET disabled_compression_methods = 'fsst'")

    def cursor(self) -> duckdb.DuckDBPyConnection:
        """A connection for another thread. It does not see rows that are only staged."""
        return self.connection.cursor().execute("USE draft")

    def add(self, table: str, rows: Iterable[Row]) -> None:
        added = 0
        for batch in batches(rows):
            text = (b"," if table in self._staged else b"[") + batch[1:-1]
            with self._staging(table).open("ab") as file:
                size = file.write(text)
            self._staged[table] = self._staged.get(table, 0) + size
            added += size
            if self._staged[table] > _FLUSH_BYTES:
                self._flush(table)
        if added > _WORTH_A_LOAD and table in self._staged:
            self._flush(table)

    def execute(self, sql: str, *parameters: Any) -> duckdb.DuckDBPyConnection:
        self._flush_all()
        self._wait_for(schema.relations_behind(sql))
        return self.connection.execute(sql, parameters)

    def records(self, sql: str, *parameters: Any) -> list[dict[str, Any]]:
        return records(self.execute(sql, *parameters))

    def remove(self, tables: Iterable[str], documents: Sequence[str]) -> None:
        for table in tables if documents else ():
            self.execute(f"DELETE FROM {table} WHERE {among(documents)}")
            for document in documents:
                self._rejected.pop((document, table), None)

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """For statements that must not be half done."""
        self.execute("BEGIN")
        try:
            yield
        except Exception:
            self.connection.rollback()
            raise
        self.execute("COMMIT")

    def take_rejected(self) -> dict[tuple[str, str], duckdb.Error]:
        """Why rows were left out, by document and table. The caller answers for these documents."""
        self._flush_all()
        self._wait_for(_BULKY)
        rejected, self._rejected = self._rejected, {}
        return rejected

    def publish(self) -> None:
        for error in self.take_rejected().values():
            raise error
        self.connection.execute("CHECKPOINT")
        self.close()
        # A log that another program left beside the old file would make the new one unopenable.
        self.folder.warehouse.with_suffix(".duckdb.wal").unlink(missing_ok=True)
        replace_durably(self.path, self.folder.warehouse)

    def close(self) -> None:
        self._loader.shutdown(cancel_futures=True)
        self.connection.close()

    def _staging(self, table: str) -> Path:
        return self.folder.building / f"{table}.json"

    def _wait_for(self, tables: Container[str]) -> None:
        for table in [each for each in self._loading if each in tables]:
            self._loading.pop(table).result()

    def _flush_all(self) -> None:
        for table in list(self._staged):
            self._flush(table)

    def _flush(self, table: str) -> None:
        self._wait_for([table])
        with self._staging(table).open("ab") as file:
            file.write(b"]")
        path = self._staging(table).rename(self.folder.building / f"{table}.loading.json")
        if self._staged.pop(table) < _WORTH_A_THREAD or table not in _BULKY:
            self._load(self.connection, table, path)
        else:
            self._loading[table] = self._loader.submit(self._load_apart, self.cursor(), table, path)

    def _load_apart(self, cursor: duckdb.DuckDBPyConnection, table: str, path: Path) -> None:
        with cursor:
            self._load(cursor, table, path)

    def _load(self, connection: duckdb.DuckDBPyConnection, table: str, path: Path) -> None:
        try:
            self._insert(connection, table, path)
        except duckdb.Error as error:
            is_of_documents = "'document':" in self._columns.get(table, "")
            if is_storage_failure(error) or table in _RECORDS or not is_of_documents:
                raise
            self._load_each(connection, table, path)
        path.unlink()

    def _load_each(self, connection: duckdb.DuckDBPyConnection, table: str, path: Path) -> None:
        for document, rows in by_document(path.read_bytes()).items():
            path.write_bytes(rows)
            try:
                self._insert(connection, table, path)
            except duckdb.Error as error:
                if is_storage_failure(error):
                    raise
                self._rejected[document, table] = error

    def _insert(self, connection: duckdb.DuckDBPyConnection, table: str, path: Path) -> None:
        if table not in self._columns:
            empty = connection.sql(f"FROM {table}")
            pairs = zip(empty.columns, empty.types, strict=True)
            self._columns[table] = ", ".join(f"'{name}': '{kind}'" for name, kind in pairs)
        connection.execute(
            f"INSERT INTO {table} FROM read_json(?, format = 'array', hive_partitioning = false,"
            f" columns = {{{self._columns[table]}}})",
            [_no_wildcards(str(path))],
        )


def _no_wildcards(path: str) -> str:
    """DuckDB takes a path as a pattern, and a user's folder may be called "orders [2024]"."""
    return glob.escape(path)


def among(documents: Sequence[str]) -> str:
    """A condition on `document`, in literals, which DuckDB can push into its scans."""
    return f"document IN ({', '.join(map(schema.literal, documents)) or 'NULL'})"


@contextmanager
def open_draft(
    folder: Folder, on_wait: Callable[[], None], *, empty: bool = False
) -> Iterator[Draft]:
    """Holds the writer lock, which the system frees if the process dies.

    `on_wait` is called every second while another writer has it, and may raise to give up.
    """
    if folder.path.exists() and not folder.path.is_dir():
        raise WarehouseError(f"{folder.path}: the data folder must be a folder, and this is a file")
    lock = FileLock(folder.lock, thread_local=False)
    with writing(folder.path):
        folder.path.mkdir(parents=True, exist_ok=True)
        _acquire(lock, on_wait)
        try:
            shutil.rmtree(folder.building, ignore_errors=True)
            folder.building.mkdir()
            draft = Draft(folder, empty=empty)
            try:
                yield draft
            finally:
                with suppress(duckdb.Error):
                    draft.close()
        finally:
            shutil.rmtree(folder.building, ignore_errors=True)
            lock.release()


def _acquire(lock: FileLock, on_wait: Callable[[], None]) -> None:
    patience = 0
    while True:
        try:
            lock.acquire(timeout=patience)
            return
        except Timeout:
            on_wait()
            patience = 1
