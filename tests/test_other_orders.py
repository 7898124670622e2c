"""Tables and sentences as true-up and retail orders word them, with invented amounts.

{right~wrong} marks a figure that is tried both ways.
"""

import re

import pytest

from calc.audit.run import audit
from calc.records.series import Indices
from extractors.indices.read import read_index_file
from tests.small_orders import read

COVER = (
    "BEFORE THE GUJARAT ELECTRICITY REGULATORY COMMISSION",
    "In the matter of: Petition for truing up of FY 2023-24",
    "Date of Order: 29 March 2025",
)
EITHER = re.compile(r"\{(.*?)~(.*?)\}")

TABLES = [
    """
    Station | Fixed | Energy | Total
    Hirakud | 410 | 360 | 760
    Rengali | 220 | 530 | 750
    Balimela | 180 | 640 | 820
    Indravati | 730 | 110 | {840~890}
    Kolab | 350 | 270 | 620
    Machkund | 590 | 320 | 910
    Chiplima | 140 | 330 | 470
    """,
    """
    Particulars | Tariff Order | Petition | Approved
    Sales (A) | 8,612 | 8,377 | 8,254
    Losses (B) | 866 | 912 | 871
    Input (A+B) | {9,500~9,600} | 9,289 | 9,125
    """,
    """
    Particulars | Tariff Order | Petition | Approved
    Receivables (A) | 8,120.00 | 9,344.00 | 9,061.00
    Rate (B) | 1.25% | 1.25% | 1.25%
    Provision for bad debts (A x B) | 101.50 | 116.80 | {2.00~11.33}
    """,
    """
    Particulars | 2019-20 | 2020-21 | 2021-22 | 2022-23
    Opening equity | 2,400.00 | 3,210.40 | 3,388.60 | 3,501.20
    Closing equity | 3,210.40 | 3,388.60 | 3,501.20 | 3,577.80
    Average equity | {2,805.20~2,643.12} | 3,299.50 | 3,444.90 | 3,539.50
    """,
    """
    Particulars | 2020-21 | 2021-22 | 2022-23 | 2023-24
    Average loan (A) | 3,000.00 | 2,800.00 | 2,600.00 | 2,400.00
    Rate (B) | 8.125% | 8.250% | 8.375% | 8.500%
    Interest (A*B) | 243.75 | 231.00 | 217.75 | {204.56~206.00}
    """,
    """
    Particulars | 2019-20 | 2020-21 | 2021-22 | 2022-23
    Average loan (A) | 3,000.00 | 2,800.00 | 2,600.00 | 2,400.00
    Rate (B) | 8.125% | 8.250% | 8.375% | 8.500%
    Interest (A*B) | {219.77~253.75} | 231.00 | 217.75 | 204.00
    """,
    """
    Particulars | Tariff Order | Petition | Review | Approved
    Opening equity | 810.20 | 822.40 | 835.60 | 841.80
    Closing equity | 890.60 | 916.20 | 921.00 | 933.40
    Average equity | 850.40 | 869.30 | 878.30 | 887.60
    Rate of return | 14.00% | 14.00% | 14.00% | 14.00%
    Return on equity | 119.06 | 121.70 | 122.96 | {124.26~117.85}
    """,
    """
    Particulars | Tariff Order | Petition | Approved
    Energy charges | 911.42 | 934.18 | 928.77
    Duty | 41.30 | 43.86 | 42.19
    Fixed charges | 302.65 | 311.07 | 309.54
    Subsidy | 97.11 | 88.45 | 91.63
    Meter rent | 8.72 | 9.14 | 9.05
    Total revenue | 1,361.20 | 1,386.70 | {1,381.18~1,289.55}
    """,
    """
    Particulars | Station A | Station B | Station C
    AFC (Rs. Cr) (A) | 527.18 | 508.65 | 502.23
    Target availability (B) | 85.00% | 85.00% | 85.00%
    Actual availability (C) | 78.20% | 91.40% | 70.30%
    AFC recoverable (A x C/B) | 485.01 | 508.65 | 415.37
    """,
    """
    Particulars | H1 | Full year | Next year
    Average balance (A) | 886.61 | 899.50 | 771.89
    Rate (B) | 9.19% | 9.55% | 8.89%
    Interest (C=A*B) | 40.74 | 85.90 | 68.62
    """,
    """
    Particulars | Tariff Order | Petition | Approved
    Employee (A) | 900.63 | 773.75 | 886.77
    R&M (B) | 109.55 | 121.64 | 119.72
    Total (A+B) | 1,010.18 | 895.39 | 1,006.49
    Normative ceiling (D) | 900.00 | 2,000.00 | 2,000.00
    Allowed (A+B) | 900.00 | 895.39 | 1,006.49
    """,
    """
    Particulars | Tariff Order | Petition | Audited | Approved
    Opening GFA | 8,929.20 | 8,538.10 | 8,657.31 | 8,238.95
    Closing GFA | 8,847.42 | 9,242.45 | 8,615.51 | 9,903.23
    Average GFA | 8,888.31 | 8,890.28 | 8,636.41 | 9,071.09
    Rate of depreciation | 4.79% | 5.08% | 4.71% | 5.10%
    Depreciation | 425.75 | 451.63 | 439.32 | 462.63
    """,
    """
    Particulars | Energy (MU) | Fixed (Rs Cr) | Variable (Rs Cr) | VC
    Thermal | 4,100.00 | 1,300.00 | 1,600.00 | 7.07
    Hydro | 3,200.00 | 1,150.00 | 410.00 | 4.88
    Transmission charges | 0.00 | 900.00 | 0.00 | 0.00
    Total | 7,300.00 | 3,350.00 | 2,010.00 | 7.34
    """,
    """
    Zone | Energy (MU) | Demand (MW)
    North | 4,525.53 | 3,852.20
    South | 3,217.50 | 3,055.51
    East | 2,899.53 | 2,656.45
    Total | 10,642.56 | 9,181.59
    """,
    """
    S. No. | Particulars | Claimed | Approved
    a | Gross cost | 912.61 | 918.97
    b | Less: Rebate | -11.41 | -13.17
    c | Less: Sale of surplus | -83.21 | -80.45
    d | Net cost (a-b-c) | 817.99 | {825.35~855.96}
    """,
    """
    Sl | Particulars | Amount
    1 | Employee | 375.53
    2 | A&G | 75.26
    3 | R&M | 102.84
    4 | Pension | 28.52
    5 | Total (1+2+3) | 582.15
    """,
    """
    Sl | Particulars | Amount
    1 | Employee | 396.09
    2 | A&G | 70.22
    3 | R&M | 101.99
    4 | Pension | 29.30
    5 | Depreciation | 122.89
    6 | Total | 720.49
    7 | Less: income | 23.10
    8 | Less: subsidy | 40.98
    9 | Net (5-6-7) | 656.41
    """,
    """
    Sl | Station | Cost (Rs Cr)
    1 | Ukai | 455.59
    2 | Kadana | 82.98
    3 | Wanakbori (1+2) | 551.73
    """,
    """
    Particulars | Value
    Gross generation (A) | 3,071.28
    Auxiliary consumption (B) | 8.41
    Net generation (A-B) | 2,812.99
    """,
    """
    Particulars | Value
    Equity (A) | 2,953.75
    Rate (B) | 15.50%
    Pre-tax return on equity (A x B) | 554.76
    """,
    """
     | Particulars | 2022-23 | 2023-24
    A | Average equity | 4,191.51 | 3,972.86
    B | Return on equity (base rate) (%) | 15.500 | 15.500
    C | Effective tax rate (%) | 17.472 | 17.472
    D | Rate of return on equity (pre-tax) [B/(1-C)] | 18.782 | 18.782
    E | Return on equity (A x D) | 787.23 | {746.16~773.84}
    """,
    """
    Particulars | Petition | Approved
    Regulatory equity at the beginning of the year | 2,005.33 | 2,047.99
    Capitalisation during the year | 429.03 | 439.02
    Equity portion of capitalisation | 128.71 | 131.71
    Reduction in equity on account of retirement | 6.71 | 6.37
    Regulatory equity at the end of the year | 2,127.33 | {2,173.33~2,253.81}
    Return on opening equity | 310.83 | 317.44
    Return on equity addition | 9.45 | 9.71
    Total return on equity | 320.28 | 327.15
    """,
    """
    Particulars | Claimed | Approved
    Power purchase cost | 9,567.69 | 9,697.97
    of which renewable | 782.32 | 843.48
    Transmission charges | 950.75 | 856.75
    Employee cost | 730.03 | 714.00
    Depreciation | 383.85 | 392.43
    Total expenditure | 11,632.32 | {11,661.15~12,092.68}
    Less: Other income | 182.18 | 185.72
    Net ARR | 11,450.14 | 11,475.43
    """,
    """
    Particulars | Approved
    Annual revenue requirement (A) | 1,308.30
    Revenue at existing tariff (B) | 1,020.16
    Revenue gap (A-B) | {288.14~298.87}
    """,
    """
    Sl | Particulars | Amount
    1 | Employee | 376.87
    2 | A&G | 78.16
    3 | R&M | 90.85
    4 | Total (1+2+3) | {545.88~566.15}
    """,
    """
    Particulars | FY 2023-24
    Working capital (Rs. Cr) (A) | 405.40
    Rate of interest (B) | 10.92%
    Interest (Rs. Cr) (C = A x B) | {44.27~45.98}
    """,
    """
    Year | Approved (A) | Actual (B) | Difference (A-B)
    FY 2022-23 | 903.29 | 614.57 | {288.72~299.47}
    """,
    """
    Particulars | Unit | Value
    A. Stranded capacity | MW | 398.96
    B. Fixed cost per MW | Rs. Cr | 0.900
    C. Stranded cost (A×B) | Rs. Cr | {359.06~372.42}
    D. Open access energy | MU | 2,860.03
    E. Surcharge (C÷D) | Rs./kWh | 1.26
    """,
    """
    Particulars | Petition | Approved
    Opening grants | 950.77 | 846.14
    Received | 119.83 | 127.36
    Amortised | 48.10 | 43.51
    Closing grants | 1,022.50 | {929.99~964.47}
    """,
    """
    Month | Peak demand (MW) | Energy (MU) | Cost (Rs. Cr)
    April | 5,816 | 2,957.71 | 1,290.90
    May | 6,416 | 3,291.15 | 1,312.94
    June | 5,516 | 2,929.74 | 1,475.34
    July | 5,779 | 3,091.94 | 1,430.33
    Total | 6,416 | 12,270.54 | {5,509.51~5,713.43}
    """,
    """
    Particulars | ARR | Wires (%) | Supply (%) | Wires ARR | Supply ARR
    A | B | C | D | E=BxC | F=BxD
    Employee | 653.43 | 60% | 40% | {392.06~406.63} | 261.37
    R&M | 663.96 | 61% | 39% | 405.02 | 258.94
    Depreciation | 633.06 | 58% | 42% | 367.17 | 265.89
    Total | 1,950.45 |  |  | 1,164.25 | 786.20
    """,
]

# These quote the real MCLR, WPI and CPI-IW.
QUOTING = [
    "The RoE of 15.50% is grossed up with MAT at 17.472%, while the RoE for hydro is 16.50%.",
    "The RoE of 15.50% is to be grossed up at the MAT rate of 17.472% and not at 34.944%.",
    "RoE of 14% for wires and 16% for supply is grossed up with the MAT rate of 17.472%.",
    "The RoE of 15.50% is grossed up with the MAT rate, which fell from 21.549% to 17.472%.",
    "The RoE of 15.50% is grossed up with the tax rate of 17.472% on equity of 30%.",
    "The RoE of 14% is grossed up at a tax rate of 25.17%, subject to a maximum of 16%.",
    "The RoE of 15.50% is grossed up by MAT of 17.472% to {18.782~18.872}%.",
    "Some stakeholders requested that the MCLR be taken at 7.00% for FY 2023-24.",
    "The Bank Rate as on 1.4.2020 is 11.25%, i.e. SBI MCLR plus 350 basis points.",
    "The rate is the lower of the actual rate of 9.10% and SBI MCLR of 8.50% plus 200 basis "
    "points, i.e. 9.10%.",
    "The Commission in the MYT Order had considered the SBI MCLR of 7.00% for FY 2023-24.",
    "The Petitioner borrowed from Yes Bank. Its MCLR as on 1 April 2023 was 9.35%.",
    "The SBI MCLR on 1 April 2024 was above 8.50%.",
    "The normative rate is SBI MCLR of 7.00% plus 350 basis points, and the Petitioner has paid"
    " interest at 9.20%.",
    "SBI MCLR of 8.50% plus 350 basis points works out to 3.00% a quarter.",
    "With SBI MCLR of 8.50% plus a spread of 1.00% and a guarantee fee of 0.50%, the interest "
    "rate is 10.00%.",
    "The base rate of 15% applies for FY 2015-16, with surcharge and education cess on the tax.",
    "The base rate of 9.00% for FY 2015-16 was taken for the escalation of employee cost.",
    "The rate on 1 April of the previous year, i.e. SBI MCLR of 7.00%, is used for FY 2023-24.",
    "With WPI of 9.41% and CPI of 6.05% in the ratio 30:70, the escalation is restricted to 5.00%.",
    "With WPI of 9.41% and CPI of 6.05%, and weights of 70% for the latter and 30% for the "
    "former, the rate works out to 7.06%.",
    "The base rate of RoE of 15.50% is grossed up with MAT rate of 15% plus surcharge and cess,"
    " giving 18.782%.",
    "The WPI rose from 139.41 in FY 2021-22 to 152.53 in FY 2022-23, and the Commission allows "
    "an increase of 5.00%.",
    "The O&M expenses of Rs. 100.00 crore for FY 2021-22, escalated at 5%, come to Rs. 52.50 "
    "crore for the first half of FY 2022-23.",
    "Apart from escalation at 5%, pay revision raises the cost from Rs. 100.00 crore in FY "
    "2022-23 to Rs. 114.00 crore in FY 2023-24.",
    "The employee cost of Rs. 100.00 crore for FY 2021-22, escalated at 5% and adjusted for "
    "growth, works out to Rs. 107.10 crore for FY 2022-23.",
    "The WPI for FY 2022-23 was 151.0.",
    "The WPI of high speed diesel for March 2023 was 176.5.",
    "As on the date of filing, 30 November 2023, the one year SBI MCLR was {8.55~8.45} per cent.",
    "SBI revised its one-year MCLR from 8.55% to {8.65~8.60}% with effect from 15 December 2023.",
    "The one-year SBI MCLR as on 1.4.2021, 1.4.2022 and 1.4.2023 was 7.00%, 7.00% and "
    "{8.50~8.40}% respectively.",
    "The Commission has taken the SBI one-year MCLR of 8.50% and a margin of 200 basis points "
    "and allows interest at {10.50~10.75}%.",
    "The average WPI for FY 2021-22 was {139.41~137.41}.",
    "The average WPI rose from 139.41 in FY 2021-22 to 152.53 in FY 2022-23, an increase of "
    "{9.41~9.14}%.",
    "Considering 60% weight to CPI increase of 5.19% and 40% weight to WPI increase of -0.73%, "
    "the escalation rate for FY 2023-24 is {2.82~3.28}%.",
    "The norm of Rs. 32.15 lakh per MW for FY 2019-20, escalated at 3.51% per annum, works out "
    "to Rs. {36.91~37.91} lakh per MW for FY 2023-24.",
    "Applying an escalation of 4.00% to Rs. 250.00 lakh for FY 2022-23 gives Rs. "
    "{260.00~266.00} lakh for FY 2023-24.",
    "R&M expenses of Rs 40.00 crore for FY 2021-22 escalated by 5% work out to Rs 42.00 crore "
    "for FY 2022-23 and Rs {44.10~45.10} crore for FY 2023-24.",
    """
    Particulars | FY 2022-23 | FY 2023-24 | FY 2024-25
    SBI MCLR (projected) | 7.00% | 7.00% | 7.00%
    Interest rate (MCLR + 2%) | 9.00% | 9.00% | 9.00%
    """,
    """
    Particulars | Loan 1 | Loan 2
    MCLR as on 01.04.2023 | 8.60% | 8.45%
    Spread | 0.50% | 0.75%
    Rate of interest | 9.10% | 9.20%
    """,
    """
    Particulars | FY 2022-23 | FY 2023-24
    SBI MCLR on 1 April | 7.00% | 8.50%
    Spread | 2.00% | 2.00%
    Less: rebate for timely payment | 0.25% | 0.25%
    Rate of interest | 8.75% | 10.25%
    """,
    """
    Particulars | FY 2022-23 | FY 2023-24
    SBI MCLR on 1 April | 7.00% | 8.50%
    Spread | 2.00% | 2.00%
    Weighted average rate of interest of loans | 9.80% | 10.10%
    Normative interest rate | 9.00% | 10.50%
    """,
    """
    Year | WPI | CPI
    FY 2020-21 | 123.38 | 338.69
    FY 2021-22 | 139.41 | 356.06
    FY 2022-23 | 152.53 | 377.62
    FY 2023-24 | 160.15 | 396.50
    FY 2024-25 | 168.16 | 416.33
    """,
    """
    Year | WPI | Increase
    FY 2020-21 | 123.38 | 1.58
    FY 2021-22 | 139.41 | 16.03
    FY 2022-23 | 152.53 | 13.12
    """,
    """
    Year | WPI | Growth
    FY 2020-21 | 123.38 | 1.29%
    FY 2021-22 | 139.41 | 13.00%
    FY 2022-23 | 152.53 | 9.41%
    Average excluding FY 2021-22 |  | 5.35%
    """,
    """
    Year | Notified MAT rate (base rate) | Effective tax rate | Base rate of RoE | Grossed up RoE
    2019-20 | 15.00% | 17.472% | 15.50% | 18.782%
    """,
    """
    Year | SBI MCLR (1 year) on 1 April | Margin (bps) | Rate allowed
    FY 2019-20 | 8.55% | 150 | 10.05%
    FY 2020-21 | 7.75% | 150 | {9.25~9.52}%
    """,
    """
    Particulars | 2020-21 | 2021-22 | 2022-23 | 2023-24
    CPI-IW (linked to 2001 by 2.88) | 338.69 | 356.06 | 377.62 | 397.20
    CPI inflation (%) | 5.02 | 5.13 | 6.05 | 5.19
    WPI | 123.38 | 139.41 | 152.53 | 151.42
    WPI inflation (%) | 1.29 | 13.00 | 9.41 | -0.73
    Escalation (CPI 70 : WPI 30) | 3.90 | 7.49 | {7.06~7.60} | 3.41
    """,
    """
    Year | WPI | CPI
    FY 2021-22 | 139.41 | 123.63
    FY 2022-23 | 152.53 | {131.12~133.12}
    FY 2023-24 (up to September) | 151.02 | 136.98
    """,
]


@pytest.fixture(scope="module")
def indices(corpus):
    paths = [*corpus.glob("indices/oea/wpi_2011*.xls"), *sorted(corpus.glob("indices/series/*"))]
    return Indices.of(v for path in paths for v in read_index_file(path.read_bytes(), path.name))


def roots(text, indices):
    rows = [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]
    checks = audit(read(*COVER, rows if "|" in text else text), indices).checks
    return [check.figure.raw.rstrip("%") for check in checks if check.is_root]


def only_the_slip_is_accused(text, indices):
    assert roots(EITHER.sub(r"\1", text), indices) == []
    if slip := EITHER.search(text):
        assert roots(EITHER.sub(r"\2", text), indices) == [slip[2].rstrip("%")]


@pytest.mark.parametrize("text", TABLES, ids=range(len(TABLES)))
def test_a_table(text):
    only_the_slip_is_accused(text, Indices.of([]))


@pytest.mark.parametrize("text", QUOTING, ids=range(len(QUOTING)))
def test_a_rate_or_an_index(text, indices):
    only_the_slip_is_accused(text, indices)
