import pytest

from tests.extractors.orders.test_identity import HEAD, of

SUBJECT = "In the matter of: Truing up of accounts for the financial year 2022-23."


@pytest.mark.parametrize(
    ("lines", "licensee"),
    [
        ([SUBJECT, "Petitioner : M/s Son Valley Park", "Respondent : Grid Ltd"], "Son Valley Park"),
        ([SUBJECT, "Applicant : M/s. Son Port Authority (SPA), Patna"], "Son Port Authority"),
        (
            [
                SUBJECT,
                "And in the matter of:",
                "Grid Corporation of Son Limited, Patna …Petitioner",
            ],
            "Grid Corporation of Son Limited",
        ),
        (["In the matter of: Truing Up of Accounts of Son Power Ltd for FY23"], "Son Power Ltd"),
        (["In the matter of: Petition of M/s Son Power Limited for its ARR"], "Son Power Limited"),
        (["In the matter of: ARR of North Son Limited and of South Son Limited"], ""),
        (["In the matter of: directions to Transmission Utility of Son Limited"], ""),
    ],
)
def test_the_licensee(lines, licensee):
    assert of(HEAD, *lines).licensee == licensee


def test_the_year_is_that_of_the_subject():
    found = of(HEAD, SUBJECT, "Petitioner : Son Power Limited", "1. It was last heard in 2019-20.")
    assert found.period == "FY 2022-23"


def test_an_order_for_several_years():
    found = of(HEAD, "IN THE MATTER OF", "True-up for FY 2022-23", "and ARR for FY 2024-25")
    assert found.period == "FY 2022-23/FY 2024-25"
