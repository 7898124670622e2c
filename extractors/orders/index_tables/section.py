"""A run of index tables that belong together, and the text around them."""

from dataclasses import dataclass, field

from extractors.layout.model import Paragraph
from extractors.text.numbers import Number


@dataclass(slots=True)
class Section:
    group: str
    last: int  # the place of its last table among the blocks
    nearby: list[Paragraph]  # before the first table, nearest last
    caption: str = ""  # of the table being read
    following: list[str] = field(default_factory=list)  # the text after that table
    terms: dict[str, str] = field(default_factory=dict)


def is_level(number: Number) -> bool:
    return not number.percent and 60 <= number.value <= 1500


def is_growth(number: Number) -> bool:
    return abs(number.value) < 45
