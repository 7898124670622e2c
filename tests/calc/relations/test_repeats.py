"""One fact in two places: two tables, a sentence and a table, and a balance that is carried."""

import pytest

HEADS = """
    Particulars | Claimed | Trued up
    Wages | 218.64 | 203.17
    Repairs | 74.92 | 61.38
    Office costs | 49.05 | 33.71
    Total upkeep | 342.61 | 298.26
"""
SUMMARY = """
    Particulars | Claimed | Trued up
    Power bought | 2904.33 | 2871.46
    Wages | 218.64 | 203.17
    Repairs | 74.92 | 61.38
    Office costs | 49.05 | 33.71
    Total expenditure | 3246.94 | 3169.72
    Total income | 3301.18 | 3312.55
    Revenue surplus | 54.24 | 142.83
"""
FIRST, SECOND = "Table 4: Upkeep for 2024-25 (Rs. lakh)", "Table 9: Accounts for 2024-25 (Rs. lakh)"


@pytest.fixture
def order(audited):
    def run(*sentences, heads=HEADS, summary=SUMMARY):
        return audited(FIRST, heads, *sentences, "\f", SECOND, summary)

    return run


def test_a_sound_order_is_tied_throughout(order):
    result = order("The Commission approves wages of Rs. 203.17 lakh for 2024-25.")
    assert result.roots == []
    assert result.audit.amounts_tied == result.audit.amounts == 23
    assert {tie.source for tie in result.audit.ties} >= {"arithmetic", "repeated"}


def test_the_other_table_pins_the_row_and_clears_the_total(order):
    result = order(summary=SUMMARY.replace("203.17", "230.17"))
    check = result["230.17"]
    assert result.roots == ["230.17"]
    assert check.pinned
    assert check.recomputed == pytest.approx(203.17, abs=0.02)
    assert check.difference_rupees == pytest.approx(27e5, rel=1e-3)
    assert check.effect_rupees == 0
    assert "Table 4 (page 1) gives Rs 203.17 lakh" in check.explanation


def test_a_slip_that_is_carried_to_the_surplus_is_one_finding_with_its_worth(order):
    heads, summary = (table.replace("Wages", "Depreciation") for table in (HEADS, SUMMARY))
    summary = summary.replace("203.17", "230.17").replace("3169.72", "3196.72")
    approval = "The Commission approves depreciation of Rs. 203.17 lakh for 2024-25."
    summary = summary.replace("142.83", "115.83")
    result = order(approval, "\f", approval, heads=heads, summary=summary)
    assert result.roots == ["230.17"]
    assert result["115.83"].caused_by == result["230.17"].figure.id
    assert result["230.17"].effect_rupees == pytest.approx(-27e5, rel=1e-3)


def test_such_a_slip_is_not_pinned_if_only_the_two_tables_print_the_amount(order):
    summary = SUMMARY.replace("203.17", "230.17").replace("3169.72", "3196.72")
    result = order(summary=summary.replace("142.83", "115.83"))
    assert result.roots == ["230.17"] and not result["230.17"].pinned


def test_two_rows_in_each_others_place_are_one_finding_although_the_total_holds(order):
    swapped = SUMMARY.replace("61.38", "x").replace("33.71", "61.38").replace("| x", "| 33.71")
    (check,) = [check for check in order(summary=swapped).checks if check.is_root]
    assert {check.figure.value, round(check.recomputed, 2)} == {33.71, 61.38}


def test_a_claim_that_is_allowed_but_for_one_head_is_no_finding(audited):
    result = audited("""
        Particulars | Claimed | Allowed
        Power bought | 2904.33 | 2904.33
        Wages | 218.64 | 208.64
        Repairs | 74.92 | 74.92
        Office costs | 49.05 | 49.05
        Total | 3246.94 | 3236.94
    """)
    assert result.roots == []


def test_a_sentence_that_misquotes_its_table_is_pinned(order):
    result = order("The Commission approves wages of Rs. 230.17 lakh for 2024-25.")
    assert result.roots == ["230.17"]
    assert result["230.17"].pinned
    assert result["230.17"].recomputed == pytest.approx(203.17)


@pytest.mark.parametrize(
    "sentence",
    [
        "The Commission approves wages of Rs. 2.03 crore for 2024-25.",
        "The licensee had spent Rs. 197.40 lakh on wages in 2023-24.",
        "Wages of Rs. 218.64 lakh are cut to Rs. 203.17 lakh for 2024-25.",
        "A new vehicle is approved at Rs. 14.27 lakh.",
    ],
)
def test_another_unit_year_or_item_is_no_finding(order, sentence):
    assert order(sentence).roots == []


def test_a_wrong_unit_is_a_slip(order):
    result = order("The Commission approves wages of Rs. 203.17 crore for 2024-25.")
    (check,) = [check for check in result.checks if check.is_root]
    assert (check.figure.unit, check.recomputed) == ("Rs crore", pytest.approx(2.0317))


def test_a_slip_that_the_order_owns_to_says_so(order):
    note = "Wages were inadvertently shown as Rs. 281.64 lakh, and are Rs. 218.64 lakh."
    result = order(note, heads=HEADS.replace("218.64", "281.64"))
    (check,) = [check for check in result.checks if check.is_root]
    assert "The order itself notes this" in check.explanation
    assert "the petitioner's claim" in check.explanation


EQUITY = """
    Particulars | 2020-21 | 2021-22 | 2022-23
    Opening equity | 7204.18 | 7391.55 | 7420.06
    Additions | 187.37 | 28.51 | 66.93
    Closing equity | 7391.55 | 7420.06 | 7486.99
"""


def test_next_years_opening_pins_a_closing_balance(audited):
    result = audited(EQUITY.replace("7391.55 | 7420.06 | 7486.99", "7391.55 | 420.06 | 7486.99"))
    assert result.roots == ["420.06"]
    assert (result["420.06"].pinned, result["420.06"].hypothesis) == (True, "a lost digit")


def test_a_balance_is_carried_into_the_next_tariff_period(audited):
    later = """
        Particulars | 2023-24 | 2024-25
        Opening equity | 7468.99 | 7501.12
        Additions | 32.13 | 10.47
        Closing equity | 7501.12 | 7511.59
    """
    result = audited(EQUITY, "\f", "The next period follows.", later)
    assert result.roots == ["7468.99"]


def test_a_run_of_wrong_balances_is_one_finding_under_its_total(audited):
    result = audited(
        """
        Kind | Wear up to 1.4.2024 | Wear in the year | Wear up to 31.3.2025
        Sheds | 40.18 | 3.27 | 43.45
        Lines | 311.62 | 19.84 | 338.71
        Poles | 127.90 | 8.45 | 139.46
        Relays | 22.73 | 1.96 | 25.57
        Total | 502.43 | 33.52 | 547.19
        """,
        "The licensee sought Rs. 44.76 lakh.",
    )
    assert result.roots == ["547.19"]
    assert result["547.19"].recomputed == pytest.approx(535.95)


def test_an_amount_among_the_words_of_a_cell_is_held_to_its_table(order):
    remarks = """
        Head | Decision
        Wages | The Commission approves wages of Rs. 230.17 lakh for 2024-25
        Repairs | Allowed at the norm
    """
    result = order(remarks)
    assert result.roots == ["230.17"]
    assert result["230.17"].figure.box == (50.0, 10.0, 90.0, 19.0)


def test_amounts_listed_respectively_take_their_own_licensees(audited):
    table = """
        Particulars | NORCO | SOUCO | WESCO
        Employee cost | 612.48 | 587.30 | 655.91
        Depreciation | 153.58 | 127.36 | 141.07
    """
    said = "NORCO, SOUCO and WESCO claim depreciation of Rs. {} Cr., Rs. {} Cr. and Rs. {} Cr. "
    caption = "Table 3: Costs claimed (Rs. crore)"
    right = audited(said.format(153.58, 127.36, 141.07) + "respectively.", caption, table)
    wrong = audited(said.format(153.58, 127.36, 132.44) + "respectively.", caption, table)
    assert (right.roots, wrong.roots) == ([], ["132.44"])
    assert wrong["132.44"].recomputed == pytest.approx(141.07)


def test_two_whole_rows_under_each_others_labels_are_one_finding(audited):
    summary = """
        Particulars | 2024-25 | 2025-26 | 2026-27
        Depreciation | 2067.66 | 2119.50 | 2154.53
        Station upkeep | 107.13 | 108.24 | 108.51
        Interest on working capital | 550.31 | 579.66 | 609.17
        Total | 2725.10 | 2807.40 | 2872.21
    """
    section = """
        Particulars | 2024-25 | 2025-26 | 2026-27
        Station upkeep | 550.31 | 579.66 | 609.17
    """
    result = audited(summary, "\f", section)
    assert result.roots == ["107.13"]
    assert result["107.13"].recomputed == pytest.approx(550.31)
    assert result["2725.10"].verdict == "agrees"


def test_a_row_that_has_its_twin_is_not_held_to_the_row_beside_it(audited):
    losses = """
        Particulars | 2021-22 | 2022-23 | 2023-24 | 2024-25 | 2025-26
        AT&C loss | 32.49% | 22.81% | 25.95% | 25.35% | 24.87%
        Target for AT&C loss | 32.49% | 22.81% | 25.75% | 25.35% | 24.87%
    """
    again = """
        Particulars | 2021-22 | 2022-23 | 2023-24 | 2024-25 | 2025-26
        AT&C loss | 32.49% | 22.81% | 25.95% | 25.35% | 24.87%
        Collection efficiency | 88.06% | 97.46% | 99.71% | 99.12% | 99.34%
    """
    assert audited("Table 5: Losses", losses, "\f", "Table 30: Losses", again).roots == []


def test_an_adjusted_amount_is_meant_to_differ_from_the_plain_one(audited):
    table = """
        Particulars | 2022-23 | 2023-24 | 2024-25
        Revenue billed | 2714.36 | 2988.17 | 3140.52
        Arrears billed | 118.43 | 131.79 | 152.64
        Meter rent | 41.27 | 46.83 | 52.19
        {} | {} | 2868.64 | 3046.30
    """
    caption, first = "Table {}: Revenue (Rs. crore)", table.format("Revenue collected", "2578.64")

    def flagged(label):
        second = table.format(label, "2558.64")
        return audited(caption.format(1), first, "\f", caption.format(2), second).flagged

    assert flagged("Revenue collected")
    assert flagged("Adjusted revenue collected") == []


def test_two_cells_that_change_places_are_found_from_two_other_tables(audited):
    head = "Particulars | 2021-22 | 2022-23 | 2023-24 | 2024-25\n"
    repairs, office = "| 58.13 | 63.47 | 71.82", "| 31.96 | 35.28 | 39.54"
    result = audited(
        "Table 1: Repairs (Rs. crore)",
        f"{head}Lines | 41.27 | 44.81 | 48.19 | 53.66\nPlant | 12.35 | 13.32 | 15.28 | 18.16\n"
        f"Total | 53.62 {repairs}",
        "Table 2: Office costs (Rs. crore)",
        f"{head}Rent | 17.43 | 19.21 | 21.17 | 23.92\nTravel | 11.46 | 12.75 | 14.11 | 15.62\n"
        f"Total | 28.89 {office}",
        "Table 3: Upkeep (Rs. crore)",
        f"{head}Wages | 218.64 | 231.07 | 246.93 | 262.48\nRepairs | 28.89 {repairs}\n"
        f"Office costs | 53.62 {office}\nTotal | 301.15 | 321.16 | 345.68 | 373.84",
    )
    (root,) = [check for check in result.checks if check.is_root]
    assert root.figure.paragraph == "Table 3"
    assert "swapped" in root.explanation


def test_a_year_that_is_marked_as_actual_still_heads_its_column(audited):
    result = audited("Particulars | 2022-23 (A) | 2023-24 (R.E.)\nWages | 218.64 | 231.07")
    periods = {figure.raw: figure.period for figure in result.reading.figures}
    assert periods == {"218.64": "FY 2022-23", "231.07": "FY 2023-24"}


def test_a_repeat_is_surer_where_the_other_rows_agree_in_its_columns(audited):
    def evidence(second):
        ties = audited(FIRST, HEADS, "\f", SECOND, second).audit.ties
        (figure,) = [f for f in audited(FIRST, HEADS).reading.figures if f.raw == "203.17"]
        return max(t.evidence for t in ties if t.source == "repeated" and figure.id in t.figure_ids)

    revised = HEADS.replace("61.38", "58.07").replace("33.71", "29.44")
    assert evidence(HEADS) > evidence(revised) + 1
