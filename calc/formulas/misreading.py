"""Marks that a mismatch comes from a conversion or a scan and not from the author."""

from collections.abc import Iterable

from calc.records.checks import Check
from calc.records.figures import Figure

_LOOKALIKES = {frozenset(pair) for pair in ("08", "06", "09", "68", "89", "56", "17", "38")}
# This many cells that are no numbers show that even a text layer was set from a conversion.
_GARBLED_CELLS = 3


def is_garbled(figures: Iterable[Figure]) -> bool:
    return sum(figure.value is None for figure in figures) >= _GARBLED_CELLS


def misreading(check: Check, transcribed: bool) -> str:
    """Why a root that nothing else repeats or follows looks misread; "" if it does not.

    `transcribed` says that a machine has retyped the text, so that single characters go wrong.
    """
    figure, right = check.figure, check.recomputed
    if figure.value is None or right is None or not transcribed:
        return ""

    def digits(value: float, decimals: int = figure.decimals) -> str:
        return f"{value:.{decimals}f}"

    printed = digits(figure.value)
    # Either end of the rounding range may be what the author printed.
    for value in (right, check.low or right, check.high or right, check.from_printed or right):
        expected = digits(value)
        if value < 0 and digits(-value) == printed:
            return "its minus sign seems lost"
        if figure.decimals == 1 and digits(value, 2)[:-1] == printed:
            return "its last digit seems lost"
        if not figure.decimals and any(
            digits(value, n).replace(".", "").lstrip("0") == printed.replace(".", "")
            for n in (figure.decimals + 1, figure.decimals + 2, figure.decimals + 3)
        ):
            return "its decimal point seems lost"
        if figure.year is not None and len(expected) == len(printed):
            changed = [frozenset(p) for p in zip(expected, printed, strict=True) if p[0] != p[1]]
            if len(changed) == 1 and changed[0] in _LOOKALIKES:
                return "one digit seems misread, and the figures that use it have it right"
    return ""
