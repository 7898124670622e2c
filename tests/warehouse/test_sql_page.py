import json
import re
import shlex
from pathlib import Path

import pytest

from benchmarks.synthetic import generate, index_csv
from extractors.reference import reference_files
from tests.data_folder import DataFolder, quoting
from tests.retail_order import COVER, summary, table

PAGE = (Path(__file__).parents[2] / "docs" / "sql.md").read_text(encoding="utf-8")
QUERIES = [shlex.split(line)[0] for line in re.findall(r"^\$ tariff-audit query (.*)", PAGE, re.M)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, order = DataFolder(tmp_path_factory.mktemp("sql")), generate(30, fault="spread")
    files = {name: data for name, data in reference_files() if name.startswith("mangdechhu")}
    files |= {"rates.csv": index_csv(), order.name: order.pdf, "old.csv": quoting(day="2001-04-01")}
    rate = [("Rate of interest on working capital (%)", "11.65")]
    files["retail.md"] = COVER + summary() + table("Table 10: Rates", ["Approved"], rate)
    folder.run("add", *(folder.write(name, data) for name, data in files.items()))
    return folder


def test_the_page_has_about_ten_queries():
    assert len(QUERIES) >= 10


@pytest.mark.parametrize("sql", QUERIES, ids=range(len(QUERIES)))
def test_each_worked_query_finds_something(folder, sql):
    assert json.loads(folder.run("query", sql, "--format", "json").stdout)
