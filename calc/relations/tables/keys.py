"""Finds the rows or columns that a printed formula names by their keys: "A", "iii", "1 to 7"."""

import re
from functools import lru_cache
from itertools import product

from calc.evidence.tables import Axis, Row
from calc.records.record import CACHE_SIZE
from calc.relations.notation import read_wording


class Keys:
    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self._keys = {
            row: [key for text in row.line.texts for key in read_wording(text).keys]
            for row in axis.rows
        }
        # A key on a section's heading stands for the section's total, or its only row.
        sections: dict[str, list[Row]] = {}
        for row in axis.rows:
            sections.setdefault(row.line.section, []).append(row)
        self._section_keys = {
            rows[-1]: key
            for heading, rows in sections.items()
            if (key := _leading_key(heading)) and (len(rows) == 1 or rows[-1].says("total"))
        }

    def refs(self, user: Row, key: str) -> list[str]:
        return [f"r{row.position}" for row in self._named(user, key)]

    def is_skipped(self, number: str) -> bool:
        """Whether a serial number lies among the table's, on a row that has no figures."""
        serials = [int(key) for keys in self._keys.values() for key in keys if key.isdigit()]
        return number.isdigit() and int(number) < max(serials, default=0)

    def runs(self, user: Row, first: str, last: str) -> list[str]:
        """The readings of "1 to 7": with the rows of the same rank only, or with all between."""
        texts = []
        ends = self._named(user, last, with_itself=True) or [user] * self.is_skipped(last)
        starts = self._named(user, first) or self.axis.rows[:1] * (first in "1aAi")
        for start, end in product(starts, ends):
            between = [
                s for s in self.axis.rows[start.position : end.position + 1] if s is not user
            ]
            peers = [row for row in between if serial_style(row) == serial_style(start)]
            for members in (peers, between) if end.position <= user.position else ():
                if len(members) >= 2:
                    texts.append("".join(f"+r{s.position}" for s in members))
                    texts.append("".join(f"{'+-'[s.says('less')]}r{s.position}" for s in members))
        return [f"({text.removeprefix('+')})" for text in dict.fromkeys(texts)]

    def _named(self, user: Row, key: str, with_itself: bool = False) -> list[Row]:
        """The nearest before the user first, as keys restart by section."""
        keys = {s: own for s, own in self._keys.items() if s is not user or with_itself}
        found = [s for s, own in keys.items() if key in own or self._section_keys.get(s) == key]
        if not found:
            found = [s for s, own in keys.items() if key.lower() in map(str.lower, own)]
        elif key == "I":  # a word processor capitalises the first "i"
            found += [s for s, own in keys.items() if "i" in own]
        if not found and "_" in key:  # the first section may have no heading
            return self._named(user, key.partition("_")[2])
        found.sort(key=lambda s: (s.position > user.position, abs(s.position - user.position)))
        return found[:2]


def serial_style(row: Row) -> str:
    """ "1" for any number, "A" for capitals, "a" for small letters; empty if it has no key."""
    return _style(row.line.texts)


@lru_cache(CACHE_SIZE)
def _style(texts: tuple[str, ...]) -> str:
    key = next((key for text in texts for key in read_wording(text).keys), "")
    return re.sub(r"\d+", "1", re.sub("[A-Z]+", "A", re.sub("[a-z]+", "a", key)))


def _leading_key(heading: str) -> str:
    keys = read_wording(heading).keys or read_wording(heading.partition(" ")[0]).keys
    return keys[0] if keys else ""
