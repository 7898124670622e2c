"""The rates that a working prints only in a label: "Return on equity @ 14%"."""

import re
from collections.abc import Iterator

from calc.facts.coordinates import licensee_of, period_of, stage_of
from calc.facts.fact import CATEGORY, HEAD, Fact, Key, fact_of
from calc.records.figures import Reading, Stage

# The rate at which each head is worked.
RATES = {
    "working_capital_interest": "working_capital_rate",
    "deposit_interest": "deposit_rate",
    "loan_interest": "loan_rate",
    "return": "return_rate",
}
_IN_LABEL = re.compile(r"(\d+(?:\.\d+)?) ?%")


def facts(reading: Reading) -> Iterator[Fact]:
    """A label is no figure, so the fact is the nearest sentence's that has the same rate."""
    identity = reading.identity
    own: Stage = "claimed" if identity.kind == "petition" else "allowed"
    stated = [f for f in reading.figures if f.terms.get(HEAD) in RATES.values()]
    for amount in reading.figures:
        head = RATES.get(amount.terms.get(HEAD, ""))
        if not (head and amount.row and amount.value and amount.stage):
            continue
        rates = set(map(float, _IN_LABEL.findall(" ".join(amount.row.texts))))
        period = period_of(amount, identity)
        same = [f for f in stated if f.terms[HEAD] == head and {f.value} == rates]
        # A label is one for all the columns, and is true only of what the order itself works out.
        if same and period and stage_of(amount, period, identity) == own:
            nearest = min(same, key=lambda figure: abs((figure.page or 0) - (amount.page or 0)))
            licensee, category = licensee_of(amount, identity), amount.terms.get(CATEGORY, "")
            yield fact_of(Key(licensee, period, own, head, category), nearest)
