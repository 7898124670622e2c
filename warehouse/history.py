"""Carries into a rebuilt warehouse what the archive can't give back: the record of past runs."""

import shutil

import duckdb

from warehouse import schema
from warehouse.archive import Delivery
from warehouse.draft import Draft

_KEPT = ("runs", "source_runs", "source_states", "verdict_history", "tariff_history")


def keep_history(draft: Draft, *, trust_journal: bool) -> None:
    """A damaged warehouse gives nothing, and does not stand in the way."""
    published, archive = draft.folder.warehouse, draft.folder.archive
    if not published.exists():
        return
    old = shutil.copyfile(published, draft.folder.building / "old.duckdb")
    try:
        draft.execute(f"ATTACH {schema.literal(old)} AS old (READ_ONLY, TYPE duckdb); USE old")
        schema.stored_version(draft.connection, published)
        deliveries = draft.records("FROM deliveries ORDER BY delivery_id")
        for table in _KEPT:
            draft.execute(f"INSERT INTO draft.{table} BY NAME FROM old.{table}")
    except duckdb.Error:
        deliveries = []
        draft.execute("USE draft")
        draft.execute(";".join(f"DELETE FROM {table}" for table in _KEPT))
    draft.execute("USE draft; DETACH DATABASE IF EXISTS old")
    old.unlink()
    if not trust_journal:
        # If the journal has been lost, the old warehouse still knows what must be in the archive.
        held = [Delivery(**row) for row in deliveries]
        archive.record(held[len(archive.journal(held)) :])
