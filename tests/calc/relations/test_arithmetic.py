"""Relations that a table does not state rest on its labels and on its other columns."""

import random

import pytest

PASS = {"agrees", "rounding"}

COSTS = """
    Particulars | North | South | East | State
    Power | 4384.72 | 3051.57 | 1012.43 | 8448.72
    Upkeep | 586.61 | 543.18 | 589.27 | 1719.06
    Wages | 401.33 | 380.07 | 412.15 | 1193.55
    Repairs | 185.28 | 163.11 | 177.12 | 525.51
    Finance | 186.39 | 182.68 | 136.76 | 505.83
    Total costs | 5157.72 | 3777.43 | 1738.46 | 10673.61
    Less: other income | 386.28 | 181.69 | 19.51 | 587.48
    Net costs | 4771.44 | 3595.74 | 1718.95 | 10086.13
    Revenue | 4700.69 | 3699.33 | 1652.37 | 10052.39
    Surplus / (gap) | (70.75) | 103.59 | (66.58) | (33.74)
"""


def test_totals_break_ups_and_differences_pass(audited):
    result = audited(COSTS)
    assert result.verdicts <= PASS
    assert {"5157.72", "4771.44", "(70.75)", "8448.72"} <= {
        check.figure.raw for check in result.checks
    }


@pytest.mark.parametrize(
    ("right", "wrong"), [("3777.43", "3787.45"), ("182.68", "128.68"), ("505.83", "550.83")]
)
def test_one_wrong_cell_is_one_root(audited, right, wrong):
    assert audited(COSTS.replace(right, wrong)).roots == [wrong]


def test_a_row_that_is_the_same_in_its_other_columns_takes_the_blame_from_the_total(audited):
    result = audited("""
        Particulars | Allowed | Audited | Claimed | Trued up
        Power | 690.46 | 626.48 | 630.17 | 598.71
        Bonds | 339.47 | 339.47 | 393.47 | 339.47
        Total | 1029.93 | 965.95 | 969.64 | 938.18
    """)
    assert result.roots == ["393.47"]
    assert result["393.47"].recomputed == pytest.approx(339.47)


def test_a_total_with_nothing_else_to_go_by_names_all_its_figures_as_suspects(audited):
    result = audited("""
        Particulars | Claimed | Allowed
        Wages | 101.63 | 95.41
        Repairs | 61.99 | 58.76
        Total | 163.62 | 171.30
    """)
    assert result.roots == ["171.30"]
    assert not result["171.30"].pinned
    assert {each.figure.raw for each in result["171.30"].suspects} == {"95.41", "58.76", "171.30"}


def test_such_a_total_that_is_far_out_may_be_meant_and_is_a_question(audited):
    result = audited("""
        Particulars | Claimed | Allowed
        Wages | 101.63 | 95.41
        Repairs | 61.99 | 58.76
        Total | 163.62 | 211.30
    """)
    assert (result.roots, result.asked) == ([], ["211.30"])


@pytest.mark.parametrize("heading", ["Rate (Rs/kWh)", "Landed"])
def test_a_column_of_averages_is_not_summed(audited, heading):
    result = audited(f"""
        Source | Energy | Fixed cost | Fuel cost | {heading}
        Coal | 1095.18 | 173.10 | 310.44 | 4.42
        Hydro | 551.49 | 96.75 | 12.31 | 1.98
        Solar | 107.01 | 2.58 | 33.95 | 3.41
        Total | 1753.68 | 272.43 | 356.70 | 3.59
    """)
    assert result.roots == []


def test_a_total_that_leaves_out_an_item_in_one_column_says_which(audited):
    result = audited("""
        Particulars | Allowed | Audited | Claimed | Trued up
        Power | 690.46 | 626.48 | 630.17 | 598.71
        Wages | 101.63 | 95.41 | 97.12 | 92.36
        Gains shared | 4.15 | 5.38 | 10.73 | 6.09
        Total | 796.24 | 727.27 | 727.29 | 697.16
    """)
    assert result["727.29"].hypothesis == "leaving out “Gains shared”"


def test_items_that_no_fitting_row_has_tested_may_have_either_sign(audited):
    result = audited("""
        Category | Charges | Penalty | Incentive | Arrears | Total
        Homes | 948.71 | 12.43 | - | - | 961.14
        Shops | 542.89 | 61.27 | - | - | 604.16
        Farms | 308.33 | 19.05 | - | - | 327.38
        Mills | 1610.45 | 99.42 | 199.48 | 73.09 | 1583.48
    """)
    assert result.roots == []


def test_a_result_that_is_merged_over_two_rows(audited):
    result = audited("""
        Particulars | Allowed | Claimed | Difference
        Old stations | 170.38 | 175.66 | -16.62
        New stations | 35.71 | 13.81 |
        Finance | 168.93 | 155.96 | -12.97
        Wear | 166.31 | 159.67 | -6.64
        Bonds | 21.99 | 27.14 | 5.15
    """)
    assert result.roots == []


def test_balances_their_mean_and_interest_on_it(audited):
    table = """
        Particulars | North | South | East | West
        Opening debt | 896.34 | 3608.13 | 4995.13 | 1204.77
        Drawn | 410.27 | 616.12 | 788.84 | 95.31
        Repayment | 157.02 | 308.87 | 307.66 | 120.45
        Closing debt | 1149.59 | 3915.38 | 5476.31 | 1179.63
        Average debt | 1022.97 | 3761.76 | 5235.72 | 1192.20
        Cost of debt | 8.35% | 8.80% | 8.50% | 9.10%
        Finance charge | 85.42 | 331.03 | 445.04 | 108.49
    """
    assert len(audited(table).checks) == 12
    assert audited(table).verdicts <= PASS
    assert audited(table.replace("331.03", "313.03")).roots == ["313.03"]


def test_a_conversion_may_have_shifted_the_cells_of_a_sum_that_no_label_calls_for(audited):
    table = COSTS.replace("Surplus / (gap)", "Left").replace("State", "All")
    table = table.replace("(70.75)", "(75.70)")
    assert audited(table).roots == ["(75.70)"]
    assert audited(table, method="conversion").roots == []


ONE_COLUMN = """
    Particulars | Rs lakh
    Wages | 412.37
    Repairs | 96.18
    Office | 57.46
    {} | {}
"""


@pytest.mark.parametrize("label", ["Total", "Upkeep of the network"])
def test_a_total_in_one_column_is_tied_by_any_name(audited, label):
    assert audited(ONE_COLUMN.format(label, "566.01"))["566.01"].verdict == "agrees"


def test_a_wrong_total_in_one_column_is_found_by_its_label(audited):
    assert audited(ONE_COLUMN.format("Total", "656.01")).roots == ["656.01"]
    assert audited(ONE_COLUMN.format("Insurance", "656.01")).roots == []


def test_a_total_above_its_rows(audited):
    table = """
        Particulars | North | South | East
        Low tension | 912.44 | 655.08 | 781.93
        Homes | 601.27 | 402.91 | 512.40
        Shops | 204.05 | 171.63 | 180.18
        Farms | 107.12 | 80.54 | 89.35
    """
    assert audited(table)["912.44"].verdict == "agrees"
    assert audited(table.replace("655.08", "565.08")).roots == ["565.08"]


def test_shares_and_growth(audited):
    table = """
        Category | Last year | This year | Growth (%) | Share (%)
        Homes | 1204.37 | 1311.52 | 8.90 | 46.12
        Shops | 611.48 | 702.19 | 14.83 | 24.69
        Mills | 590.06 | 618.77 | 4.87 | 21.76
        Farms | 220.91 | 211.35 | -4.33 | 7.43
        Total | 2626.82 | 2843.83 | 8.26 | 100.00
    """
    assert audited(table).verdicts <= PASS
    assert audited(table.replace("14.83", "18.43")).roots == ["18.43"]
    assert audited(table.replace("21.76", "27.16")).roots == ["27.16"]


def test_a_rate_on_the_wrong_base_is_found_although_it_is_carried_on(audited):
    result = audited("""
        Particulars | 2025-26 | 2026-27
        Rate of wear | 4.72% | 4.72%
        Subsidised plant | 812.46 | 1033.90
        90% of subsidised plant | 731.21 | 930.51
        Wear on it | 34.51 | 48.80
    """)
    assert result.roots == ["48.80"]
    assert result["48.80"].recomputed == pytest.approx(43.92, abs=0.01)
    assert "Subsidised plant" in result["48.80"].hypothesis


def test_a_column_of_years_is_no_amount(audited):
    result = audited("""
        Name | Year | Index
        Coal | 2012 | 104.21
        Coal | 2013 | 109.73
        Coal | 2014 | 113.58
    """)
    assert [figure.raw for figure in result.reading.figures] == ["104.21", "109.73", "113.58"]


def test_a_total_over_800_rows_is_checked(audited):
    chance = random.Random(3)
    amounts = [round(chance.uniform(10, 900), 2) for _ in range(800)]
    rows = [f"Feeder {n} | {amount:.2f}" for n, amount in enumerate(amounts)]

    def total(printed):
        table = "\n".join(["Name | Rs lakh", *rows, f"Total | {printed:.2f}"])
        return audited(table)[f"{printed:.2f}"].verdict

    assert total(sum(amounts)) == "agrees"
    assert total(sum(amounts) + 2000) == "discrepancy"


def _spreadsheet(chance):
    """Totals worked on unrounded figures, and then all rounded for print."""
    height, width, decimals = chance.randint(2, 12), chance.randint(3, 6), chance.randint(0, 3)
    rows = [[chance.uniform(20, 5000) for _ in range(width)] for _ in range(height)]
    rows = [[*row, sum(row)] for row in rows]
    rows.append([sum(column) for column in zip(*rows, strict=True)])
    labels = [*(f"Item {n}" for n in range(height)), "Total"]
    lines = [" | ".join(["Item", *(f"Zone {n}" for n in range(width)), "Total"])]
    for label, row in zip(labels, rows, strict=True):
        lines.append(" | ".join([label, *(f"{value:,.{decimals}f}" for value in row)]))
    return "\n".join(lines)


def test_rounding_alone_never_gives_a_finding(audited):
    chance = random.Random(7)
    for _ in range(60):
        result = audited(_spreadsheet(chance))
        assert result.checks
        assert result.verdicts <= PASS


def test_sales_broken_down_twice_are_not_added_twice(audited):
    result = audited("""
        Category | Sales (MU) | Revenue (Rs. crore)
        Express feeders | 18554 | 13003
        Other feeders | 9732 | 6165
        Night | 9383 | (938)
        Day | 14353 | 296
        Evening | 4550 | 500
        Total | 28286 | 19026
    """)
    assert result.roots == []


def test_a_grand_total_may_take_in_columns_that_most_rows_leave_empty(audited):
    result = audited("""
        Category | Fixed | Energy | Sub total | Power factor penalty | Grand total
        Homes | 166527.90 | 500801.73 | 667329.63 | 0 | 667329.63
        Shops | 9240.15 | 133595.63 | 142835.78 | 0 | 142835.78
        Mills | 59789.50 | 347165.96 | 406955.46 | 8243.52 | 415198.98
        Farms | 31207.44 | 88113.09 | 119320.53 | 0 | 119320.53
    """)
    assert result.roots == []


def test_nil_rows_do_not_widen_what_rounding_can_cover(audited):
    rows = [("Lines", "230.65"), ("Plant", "104.13"), ("Offices", "6.96")]
    rows += [(f"Scheme {letter}", "0.00") for letter in "KLMNPQRS"]
    table = "Asset | East | West\n" + "".join(f"{name} | {n} | {n}\n" for name, n in rows)
    result = audited(table + "Total | 341.74 | 341.79")
    assert result.roots == ["341.79"]


def test_several_openings_that_are_wrong_together_are_one_finding(audited):
    result = audited("""
        Asset | Opening | Additions | Closing
        Lines | 289.30 | 12.47 | 301.77
        Transformers | 246.56 | 16.81 | 246.56
        Meters | 138.99 | 3.63 | 138.99
        Buildings | 164.46 | 8.19 | 172.65
        Computers | 13.48 | 2.37 | 13.48
        Total | 829.98 | 43.47 | 873.45
    """)
    assert result.roots == ["246.56"]
    (root,) = [check for check in result.checks if check.is_root]
    assert (root.figure.column.label, root.recomputed) == ("Opening", pytest.approx(229.75))


def test_one_years_total_charges_are_no_total_of_the_year_before(audited):
    flat = ("318.47", "92.16", "741.83", "56.29", "204.75", "133.58", "467.91", "85.34")
    rows = [
        f"Station {name} | {cost} | {cost}" for name, cost in zip("ABCDEFGH", flat, strict=True)
    ]
    head = "Station | 2023-24 Total charges | 2024-25 Total charges"
    table = "\n".join([head, *rows, "Station J | 172.40 | 175.86"])
    assert audited("Table 3: Cost of power (Rs. crore)", table).flagged == []


def test_a_total_departs_from_a_formula_as_its_nil_item_does(audited):
    uses = [(1284 + 317 * n + n**3, 96 + 23 * n + n**2, 269 + 7 * n**2) for n in range(30)]
    rows = [(sum(each), *each) for each in uses] + [(0, 87, 0, 0)]
    *totals, backed_down = map(sum, zip(*rows, strict=True))

    def flagged(last):
        lines = ["Source | Available | Scheduled | Sold | Backed down"]
        lines += [f"Station {n} | " + " | ".join(map(str, row)) for n, row in enumerate(rows)]
        lines += ["Total | " + " | ".join(map(str, (*totals, last)))]
        return audited("Table 2: Energy (MU)", "\n".join(lines)).flagged

    assert flagged(backed_down) == []
    assert flagged(backed_down + 500) == [str(backed_down + 500)]
