"""Pages of real orders, with their covers."""

import pytest

from extractors.layout.read import read_layout

PASS = {"agrees", "rounding", "explained"}


@pytest.fixture
def pages(corpus, audit_layout):
    def run(name, *numbers):
        data = (corpus / "orders" / "published" / f"{name}.pdf").read_bytes()
        return audit_layout(read_layout(data, name, pages={1, *numbers}, workers=1))

    return run


def test_cerc_working_capital_and_its_interest(pages):
    result = pages("cerc_358-TT-2025", 15, 16, 20)
    assert result["469.63"].recomputed == pytest.approx(469.63, abs=0.011)
    interest = next(c for c in result.checks if c.figure.raw == "56.59" and c.verdict in PASS)
    assert interest.recomputed == pytest.approx(56.590, abs=0.006)
    assert result["238.36"].verdict in PASS  # its inputs are on the page before
    assert result.roots == []


def test_kserc_working_capital(pages):
    result = pages("kserc_kseb_trueup_2023-24", 30, 31, 32)
    assert result["70.05"].verdict in PASS
    assert result["70.05"].recomputed == pytest.approx(70.05, abs=0.011)
    assert result["82.6"].verdict in PASS
    assert result.roots == []


@pytest.mark.parametrize(
    ("name", "numbers", "roots"),
    [
        ("cerc_358-TT-2025", [7], {"546.72"}),
        ("kserc_infopark_trueup_2023-24", [8, 9], {"191.89"}),
        ("kserc_kseb_trueup_2023-24", [157, 163], {"8.33", "0.00", "10980.1"}),
        ("kserc_kseb_trueup_2023-24", [19, 106, 218], set()),
        ("mperc_retail_2025-26", [75, 101, 102, 103, 134, 142], set()),
        ("oerc_retail_2025-26", [24, 25], {"181.30", "1355.14"}),
        ("oerc_retail_2025-26", [94, 120, 127, 128], set()),
    ],
)
def test_true_errors_are_found_and_nothing_else(pages, name, numbers, roots):
    result = pages(name, *numbers)
    assert len(result.checks) >= 10
    assert {c.figure.raw for c in result.checks if c.is_root and "cell" in c.figure.terms} == roots
