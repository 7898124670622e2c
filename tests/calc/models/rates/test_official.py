from datetime import date

import pytest

from calc.models.rates import official
from calc.records.benchmarks import MCLR
from calc.records.periods import Period
from calc.records.series import IndexValue, Indices

METHODS = [each for each in vars(official).values() if isinstance(each, official.Method)]


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.text)
def test_a_review_that_a_scraped_page_repeats_is_counted_once(method):
    rates = {3: 8.3, 4: 8.4, 5: 8.9, 6: 8.5, 7: 8.6}
    history = [IndexValue(MCLR, date(2023, month, 15), rate) for month, rate in rates.items()]
    scraped = IndexValue(MCLR, date(2023, 5, 24), 8.9)
    quarter = Period(date(2023, 4, 1), date(2023, 6, 30))
    alone, beside = (
        method.find(Indices.of(values), MCLR, quarter).value
        for values in (history, [*history, scraped])
    )
    assert beside == pytest.approx(alone)
