"""Relations that a table does not state are checked only where its other columns prove them."""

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
    assert {"586.61", "5157.72", "4771.44", "(70.75)", "8448.72"} <= {
        check.figure.raw for check in result.checks
    }


@pytest.mark.parametrize(
    ("right", "wrong"), [("3777.43", "3787.45"), ("182.68", "128.68"), ("505.83", "550.83")]
)
def test_one_wrong_cell_is_one_root(audited, right, wrong):
    assert audited(COSTS.replace(right, wrong)).roots == [wrong]


def test_the_slip_names_the_figure_beside_it(audited):
    result = audited("""
        Particulars | Allowed | Audited | Claimed | Trued up
        Power | 690.46 | 626.48 | 630.17 | 598.71
        Bonds | 339.47 | 339.47 | 393.47 | 339.47
        Total | 1029.93 | 965.95 | 969.64 | 938.18
    """)
    assert result.roots == ["969.64"]
    assert "339.47" in result["969.64"].hypothesis


def test_one_other_column_proves_nothing(audited):
    result = audited("""
        Particulars | Claimed | Allowed
        Wages | 101.63 | 95.41
        Repairs | 61.99 | 58.76
        Total | 163.62 | 171.30
    """)
    assert result.checks == ()
    assert [gap.kind for gap in result.reading.gaps] == ["not understood"]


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


def test_a_total_that_leaves_out_an_item_may_mean_to(audited):
    result = audited("""
        Particulars | Allowed | Audited | Claimed | Trued up
        Power | 690.46 | 626.48 | 630.17 | 598.71
        Wages | 101.63 | 95.41 | 97.12 | 92.36
        Gains shared | 4.15 | 5.38 | 10.73 | 6.09
        Total | 796.24 | 727.27 | 727.29 | 697.16
    """)
    assert result["727.29"].verdict == "unchecked"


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


def test_a_conversion_may_have_shifted_its_cells(audited):
    table = COSTS.replace("(70.75)", "(75.70)").replace("(33.74)", "(38.69)")
    assert audited(table).roots == ["(75.70)"]
    assert audited(table, method="conversion").roots == []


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
