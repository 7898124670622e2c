"""The rows of one working, each named in the light of the others."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from calc.facts.fixed_charges.quantities import RESULTS
from calc.records.figures import Figure
from extractors.orders.charges.lines import Lines
from extractors.text.units import measures

_TIMES = re.compile(r"(?<=\d) ?[x×] ?(?=\d)", re.I)
_RATES = {
    "depreciation": "depreciation_rate",
    "loan": "loan_rate",
    "equity": "pre_tax_roe",
    "working_capital": "working_capital_rate",
}


class Row(NamedTuple):
    label: str
    words_above: str  # of the rows without amounts since the last that had some
    cells: dict[int, Figure]  # by column, counted among those that have amounts


def row_names(kind: str, rows: Sequence[Row], lines: Lines) -> list[str]:
    names = [lines.name(kind, row.label) for row in rows]
    result = RESULTS[kind]
    for at, row in enumerate(rows):  # "Return on equity (%)" is the rate
        if names[at] == result and all(
            f.raw.endswith("%") or "%)" in row.label for f in row.cells.values()
        ):
            names[at] = _RATES.get(kind, "aside")
    if kind in ("om", "summary") and result not in names and not rows[-1].label:
        names[-1] = result
    if kind == "equity" and names.count(result) > 1 and "total" in rows[-1].label.casefold():
        names[-1] = "aside"  # of this table's return and the one above
    # Of several rows that could be the result, such as annualised and pro rata, the last is.
    last = max((at for at, name in enumerate(names) if name == result), default=len(names))
    for at, name in enumerate(names):
        if (name == result and at < last) or (kind == "summary" and at > last):
            names[at] = "aside"
        elif kind == "summary" and not name:
            is_amount = any(figure.decimals for figure in rows[at].cells.values())
            names[at] = "other_charges" if is_amount else "aside"
    return names


def counts_in(text: str) -> Iterator[str]:
    """Bays, MVA and km as the words give them; "2x315 MVA" gives 2, 315 and 630."""
    text, times = _TIMES.sub(" × ", text).replace("-", " "), 0.0
    for found in measures(text):
        after = text[found.end :].lstrip().casefold()
        if not after.startswith(("/", "kv")):
            yield f"{found.value:.10g}"
            if times:
                yield f"{times * found.value:.10g}"
        times = found.value if after.startswith("×") else 0.0
