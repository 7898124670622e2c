import pytest

from calc.records.figures import Identity
from extractors.layout.model import Cell, Layout, Paragraph, Table
from extractors.orders.party import attribute
from extractors.orders.words import load_vocabulary
from extractors.structure import Structure

OURS, THEIRS = "commission", "petitioner"


def table(*headers, page=1):
    rows = [("Item", *headers), ("Wages", *["12.50"] * len(headers))]
    return Table(page, tuple(tuple(map(Cell, row)) for row in rows))


def party(*blocks, at=1, kind="retail"):
    """Of the last block: a table's column, or where `at` stands in a paragraph."""
    blocks = [Paragraph(1, block) if isinstance(block, str) else block for block in blocks]
    layout, vocabulary = Layout(tuple(blocks)), load_vocabulary()
    party_at = attribute(
        layout, Structure(layout, vocabulary.sections), Identity(kind=kind), vocabulary
    )
    return party_at(blocks[-1], blocks[-1].text.index(at) if isinstance(at, str) else at)


@pytest.mark.parametrize(
    ("text", "whose"),
    [
        ("The rate works out to 9.5%.", OURS),
        ("The licensee has considered a rate of 9.5%.", THEIRS),
        ("Northern Power Ltd has claimed a rate of 9.5%.", THEIRS),
        ("The Commission has proposed a rate of 9.5%.", OURS),
        ("The rate computed by Northern Power Ltd is 9.5%.", THEIRS),
        ("A rate of 9.5% is allowed to the petitioner.", OURS),
        ("The petitioner submitted that the Commission had allowed 9.5% before.", THEIRS),
        ("The petitioner has claimed 11%. The Commission allows 9.5%.", OURS),
        ("The petitioner has claimed interest. It is worked at 9.5%.", THEIRS),
        ("The Commission notes that the licensee has used 11%, whereas the rate is 9.5%.", OURS),
        ("The Commission allows 9% as against 9.5% claimed by the licensee.", THEIRS),
    ],
)
def test_the_sentence(text, whose):
    assert party(text, at="9.5") == whose


def test_a_heading_holds_until_the_commission_speaks():
    plain = "The rate for the year is 9.5%."
    assert party("Petitioner’s Submission", "Rate of interest", plain, at="9.5") == THEIRS
    assert party("Petitioner’s Submission", "Commission’s Analysis", plain, at="9.5") == OURS
    assert party("Submissions of the Licensee", "CHAPTER 5", plain, at="9.5") == OURS


def test_columns_before_the_caption():
    both = table("Claimed", "Approved", "Audited")
    found = [party("Table 3: Wages claimed for the year", both, at=column) for column in (1, 2, 3)]
    assert found == [THEIRS, OURS, THEIRS]


def test_the_caption_before_the_heading():
    caption = "Table 4: Wages admitted (Rs crore)"
    assert party("Petitioner’s Submission", caption, table("2024-25")) == OURS


def test_the_sentence_that_leads_in():
    assert party("The petitioner has claimed the following:", "(Rs lakh)", table("Sum")) == THEIRS
    assert party("The wages allowed are as follows:", "(Rs lakh)", table("Sum")) == OURS


def test_a_continued_table_keeps_its_party():
    assert party("Table 3: Wages claimed", table("Sum"), table("Sum", page=2)) == THEIRS


def test_all_figures_of_a_filing_are_the_petitioners():
    assert party(table("Approved"), kind="petition") == THEIRS


def test_a_named_company_that_works_a_figure_out():
    assert party("Northern Power Ltd has computed interest at 9.5%.", at="9.5") == THEIRS


def test_a_caption_does_not_head_what_follows_its_table():
    theirs = "Table - 4", "Licensee's Proposal for Wages", table("Amount")
    assert party(*theirs) == THEIRS
    assert party(*theirs, "The rate is built up as follows;", table("Amount")) == OURS
