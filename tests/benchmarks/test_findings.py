"""The fitting of the weights, on examples whose answer is known."""

import math
import random
from pathlib import Path

import pytest

from benchmarks.findings import fit
from benchmarks.findings.slips import counted
from calc.diagnosis.slips import IN_A_SENTENCE, IS_FAR, IS_NAMED, IS_NEAR
from calc.scoring import weights
from calc.scoring.clues import chance


def test_a_regression_recovers_the_weights_that_made_its_examples():
    draw, examples = random.Random(1), []
    for _ in range(4000):
        clues = {"helps": draw.random() < 0.5, "harms": draw.random() < 0.5}
        odds = -1 + 2 * clues["helps"] - 1.5 * clues["harms"]
        examples.append(fit.Example(clues, draw.random() < chance(odds)))
    expected = {weights.ALWAYS: -1, "helps": 2, "harms": -1.5}
    assert fit.regression(examples) == pytest.approx(expected, abs=0.2)


def test_slips_are_counted_against_the_amounts_and_against_chance():
    events = [("wrong", "")] * 9 + [("right", "")] * 999
    events += [("wrong", IN_A_SENTENCE)] * 4 + [("right", IN_A_SENTENCE)] * 99
    events += [("slip", IS_NAMED)] * 4 + [("slip", IS_NEAR)] * 5
    events += [("chance", IS_NEAR)] * 19 + [("chance", IS_FAR)] * 80
    odds = {name: math.exp(weight) for name, weight in counted(events).items()}
    assert odds.keys() == weights.SLIPS.keys()
    assert odds[weights.ALWAYS] == pytest.approx(0.01)
    assert odds[IN_A_SENTENCE] == pytest.approx(5)
    assert (odds[IS_NAMED], odds[IS_NEAR]) == pytest.approx((0.5, 3))
    assert 0 < odds[IS_FAR] < 0.2  # None was seen, but it is not impossible.


def test_the_shipped_weights_are_as_the_command_writes_them(tmp_path, monkeypatch):
    shipped, copy = Path(weights.__file__).read_text("utf-8"), tmp_path / "weights.py"
    copy.write_text(shipped.replace(f'"{IS_NEAR}"', '"another name"'), "utf-8")
    monkeypatch.setattr(weights, "__file__", str(copy))
    tables = {name: table for name, table in vars(weights).items() if name.isupper()}
    del tables["ALWAYS"]
    fit.write({name: fit.rounded(table) for name, table in tables.items()})
    assert copy.read_text("utf-8") == shipped
