"""A document is its case, whatever its file is called, and its reviews stay with it."""

import pytest

from tests.data_folder import quoting, with_finding

FIRST, OTHER = quoting("8.95"), quoting("8.95", number="31 of 2024")
REVIEWS = (
    "SELECT d.case_number, document, review FROM discrepancies JOIN documents d USING (document)"
    " ORDER BY ALL"
)
BOTH = [("12 of 2024", "wrong.csv", "confirmed"), ("31 of 2024", "wrong~2.csv", None)]


@pytest.fixture
def folder(tmp_path):
    folder = with_finding(tmp_path)
    folder.run("review", folder.one("SELECT check_id FROM discrepancies"), "--confirm")
    return folder


def test_another_case_at_a_held_path_is_another_document(folder):
    assert "Loaded: wrong.csv as wrong~2.csv" in folder.add("wrong.csv", OTHER).stdout
    assert "Nothing changed" in folder.add("wrong.csv", FIRST).stdout
    assert "Unchanged" in folder.add("wrong.csv", (folder.root / "right.csv").read_bytes()).stdout
    assert "wrong~2.csv (a new version)" in folder.add("wrong.csv", OTHER + "\n").stdout
    assert folder.rows(REVIEWS) == BOTH


@pytest.mark.parametrize("returns_as", [FIRST, FIRST + "\n"], ids=["same bytes", "same case"])
def test_reviews_wait_for_their_order_while_another_of_its_name_arrives(folder, returns_as):
    folder.run("remove", "wrong.csv", "--yes")
    assert "no longer applies" not in folder.add("wrong.csv", OTHER).stdout
    assert folder.rows(REVIEWS) == BOTH[1:]
    folder.add("wrong.csv", returns_as)
    assert folder.rows(REVIEWS) == BOTH
    folder.run("rebuild")
    assert folder.rows(REVIEWS) == BOTH


def test_a_name_with_no_reviews_passes_on_and_is_not_taken_back_from_a_reviewed_order(folder):
    right = (folder.root / "right.csv").read_bytes()
    folder.run("remove", "right.csv", "--yes")
    folder.add("right.csv", OTHER)
    finding = folder.one("SELECT check_id FROM discrepancies WHERE document = 'right.csv'")
    folder.run("review", finding, "--dismiss", "--note", "Meant")
    folder.run("remove", "right.csv", "--yes")
    assert "as right~2.csv" in folder.add("right.csv", right).stdout


def test_the_same_order_in_other_bytes_is_noticed(folder):
    assert "same case and date as wrong.csv" in folder.add("marked.csv", FIRST + "\n").stdout
    assert "same case" not in folder.add("draft.csv", quoting(stage="draft")).stdout
