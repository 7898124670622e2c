"""Data folders that the tests of explanations and reports read, and must not change."""

import pytest

from benchmarks.synthetic import generate, index_csv
from tests.data_folder import DataFolder
from tests.tariffaudit.orders import HOSTILE_NAME, NOTICE, hostile_order, hydro_order


@pytest.fixture(scope="session")
def audited(tmp_path_factory):
    """An invented PDF with a wrong spread, a figures file, hostile text, and a bare notice."""
    folder = DataFolder(tmp_path_factory.mktemp("audited"))
    folder.run(
        "add",
        folder.write("rates.csv", index_csv()),
        folder.write("invented.pdf", generate(6, fault="spread").pdf),
        folder.write("hydro.csv", hydro_order()),
        folder.write(HOSTILE_NAME, hostile_order()),
        folder.write("notice.txt", NOTICE),
    )
    return folder


@pytest.fixture(scope="session")
def generic_orders(corpus, tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("generic_orders"))
    wpi = sorted((corpus / "indices/oea").glob("wpi_2004_05*"))
    folder.run("add", corpus / "indices/series", *wpi, corpus / "orders/typeset")
    return folder
