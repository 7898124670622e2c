import pytest

from calc.records.figures import Figure, Gap, Identity, Reading
from extractors.intake import Content
from flows.run import open_run
from flows.step1_extract.file import Extracted, Item
from tests.data_folder import quoting, with_finding
from warehouse.errors import WarehouseError
from warehouse.ids import check_id
from warehouse.read import open_warehouse


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = with_finding(tmp_path_factory.mktemp("read"))
    with open_warehouse(folder.home) as opened:
        yield opened


@pytest.mark.parametrize("wanted", ["wrong.csv", "WRONG", "wr", "ong", "some/folder/wrong.csv"])
def test_a_document_is_found_by_enough_of_its_name(warehouse, wanted):
    assert warehouse.find_document(wanted)["document"] == "wrong.csv"


@pytest.mark.parametrize(("wanted", "said"), [("csv", "several"), ("wrnog.csv", "wrong.csv")])
def test_a_name_that_does_not_tell_is_refused(warehouse, wanted, said):
    with pytest.raises(WarehouseError, match=said):
        warehouse.find_document(wanted)


def test_a_check_leads_to_its_steps_and_its_bytes(warehouse):
    (finding,) = warehouse.records("FROM discrepancies")
    check = warehouse.find_check(finding["check_id"][:7].upper())
    steps = warehouse.steps(check["document"])
    reached, queue = [], [check["step"]]
    while queue:
        reached.append(steps[queue.pop()])
        queue += reached[-1].inputs
    assert [(s.series, s.vintage) for s in reached if s.origin == "official"] == [
        ("sbi/mclr/1y", 1)
    ]
    sha256 = warehouse.find_document("wrong")["sha256"]
    assert warehouse.archived(sha256) == quoting("8.95").encode()


def test_a_reading_comes_back_as_it_was_stored(tmp_path):
    awkward = "it's \"₹\" \\ \n \0 '); DROP TABLE figures; --"
    full = Figure(
        "a|1", "om", 1 / 3, 2, "Rs lakh", "Wind", 3, "FY 2019-20", 7, 9, (1.5, 2.0, 3.25, 4.0),
        awkward, awkward, "schedule", "petitioner", "ocr", "blurred", "g", {"b": awkward, "a": ""},
    )  # fmt: skip
    gaps = (Gap(9, "scanned", awkward), Gap(None, "not understood", "", 4))
    reading = Reading(Identity("XERC", awkward), (full, Figure("a|0", "x", None)), 12, gaps)
    with open_run(tmp_path, "add") as run:
        run.load(Item("it's.pdf", b"x", "/it's.pdf"), Extracted(Content("pdf", reading=reading)))
        run.finish()
    with open_warehouse(tmp_path) as warehouse:
        assert warehouse.reading("it's.pdf") == reading


def test_check_ids_never_change():
    # Auditors' reviews and letters quote them.
    assert check_id("order.pdf", "levelised_tariff|Wind|||20|1") == "pz3mcxj84qq"
