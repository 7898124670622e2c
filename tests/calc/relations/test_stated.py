"""Tables that state their formulas: what must hold, be found, and never be accused."""

import pytest

from calc.audit.run import audit
from calc.records.series import Indices
from extractors.figures_file import read_figures_file, write_figures_file

PASS = {"agrees", "rounding", "explained"}

CAPITAL = """
    No | Particulars | 2021-22 | 2022-23 | 2023-24 | 2024-25
    A | Upkeep for a month | 41.20 | 43.15 | 45.37 | 47.91
    B | Spares | 74.16 | 77.67 | 81.66 | 86.24
    C | Receivables | 212.45 | 220.18 | 231.09 | 240.63
    D | Funds needed (A+B+C) | 327.81 | 341.00 | 358.12 | 374.78
    E | Carrying charge (in %) | 10.50 | 10.75 | 12.00 | 12.15
    F | Cost of funds (D*E) | 34.42 | 36.66 | 42.97 | 45.54
"""
EQUITY = """
    No | Particulars | North | South | East
    A | Opening stake | 1250.40 | 880.15 | 2310.77
    B | Added | 120.36 | 45.29 | 310.41
    C | Closing stake (A+B) | 1370.76 | 925.44 | 2621.18
    D | Mean stake (A+C)/2 | 1310.58 | 902.80 | 2465.98
"""
ONE_COLUMN = """
    No | Particulars | Amount (Rs. Cr)
    1 | Upkeep for the year | 246.84
    2 | Upkeep for a month = (1)/12 | 20.57
    3 | Plant | 4312.90
    4 | Spares | 43.13
    5 | Funds needed = (2)+(4) | 63.70
    6 | Carrying charge | 11.40%
    7 | Cost of funds = (5)x (6) | 7.26
"""


@pytest.mark.parametrize(("table", "count"), [(CAPITAL, 8), (EQUITY, 6), (ONE_COLUMN, 3)])
def test_every_column_of_a_sound_table_passes(audited, table, count):
    result = audited(table)
    assert len(result.stated) == count
    assert result.verdicts <= PASS


def test_a_figure_says_what_it_is(audited):
    check = audited("Table 4: Funds claimed (Rs. lakh)", CAPITAL)["358.12"]
    figure = check.figure
    assert (figure.quantity, figure.period) == ("table_funds_needed", "FY 2023-24")
    assert (figure.unit, figure.party) == ("Rs lakh", "petitioner")
    assert "In Table 4 (page 1), “Funds needed” under “2023-24”" in check.explanation
    assert "(A+B+C)" in check.explanation


def test_a_total_that_is_worked_with_is_not_pinned_while_its_items_could_be_wrong(audited):
    result = audited(CAPITAL.replace("358.12", "385.12").replace("42.97", "46.21"))
    assert result.roots == ["385.12"]
    check = result["385.12"]
    assert check.recomputed == pytest.approx(358.12)
    assert not check.pinned
    assert {s.figure.raw: round(s.would_be, 2) for s in check.suspects}["231.09"] == 258.09


def test_a_misprinted_result_leaves_the_later_figures_alone(audited):
    result = audited(CAPITAL.replace("358.12", "385.12"))
    assert result.roots == ["385.12"]
    assert result["42.97"].verdict in PASS


def test_a_misprinted_input_is_found_by_the_formulas_that_share_it(audited):
    result = audited(EQUITY.replace("880.15", "808.15"))
    assert result.roots == ["808.15"]
    assert result["808.15"].recomputed == pytest.approx(880.15)
    assert result["902.80"].verdict in PASS


def test_an_omitted_term_is_named(audited):
    result = audited(CAPITAL.replace("358.12", "276.46").replace("42.97", "33.18"))
    assert result.roots == ["276.46"]
    assert "leaving out “Spares”" in result["276.46"].hypothesis


def test_two_hundredths_beyond_the_rounding_are_found(audited):
    assert audited(CAPITAL.replace("358.12", "358.13")).roots == []
    assert audited(CAPITAL.replace("358.12", "358.16")).roots == ["358.16"]


@pytest.mark.parametrize("changes", [{"63.70": "68.73"}, {"63.70": "68.73", "7.26": "7.84"}])
def test_one_column_is_enough_where_the_other_formulas_hold(audited, changes):
    table = ONE_COLUMN
    for old, new in changes.items():
        table = table.replace(old, new)
    assert audited(table).flagged == ["68.73"]


def test_a_formula_that_fits_nowhere_accuses_nobody(audited):
    result = audited(ONE_COLUMN.replace("(2)+(4)", "(2)+(3)"))
    assert result["63.70"].convention == "“Spares” where the formula names “Plant”"
    assert result.roots == []


def test_a_formula_whose_keys_are_missing_is_named_as_not_checked(audited):
    gaps = audited(ONE_COLUMN.replace("(2)+(4)", "(12)+(14)")).audit.gaps
    assert any("(12)+(14)" in gap.detail for gap in gaps)


def test_a_label_that_predates_a_new_row_is_stale(audited):
    result = audited("""
        No | Particulars | North | South | East | West
        1 | Pay | 101.63 | 88.17 | 95.41 | 77.02
        2 | Allowances | 61.99 | 52.43 | 58.76 | 40.19
        3 | Arrears | - | - | - | 12.35
        4 | Emoluments (1+2) | 163.62 | 140.60 | 154.17 | 129.56
    """)
    assert result.roots == []


def test_formulas_over_columns(audited):
    table = """
        No | Month | Entitled (MU) | Drawn (MU) | Given up (MU) | Rs/unit | Cost (Rs crore)
        1 | 2 | 3 | 4 | 5=3-4 | 6 | 7=5x6/10
        1 | April | 812.40 | 770.15 | 42.25 | 1.52 | 6.42
        2 | May | 845.72 | 781.33 | 64.39 | 1.48 | 9.53
        3 | June | 790.06 | 702.81 | 87.25 | 1.61 | 14.05
        | Total | 2448.18 | 2254.29 | 193.89 | 1.54 | 30.00
    """
    assert audited(table).verdicts <= PASS
    assert audited(table.replace("9.53", "9.93").replace("30.00", "30.40")).roots == ["9.93"]


def test_keys_in_the_labels_and_a_reference_column(audited):
    result = audited("""
        Particulars | Unit | Reference | Value
        Allowed loss | % | A | 18.40
        Sales | MU | B | 5415.12
        Purchase allowed | MU | C=B/(1-A) | 6636.18
        Purchase made (D) | MU | | 6475.75
        Excess | MU | E=D-C | (160.43)
        Price | paise/unit | F | 321.00
        Gain | Rs crore | G = E x F / 1000 | -51.50
    """)
    assert len(result.checks) == 3
    assert result.verdicts <= PASS


def test_keys_restart_in_each_section(audited):
    result = audited("""
        No | Particulars | North | South
        I | Wires | |
        A) | Stores | 22.55 | 12.80
        B) i) | Upkeep | 2066.34 | 1792.84
        B) ii) | A month of it (B(i)/12) | 172.20 | 149.40
        C) | Need (A+B(ii)) | 194.75 | 162.20
        II | Supply | |
        A) | Stores | 5.64 | 3.20
        B) | Deposits | 1.15 | 2.07
        C) | Need (A-B) | 4.49 | 1.13
    """)
    assert len(result.checks) == 6
    assert result.verdicts <= PASS


def test_a_table_continues_over_the_page(audited):
    lines = CAPITAL.replace("42.97", "47.92").strip().splitlines()
    for header in ([], lines[:1]):
        result = audited("\n".join(lines[:3]), "\f", "\n".join(header + lines[3:]))
        assert result.roots == ["47.92"]
        assert result["327.81"].figure.page == 2


def test_a_new_table_on_the_next_page_is_not_joined(audited):
    lines = CAPITAL.strip().splitlines()
    result = audited("\n".join(lines[:3]), "\f", "Table 9: Other costs", "\n".join(lines[3:]))
    assert "327.81" not in [check.figure.raw for check in result.stated]
    assert result.roots == []


def test_a_rate_without_its_per_cent_sign(audited):
    assert audited(CAPITAL.replace("Carrying charge (in %)", "Rate")).verdicts <= PASS


def test_a_change_of_unit_that_the_formula_leaves_out(audited):
    result = audited("""
        No | Particulars | North | South
        A | Energy (MU) | 567.49 | 1210.33
        B | Price (Rs/kWh) | 4.12 | 3.87
        C | Cost (A*B) (Rs crore) | 233.81 | 468.40
    """)
    assert result.verdicts == {"explained"}


@pytest.mark.parametrize(
    ("heading", "verdict"),
    [
        ("2021-22 (pro-rata for 146 days)", "explained"),
        ("6.11.2021 to 31.3.2022", "explained"),
        ("2021-22 (pro-rata)", "unchecked"),
        ("2021-22", "unchecked"),
    ],
)
def test_part_of_a_year(audited, heading, verdict):
    result = audited(CAPITAL.replace("2021-22", heading).replace("34.42", "13.77"))
    assert result["13.77"].verdict == verdict


def test_wrong_pro_rating_is_found(audited):
    table = CAPITAL.replace("2021-22", "2021-22 (146 days)").replace("34.42", "17.31")
    assert audited(table).flagged == ["17.31"]


def test_a_floor_at_zero_and_the_total_column_that_follows_from_it(audited):
    result = audited("""
        No | Particulars | North | South | East | State
        A | Funds needed | 347.12 | (298.40) | 121.35 | 170.07
        B | Carrying charge | 12.00% | 12.00% | 12.00% | 12.00%
        C | Cost of funds (A*B) | 41.65 | 0.00 | 14.56 | 56.21
    """)
    assert result["0.00"].verdict == "explained"
    assert "floor at zero" in result["0.00"].convention
    assert result.roots == []


def test_deductions_printed_in_brackets_are_taken_off_once(audited):
    result = audited("""
        No | Particulars | North | South
        A | Charges | 1172.32 | 2614.11
        B | Less: savings | (71.35) | (120.48)
        C | Payable (A-B) | 1100.97 | 2493.63
    """)
    assert result.verdicts == {"explained"}


def test_a_dash_is_nil(audited):
    wrong = EQUITY.replace("925.44", "890.15").replace("902.80", "885.15")
    assert audited(wrong.replace("45.29", "-")).roots == ["890.15"]


def test_an_input_that_spans_several_rows(audited):
    table = """
        Level | Cost (1) | Tariff (2) | Subsidy (3)=(2)-(1)
        Extra high | 524.62 | 595.77 | 71.15
        High | | 596.18 | 71.56
        Low | | 433.81 | -90.81
        Farm | | 212.40 | -312.22
    """
    assert audited(table).verdicts <= PASS
    assert audited(table.replace("71.56", "76.51")).flagged == ["76.51"]


@pytest.mark.parametrize(
    ("note", "verdict"),
    [("* Includes arrears of spares.", "unchecked"), ("* Source: Form 23.", "discrepancy")],
)
def test_a_footnote_excuses_a_figure_only_if_it_could(audited, note, verdict):
    table = "\n".join(CAPITAL.replace("358.12", "363.12*").splitlines()[:-2])
    assert audited(table, note)["363.12*"].verdict == verdict


def test_a_garbled_cell_is_unreadable(audited):
    result = audited(CAPITAL.replace("81.66", "81..66"))
    assert result["81..66"].verdict == "unreadable"
    assert result.roots == []


def test_a_scan_is_accused_only_of_what_no_misreading_explains(audited):
    def roots(old, new):
        return audited(CAPITAL.replace(old, new), method="ocr").roots

    assert roots("231.09", "281.09") == []
    assert roots("231.09", "247.52?") == []
    assert roots("42.97", "51.43") == ["51.43"]


def test_a_figures_file_gives_the_same_verdicts(audited):
    result = audited(CAPITAL.replace("358.12", "385.12").replace("43.15", "-"), "\f", EQUITY)
    reading = read_figures_file(write_figures_file(result.reading).encode(), "figures")
    again = audit(reading, Indices(lambda series: [])).checks
    assert {(c.figure.id, c.verdict, c.is_root) for c in again} == {
        (c.figure.id, c.verdict, c.is_root) for c in result.checks
    }


def test_a_loss_may_be_shared_differently_from_gains(audited):
    result = audited("""
        Particulars | Allowed (a) | Actual (b) | Gain c = a - b | Share d = c x 2/3
        Wages | 120.50 | 110.25 | 10.25 | 6.83
        Repairs | 80.10 | 86.40 | (6.30) | (2.10)
        Office | 45.75 | 40.15 | 5.60 | 3.73
    """)
    assert result["(2.10)"].verdict == "unchecked"


def test_a_formula_of_numbers_alone_accuses_nobody_as_the_slip_may_be_among_them(audited):
    table = """
        Particulars | Rs. lakh
        Upkeep for one month (235.17/12) | 19.60
        Receivables for two months ({}/12 x 2) | 492.58
    """
    assert audited(table.format("2955.48")).flagged == []
    result = audited(table.format("2995.48"))
    assert (result.roots, result.asked) == ([], ["492.58"])
