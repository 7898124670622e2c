"""An order being written: its blocks so far, its choice of words, and the figures it prints.

A wordings file maps each key to its variants. An order keeps to one variant of a key.
"""

import tomllib
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.synthetic.style import PER_CENT, Scale, Style
from benchmarks.synthetic.workbook import Workbook

Span = tuple[int, int, int, int]  # first column and row, last column and row


class Text(NamedTuple):
    text: str
    kind: str = "body"  # or "title", "centred", "heading"


class Grid(NamedTuple):
    rows: list[list[str]]
    header_rows: int = 1
    label_columns: int = 1
    spans: tuple[Span, ...] = ()
    whole: "Grid | None" = None  # the table that this is a part of, whose column widths it keeps


class NewPage(NamedTuple):
    paper: str  # "portrait", "landscape", "large", "sideways" or "rotated_page"


Block = Text | Grid | NewPage


@cache
def wordings(held_out: bool) -> dict[str, list[str]]:
    path = Path(__file__).with_name("wordings") / ("held_out.toml" if held_out else "tuning.toml")
    sections = tomllib.loads(path.read_text(encoding="utf-8"))
    return {f"{name}.{key}": v for name, keys in sections.items() for key, v in keys.items()}


@dataclass
class Draft:
    seed: int
    held_out: bool
    book: Workbook
    style: Style
    blocks: list[Block] = field(default_factory=list)
    figures: list[float] = field(default_factory=list)  # those that an auditor could recompute
    paragraphs: int = 0

    def rng(self, purpose: str) -> Random:
        return Random(f"{self.seed}/{purpose}")

    def words(self, key: str, **fields: object) -> str:
        norms = self.book.norms
        common = {"fy": financial_year(norms.year), "last_fy": financial_year(norms.year - 1)}
        return self.rng(key).choice(wordings(self.held_out)[key]).format(**common, **fields)

    def say(self, key: str, **fields: object) -> str:
        return self.words(f"prose.{key}", **fields)

    def paragraph(self, *sentences: str) -> None:
        self.paragraphs += 1
        self.blocks.append(Text(f"{self.paragraphs}. " + " ".join(filter(None, sentences))))

    def heading(self, key: str, **fields: object) -> None:
        self.blocks.append(Text(self.words(f"heading.{key}", **fields), "heading"))

    def unit(self, scale: Scale) -> str:
        return self.words(f"unit.{scale.unit}") if scale.unit else ""

    def stated(self, value: float, scale: Scale) -> str:
        text = scale.text(value)
        return f"{float(text):,.{scale.decimals}f}" if self.style.commas else text

    def figure(self, value: float, scale: Scale) -> str:
        """A number that follows from others, and so counts towards coverage."""
        if self.style.dash_for_zero and not scale.shown(value):
            return "-"
        self.figures.append(scale.shown(value))
        return self.stated(value, scale)

    def rate(self, name: str) -> str:
        return self.figure(self.book.rates[name], PER_CENT) + "%"

    def price(self, value: float, *, stated: bool = False) -> str:
        scale = self.style.price
        number = self.stated(value, scale) if stated else self.figure(value, scale)
        return self.say(f"in_{scale.unit}", number=number)

    def day(self, day: date) -> str:
        return day.strftime(self.style.date_format)


def financial_year(first: int) -> str:
    return f"{first}-{(first + 1) % 100:02d}"


def per_cent(norm: float) -> str:
    return f"{round(norm * 100, 2):g}%"
