import pytest

from calc.formulas.expr import Key
from calc.records.case import IndexRule
from calc.records.rulebook import Norm
from tests.extractors.orders.rates.support import Audited, table

MCLR = {"series": "sbi/mclr/1y"}
REVIEWS = ("15.05.2024 | 8.65", "15.06.2024 | 8.75", "15.07.2024 | 8.85")


def rule(text, **options):
    return Audited(text, "generic", **options).sheet.nodes[Key("", "benchmark_rate")].rule


@pytest.mark.parametrize(
    ("text", "kind", "months"),
    [
        ("The SBI MCLR as on 01.04.2024 is 8.65%.", "first_of_april", None),
        ("The SBI MCLR as on 01.07.2024 is 8.75%.", "latest", None),
        ("The average SBI MCLR of the last six months is 8.97%.", "monthly_mean", 6),
        ("The average SBI MCLR from 15.05.2024 to 14.09.2024 is 8.80%.", "monthly_mean", 4),
        ("The weighted average SBI MCLR for FY 2023-24 is 8.58%.", "day_weighted", None),
        (table("Effective from | SBI MCLR (%)", *REVIEWS, "Average | 8.75"), "monthly_mean", 3),
    ],
)
def test_the_orders_own_way_of_taking_the_benchmark_is_its_rule(text, kind, months):
    assert rule(text) == IndexRule(kind, MCLR | ({"months": months} if months else {}))


def test_the_rulebook_gives_the_rule_where_the_order_does_not():
    norms = {
        "benchmark_window": Norm("monthly_mean", "", "Regulation 14"),
        "benchmark_months": Norm(6, "months", "Regulation 14"),
    }
    found = rule("The SBI one-year MCLR is taken as 8.80%.", norms=norms)
    assert found == IndexRule("monthly_mean", MCLR | {"months": 6})
