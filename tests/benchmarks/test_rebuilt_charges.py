from collections import Counter

from benchmarks.charges import outcomes
from tests.transmission_orders import markdown, mclr, order, reading


def test_a_charge_whose_working_is_not_read_counts_as_missed():
    rows = [["Asset-9", "2019-20", "2020-21"], ["AFC approved", "811.27", "802.64"]]
    text = f"{order()}\nTo sum up:\n\n{markdown(rows)}\n"
    found = Counter(outcome for _, outcome in outcomes(reading(text), mclr()))
    assert found == {"in full": 5, "missed": 2}
