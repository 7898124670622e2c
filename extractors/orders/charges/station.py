"""The name of the generating station that an order is for."""

import re

from extractors.orders.words import Vocabulary
from extractors.text.phrases import any_of

_NAME = r"(?:[A-Z][\w.&-]* ){1,7}?"
_STAGE = r"(?:[ ,–-]+(?:Stage|Phase)[ –-]+(?:[IVX]+|\d)(?: ?(?:&|and) ?(?:[IVX]+|\d))?\b)?"


def station_in(title: str, vocabulary: Vocabulary) -> str:
    """Such as "Example Thermal Power Station, Stage-I". Empty unless the title names just one."""
    kinds = any_of(tuple(vocabulary.phrases("charges_station")["kind"])).pattern
    names = set(re.findall(rf"\b{_NAME}(?i:{kinds}){_STAGE}", title))
    return names.pop() if len(names) == 1 else ""
