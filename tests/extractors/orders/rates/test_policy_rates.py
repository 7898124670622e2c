from datetime import date

import pytest

from calc.records.series import IndexValue
from tests.extractors.orders.rates.support import RATES, Audited

_REPO = {"2018-08-01": 6.5, "2019-10-04": 5.15, "2020-03-27": 4.4, "2020-05-22": 4.0}
_REPO |= {"2022-05-04": 4.4, "2022-12-07": 6.25, "2023-02-08": 6.5, "2025-02-07": 6.25}
_REPO |= {"2025-04-09": 6.0}
VALUES = RATES + [
    IndexValue(series, date.fromisoformat(day), rate + more)
    for series, more in (("rbi/repo_rate", 0), ("rbi/bank_rate", 0.25))
    for day, rate in _REPO.items()
]


def verdicts(text, values=VALUES):
    return [check.verdict for check in Audited(text, values=values).checks]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("The bank rate as on 1st April 2023 was 6.75%.", "agrees"),
        ("The Reserve Bank of India's bank rate as on 01.04.2023 was 6.57%.", "discrepancy"),
        ("Deposits earn the RBI bank rate of 6.50%.", "agrees"),
        ("Deposits earn the RBI bank rate of 6.75%.", "explained"),
        ("Deposits earn the RBI bank rate of 6.05%.", "discrepancy"),
        ("The repo rate as on 01.04.2023 was 6.25%.", "discrepancy"),
        ("The EBLR of SBI as on 01.04.2023 is 9.15%.", "agrees"),
        ("The EBLR of SBI as on 01.04.2023 is 9.51%.", "discrepancy"),
        # SBI followed this change a week later.
        ("The EBLR of SBI as on 10.02.2023 is 8.90%.", "unchecked"),
        ("The EBLR of SBI as on 15.06.2020 is 7.05%.", "unchecked"),
    ],
)
def test_a_quotation(text, verdict):
    assert verdicts(text) == [verdict]


def test_a_bank_rate_that_the_order_defines_as_sbis_is_not_rbis():
    defined = "'Bank Rate' means the one year MCLR of SBI.\n\n"
    assert "discrepancy" not in verdicts(defined + "The bank rate as on 1.4.2022 was 7.00%.")


def test_a_loaded_eblr_history_comes_before_the_repo_rate():
    own = [IndexValue("sbi/eblr", date(2023, 3, 15), 9.25)]
    assert verdicts("The EBLR of SBI as on 01.04.2023 is 9.25%.", VALUES + own) == ["agrees"]


def test_a_notified_rate_has_no_rounding():
    assert Audited("The SBI one-year MCLR as on 1.4.2024 is 9%.").roots == [9]
    text = "The rate of interest is 12% (the MCLR as on 1.4.2024 of 8.65% plus 350 bps)."
    assert Audited(text).roots == [12]


def test_the_next_sentence_may_give_the_benchmarks_value():
    text = "Interest is claimed at {}% which is the MCLR plus two percent. "
    text += "The MCLR as on 1st April 2023 is 8.50%."
    assert Audited(text.format("9.25")).roots == [9.25]
    assert Audited(text.format("10.50")).passed == {8.5, 10.5}
