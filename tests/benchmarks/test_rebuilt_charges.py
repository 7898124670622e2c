from collections import Counter

from benchmarks.charges import outcomes
from benchmarks.real import indices_in
from benchmarks.rebuilt import misses, rows_of
from tests.transmission_orders import markdown, mclr, order, reading


def test_a_charge_whose_working_is_not_read_counts_as_missed():
    rows = [["Asset-9", "2019-20", "2020-21"], ["AFC approved", "811.27", "802.64"]]
    text = f"{order()}\nTo sum up:\n\n{markdown(rows)}\n"
    found = Counter(outcome for _, outcome in outcomes(reading(text), mclr()))
    assert found == {"in full": 5, "missed": 2}


def test_real_orders_are_rebuilt_to_the_reference_values(shared, corpus):
    rows = rows_of(shared / "rebuilt.csv")
    assert len(rows) >= 24
    wrong = {**rows[0], "reference": "1.0"}
    indices = indices_in(sorted(corpus.glob("indices/series/*sbi*")))
    (missed,) = misses([*rows, wrong], corpus / "orders", indices)
    assert missed.startswith(f"{wrong['document']}: {wrong['quantity']} {wrong['published']}: we")
