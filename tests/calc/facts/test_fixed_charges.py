from dataclasses import replace

import pytest

from calc.facts.find import facts_of
from tests import generation_orders
from tests.transmission_orders import Line, grid, markdown, order, reading

LINE = Line()
CLAIM = "The Petitioner has claimed the following transmission charges:"


def facts(text, period):
    read = reading(text)
    read = replace(read, identity=replace(read.identity, licensee="Example Power Limited"))
    found = (fact for fact in facts_of(read) if fact.key.period == period)
    return {(fact.key.category, fact.key.stage, fact.key.head): fact.value for fact in found}


def depreciation(block):
    return LINE.but(block=block).years()[2021]["depreciation"] / 100


def test_each_asset_has_its_lines_as_claimed_and_as_allowed_and_an_earlier_orders_apart():
    other = LINE.but(name="Asset-2", block=7716.08)
    old = markdown(grid(LINE.but(block=17000.0), "transmission charges"))
    cited = "The charges approved through order dated 2.8.2020 for Asset-1 are as follows:"
    text = order([LINE, other]).replace(CLAIM, f"{cited}\n\n{old}\n\n{CLAIM}")
    found, year = facts(text, "FY 2021-22"), other.years()[2021]
    expected = {
        ("Asset-2", "allowed", "return"): year["roe"] / 100,
        ("Asset-2", "allowed", "annual_fixed_charges"): year["total"] / 100,
        ("Asset-2", "allowed", "working_capital_rate"): 10.5,
        ("Asset-1", "claimed", "depreciation"): depreciation(LINE.block + 140),
        ("Asset-1", "earlier", "depreciation"): depreciation(17000.0),
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-4)


def test_swapped_rows_and_a_claim_that_is_printed_in_two_versions_make_no_fact():
    year = LINE.years()[2021]
    slips = [
        ("Asset-1", "transmission charges", row, 2021, f"{year[value]:.2f}")
        for row, value in (("om", "iwc"), ("iwc", "om"))
    ]
    revised = markdown(grid(LINE.but(block=19000.0), "transmission charges"))
    text = order(slips=slips).replace(CLAIM, f"{CLAIM}\n\nAsset-1\n\n{revised}\n\n{CLAIM}")
    found = {key[1:] for key in facts(text, "FY 2021-22")}
    assert ("allowed", "depreciation") in found
    assert not found & {("allowed", "om"), ("allowed", "working_capital_interest")}
    assert ("claimed", "annual_fixed_charges") not in found


def test_a_station_is_named_by_the_title_and_its_energy_charge_holds_for_all_its_years():
    before = "The receivables allowed"
    rate = generation_orders.energy_charge("2.529")
    found = facts(generation_orders.order().replace(before, f"{rate}\n\n{before}"), "FY 2016-17")
    station = "Example Thermal Power Station, Stage-II"
    assert found[station, "allowed", "energy_charge_rate"] == 2.529
    assert found[station, "allowed", "allowances"] == 2.1
