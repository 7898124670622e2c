from calc.facts.comparison import changed_figures
from tests.retail_order import read, summary


def test_a_changed_number_is_found_though_a_paragraph_was_put_in_before_it():
    fee = "The fee for each application is Rs. {} lakh.\n\n"
    first = read(fee.format("2.50"), summary())
    second = read("A deposit of Rs. 7.25 lakh is due.\n\n", fee.format("2.75"), summary())
    changed = {tuple(f and f.value for f in pair) for pair in changed_figures(first, second)}
    assert changed == {(2.5, 2.75), (None, 7.25)}
