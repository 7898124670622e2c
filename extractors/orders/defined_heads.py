"""The heads that the vocabulary defines."""

from calc.facts.fact import MONEY, UNITS, Head
from extractors.errors import Refused
from extractors.orders.words import HEAD_SECTION, Vocabulary


def heads_of(vocabulary: Vocabulary) -> list[Head]:
    """A user's word on a head stands over the built-in one."""
    heads = []
    for section, fields in vocabulary.sections.items():
        if not section.startswith(HEAD_SECTION):
            continue
        said = {name: values[-1] for name, values in fields.items() if values}
        unit, sign = said.get("unit", MONEY), said.get("sign", "+")
        if unit not in UNITS or sign not in ("+", "-"):
            units = ", ".join(UNITS)
            raise Refused("vocabulary", f'[{section}] needs a unit of {units}, and "+" or "-"')
        name, meaning = section.removeprefix(HEAD_SECTION), said.get("meaning", "")
        heads.append(Head(name, meaning, unit, said.get("parent", ""), 1 if sign == "+" else -1))
    return heads
