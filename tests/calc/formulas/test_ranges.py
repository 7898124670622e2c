from hypothesis import given
from hypothesis import strategies as st

from calc.formulas.expr import Ref, minimum, weighted_mean
from calc.formulas.ranges import Range

A, B, C = Ref("a"), Ref("b"), Ref("c")
FORMULAS = [
    A * B - C,
    A / (A + B),
    (1 + A / 100) ** 25 * C,
    minimum(A, B) * C,
    weighted_mean([A, B], [C, A]),
]
values = st.lists(st.floats(1, 50), min_size=3, max_size=3)
errors = st.lists(st.floats(-0.05, 0.05), min_size=3, max_size=3)


@given(st.sampled_from(FORMULAS), values, errors)
def test_a_range_holds_every_result_that_the_rounding_allows(formula, printed, off):
    ranges = {ref: Range.around(value, 0.05) for ref, value in zip((A, B, C), printed, strict=True)}
    true = {ref: value + error for ref, value, error in zip((A, B, C), printed, off, strict=True)}
    result = formula.evaluate(true.__getitem__)
    assert formula.evaluate(ranges.__getitem__).meets(result, result)


def test_one_rounding_error_is_not_counted_twice():
    cost = Range.around(600.0, 0.5)
    share = cost * 0.7 / cost
    assert share.high - share.low < 1e-5
