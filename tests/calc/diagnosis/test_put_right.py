import pytest

from calc.diagnosis.put_right import put_right_at
from calc.records.checks import Check
from calc.records.figures import Figure


def quoted(party, value, benchmark, day="2023-04-01"):
    terms = {"benchmark": benchmark}
    return Figure(party, "quoted_rate", value, 2, "%", period=day, party=party, terms=terms)


@pytest.mark.parametrize(
    ("own", "aside"),
    [
        (quoted("commission", 8.50, "sbi/mclr/1y"), "noted"),
        (quoted("commission", 9.15, "sbi/eblr"), "noted"),
        (quoted("commission", 9.15, "sbi/mclr/1y"), None),
        (quoted("commission", 8.50, "sbi/mclr/1y", "2023-05-01"), None),
    ],
)
def test_a_misquoted_rate_is_noted_only_if_the_commission_puts_it_right(own, aside):
    check = Check(quoted("petitioner", 9.15, "mclr"), "", "discrepancy", 8.50, is_root=True)
    check.put_right_at = put_right_at(check, [check.figure, own])
    assert check.aside == aside
