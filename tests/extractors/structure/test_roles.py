import pytest

from extractors.figures_file import read_figures_file, write_figures_file
from extractors.layout.model import Layout, Paragraph
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from tests.extractors.structure.test_grids import HEAD, structure, table

LONG = "The licensee shall keep apart the accounts of each of its businesses, and file them yearly"
ORDER = [
    ("Son Electricity Regulatory Commission", None),
    ("In the matter of: a claim of Rs 1.01 crore", "cover"),
    ("For the Petitioner: its counsel", None),
    ("Table of Contents", None),
    ("3.16 Repairs ........ 12 3.17 Depreciation ........ 14", None),
    ("Chapter 1 Objections of the stakeholders", None),
    ("1.1 Losses", None),
    ("They have cost Rs 1.02 crore.", "objection"),
    ("Licensee's Response", None),
    ("They have cost only Rs 1.03 crore.", ""),
    ("Commission's Ruling", None),
    ("1.2 The sum is Rs 1.04 crore. Regulation 5 provides as follows:", "analysis"),
    ("“(1) The fee is Rs 1.05 crore.", "quotation"),
    ("(2) It rises by Rs 1.06 crore.”", "quotation"),
    ("Chapter 2 Expenses", None),
    (f"2.1 It was held that “{LONG} with Rs 1.07 crore”.", "quotation"),
    ("2.2 The claim is Rs 1.08 crore.", ""),
    ("For example, a bill of Rs 1.09 crore is rounded.", "example"),
    ("2.3 The objector has submitted that Rs 1.10 crore is too much.", "objection"),
    ("Annexure I", None),
    ("The works cost Rs 1.11 crore.", "annexure"),
    ("Annexure II: Tariff Schedule", None),
    ("The energy charge is Rs 1.12 per unit.", "schedule"),
]


def read(*blocks):
    return read_order(Layout(blocks, 1), load_vocabulary())


def test_each_amount_has_the_role_of_its_passage_and_the_contents_have_none():
    reading = read(*(Paragraph(1, text) for text, _ in ORDER))
    assert [f.passage for f in reading.figures] == [role for _, role in ORDER if role is not None]


def test_a_list_of_charges_with_leaders_is_no_list_of_contents():
    line = Paragraph(1, " ".join(f"Meter {n} ........ {n}0" for n in range(1, 6)) + " (Rs)")
    assert structure(line).passages.at(line) == ""


COSTS = ["Power purchase", "Employee cost", "Depreciation", "Return on equity"]


@pytest.mark.parametrize(
    ("caption", "labels", "role"),
    [
        ("Table 1: Comparison of the claim with the approval", COSTS, "summary"),
        ("Table 1: Allocation of costs between wires and supply", COSTS, "memo"),
        ("Table 1: Comparison of sales with other states", ["LT", "HT"], "comparison"),
        ("Table 1: Interest on loans for the year", ["Opening loan", "Closing loan"], "working"),
        ("Table 1: Sales by category of consumer", ["LT", "HT"], ""),
    ],
)
def test_the_role_of_a_table(caption, labels, role):
    reading = read(Paragraph(1, caption), table(HEAD, *(f"{x} | 1.50 | 2.50" for x in labels)))
    assert {figure.table_role for figure in reading.figures} == {role}


def test_roles_come_back_from_a_figures_file():
    blocks = [Paragraph(1, text) for text, _ in ORDER]
    reading = read(*blocks, table(HEAD, *(f"{label} | 1.50 | 2.50" for label in COSTS)))
    again = read_figures_file(write_figures_file(reading).encode(), "order.csv")
    roles = [[(f.passage, f.table_role) for f in each.figures] for each in (reading, again)]
    assert roles[0] == roles[1]
    assert roles[0][-1] == ("schedule", "summary")


def test_a_sentence_that_begins_with_a_party_is_no_line_of_the_cover():
    texts = (
        "In the matter of: a claim",
        "It is for Rs 1.01 crore.",
        "Petitioner has paid Rs 1.02 crore.",
    )
    assert [f.passage for f in read(*(Paragraph(1, text) for text in texts)).figures] == ["", ""]
