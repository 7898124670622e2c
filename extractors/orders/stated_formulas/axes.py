"""A grid seen along its rows or along its columns.

A formula belongs to a line (a row, say) and is applied in every lane (the columns).
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from calc.audit.stated_formulas.formula import Amount
from calc.engine.expr import Ref
from calc.relations.notation import Stated, read_wording
from extractors.numbers import Number
from extractors.orders.amounts.grid import NIL, Grid
from extractors.orders.identity import any_of
from extractors.orders.words import Vocabulary

BLANK = Amount(0.0)
_PER_CENT = re.compile(
    r"\( ?(?:in )?% ?(?:age)? ?\)|(?<![\d ]) ?% ?$|^%|\bin ?%|^percentage\b", re.I
)


@dataclass(slots=True, eq=False)
class Line:
    index: int
    label: str
    keys: tuple[str, ...]
    formulas: tuple[Stated, ...]
    per_cent: bool
    amounts: list[Amount | None] = field(default_factory=list)  # by lane; None for a blank
    has_values: bool = False


class Words:
    """What the vocabulary makes of a label."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._lines = {name: any_of(p) for name, p in vocabulary.phrases("table_line").items()}
        self._units = {name: any_of(p) for name, p in vocabulary.phrases("table_unit").items()}
        self.says = lru_cache(maxsize=None)(self._says)
        self.unit = lru_cache(maxsize=None)(self._unit)

    def _says(self, kind: str, label: str) -> bool:
        pattern = self._lines[kind]
        if kind == "less":  # only as the label's first word
            return bool(pattern.match(label) or pattern.match(label.lstrip("( ")))
        return bool(pattern.search(label))

    def _unit(self, text: str) -> str:
        return next((name for name, pattern in self._units.items() if pattern.search(text)), "")


@dataclass(slots=True)
class Axis:
    name: str  # "row" or "column"
    lines: list[Line]
    lanes: list[Line]
    grid: Grid
    words: Words
    _by_name: dict[str, Line] = field(init=False)

    def __post_init__(self) -> None:
        self._by_name = {self.ref(line.index): line for line in self.lines}

    def ref(self, line: int) -> str:
        return f"{self.name[0]}{line + 1}"

    def line_of(self, found: Ref) -> Line:
        return self._by_name[found.quantity]

    def position(self, line: int, lane: int) -> tuple[int, int]:
        return (line, lane) if self.name == "row" else (lane, line)

    def text(self, line: int, lane: int) -> str:
        row, column = self.position(line, lane)
        return self.grid.rows[row].texts[column]

    def lookup(self, lane: int) -> Callable[[Ref], Amount]:
        lines = self._by_name
        return lambda found: lines[found.quantity].amounts[lane] or BLANK

    def is_ratio(self, line: Line) -> bool:
        return line.per_cent or self.words.says("ratio", line.label)

    def is_per_cent(self, line: Line) -> bool:
        lanes = (lane for lane, amount in enumerate(line.amounts) if amount)
        return line.per_cent or any("%" in self.text(line.index, lane) for lane in lanes)

    def is_less(self, line: Line) -> bool:
        """Marked "Less", and not already printed with a minus sign."""
        less = self.words.says("less", line.label)
        return less and any(amount and amount.value > 0 for amount in line.amounts)


def axes(grid: Grid, words: Words) -> tuple[Axis, Axis]:
    width, values = len(grid.rows[0].texts), set(grid.value_columns)
    rows = [
        _line(
            i,
            [
                t
                for c, t in enumerate(row.texts)
                if t and (c not in values or _is_words(row.numbers[c], t))
            ],
        )
        for i, row in enumerate(grid.rows)
    ]
    columns = [_line(c, _heading(grid, c)) for c in range(width)]
    _add_section_keys(rows)
    for line, row in zip(rows, grid.rows, strict=True):
        line.amounts = [
            _amount(number, line.per_cent or columns[c].per_cent)
            if number and c in values
            else None
            for c, number in enumerate(row.numbers)
        ]
    for line in columns:
        line.amounts = [row.amounts[line.index] for row in rows]
    for line in (*rows, *columns):
        line.has_values = any(line.amounts)
    return Axis("row", rows, columns, grid, words), Axis("column", columns, rows, grid, words)


def _is_words(number: Number | None, text: str) -> bool:
    return number is None and len(text) < 20 and not text[0].isdigit()


def _amount(number: Number, per_cent: bool) -> Amount:
    if number is NIL:
        return BLANK
    scale = 0.01 if per_cent or number.percent else 1.0
    return Amount(number.value * scale, 0.5 * 10.0**-number.decimals * scale)


def _heading(grid: Grid, column: int) -> list[str]:
    texts = []
    for depth, row in enumerate(grid.header):
        text = row[column]
        if (
            not text
            and column in grid.value_columns
            and any(r[column] for r in grid.header[depth:])
        ):
            # A merged heading stands in the first of its columns.
            owner = next((c for c in range(column, -1, -1) if row[c]), -1)
            text = row[owner] if owner in grid.value_columns else ""
        if text:
            texts.append(text)
    return texts


def _line(index: int, texts: list[str]) -> Line:
    wordings = [read_wording(text) for text in texts]
    labels = [wording.label for wording in wordings if wording.label]
    return Line(
        index,
        _joined(labels),
        tuple(key for wording in wordings for key in wording.keys),
        tuple(sorted((f for w in wordings for f in w.formulas), key=lambda f: not f.sure)),
        any(_PER_CENT.search(label) for label in labels if "%" in label or "ercent" in label),
    )


def _joined(labels: list[str]) -> str:
    """Without a unit that the label has already, and without long remarks."""
    text = labels[0] if labels else ""
    for label in labels[1:]:
        if label not in text and len(label) < 80:
            text += f" {label}"
    return text


def _add_section_keys(rows: list[Line]) -> None:
    """Row (ii) under heading B is also B(ii)."""
    section = ""
    for line in rows:
        key = line.keys[0] if line.keys else ""
        if len(key) == 1 and key.isupper():
            section = key
        elif section and key and "_" not in key:
            line.keys += (f"{section}_{key}",)
