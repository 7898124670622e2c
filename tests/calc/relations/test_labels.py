import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.fuzz import ratio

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
        ("HT sales", "LT sales", 0.08),
        ("Interest", "Depreciation", 0.0),
        ("", "", 0.0),
    ],
)
def test_likeness(first, second, expected):
    assert alike(first, second) == pytest.approx(expected, abs=0.005)


@given(st.text("abcdefghilmnoprstu", min_size=5, max_size=24), st.data())
def test_the_search_for_misspellings_passes_over_none(word, data):
    start = data.draw(st.integers(0, len(word) - 1))
    stop = data.draw(st.integers(start, min(start + 4, len(word) - 1)))
    other = word[:start] + data.draw(st.text("vwxyz", max_size=4)) + word[stop:]
    lines = [Line(0, words=(word,)), Line(1, words=(other,))]
    (spellings,) = Labels(lines).of(lines[0]).spellings
    assert (other in spellings) == (ratio(word, other) >= 87)
