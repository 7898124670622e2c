"""Slips in a transmission order are pinned, with what they do to the charges."""

import pytest

from calc.audit.run import audit
from calc.diagnosis.pricing.effect import Slip
from calc.diagnosis.pricing.fixed_charges import ChargesPricer
from calc.evidence.order import Order
from calc.formulas.expr import Ref
from calc.records.rulebook import norms_for, yearly_key
from calc.records.series import Indices
from extractors.errors import Refused
from extractors.rulebooks import load_rulebooks
from tests import transmission_orders
from tests.transmission_orders import COVER, TABLES, Line, markdown, mclr, merged, order, reading

LINE = Line()
YEAR = LINE.years()[2021]
CAPITAL, SUMMARY = "interest on working capital", "transmission charges"


def audited(text, indices=None):
    return audit(reading(text), indices or mclr(), load_rulebooks())


def findings(result):
    return [check for check in result.checks if check.is_root and check.verdict == "discrepancy"]


def slip(subject, year=2021, name="Asset-1", **values):
    return [(name, subject, key, year, f"{value:.2f}") for key, value in values.items()]


def test_a_sound_order_has_no_finding_and_its_charges_are_checks():
    late = Line("Asset-2", 2021, days=143, block=5127.66, bays=2, km=12.5)
    result = audited(order([LINE, late], [merged(LINE, late)]))
    assert [check.explanation for check in findings(result)] == []
    charges = [
        check
        for check in result.checks
        if (check.figure.quantity, check.figure.stage) == ("annual_fixed_charges", "allowed")
        and check.figure.case == "Asset-2"
    ]
    assert {check.figure.period: check.recomputed for check in charges} == pytest.approx(
        {f"FY {y}-{y % 100 + 1}": lines["total"] for y, lines in late.years().items()}, abs=0.02
    )


def test_a_leap_year_worked_with_365_days_changes_what_is_paid():
    right = LINE.years()[2023]
    more = right["receivables"] / 365 / (1 - 0.12 * 45 / 365)
    wrong = {"receivables": right["receivables"] + more, "capital": right["capital"] + more}
    interest, total = right["iwc"] + 0.12 * more, right["total"] + 0.12 * more
    slips = slip(CAPITAL, 2023, iwc=interest, **wrong)
    result = audited(order(slips=slips + slip(SUMMARY, 2023, iwc=interest, total=total)))
    (found,) = findings(result)
    assert (found.figure.quantity, found.pinned) == ("receivables", True)
    assert "366 days" in found.explanation and found.hypothesis == "a year of 365 days"
    assert found.effect_rupees == pytest.approx(0.12 * more * 1e5, abs=1500)
    assert found.cost_to_consumers == found.effect_rupees
    assert found.effect_on == "the annual fixed charges of Asset-1 for FY 2023-24"
    assert result.assets[0].charges()[2023] == pytest.approx(right["total"], abs=0.02)


def test_a_return_that_is_not_pro_rata_is_found_though_its_table_multiplies_out():
    late = LINE.but(days=143)
    right = late.years()[2019]
    whole = right["roe"] * 366 / 143
    more = (whole - right["roe"]) / (1 - 0.1205 * 45 / 366)
    interest, owed = right["iwc"] + more - (whole - right["roe"]), more * 45 / 143
    capital = {"receivables": right["receivables"] + owed, "capital": right["capital"] + owed}
    slips = slip("return on equity", 2019, roe=whole) + slip(CAPITAL, 2019, iwc=interest, **capital)
    slips += slip(SUMMARY, 2019, roe=whole, iwc=interest, total=right["total"] + more)
    (found,) = findings(audited(order([late], slips=slips)))
    assert found.hypothesis == "taking a part year for a whole one"
    assert found.effect_rupees == pytest.approx(more * 1e5, abs=3000)


def test_a_misquoted_norm_is_pinned_with_its_clause():
    (found,) = findings(audited(order(slips=slip("O&M expenses", bay=34.54))))
    assert (found.figure.raw, found.recomputed, found.pinned) == ("34.54", 34.45, True)
    assert "Regulation 35(3)" in found.explanation
    assert not found.effect_rupees


def test_a_wrong_norm_that_is_worked_with_changes_what_is_paid(monkeypatch):
    bays = list(transmission_orders.BAY)
    monkeypatch.setattr(transmission_orders, "BAY", [*bays[:2], 35.10, *bays[3:]])
    (found,) = findings(audited(order()))
    assert (found.figure.raw, found.recomputed) == ("35.10", 34.45)
    assert found.effect_rupees == pytest.approx(
        (LINE.years()[2021]["total"] - YEAR["total"]) * 1e5, abs=1500
    )


@pytest.mark.parametrize("years", [[2021], range(2019, 2024)])
def test_two_swapped_components_are_one_finding_and_their_total_is_right(years):
    lines = LINE.years()
    swapped = [s for y in years for s in slip(SUMMARY, y, om=lines[y]["iwc"], iwc=lines[y]["om"])]
    result = audited(order(slips=swapped))
    (found,) = findings(result)
    assert "“O&M Expenses” and “Interest on Working Capital”" in found.explanation
    assert "are swapped" in found.explanation
    for total in (c for c in result.checks if c.figure.quantity == "annual_fixed_charges"):
        assert total.verdict in ("agrees", "rounding")
        assert total.recomputed == pytest.approx(total.figure.value, abs=0.03)


def test_a_part_year_is_applied_once_to_a_printed_formula_that_leaves_it_out():
    labels = dict(TABLES["interest on loan"])
    labels = {key: f"{label} ({'ABCDEFGHI'[at]})" for at, (key, label) in enumerate(labels.items())}
    labels["interest"] = "Interest on Loan (G*H)"
    result = audited(order([LINE.but(days=305)], labels={"interest on loan": labels}))
    assert findings(result) == []
    assert all(tie.holds for tie in result.ties if "305" in tie.worked)


def test_annualised_receivables_show_a_part_year_that_no_heading_gives():
    late = LINE.but(days=255, bays=0, km=0)
    tables = (markdown(transmission_orders.grid(late, subject)) for subject in (SUMMARY, CAPITAL))
    text = "\n\nThe Petitioner has claimed the following:\n\n".join([COVER, *tables])
    result = audited(text.replace(" (pro-rata 255 days)", ""))
    first = next(check for check in result.checks if check.figure.quantity == "receivables")
    assert (findings(result), first.verdict) == ([], "agrees")


def test_a_row_that_prices_too_few_bays_is_blamed_and_not_the_total_that_has_them_all():
    labels = {key: label for key, label in TABLES["O&M expenses"].items() if key != "bays"}
    labels["bay"] = "Norm for 4 bays (Rs lakh/bay)"
    years = LINE.years().items()
    slips = [("Asset-1", "O&M expenses", "for bays", y, f"{3 * v['bay']:.2f}") for y, v in years]
    result = audited(order(slips=slips, labels={"O&M expenses": labels}))
    wrong = [check for check in result.checks if check.verdict == "discrepancy"]
    assert [check.figure.raw for check in wrong] == [text for *_, text in slips]
    assert {check.hypothesis for check in findings(result)} == {"pricing a quantity of 3, not 4"}


def test_a_misprinted_input_is_not_carried_into_the_stored_asset():
    result = audited(order(slips=slip("depreciation", 2019, added=921.40)))
    assert [check.figure.raw for check in findings(result)] == ["921.40"]
    assert findings(result)[0].cost_to_consumers == 0
    assert result.assets[0].charges() == pytest.approx(result.assets[0].published, abs=0.03)


def test_a_merged_asset_must_open_with_the_closing_balances():
    combined = merged(LINE, other := LINE.but(name="Asset-2", block=7716.08))
    stale = combined.but(depreciated=combined.depreciated - other.years()[2023]["depreciation"])
    found = findings(audited(order([LINE, other], [stale])))
    assert {(check.figure.quantity, check.figure.period) for check in found} == {
        ("repaid_before", "FY 2024-25"),
        ("cumulative_depreciation", "FY 2024-25"),
    }
    assert sum(check.effect_rupees or 0 for check in found) > 0


@pytest.mark.parametrize(("granted", "wrong"), [("2496.44", []), ("2469.44", [-27e5])])
def test_an_interim_tariff_is_its_share_of_the_claim(granted, wrong):
    rows = [["Asset", "AFC claimed for 2023-24", "Interim tariff allowed for 2023-24"]]
    rows += [["Asset-1", "3120.55", granted], ["Asset-2", "61.20 (pro-rata 9 days)", "48.96"]]
    text = (
        f"{COVER}\nThe Petitioner has prayed for an interim tariff of 90% of the claim.\n\n"
        "We allow an interim tariff of 80% of the charges claimed, as follows:\n\n"
        f"(Rs. in lakh)\n\n{markdown(rows)}\n"
    )
    result = audited(text)
    assert [check.effect_rupees for check in findings(result)] == pytest.approx(wrong, abs=500)
    assert sum(check.figure.quantity == "annual_fixed_charges" for check in result.checks) == 2


def test_a_misquoted_mclr_costs_what_the_years_worked_at_it_are_too_high(monkeypatch):
    line, indices = Line(first=2024), mclr()
    right = sum(year["total"] for year in line.years().values())
    monkeypatch.setitem(transmission_orders.MCLR, 2024, 9.0)
    said = (
        "The rate of interest on working capital considered is 12.25% (SBI 1-year MCLR as on "
        "1.4.2024 of 9% plus 325 basis points)."
    )
    more = sum(year["total"] for year in line.years().values()) - right
    found = findings(audited(f"{order([line])}\n{said}\n", indices))
    assert sum(check.cost_to_consumers or 0 for check in found) == pytest.approx(more * 1e5, 0.01)


def test_a_correction_that_the_audit_did_not_find_is_priced_by_the_model_too():
    read = reading(order())
    figure = next(f for f in read.figures if f.raw == "7.831" and f.period == "FY 2021-22")
    prepared = Order(
        read.identity, read.figures, mclr(), norms_for(read.identity, load_rulebooks())
    )
    effect = ChargesPricer(prepared, ())(Slip(figure, 6.831))
    more = YEAR["total"] - LINE.but(loan_rate=0.068314).years()[2021]["total"]
    assert effect.cost == pytest.approx(more * 1e5, rel=0.001)


def test_without_the_mclr_nobody_is_accused():
    assert findings(audited(order(), Indices.of([]))) == []


def test_om_norms_rise_by_the_regulations_yearly_rate():
    for book in load_rulebooks():
        first = book.first_day.year if book.yearly_norms else None
        rise = {2019: 1.0351, 2024: 1.0525}.get(first)
        names = {key.split("/")[0] for key in book.yearly_norms if key.startswith("om_")}
        for name in names - {"om_months"}:
            values = [book.yearly_norms[yearly_key(name, first + n)].value for n in range(5)]
            expected = [values[0] * rise**n for n in range(5)]
            assert values == pytest.approx(expected, rel=0.01), name


OWN = """title = "Amendment"
regulator = "CERC"
first_day = 2021-04-01
last_day = 2022-03-31
[yearly_norms]
om_bay_400kv = { value = VALUE, unit = "Rs lakh", clause = "Regulation 2" }
"""


def test_a_user_s_rulebook_amends_one_year_s_norm(tmp_path):
    (tmp_path / "own.toml").write_text(OWN.replace("VALUE", "[36.00]"))
    (asset,) = audit(reading(order()), mclr(), load_rulebooks(tmp_path)).assets
    assert [asset.inputs[Ref("om_norm_1", year)] for year in (2020, 2021)] == [33.28, 36.0]
    assert "Amendment, Regulation 2" in asset.sources[Ref("om_norm_1", 2021)]
    (tmp_path / "own.toml").write_text(OWN.replace("VALUE", "[36.00, 37.00]"))
    with pytest.raises(Refused, match="2 values for 1 year"):
        load_rulebooks(tmp_path)
