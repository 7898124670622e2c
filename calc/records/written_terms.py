"""A figure's qualifiers as the `name=value` terms of a figures file and of the warehouse."""

import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any, get_args

from calc.records.case import Conventions
from calc.records.figures import Figure
from calc.records.qualifiers import BETWEEN_CASES, NONE, Basis, Doubt, Qualifiers

_CONVENTIONS = frozenset(field.name for field in fields(Conventions))


def written_terms(figure: Figure) -> Mapping[str, str]:
    own = figure.qualifiers
    if own == NONE:
        return figure.terms
    named = {
        "doubt": own.doubt,
        "cases": BETWEEN_CASES.join(own.cases),
        "base": own.base_case,
        "varies": own.varies,
        "row": own.row,
        "basis": own.basis,
        "tax": own.tax,
        "up_to": "" if own.up_to is None else repr(own.up_to),
    }
    return {**figure.terms, **{k: v for k, v in named.items() if v}, **dict(own.conventions)}


def read_terms(
    written: Mapping[str, str], case: str, year: int | None
) -> tuple[Mapping[str, str], Qualifiers]:
    """The terms that are no qualifiers, and the qualifiers."""
    if not written:
        return written, NONE
    terms, found = dict[str, str](), dict[str, Any]()
    for name, text in written.items():
        if name == "doubt":
            found[name] = text if text and text in get_args(Doubt) else "scope"
        elif name in ("varies", "tax") or (name == "basis" and text in get_args(Basis)):
            found[name] = text
        elif name == "cases":
            found[name] = tuple(filter(None, text.split(BETWEEN_CASES)))
        elif name == "base" and case:  # an index has a base too, but no case
            found["base_case"] = text
        elif name == "row" and year is not None:
            found[name] = text
        elif name == "up_to" and re.fullmatch(r"[0-9]{1,15}\.?[0-9]*", text):
            found[name] = float(text)
        elif name in _CONVENTIONS:
            found["conventions"] = (*found.get("conventions", ()), (name, text))
        else:
            terms[name] = text
    return terms, Qualifiers(**found)
