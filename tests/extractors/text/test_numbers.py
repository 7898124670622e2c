import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from extractors.text.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "value", "decimals", "percent"),
    [
        ("1,23,456.78", 123456.78, 2, False),
        ("123,456.780", 123456.78, 3, False),
        ("(0.73%)", -0.73, 2, True),
        ("(0.73)%", -0.73, 2, True),
        ("−32.15", -32.15, 2, False),
        ("1,061.15-", -1061.15, 2, False),
        ("(-) 4.5", -4.5, 1, False),
        ("(+) 4.5", 4.5, 1, False),
        ("-₹ 12", -12, 0, False),
        ("(Rs. 1,200)", -1200, 0, False),
        ("Rs.40,994 /-", 40994, 0, False),
        ("Rs.5", 5, 0, False),
        ("` 7.04", 7.04, 2, False),
        ("12.5\xa0%", 12.5, 1, True),
        (".5", 0.5, 1, False),
        ("2.35 [@]", 2.35, 2, False),
        ("1.70**", 1.7, 2, False),
        ("**5919.11", 5919.11, 2, False),
        ("8.5¹⁰", 8.5, 1, False),
        ("१२.५", 12.5, 1, False),
    ],
)
def test_printed_forms(text, value, decimals, percent):
    assert parse_number(text) == (value, decimals, percent)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "-",
        "NA",
        "5,52",
        "0,552",
        "576 70",
        "1.2.3",
        "1.4.2019",
        "2019-20",
        "2019-",
        "70:30",
        "(5",
        "5)",
        "--5",
        "5%%",
        "1e5",
        "nan",
        "inf",
        "²",
        "1_000",
        "12 MW",
        "9" * 400,
    ],
    ids=lambda text: text[:12],
)
def test_damage_and_other_things_are_not_numbers(text):
    assert parse_number(text) is None


def indian(whole):
    digits = str(whole)
    head, groups = digits[:-3], [digits[-3:]]
    while head:
        head, groups = head[:-2], [head[-2:], *groups]
    return ",".join(groups)


@given(
    st.integers(0, 10**11),
    st.text("0123456789", max_size=4),
    st.sampled_from([str, indian, "{:,}".format]),
    st.sampled_from([("{}", 1), ("-{}", -1), ("({})", -1), ("–{}", -1), ("₹ {}/-", 1), ("{}*", 1)]),
)
def test_what_is_printed_is_read_back(whole, fraction, group, form):
    number = parse_number(form[0].format(group(whole) + f".{fraction}" * bool(fraction)))
    assert number == (form[1] * float(f"{whole}.{fraction}"), len(fraction), False)


@given(st.text(max_size=70) | st.text("0123456789.,()-%* ₹", max_size=9))
def test_no_text_raises_and_no_digit_is_lost_or_invented(text):
    number = parse_number(text)
    if number and text.isascii():
        assert math.isfinite(number.value)
        digits = "".join(filter(str.isdigit, text))
        assert abs(number.value) == pytest.approx(int(digits) / 10**number.decimals)
