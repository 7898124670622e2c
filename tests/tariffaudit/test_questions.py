"""The two tiers, from an order to the summary, the views and `explain`."""

import docx
import pytest

from tests.data_folder import DataFolder

ORDER = """# Order

Table 4: Upkeep for 2024-25 (Rs. lakh)

| Particulars | 2023-24 | 2024-25 |
|---|---|---|
| Wages | 1197.42 | 1318.64 |
| Line repairs | 61.38 | 74.92 |
| Plant repairs | 33.71 | 49.05 |
| Total | 1292.51 | 1442.61 |

The line repairs for 2024-25 are Rs. 70.13 lakh, as in Table 4.

The claim comes to Rs. 905.81 lakh (Rs. 812.30 lakh + Rs. 93.45 lakh).
"""


@pytest.fixture(scope="module")
def added(tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("tiers"))
    return folder, folder.add("order.txt", ORDER).stdout


def test_a_question_is_listed_apart_and_is_no_error(added):
    folder, said = added
    ((check_id, published, rank),) = folder.rows("SELECT check_id, published, rank FROM questions")
    assert (published, rank) == (70.13, 1)
    assert 70.13 not in folder.column("SELECT published FROM checks WHERE verdict = 'discrepancy'")
    assert folder.one("SELECT state FROM amounts WHERE check_id = ?", check_id) == "in doubt"
    assert "1 question" in said and check_id in said
    explained = folder.run("explain", check_id).stdout
    assert "Question." in explained and "Only wording pairs the two amounts" in explained


def test_the_share_that_is_tied_is_that_of_the_amounts_view(added):
    folder, said = added
    states = folder.column("SELECT state FROM amounts")
    assert {"tied", "in doubt"} <= set(states)
    assert f"{100 * states.count('tied') // len(states)}% of {len(states)} amounts tied" in said


def test_a_slip_of_the_last_digit_is_a_finding_that_the_summary_does_not_list(added):
    folder, said = added
    ((check_id, aside),) = folder.rows("SELECT check_id, aside FROM discrepancies")
    assert aside == "last digit"
    assert "Not listed: 1 of a last digit only" in said and f"  {check_id}  " not in said


def test_a_question_goes_into_the_letter_only_while_it_is_adopted(added, tmp_path):
    def letter():
        folder.run("report", "--out", tmp_path / "letter.docx")
        return " ".join(each.text for each in docx.Document(tmp_path / "letter.docx").paragraphs)

    folder, _ = added
    question = folder.one("SELECT check_id FROM questions")
    folder.run("review", question, "--flag")
    text = letter()
    assert "How is Rs 70.13 lakh" in text and "74.92" in text and "wording" not in text
    folder.run("review", question, "--undo")
    assert "70.13" not in letter()
