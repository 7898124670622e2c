import pytest

from extractors.orders.title import commission_names, title


@pytest.mark.parametrize(
    ("cover", "expected"),
    [
        (
            [
                "In the matter of:",
                "Approval under Section 62 of the Electricity Act, 2003 read with Regulation 9 of "
                "the Conduct Regulations, 2023 for the tariff of the Hill Line under the Tariff "
                "Regulations, 2024 for 2024-29.",
                "And in the matter of: Hill Grid Limited",
            ],
            "Tariff of the Hill Line for 2024-29",
        ),
        (
            [
                "In the matter of : Truing up for 2023-24",
                "Petitioner : M/s Lake Power Ltd Main Road",
            ],
            "Truing up for 2023-24 (Lake Power Ltd)",
        ),
        (
            ["IN THE MATTER OF", "Wind tariff for 2025", "1. Loans carry 9%."],
            "Wind tariff for 2025",
        ),
        (
            ["Case No. 4 of 2025", "Retail Tariff Order for 2025-26"],
            "Retail Tariff Order for 2025-26",
        ),
        (["The hearing on the tariff is put off."], ""),
        ([], ""),
    ],
)
def test_a_title_is_the_matter_without_its_law_and_parties(cover, expected):
    assert title(cover) == expected


def test_a_commission_is_named_without_its_honours():
    text = "BEFORE THE GOA STATE ELECTRICITY REGULATORY COMMISSION"
    assert commission_names(text) == ["Goa State Electricity Regulatory Commission"]
