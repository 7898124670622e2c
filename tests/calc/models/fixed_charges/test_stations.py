"""A generating station's charges for 2014-19, and its energy charge rate."""

import pytest

from calc.audit.run import audit
from calc.formulas.expr import Ref
from calc.models.fixed_charges.current import at_rates, years_rate
from extractors.rulebooks import load_rulebooks
from tests import transmission_orders
from tests.generation_orders import COVER, bank_rates, energy_charge, order, station
from tests.transmission_orders import Line, grid, markdown, reading


def audited(text):
    return audit(reading(text), bank_rates(), load_rulebooks())


def findings(result):
    return [check for check in result.checks if check.is_root and check.verdict == "discrepancy"]


def totals(years):
    return pytest.approx({year: lines["total"] for year, lines in years.items()}, abs=0.03)


def test_the_charges_follow_from_the_capital_cost_and_the_base_rate_and_not_from_the_mclr():
    result = audited(order())
    (asset,) = result.assets
    assert findings(result) == []
    assert asset.charges() == totals(station())
    assert "base rate on 2014-04-01" in asset.sources[Ref("base_rate", 2017)]
    more = asset.given({Ref("additions", 2014): 5000.0})
    assert more.charges() == totals(station(added=(5000.0, 655.10, 2087.36, 410.92, 77.15)))
    rates = {year: years_rate(asset, bank_rates(), year) for year in asset.years}
    assert at_rates(asset, rates).charges() == totals(station())


def test_a_rate_other_than_the_base_rate_and_its_spread_is_found_with_that_periods_clause():
    result = audited(order(station(rate=0.1375)))
    (found,) = findings(result)
    assert (found.figure.raw, found.recomputed) == ("13.75", pytest.approx(13.5))
    assert "Regulation 28 (SBI's base rate on 2014-04-01" in found.explanation
    assert result.assets[0].charges() == totals(station())


def test_the_last_periods_charges_recalled_as_background_are_not_allowed_by_this_order():
    rows = grid(Line(), "transmission charges")
    before = f"Annual fixed charges allowed\n\n(Rs. in lakh)\n\n{markdown(rows)}\n\nORDER"
    text = transmission_orders.order([Line(first=2024)]).replace("ORDER", f"ORDER\n\n{before}")
    stages = {f.period: f.stage for f in reading(text).figures if f.quantity == "loan_interest"}
    assert (stages["FY 2019-20"], stages["FY 2024-25"]) == ("earlier", "allowed")


@pytest.mark.parametrize(
    ("rate", "more", "verdict"),
    [
        ("2.529", (), "agrees"),
        ("252.9", (), "agrees"),
        ("2.595", (), "explained"),  # 85 kcal/kg are lost in storage
        ("2.925", (), "discrepancy"),
        ("2.925", [["Limestone", "kg/kWh", "0.046"]], None),
    ],
)
def test_the_energy_charge_rate_follows_from_the_norms_and_the_fuel(rate, more, verdict):
    claim = markdown(grid(Line(), "transmission charges"))
    result = audited(f"{COVER}\nThe claim is:\n\n{claim}\n\n{energy_charge(rate, more)}\n")
    checks = [check for check in result.checks if check.figure.quantity == "energy_charge_rate"]
    assert [check.verdict for check in checks] == [verdict] * bool(verdict)
    assert any("energy charge rate" in gap.detail for gap in result.gaps) == (verdict is None)
