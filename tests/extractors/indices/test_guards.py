import json
from dataclasses import replace
from datetime import date

import pytest

from calc.records.series import IndexValue
from extractors.indices.calendar import freshness
from extractors.indices.guards import describe_delivery, objection
from extractors.indices.read import read_index_file

TODAY = date(2025, 6, 1)
RATE, INDEX = "sbi/mclr/1y", "cpi_iw/2016"


def history(series, values, first=0):
    months = (date(2023 + n // 12, n % 12 + 1, 1) for n in range(first, first + len(values)))
    return [IndexValue(series, *pair) for pair in zip(months, values, strict=True)]


HELD = history(RATE, [8.5] * 20) + history(INDEX, [140.0] * 20)


def judge(new, last=HELD):
    return objection(new, HELD, json.loads(json.dumps(describe_delivery(last))), TODAY)


def test_a_new_month_and_a_small_revision_pass():
    assert judge(HELD + history(RATE, [9.25], 20)) is None
    assert judge(HELD[:-1] + history(INDEX, [140.4, 146.0], 19)) is None


def test_a_page_of_the_latest_months_may_move_on():
    assert judge(history(INDEX, [140, 141], 19), last=HELD[-2:]) is None
    assert judge(history(INDEX, [141], 20), last=HELD[-12:]) is None


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        ([], "no values"),
        (HELD[1:], "history shrank"),
        (HELD[:-1], "history shrank"),
        (HELD[:20], "changed shape"),
        ([replace(each, value=each.value + 0.1) for each in HELD], "changed shape"),
        (HELD + history(RATE, [18.5], 20), "implausible jump"),
        (HELD + history(RATE, [85], 20), "not plausible"),
        (HELD + history(INDEX, [403], 20), "implausible jump"),
        (HELD[:-1] + history(INDEX, [149], 19), "is revised from 140 to 149"),
        (HELD + history(RATE, [8.5], 400), "implausible date"),
    ],
)
def test_what_is_set_aside(new, cause):
    assert cause in judge(new)


def test_every_real_file_loads_agrees_with_the_others_and_passes(corpus):
    held, loaded = {}, 0
    for path in sorted((corpus / "indices").rglob("*.*")):
        values = read_index_file(path.read_bytes(), "unnamed")
        assert (values is None) == (path.suffix == ".yaml" or "download" in path.name), path
        if values:
            loaded += 1
            assert objection(values, held.values(), None, date(2026, 12, 1)) is None, path
            old = [(held.get((each.series, each.date), each), each) for each in values]
            assert sum(a != b for a, b in old) <= 3, path  # provisional months
            held |= {(each.series, each.date): each for each in values}
    assert loaded >= 20
    assert held["wpi/2011-12/1000000000", date(2026, 2, 1)].value == 158.4


@pytest.mark.parametrize(
    ("series", "latest", "due"),
    [
        ("wpi/2022-23/1000000000", date(2026, 10, 1), date(2026, 12, 14)),
        ("cpi/2024", date(2026, 11, 1), date(2027, 1, 12)),
        ("cpi_iw/2016", date(2026, 12, 1), date(2027, 2, 28)),
        ("sbi/mclr/1y", date(2026, 11, 15), date(2026, 12, 15)),
        ("sbi/base_rate", date(2026, 9, 15), date(2026, 12, 15)),
    ],
)
def test_a_series_is_stale_some_time_after_its_next_value_is_due(series, latest, due):
    assert freshness(series, latest, due)[:2] == (False, due)
    assert freshness(series, latest, date(2027, 4, 1)).stale


@pytest.mark.parametrize("series", ["wpi/2011-12/1000000000", "cpi_iw/2001", "cpi/2012"])
def test_a_closed_base_is_never_stale(series):
    assert freshness(series, date(2015, 1, 1), TODAY)[:2] == (False, None)
