"""The rates and indices of real orders, against independently recomputed values."""

from dataclasses import replace

import pytest

from calc.audit.run import audit
from calc.records.checks import PASSING
from calc.records.prices import BASES
from calc.records.series import Indices
from extractors.figures_file import read_figures_file, write_figures_file
from extractors.indices.read import read_index_file
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from extractors.rulebooks import load_rulebooks

# The pages that print rates and indices, and the first, which says whose order it is.
MERC, APSERC = "converted/merc_45-2016_draft.txt", "converted/apserc_tp04-2025.md"
MPERC, CERC = "published/mperc_retail_2025-26.pdf", "published/cerc_358-TT-2025.pdf"
KSERC = "published/kserc_kseb_trueup_2023-24.pdf"
PAGES = {
    MPERC: (1, 2, 86, 90, 100, 102),
    KSERC: (1, 26, 27, 32, 44, 126, 136),
    CERC: (1, 17, 18, 20, 34),
}
OURS = ("rate ", "indices ", "chain ", "equity ")


@pytest.fixture(scope="module")
def indices(corpus):
    paths = [*sorted(corpus.glob("indices/oea/*.xls")), *sorted(corpus.glob("indices/series/*"))]
    values = (value for path in paths for value in read_index_file(path.read_bytes(), path.name))
    wanted = {series for bases in BASES.values() for base in bases for series in base.series}
    return Indices.of(
        value for value in values if value.series in wanted or "wpi" not in value.series
    )


@pytest.fixture(scope="module")
def readings(corpus):
    def read(name):
        data = (corpus / "orders" / name).read_bytes()
        layout = read_layout(data, name, pages=PAGES.get(name), workers=1)
        return read_order(layout, load_vocabulary())

    return {name: read(name) for name in (MERC, APSERC, *PAGES)}


def checks_of(reading, indices):
    """Without their places in tables and sentences, only the rate and index checks see them."""
    ours = (figure for figure in reading.figures if figure.group.startswith(OURS))
    figures = tuple(replace(figure, row=None, column=None, mention=None) for figure in ours)
    return audit(replace(reading, figures=figures), indices, load_rulebooks()).checks


@pytest.fixture(scope="module")
def checks(readings, indices):
    return {name: checks_of(reading, indices) for name, reading in readings.items()}


@pytest.mark.parametrize(
    ("order", "quantity", "printed", "recomputed", "within"),
    [
        (MERC, "benchmark_rate", 9.56, 9.5633, 0.001),
        (MERC, "loan_rate", 12.56, 12.5633, 0.001),
        (MERC, "working_capital_rate", 13.06, 13.0633, 0.001),
        (MERC, "wpi_growth", 2.05, 2.048, 0.002),
        (MERC, "net_escalation", 2.75, 2.748, 0.002),
        (MERC, "steel_index", 154.6, 154.56, 0.01),
        (APSERC, "benchmark_rate", 8.99, 8.9917, 0.001),
        (APSERC, "loan_rate", 10.99, 10.9917, 0.001),
        (APSERC, "working_capital_rate", 12.24, 12.2417, 0.001),
        (MPERC, "wpi_index", 119.79, 119.792, 0.003),
        (MPERC, "cpi_index", 397.2, 397.2, 0.01),
        (MPERC, "wpi_growth", -0.73, -0.727, 0.004),
        (MPERC, "weighted_inflation", 5.86, 5.864, 0.006),
        (MPERC, "weighted_inflation", 5.95, 5.95, 0.006),
        (KSERC, "cpi_index", 299.9, 299.917, 0.01),
        (KSERC, "wpi_index", 123.4, 123.375, 0.003),
        (KSERC, "mean_inflation", 4.454, 4.454, 0.012),
        (KSERC, "weighted_inflation", 7.06, 7.059, 0.005),
        (KSERC, "weighted_inflation", 3.41, 3.412, 0.005),
        (KSERC, "escalated_amount", 172.89, 172.89, 0.005),
        (KSERC, "working_capital_rate", 11.15, 11.15, 0.001),
        (CERC, "quoted_rate", 8.55, 8.55, 0.001),
        (CERC, "working_capital_rate", 12.05, 12.05, 0.001),
        (CERC, "working_capital_rate", 11.9, 11.9, 0.001),
        (CERC, "pre_tax_roe", 18.782, 18.7815, 0.001),
    ],
)
def test_a_right_figure_passes(checks, order, quantity, printed, recomputed, within):
    found = [c for c in checks[order] if (c.figure.quantity, c.figure.value) == (quantity, printed)]
    assert found
    for check in found:
        assert check.verdict in PASSING
        assert check.recomputed == pytest.approx(recomputed, abs=within)


def test_the_only_roots_are_the_orders_own_slips(checks):
    roots = {(n, c.figure.value, c.figure.page) for n in checks for c in checks[n] if c.is_root}
    assert roots == {(MERC, 178.6, None), (MPERC, 8.5, 100), (KSERC, 11.55, 136)}


def test_a_negative_year_left_out_is_explained(checks):
    assert {c.verdict for c in checks[MPERC] if c.figure.value == 6.34} == {"explained"}


def test_without_any_series_only_the_wrong_sum_is_accused(readings):
    found = (check for reading in readings.values() for check in checks_of(reading, Indices.of([])))
    assert [check.figure.value for check in found if check.is_root] == [11.55]


@pytest.mark.parametrize("order", [APSERC, *PAGES])
def test_a_figures_file_gives_the_same_verdicts(readings, indices, checks, order):
    again = read_figures_file(write_figures_file(readings[order]).encode(), "figures.csv")
    verdicts = [(check.figure.value, check.verdict) for check in checks_of(again, indices)]
    assert verdicts == [(check.figure.value, check.verdict) for check in checks[order]]
