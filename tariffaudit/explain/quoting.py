"""Quotes a document's words so that no phrase is cut in the middle."""

import re

from calc.records import writing
from calc.records.writing import is_in_brackets
from warehouse.read import Record

_LONG_SENTENCE = 420  # characters
_TITLE_PART = re.compile(r",\s|;\s|\s(?:read with|along with|including|in respect of|under|for)\s")


def clause(mention: Record) -> str:
    return writing.clause(mention["sentence"], mention["start"], mention["end"])


def sentence_of(mention: Record) -> str:
    """The whole sentence in quotation marks, unless it is very long."""
    sentence = mention["sentence"]
    return writing.quoted(sentence) if len(sentence) <= _LONG_SENTENCE else clause(mention)


def whole_title(title: str) -> str:
    """A title that was cut short goes back to the end of its last whole part.

    >>> whole_title("Tariff for FY 2025-26 read with relevant … (East Ltd)")
    'Tariff for FY 2025-26, etc. (East Ltd)'
    """
    kept, cut, rest = title.partition(" …")
    ends = [m.start() for m in _TITLE_PART.finditer(kept) if not is_in_brackets(kept, m.start())]
    return f"{kept[: ends[-1]]}, etc.{rest}" if cut and ends else title
