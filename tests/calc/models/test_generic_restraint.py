"""What must not be flagged: methods that we do not know, other people's numbers, damage."""

import pytest

from tests.small_orders import (
    NORMS,
    Plant,
    annexure,
    assumptions,
    audited,
    roots,
    schedule,
    verdicts,
)

WIND = Plant()
PASS = {"agrees", "rounding", "explained"}


@pytest.mark.parametrize(
    ("plant", "row"),
    [
        (WIND.but(insurance=0.005), "fixed_cost"),
        (WIND.but(spares_on_cost=0.01), "working_capital_interest"),
        (WIND.but(quarterly=True), "loan_interest"),
    ],
)
def test_a_row_by_an_unknown_method_is_unchecked_and_the_tariff_follows_the_printed_row(plant, row):
    result = audited(NORMS, *annexure(plant))
    assert roots(result) == []
    assert "unchecked" in verdicts(result, row)
    assert verdicts(result, "levelised_tariff") <= PASS


def test_round_pre_tax_returns_are_norms_where_nothing_is_said_to_be_grossed_up():
    plant = WIND.but(early_roe=0.17, later_roe=0.22)
    text = "The discount rate is the post-tax WACC, with a post-tax return on equity of 14%."
    result = audited(text, *annexure(plant))
    assert roots(result) == []
    assert result.cases[0].recomputed == pytest.approx(plant.tariff, abs=1e-3)


def test_a_discount_rate_that_the_order_does_not_derive_is_not_held_to_a_formula():
    class Fixed(Plant):
        discount = 0.10

    result = audited("The post-tax return on equity of 14% is grossed up.", *annexure(Fixed()))
    assert roots(result) == []
    assert verdicts(result, "discount_rate") == {"unchecked"}


def test_discounting_from_the_end_of_the_first_year():
    years = schedule(WIND)
    years[-1][2:] = [f"{(1 + WIND.discount) ** -t:.3f}" for t in range(1, 26)]
    result = audited(NORMS, *annexure(WIND, years=years))
    assert roots(result) == []
    assert verdicts(result, "levelised_tariff") <= PASS


def test_a_schedule_that_stops_early_may_be_levelised_only_that_far():
    result = audited(NORMS, *annexure(WIND.but(life=35, horizon=25)))
    assert roots(result) == []
    assert verdicts(result, "levelised_tariff") == {"explained"}


def test_a_norm_that_is_printed_rounded():
    plant, inputs = WIND.but(cuf=0.2775), assumptions(WIND)
    inputs[2][2] = "28"
    assert roots(audited(NORMS, *annexure(plant, inputs=inputs))) == []


@pytest.mark.parametrize(
    "text",
    [
        "The association requested a CUF of 24% and a capital cost of Rs 720 lakh per MW.",
        "The previous order had allowed O&M escalation of 5.72%.",
        "The CUF for solar projects is 21%.",
        "O&M escalation was 5.72% until 2019. O&M escalation is 3.84%.",
        "The loan tenure is 10 years and 14 years for biomass and wind respectively.",
        "A tariff of Rs 2.43 per kWh was discovered in the auction for wind projects.",
        "The levelised tariff for wind projects in Gujarat is Rs 4.19 per kWh.",
        "A rebate of 2% is allowed, and a late payment surcharge of 1.25% per month.",
    ],
)
def test_numbers_in_prose_that_are_not_this_order_s_ruling(text):
    assert roots(audited(NORMS, text, *annexure(WIND))) == []


@pytest.mark.parametrize(
    "blocks",
    [
        ["The previous order's tariffs were:", [["Source", "Tariff (Rs/kWh)"], ["Wind", "5.52"]]],
        [[["Source", "Tariff 2023-24", "Tariff 2024-25"], ["Wind", "5.52", "{}"]]],
        [[["State", "Wind tariff (Rs/kWh)"], ["Gujarat", "4.19"], ["Tamil Nadu", "2.86"]]],
        [[["Parameter", "CERC", "GERC", "TNERC"], ["CUF (%)", "22", "24.5", "29.15"]]],
        [
            [["Source", "Tariff in the draft (Rs/kWh)"], ["Wind", "4.02"]],
            "After the hearing, the tariff is fixed thus:",
            [["Source", "Tariff (Rs/kWh)"], ["Wind", "{}"]],
        ],
    ],
)  # fmt: skip
def test_tables_of_other_years_and_other_states(blocks):
    def filled(block):
        if isinstance(block, str):
            return block
        return [[text.format(f"{WIND.tariff:.2f}") for text in row] for row in block]

    assert roots(audited(NORMS, *map(filled, blocks), *annexure(WIND))) == []


def test_a_levy_explains_the_approved_tariff():
    summary = [["Technology", "Tariff (Rs/kWh)"], ["Wind", f"{WIND.tariff + 0.02:.2f}"]]
    levy = "Developers shall pay 2 paise per unit into the local area fund."
    result = audited(NORMS, levy, summary, *annexure(WIND))
    assert roots(result) == []
    assert "explained" in verdicts(result, "levelised_tariff")


def test_garbled_cells_are_unreadable():
    years = schedule(WIND)
    years[3][5], years[4][6], years[5][7] = "10,75", "32 00", "3S.l2"
    years[7][9] = years[7][9].replace(".", "")
    result = audited(NORMS, *annexure(WIND, years=years), method="conversion")
    assert roots(result) == []
    assert sum(check.verdict == "unreadable" for check in result.checks) == 4


def test_a_missing_input_is_named():
    result = audited(NORMS, *annexure(WIND, inputs=assumptions(WIND, escalation=None)))
    assert roots(result) == []
    reasons = {c.reason for c in result.checks if c.figure.quantity == "om" and c.figure.year > 1}
    assert len(reasons) == 1
    assert "escalation" in reasons.pop()


def test_a_summary_that_is_evenly_above_every_annexure_may_include_a_levy():
    solar = WIND.but(cuf=0.21, cost=410)
    rows = [[name, f"{p.tariff + 0.05:.2f}"] for name, p in (("Wind", WIND), ("Solar PV", solar))]
    summary = [["Technology", "Tariff (Rs/kWh)"], *rows]
    result = audited(NORMS, summary, *annexure(WIND), *annexure(solar, "Solar PV", 2))
    assert roots(result) == []
    assert "unchecked" in verdicts(result, "levelised_tariff")


def test_a_row_whose_label_suggests_another_quantity():
    years = schedule(WIND)
    fortnight = [f"{om / 24:.2f}" for om in WIND.rows()["om"]]
    years.insert(3, ["O&M for a fortnight", "Rs lakh", *fortnight])
    result = audited(NORMS, *annexure(WIND, years=years))
    assert roots(result) == []
    assert verdicts(result, "levelised_tariff") <= PASS


def test_an_input_that_we_missed_does_not_put_every_row_in_the_wrong():
    subsidised = WIND.but(cost=560)
    result = audited(NORMS, *annexure(subsidised, inputs=assumptions(WIND)))
    assert roots(result) == []
    assert verdicts(result, "depreciation") == {"unchecked"}


def test_a_small_gap_in_a_tariff_may_lie_in_years_that_are_not_printed():
    years = [row[:11] for row in schedule(WIND)]
    result = audited(NORMS, *annexure(WIND, years=years, tariff=WIND.tariff + 0.02))
    assert roots(result) == []
    assert verdicts(result, "levelised_tariff") == {"unchecked"}


def test_a_small_gap_with_no_schedule_is_no_finding_where_the_summary_repeats_it():
    tariff = WIND.tariff + 0.03
    summary = [["Technology", "Tariff (Rs/kWh)"], ["Wind", f"{tariff:.2f}"]]
    result = audited(NORMS, summary, *annexure(WIND, years=[], tariff=tariff))
    assert roots(result) == []
    assert verdicts(result, "levelised_tariff") == {"unchecked"}


def test_a_month_of_o_and_m_above_the_year_s_is_checked_as_working_capital():
    years = schedule(WIND)
    years.insert(3, ["O&M expenses", "Rs lakh", *(f"{om / 12:.2f}" for om in WIND.rows()["om"])])
    result = audited(NORMS, *annexure(WIND, years=years))
    assert verdicts(result, "om_working_capital")
    assert {check.verdict for check in result.checks} <= PASS


@pytest.mark.parametrize("label", ["Levelised tariff", "Tariff with levy"])
def test_an_annexure_may_print_its_tariff_before_and_after_a_levy(label):
    levy = "Developers shall pay 5 paise per unit into the local area fund."
    tariffs = [f"{label} (Rs/kWh): {WIND.tariff + added:.2f}" for added in (0, 0.05)]
    result = audited(NORMS, levy, *annexure(WIND)[:-1], *tariffs)
    assert roots(result) == []
    assert verdicts(result, "approved_tariff") == {"explained"}


def test_a_case_with_no_useful_life_gets_no_tariff_and_says_so():
    result = audited(NORMS, *annexure(WIND, inputs=assumptions(WIND, life=None), years=[]))
    assert (roots(result), result.cases) == ([], ())
    assert "useful life" in result.unsolved[0].reason
    assert any("useful life" in gap.detail for gap in result.gaps)
