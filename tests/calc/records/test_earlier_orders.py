from dataclasses import replace
from datetime import date

import pytest

from calc.records.earlier_orders import earlier_orders
from calc.records.figures import Identity

OLD = Identity("XERC", "1", date(2024, 6, 1), "final", "true-up", "Son Port Trust", "FY 2022-23")
NEW = replace(OLD, case_number="2", date=date(2025, 6, 1), period="FY 2023-24")


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"licensee": "M/s. SON PORT AUTHORITY (SPA)"},
        {"kind": "retail", "period": "FY 2022-23/FY 2026-27"},
        {"kind": "other", "period": "FY 2023-24"},
    ],
)
def test_the_licensees_order_before_is_evidence(change):
    assert earlier_orders({"new": NEW, "old": replace(OLD, **change)}) == {"new": ["old"]}


@pytest.mark.parametrize(
    "change",
    [
        {"stage": "draft"},
        {"kind": "petition"},
        {"licensee": "Son Valley Park"},
        {"licensee": ""},
        {"regulator": "YERC"},
        {"period": "FY 2021-22"},
        {"period": "FY 2023-24"},
        {"date": date(2025, 7, 1)},
    ],
)
def test_other_documents_are_not(change):
    assert earlier_orders({"new": NEW, "old": replace(OLD, **change)}) == {}


def test_a_companys_other_business_is_not():
    old = replace(OLD, title="True-up of the generation business")
    assert earlier_orders({"new": replace(NEW, title="Distribution true-up"), "old": old}) == {}
