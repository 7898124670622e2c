import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.models.finance.functions import RECOVERY_FACTOR
from calc.models.finance.irr import NoSingleIrr, all_irrs, irr, npv

amounts = st.floats(1, 1000)
investments = st.builds(
    lambda spent, earned: [-x for x in spent] + earned,
    st.lists(amounts, min_size=1, max_size=7),
    st.lists(amounts, min_size=1, max_size=45),
)


def with_irrs(*rates):
    return np.poly([1 + rate for rate in rates]).tolist()


@given(investments)
def test_the_npv_at_the_irr_is_zero(flows):
    rate = irr(*flows)
    assert abs(npv(rate, flows)) <= 1e-9 * npv(rate, [abs(flow) for flow in flows])


@given(investments, st.floats(-0.3, 1))
def test_npv_and_irr_agree_with_numpy_financial(flows, rate):
    size = npv(rate, [abs(flow) for flow in flows])
    assert npv(rate, flows) == pytest.approx(npf.npv(rate, flows), abs=1e-11 * size)
    assert irr(*flows) == pytest.approx(npf.irr(flows), rel=1e-7, abs=1e-8)


@given(investments, st.sampled_from([1e-7, 0.01, 100, 1e7]))
def test_the_irr_does_not_depend_on_the_unit_of_money(flows, scale):
    assert irr(*(flow * scale for flow in flows)) == pytest.approx(irr(*flows), abs=1e-9)


@given(st.sets(st.integers(-8, 20), min_size=2, max_size=5))
def test_every_irr_is_found(tenths):
    rates = sorted(n / 10 for n in tenths)
    assert all_irrs(with_irrs(*rates)) == pytest.approx(rates, abs=1e-7)


@pytest.mark.parametrize("flows", [[100, 50], [-100, -5], [0, 0], [], [-100, 150, -100]])
def test_a_cash_flow_with_no_irr_says_so(flows):
    with pytest.raises(NoSingleIrr, match="no IRR"):
        irr(*flows)


def test_a_cash_flow_with_several_names_them():
    with pytest.raises(NoSingleIrr, match=r"2 IRRs: 10\.00%, 20\.00%"):
        irr(-100, 230, -132)


def test_a_present_value_that_only_touches_zero_has_one_irr():
    assert irr(-100, 200, -100) == pytest.approx(0, abs=1e-9)


def test_idle_years_and_a_sign_change_that_adds_no_root():
    assert irr(0, -100, 0, 121, 0) == pytest.approx(0.1)
    assert irr(-100, 80, -10, 80) == pytest.approx(npf.irr([-100, 80, -10, 80]))


def test_arrays_give_what_single_cash_flows_give():
    cases = [[-100, 60, 60, 0], [-100, 230, -132, 0], [5, 5, 5, 5], [-100, 80, -10, 80]]
    cases += [[-1, 1000, 0, 0], [100, -60, -60, 0]]
    found = irr(*np.array(cases, float).T)
    expected = [rates[0] if len(rates := all_irrs(case)) == 1 else np.nan for case in cases]
    assert np.isnan(expected).tolist() == [False, True, True, False, False, False]
    assert found == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("rate", [0.0, 1e-9, 0.105, 0.3])
def test_the_recovery_factor_is_the_payment_on_a_loan_of_one(rate):
    expected = pytest.approx(npf.pmt(rate, 5, -1), rel=1e-6)
    assert RECOVERY_FACTOR.apply(rate, 5.0) == expected
    assert RECOVERY_FACTOR.apply(np.array([rate]), 5.0)[0] == expected
