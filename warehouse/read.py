"""Reading the published warehouse.

    with open_warehouse(home) as warehouse:
        document = warehouse.find_document("merc_45")
        findings = warehouse.records("FROM discrepancies WHERE document = ?", document["document"])

A reader takes no lock, and sees the file as it was when it opened it.
"""

import difflib
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from warehouse import schema
from warehouse.database import NO_EXTENSIONS, Record, records
from warehouse.errors import WarehouseError, damaged
from warehouse.folder import Folder

if TYPE_CHECKING:
    from calc.models.cost_plus.audited import AuditedCase
    from calc.models.distribution.model import Model
    from calc.models.fixed_charges.asset import Asset
    from calc.records.checks import Step
    from calc.records.figures import Reading
    from calc.records.series import Indices


class Warehouse:
    def __init__(self, folder: Folder, connection: duckdb.DuckDBPyConnection) -> None:
        self.folder = folder
        self.connection = connection

    def execute(self, sql: str, *parameters: Any) -> duckdb.DuckDBPyConnection:
        return self.connection.execute(sql, parameters)

    def records(self, sql: str, *parameters: Any) -> list[Record]:
        return records(self.execute(sql, *parameters))

    def find_document(self, wanted: str) -> Record:
        """A row of `documents`: by name, or a part of it that only one has, or by hash."""
        documents = {row["document"]: row for row in self.records("FROM documents")}
        replaced = self.execute("SELECT superseded_by FROM readings WHERE document = ?", wanted)
        real = (replaced.fetchone() or (None,))[0]
        part = Path(wanted).name.casefold() or wanted
        for found in (
            [name for name in documents if name == (real or wanted)],
            [name for name, row in documents.items() if row["origin"] in _origins(wanted)],
            [name for name in documents if part in (name.casefold(), Path(name).stem.casefold())],
            [name for name in documents if name.casefold().startswith(part)],
            [name for name in documents if part in name.casefold()],
            [n for n, row in documents.items() if len(part) > 5 and row["sha256"].startswith(part)],
        ):
            if len(found) == 1:
                return documents[found[0]]
            if found:
                raise WarehouseError(f"'{wanted}' fits several documents: {_some(found)}")
        if os.path.isfile(wanted):  # noqa: PTH113 (Path.is_file raises for a very long name)
            raise WarehouseError(f"'{wanted}' is not audited yet: `tariff-audit add` it first")
        near = difflib.get_close_matches(wanted, documents, 3) or list(documents)
        held = f"Did you mean: {_some(near)}" if near else "The warehouse has none yet."
        raise WarehouseError(f"there is no document '{wanted}'. {held}")

    def find_check(self, check_id: str) -> Record:
        """A row of `checks`, by its id or the start of it."""
        start = check_id.strip().casefold()
        found = self.records("FROM checks WHERE starts_with(check_id, ?) LIMIT 6", start)
        if len(found) == 1 and start:
            return found[0]
        if found:
            ids = [row["check_id"] for row in found]
            raise WarehouseError(f"'{check_id}' is the start of several checks: {_some(ids)}")
        raise WarehouseError(
            f"there is no check '{check_id}'. This lists the findings: "
            'tariff-audit query "SELECT check_id, explanation FROM discrepancies"'
        )

    def archived(self, sha256: str) -> bytes:
        return self.folder.archive.read(sha256)

    # The methods below import calc when they are called: a plain query needs none of it.

    def reading(self, document: str, *, corrected: bool = True) -> "Reading":
        """A document's figures, by default with the auditors' corrections."""
        from warehouse.readings import load_readings
        from warehouse.reviews import apply_corrections, read_reviews

        reading = load_readings(self, [document])[document]
        if not corrected:
            return reading
        return apply_corrections(document, reading, read_reviews(self.folder.reviews))

    def steps(self, document: str) -> "dict[str, Step]":
        """By key; a check's `step` is one of them."""
        from calc.records.checks import Step

        rows = self.records("SELECT * EXCLUDE (document) FROM steps WHERE document = ?", document)
        for row in rows:
            row["inputs"] = tuple(row["inputs"])
        return {row["key"]: Step(**row) for row in rows}

    def cases(self, document: str) -> "list[AuditedCase]":
        from calc.models.cost_plus.audited import AuditedCase
        from calc.records.case import Case

        rows = self.execute(
            "SELECT model, published, recomputed FROM cases WHERE document = ? ORDER BY position",
            document,
        ).fetchall()
        return [AuditedCase(Case.from_dict(json.loads(model)), *rest) for model, *rest in rows]

    def assets(self, document: str) -> "list[Asset]":
        from calc.models.fixed_charges.asset import Asset

        sql = "SELECT model FROM assets WHERE document = ? ORDER BY position"
        rows = self.execute(sql, document).fetchall()
        return [Asset.from_dict(json.loads(model)) for (model,) in rows]

    def requirement(self, document: str) -> "Model | None":
        from calc.models.distribution.storage import from_dict

        rows = self.execute(
            "SELECT model FROM requirements WHERE document = ?", document
        ).fetchall()
        return from_dict(json.loads(rows[0][0])) if rows else None

    def indices(self) -> "Indices":
        """Each series is read when it is first asked for, so use it while this is open."""
        from warehouse.indices import stored_indices

        return stored_indices(self)


def _origins(wanted: str) -> tuple[str, str]:
    return wanted, os.path.realpath(wanted) if "/" in wanted else wanted


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (" and more" if len(names) > 5 else "")


def require_warehouse(home: Path | str) -> Folder:
    folder = Folder(Path(home))
    if not folder.warehouse.is_file():
        raise WarehouseError(
            f"there is no warehouse in {folder.path} yet. Run `tariff-audit refresh` or "
            "`tariff-audit add FILE` first, or name the data folder with --home."
        )
    return folder


@contextmanager
def open_warehouse(home: Path | str) -> Iterator[Warehouse]:
    """A file from an earlier release is read through an upgraded copy, until a run replaces it."""
    folder = require_warehouse(home)
    path = folder.warehouse
    with ExitStack() as stack:

        def private_copy() -> Path:
            scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="tariff-audit-"))
            return shutil.copyfile(path, Path(scratch) / path.name)

        # Attached, not opened by name: DuckDB would hand back a cached, older file of that name.
        with closing(duckdb.connect(":memory:", config=NO_EXTENSIONS)) as connection:
            try:
                try:
                    _attach(connection, path)
                except duckdb.Error:
                    # DuckDB's own shell opens a file for writing, which locks every reader out.
                    _attach(connection, private_copy())
            except duckdb.Error as error:
                raise damaged(path) from error
            if not schema.is_current(connection, schema.stored_version(connection, path)):
                connection.execute("USE memory; DETACH warehouse")
                _attach(connection, _upgraded(private_copy(), path))
            yield Warehouse(folder, connection)


def _upgraded(copy: Path, original: Path) -> Path:
    with duckdb.connect(copy, config=NO_EXTENSIONS) as connection:
        connection.execute("SET enable_progress_bar = false")
        schema.upgrade(connection, schema.stored_version(connection, original))
    return copy


def _attach(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    connection.execute(
        f"ATTACH {schema.literal(path)} AS warehouse (READ_ONLY, TYPE duckdb);"
        "USE warehouse; SET enable_progress_bar = false"
    )
