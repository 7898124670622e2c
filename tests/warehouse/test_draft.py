"""Rows that a thread is still loading are never missed, and its errors never lost."""

import duckdb
import pytest

from warehouse import schema
from warehouse.draft import open_draft
from warehouse.folder import Folder

ROWS = 30_000


def cells(text="12.34"):
    cell = {"document": "a.pdf", "table_number": 1, "column_number": 1, "doubtful": False}
    return (cell | {"row_number": row, "text": text} for row in range(ROWS))


@pytest.fixture
def draft(tmp_path):
    with open_draft(Folder(tmp_path), lambda: None) as opened:
        yield opened


def test_a_statement_sees_all_rows_that_were_added_before_it(draft):
    for count in (ROWS, 2 * ROWS):
        draft.add("cells", cells())
        draft.execute("FROM runs")
        assert draft.execute("SELECT count(*) FROM cells").fetchone() == (count,)
    draft.add("cells", cells())
    draft.remove(["cells"], ["a.pdf"])
    assert draft.execute("SELECT count(*) FROM cells").fetchone() == (0,)


def test_all_rows_are_published(draft):
    draft.add("cells", cells())
    draft.publish()
    with duckdb.connect(draft.folder.warehouse, read_only=True) as published:
        assert published.execute("SELECT count(*) FROM cells").fetchone() == (ROWS,)


def test_nothing_is_published_if_a_load_fails(draft):
    draft.add("cells", cells(text=None))
    with pytest.raises(duckdb.ConstraintException):
        draft.publish()
    assert not draft.folder.warehouse.exists()


def test_rows_that_are_rejected_keep_no_other_document_s_out(draft):
    draft.add("cells", [next(cells(text=None)) | {"document": "b.pdf"}, *cells()])
    assert list(draft.take_rejected()) == [("b.pdf", "cells")]
    assert draft.execute("SELECT count(*) FROM cells").fetchone() == (ROWS,)


def test_the_file_is_in_the_format_of_duckdb_1_0(draft):
    draft.publish()
    with duckdb.connect(draft.folder.warehouse, read_only=True) as published:
        (tags,) = published.execute(
            "SELECT tags FROM duckdb_databases() WHERE path > ''"
        ).fetchone()
    assert tags["storage_version"].startswith("v1.0.0")


def test_a_view_of_a_view_waits_for_the_tables_behind_both():
    behind = schema.relations_behind("FROM findings")
    assert "verdicts" in behind
    assert "cells" not in behind
