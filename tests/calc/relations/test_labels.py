import pytest

from calc.records.figures import Line
from calc.relations.tables.labels import Labels, likeness


def alike(*texts):
    lines = [Line(0, label=text, words=tuple(text.lower().split())) for text in texts]
    return likeness(*map(Labels(lines).of, lines))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("Non-tariff income", "Non tariff Income", 1.0),
        ("Net depreciation", "Net depreciaton", 0.7),
        ("Sales", "HT sales", 0.37),
        ("HT sales", "LT sales", 0.1),
        ("Interest", "Depreciation", 0.0),
        ("", "", 0.0),
    ],
)
def test_likeness(first, second, expected):
    assert alike(first, second) == pytest.approx(expected, abs=0.005)
