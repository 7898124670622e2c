"""CERC's order in Petition No. 439/TT/2025: two assets trued up, then merged."""

from collections import Counter

import pytest

from benchmarks.charges import outcomes
from benchmarks.real import read
from calc.audit.run import audit
from extractors.rulebooks import load_rulebooks
from tests.transmission_orders import mclr


def test_every_charge_is_rebuilt_but_the_one_that_missed_a_leap_year(corpus):
    path = corpus / "orders/published/cerc_439-TT-2025.pdf"
    reading = read(path.read_bytes(), path.name)
    assert Counter(outcome for _, outcome in outcomes(reading, mclr())) == {
        "in full": 14,
        "in a finding": 1,
    }
    checks = {check.figure.id: check for check in audit(reading, mclr(), load_rulebooks()).checks}
    interest = next(check for check in checks.values() if check.figure.raw == "119.38")
    root = checks[interest.caused_by]
    assert (root.figure.raw, root.pinned) == ("881.04", True)
    assert interest.recomputed == pytest.approx(119.09, abs=0.01)
    assert root.cost_to_consumers == pytest.approx(29_000, abs=1000)
