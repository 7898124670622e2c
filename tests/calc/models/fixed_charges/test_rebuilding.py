"""Whatever the layout, the charges come out of the order's inputs, and a sound order is left be."""

import re
from dataclasses import replace
from datetime import date

import pytest

from calc.audit.fixed_charges import settle
from calc.evidence.order import Order
from calc.facts.fixed_charges.workings import workings_of
from calc.formulas.expr import Ref
from calc.models.fixed_charges.asset import Asset
from calc.models.fixed_charges.corrected import corrected
from calc.models.fixed_charges.current import at_rates, years_rate
from calc.models.fixed_charges.printed import Printed
from calc.records.rulebook import norms_for
from calc.records.series import IndexValue, Indices
from calc.relations.models import fixed_charges
from extractors.layout.model import Cell, Layout, Table
from extractors.layout.read import read_layout
from extractors.rulebooks import load_rulebooks
from tests.transmission_orders import (
    COVER,
    TABLES,
    Line,
    grid,
    markdown,
    mclr,
    merged,
    one_each,
    order,
    reading,
)

OLD = Line()
LATE = Line("Asset-2", 2021, days=143, block=5127.66, bays=2, km=12.5)
SPREAD = Line("Asset-3", depreciated=11900.0, additions=(), spread_from=2021)
TWINS = [OLD, OLD.but(name="Asset-2", block=9120.55)]
PART_YEARS = [Line(f"Asset-{n}", 2023, days=37 * n, block=2150.31 * n, bays=n) for n in (1, 2, 3)]


def prepared(text, indices=None):
    read = reading(text)
    norms = norms_for(read.identity, load_rulebooks())
    return Order(read.identity, read.figures, indices or mclr(), norms)


def assets(order):
    return settle(order, (), corrected(order, ()))


def broken(text):
    relations = fixed_charges.relate(prepared(text))
    return [r for r in relations if not Printed(r.result, r.formula, list(r.inputs)).fits]


def assert_rebuilt(text, lines, from_norms=True):
    found = assets(prepared(text))
    assert len(found) == len(lines)
    for asset, line in zip(found, lines, strict=True):
        right = {year: values["total"] for year, values in line.years().items()}
        assert Asset.from_dict(asset.to_dict()).charges() == pytest.approx(right, abs=0.03)
        taken = {each.quantity for each in asset.used}
        assert not taken & {"depreciation", "loan_interest", "return_on_equity"}
        assert from_norms in (None, "om" not in taken)
    assert [(r.result.label, r.result.raw) for r in broken(text)] == []


def side_by_side(lines, grids):
    head = [
        f"{line.name} {h}" for line, rows in zip(lines, grids, strict=True) for h in rows[0][1:]
    ]
    body = [
        [rows[0][0], *(c for row in rows for c in row[1:])] for rows in zip(*grids, strict=True)
    ]
    return [markdown([["Particulars", *head], *body[1:]])]


def stacked(lines, grids):
    blank = [""] * (len(grids[0][0]) - 1)
    parts = ([[line.name, *blank], *rows[1:]] for line, rows in zip(lines, grids, strict=True))
    return [markdown([grids[0][0], *(row for part in parts for row in part)])]


def turned(lines, grids):
    return one_each(lines, [[list(row) for row in zip(*rows, strict=True)] for rows in grids])


def unnamed(_, grids):
    return [f"(Rs. in lakh)\n\n{markdown(rows)}" for rows in grids]


def misnamed(lines, grids):
    is_loan = any("Average Loan" in row for row in grids[0])
    return one_each(lines[::-1] if is_loan else lines, grids)


def test_two_tariff_periods_with_a_late_asset_a_spread_one_and_a_merger():
    combined = merged(OLD, LATE)
    assert_rebuilt(order([OLD, LATE], [combined]), [OLD, LATE, combined])
    assert_rebuilt(order([SPREAD]), [SPREAD])


@pytest.mark.parametrize(
    ("lines", "lay_out"),
    [
        (PART_YEARS, side_by_side),
        ([OLD, LATE], side_by_side),
        (TWINS, stacked),
        (TWINS, unnamed),
        (TWINS, misnamed),
    ],
)
def test_layouts(lines, lay_out):
    assert_rebuilt(order(lines, lay_out=lay_out), lines)


@pytest.mark.parametrize(("rows_before", "widened"), [(4, False), (4, True), (1, True), (6, True)])
def test_tables_that_run_over_a_page_with_no_heading(rows_before, widened):
    page, blocks = 1, []
    for block in read_layout(order([OLD]).encode(), "order.md").blocks:
        is_cut = isinstance(block, Table) and len(block.rows) > rows_before and len(blocks) > 9
        blocks.append(replace(block, page=page))
        if is_cut:
            page += 1
            rest = tuple((*row, *[Cell("")] * widened) for row in block.rows[rows_before:])
            blocks[-1] = replace(blocks[-1], rows=block.rows[:rows_before])
            blocks.append(replace(block, page=page, rows=rest, row_lines=()))
    assert_rebuilt(Layout(tuple(blocks), page), [OLD], from_norms=None)


@pytest.mark.parametrize("subject", ["return on equity", "depreciation"])
def test_a_component_that_two_tables_add_up_to(subject):
    parts = [OLD.but(block=OLD.block - 700), OLD.but(block=700, additions=())]
    tables = "\n\nAnd for later works:\n\n".join(markdown(grid(part, subject)) for part in parts)
    text = order([OLD]).replace(markdown(grid(OLD, subject)), tables)
    (asset,) = assets(prepared(text))
    assert asset.charges() == pytest.approx(asset.published, abs=0.03)
    assert broken(text) == []


def test_years_as_rows():
    assert_rebuilt(order([OLD], lay_out=turned), [OLD])


@pytest.mark.parametrize("instead", ["", " (pro-rata)"])
def test_a_part_year_whose_heading_gives_no_days(instead):
    text = re.sub(r" \(pro-rata \d+ days\)", instead, order([LATE]))
    assert_rebuilt(text, [LATE])
    assert assets(prepared(text))[0].inputs[Ref("days_in_service", 2021)] == 143


def test_om_with_its_quantities_in_words_and_no_amounts():
    labels = {"bay": "Norm for 4 nos. 400 kV bays", "km": "Norm for 86.325 km", "om": "Total"}
    assert_rebuilt(order([OLD], labels={"O&M expenses": labels}), [OLD])


def test_om_that_is_not_broken_down_is_taken_as_printed():
    assert_rebuilt(order([OLD], labels={"O&M expenses": {"om": "O&M"}}), [OLD], from_norms=False)


def test_a_coal_station_has_fuel_and_higher_spares():
    station = Line(fuel=2210.4)
    assert_rebuilt(order([station]), [station])


def test_without_the_mclr_the_printed_rate_stands_in():
    (asset,) = assets(prepared(order(), Indices.of([])))
    assert asset.inputs[Ref("working_capital_rate", 2019)] == pytest.approx(0.1205)
    assert asset.charges() == pytest.approx(asset.published, abs=0.03)


def test_a_row_that_we_do_not_know_withholds_the_sum_that_it_may_be_part_of():
    labels = {"block": "Opening Gross Block", "added": "Exchange rate variation"}
    labels |= {k: v for k, v in TABLES["depreciation"].items() if k not in labels}
    assert_rebuilt(order([OLD], labels={"depreciation": labels}), [OLD])


def test_another_commission_s_tables_are_not_held_to_cerc_s_norms():
    text = order().replace("CENTRAL", "KERALA STATE")
    assert not list(fixed_charges.relate(prepared(text)))


def test_a_rate_that_no_rulebook_ties_to_the_mclr_stays_when_the_mclr_is_known():
    (asset,) = assets(replace(prepared(order()), norms={}))
    indices = Indices.of(IndexValue("sbi/mclr/1y", date(y, 4, 1), 5.0) for y in asset.years)
    rates = {year: years_rate(asset, indices, year) for year in asset.years}
    assert at_rates(asset, rates).charges() == pytest.approx(asset.published, abs=0.03)


def test_a_year_that_a_new_unit_splits_starts_another_working():
    rows = grid(OLD, "return on equity")
    rows = [[*row[:3], row[2], *row[3:]] for row in rows]
    found = workings_of(reading(f"{COVER}\n{markdown(rows)}\n").figures)
    assert [working.years for working in found] == [[2019, 2020], [2020, 2021, 2022, 2023]]
