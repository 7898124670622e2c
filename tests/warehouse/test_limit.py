"""DuckDB 2.0.1 drops a LIMIT over some joins to an empty table, so each view is tried."""

import json

import duckdb
import pytest

from tests.data_folder import DataFolder, index_file, quoting
from tests.tariffaudit.orders import hydro_order
from warehouse import schema
from warehouse.read import open_warehouse

VIEWS = sorted({name for kind, name, _, _ in schema.statements() if kind == "VIEW"})
LOSES_ITS_LIMIT = """CREATE OR REPLACE VIEW checks AS SELECT v.* FROM verdicts v
    LEFT JOIN (FROM reviews WHERE decision = 'confirmed') a ON a.check_id = v.check_id
    LEFT JOIN (FROM reviews WHERE decision = 'corrected') b ON b.check_id = v.check_id"""


def filled(root):
    folder = DataFolder(root)
    folder.run(
        "add",
        folder.write("mclr.csv", index_file()),
        folder.write("hydro.csv", hydro_order(("A", "B", "C"))),
        *(folder.write(f"{n}.csv", quoting("8.95", number=f"{n} of 2024")) for n in (1, 2, 3)),
    )
    return folder


@pytest.mark.parametrize("reviewed", [False, True])
def test_limit_holds_on_every_view(tmp_path, reviewed):
    folder = filled(tmp_path)
    if reviewed:
        folder.run("review", folder.column("SELECT check_id FROM discrepancies")[0], "--confirm")
    with open_warehouse(folder.home) as warehouse:
        for view in VIEWS:
            count = len(warehouse.execute(f"FROM {view}").fetchall())
            for limit, offset in ((0, 0), (1, 0), (2, 0), (2, 1)):
                sql = f"FROM {view} LIMIT {limit} OFFSET {offset}".removesuffix(" OFFSET 0")
                rows = warehouse.execute(sql).fetchall()
                assert len(rows) == min(limit, max(count - offset, 0)), sql


def test_an_existing_folder_is_queried_through_today_s_views(tmp_path):
    folder = filled(tmp_path)
    with duckdb.connect(folder.warehouse) as connection:
        connection.execute(LOSES_ITS_LIMIT)
        schema.set_meta(connection, "views", "those of an earlier release")
    said = folder.run("query", "FROM checks LIMIT 2", "--format", "json").stdout
    assert len(json.loads(said)) == 2
    folder.run("recalc")
    with duckdb.connect(folder.warehouse, read_only=True) as connection:
        assert len(connection.execute("FROM checks LIMIT 2").fetchall()) == 2
