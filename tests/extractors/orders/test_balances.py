import pytest

from calc.records.balances import balances
from extractors.layout.conversion import read_conversion
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from tests.extractors.orders.rates.support import table

COVER = """# SON ELECTRICITY REGULATORY COMMISSION

Petition No. 3/2025

In the matter of: Truing up of accounts of Son Power Limited for 2023-24

## ORDER

"""


def marked(text):
    reading = read_order(read_conversion(COVER + text), load_vocabulary())
    return [(each.value, each.account, each.year, each.side) for each in balances(reading.figures)]


@pytest.mark.parametrize(
    ("text", "year"),
    [
        ("The accumulated revenue gap as on 31.03.2023 was Rs. 41.25 crore.", 2023),
        ("We found Rs. 41.25 lakh as the cumulative surplus till FY 2022-23.", 2023),
        ("The cumulative deficit at the beginning of 2023-24 is Rs. 41.25 lakh.", 2023),
        ("By the order for 2022-23, it holds an accumulated surplus of Rs. 41.25 lakh.", 2023),
        ("The cumulative surplus at the end of the year comes to Rs. 41.25 lakh.", 2024),
    ],
)
def test_a_cumulative_gap_in_a_sentence(text, year):
    assert marked(text) == [(41.25, "gap", year, "opening" if year == 2023 else "closing")]


@pytest.mark.parametrize(
    "text",
    [
        "The carrying cost on the outstanding unbridged gap as on 1.4.2023 is Rs. 41.25 lakh.",
        "The cumulative gap as on 1.4.2023 that is eligible is Rs. 41.25 lakh.",
        "The accumulated surplus is Rs. 41.25 lakh.",
        table("Item | Rs lakh", "Opening loan from PFC | 41.25", "Interest on opening loan | 4.12"),
    ],
)
def test_what_is_no_balance_of_a_known_day(text):
    assert marked(text) == []


def test_balances_in_tables():
    loan = table("Item | Rs lakh", "Opening normative loan | 80.10", "Closing loan | 70.20")
    assets = table(
        "Class | GFA as on 01.04.2023 | Additions", "Lines | 5.50 | 1.25", "Total | 5.50 | 1.25"
    )
    assert marked(f"{loan}\nThe assets follow.\n{assets}") == [
        (80.1, "loan", 2023, "opening"),
        (70.2, "loan", 2024, "closing"),
        (5.5, "gross_assets", 2023, "opening"),
        (1.25, "gross_assets", 2023, "added"),
    ]
