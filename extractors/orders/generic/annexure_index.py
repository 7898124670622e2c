"""An order's list of its annexures, which may describe a case more fully than its own title."""

import re
from collections.abc import Iterable

from extractors.orders.generic.annexures import annexure_number, is_index
from extractors.orders.generic.traits import traits_of
from extractors.orders.words import Vocabulary
from extractors.structure.grid import Grid

_WORDS = re.compile(r"[A-Za-z]{2}")


def described(grids: Iterable[Grid], vocabulary: Vocabulary) -> dict[str, str]:
    """Each listed annexure's row with the title over it, by `plain_number`."""
    found, title = {}, ""
    for grid in (grid for grid in grids if any(map(is_index, grid.parts))):
        for row in (*grid.head, *grid.rows):
            numbers = [number for text in row.texts if (number := annexure_number(text))]
            words = " ".join(t for t in row.texts if _WORDS.search(t) and not annexure_number(t))
            names_technology = traits_of(words, vocabulary).technologies
            if numbers:
                found[plain_number(numbers[0])] = (
                    words if names_technology or not title else f"{title}, {words}"
                )
            elif names_technology:
                title = words
    return found


def plain_number(number: str) -> str:
    """The same for "1 A", "1-a" and "1(a)"."""
    return re.sub(r"[^\w.]", "", number).upper()
