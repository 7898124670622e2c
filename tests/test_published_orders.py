"""Whole published orders: their kind, every root, and the reference values of the corpus.

Each root listed here is a real mismatch on its page. Look at the page before adding one.
"""

import csv
from functools import cache

import pytest

from calc.audit.run import audit
from calc.checks import PASSING
from calc.series import Indices
from extractors.figures_file import read_figures_file, write_figures_file
from extractors.indices.read import read_index_file
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from extractors.rulebooks import load_rulebooks

KSEB, OERC = "kserc_kseb_trueup_2023-24", "oerc_retail_2025-26"
ORDERS = {
    "cerc_1-SM-2026": ("other", ""),
    "cerc_310-AT-2025": ("adoption", ""),
    "cerc_358-TT-2025": ("transmission", "7:322.29"),
    "cerc_407-TT-2025": ("transmission", "16:78.27 20:192 38:0.346"),
    "cerc_439-TT-2025": ("transmission", "13:24.18 18:4110.76 20:34.35 33:13334.21 39:881.04"),
    "cerc_477-TT-2025": ("transmission", "37:107.13 38:35863.10 51:29247.50 57:59.08"),
    "cerc_74-AT-2025": ("adoption", ""),
    "cerc_89-MP-2026": ("other", ""),
    "kserc_cochin-port_trueup_2023-24": (
        "true-up",
        "4:2859.22 6:16.65 7:3.53 8:404.49 17:128.51 17:135.57 19:(18.60) 20:9.00 22:104.83",
    ),
    "kserc_infopark_trueup_2022-23": ("true-up", "22:95.32"),
    "kserc_infopark_trueup_2023-24": ("true-up", "8:191.89 20:4.83"),
    "kserc_kinesco_trueup_2023-24": (
        "true-up",
        "1:180.126 12:50.85 17:3.14 27:246.56 28:1872.88 37:106.67",
    ),
    KSEB: (
        "true-up",
        "27:170.32 55:0.1536 56:0.6132 74:384.99 99:567.00 106:36.42 108:35.20 109:2123.60 "
        "113:31406.32 116:552.62 117:461.14 123:13311.60 136:11.55 139:2926.81 "
        "141:751.44 144:339.00 146:25679.59 150:4762.78 152:9494.81 157:0.00 157:8.33 163:10980.1 "
        "182:61.77 190:241.54 194:77.32 198:3954.14 216:34.3% 226:6.34",
    ),
    "mperc_retail_2025-26": ("retail", "28:827.73 74:27.32% 93:351.59 100:8.5"),
    OERC: (
        "retail",
        "16:17747.01 17:157.28 22:77.27 24:181.30 25:1355.14 79:2303.147 100:0.00 100:1669.84 "
        "105:2,907 110:4256.67 120:74.13 125:846.86 127:6232.94",
    ),
}


@pytest.fixture(scope="module")
def run(corpus):
    paths = [*sorted(corpus.glob("indices/oea/*.xls")), *sorted(corpus.glob("indices/series/*"))]
    indices = Indices.of(v for path in paths for v in read_index_file(path.read_bytes(), path.name))
    return lambda reading: audit(reading, indices, load_rulebooks()).checks


@pytest.fixture(scope="module")
def order(corpus, run):
    @cache
    def audited(name):
        data = (corpus / "orders" / "published" / f"{name}.pdf").read_bytes()
        reading = read_order(read_layout(data, name, workers=1), load_vocabulary())
        return reading, run(reading)

    return audited


def roots(checks):
    return sorted(f"{c.figure.page}:{c.figure.raw}" for c in checks if c.is_root)


@pytest.mark.parametrize("name", ORDERS)
def test_its_kind_and_its_roots(order, name):
    (reading, checks), (kind, expected) = order(name), ORDERS[name]
    assert reading.identity.kind == kind
    assert set(roots(checks)) <= set(expected.split())


def test_the_reference_values_hold(shared, order):
    lines = (shared / "answers.csv").read_text(encoding="utf-8").splitlines()
    rows = [row for row in csv.DictReader(lines) if row["document"] in ORDERS]
    assert len(rows) >= 20
    for row in rows:
        verdicts = PASSING if row["expect"] == "pass" else (row["expect"],)
        found = [
            check.recomputed
            for check in order(row["document"])[1]
            if check.figure.value == float(row["published"]) and check.verdict in verdicts
        ]
        assert found, row
        if row["reference"]:
            assert pytest.approx(float(row["reference"]), abs=float(row["within"])) in found, row


def test_the_fixed_charges_are_rebuilt_from_each_orders_inputs(shared, order):
    lines = (shared / "fixed-charges.csv").read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader(lines))
    assert len(rows) >= 50
    for row in rows:
        printed = (row["quantity"], int(row["page"]), row["period"], float(row["published"]))
        found = [
            check.recomputed
            for check in order(row["document"].removesuffix(".pdf"))[1]
            if (f := check.figure) and (f.quantity, f.page, f.period, f.value) == printed
            if check.verdict in PASSING
        ]
        assert pytest.approx(float(row["reference"]), abs=0.06) in found, row


@pytest.mark.parametrize(
    ("name", "page", "value", "party"),
    [(KSEB, 136, 11.55, "petitioner"), (OERC, 114, 12, "commission")],
)
def test_whose_rate_it_is(order, name, page, value, party):
    figures = order(name)[0].figures
    assert {f.party for f in figures if (f.page, f.value) == (page, value)} == {party}


@pytest.mark.parametrize("name", [KSEB, OERC])
def test_a_figures_file_gives_the_same_verdicts(order, run, name):
    reading, checks = order(name)
    again = run(read_figures_file(write_figures_file(reading).encode(), "figures.csv"))
    assert [(c.verdict, c.is_root) for c in again] == [(c.verdict, c.is_root) for c in checks]


def test_a_case_number_that_runs_on_from_the_address(corpus):
    data = (corpus / "orders" / "typeset" / "merc_45-2016_draft.pdf").read_bytes()
    layout = read_layout(data, "merc.pdf", pages={1}, workers=1)
    assert read_order(layout, load_vocabulary()).identity.case_number == "45 of 2016"
