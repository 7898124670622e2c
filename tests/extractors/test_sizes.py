import pytest

import extractors.intake
from extractors.errors import Refused
from extractors.orders.words import load_vocabulary
from extractors.tabular.settings import read_toml
from tests.data_folder import DataFolder, index_file

KINDS = [
    ("order.txt", b"Tariff order\n", 100, "TEXT_MEGABYTES"),
    ("order.txt", "Tariff order\n".encode("utf-16"), 21, "TEXT_MEGABYTES"),
    ("figures.csv", b"quantity,value\n", 21, "TEXT_MEGABYTES"),
    ("page.html", b"<html><table>", 21, "TEXT_MEGABYTES"),
    ("index.csv", b"series,date,value\r\n", 51, "DATA_MEGABYTES"),
    ("book.xlsx", b"PK\x03\x04", 51, "DATA_MEGABYTES"),
    ("book.xls", b"\xd0\xcf\x11\xe0", 51, "DATA_MEGABYTES"),
    ("order.pdf", b"%PDF-1.7\n", 201, "MEGABYTES"),
]


@pytest.fixture
def no_parsing(monkeypatch):
    def parse(*arguments, **options):
        pytest.fail("the file was parsed")

    for reader in ("in_worker", "read_layout"):
        monkeypatch.setattr(extractors.intake, reader, parse)


@pytest.mark.parametrize(("name", "start", "megabytes", "limit"), KINDS)
def test_a_large_file_is_refused_by_its_size_alone(
    tmp_path, no_parsing, name, start, megabytes, limit
):
    folder = DataFolder(tmp_path)
    path = folder.write(name, start + b"a,b\n" * 2000)
    with path.open("ab") as file:
        file.truncate(megabytes * 10**6)
    said = folder.run("add", path, code=2).stderr
    assert f"{name}: it is {megabytes}.0 MB" in said
    assert f"TARIFF_AUDIT_MAX_{limit} " in said


def test_bytes_that_were_fetched_meet_the_same_limit(no_parsing):
    with pytest.raises(Refused, match="the limit is 20"):
        extractors.intake.read_content(b"a,b\n" * 6_000_000, "big.csv", load_vocabulary())


def test_so_does_a_settings_file():
    with pytest.raises(Refused, match="the limit is 20"):
        read_toml(b"# a\n" * 6_000_000, "sources.toml")


def test_a_plain_index_file_may_be_larger_than_other_text(tmp_path, monkeypatch):
    monkeypatch.setenv("TARIFF_AUDIT_MAX_TEXT_MEGABYTES", "0.01")
    assert "4 new" in DataFolder(tmp_path).add("mclr.csv", index_file() + "\n" * 20_000).stdout
