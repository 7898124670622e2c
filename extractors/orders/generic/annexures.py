"""Splits an order into its cases: each an assumptions table, a schedule, or both."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from calc.models.cost_plus.formulas import COMPONENTS
from extractors.layout.model import Block, Layout, Paragraph, Table
from extractors.orders.document import Document
from extractors.orders.generic.draft_figures import Draft
from extractors.orders.generic.schedule import Frame, Row, schedule_rows
from extractors.orders.generic.tables import Listed, listed
from extractors.orders.generic.yearly import yearly_finds
from extractors.orders.words import Vocabulary

ANNEXURE = re.compile(
    r"\W*\b(?:annexure|annex|appendix|attachment|exhibit|enclosure|schedule)[\s\-–—:.]*(?:no\.? ?)?"
    r"['‘“\"]?"
    r"(\d{1,2}(?:\.\d{1,2})? ?[-(]?[a-z]?\)?|[ivx]{1,5}(?:[-(][a-z]\)?)?|[a-z](?:-?\d)?)"
    r"(?![a-z\d])['’”\"]?",
    re.IGNORECASE,
)
_CLASS = re.compile(r"(?:below|above|to|than|[<>≤–-]) ?\d+(?:\.\d+)? ?[mk]W", re.IGNORECASE)
_LEVELISING = re.compile(
    r"[Ll]ev[ae]ll?(?:i[sz]|ed)|LEVELL?I[SZ]|LCO[EG]|[Dd]iscount(?:ing)? (?:[Ff]actor|[Rr]ate)|WACC"
)
_TITLE_LENGTH = 200
_FEWEST_INPUTS = 6  # of an assumptions table
_FEWEST_YEARS = 8  # of a schedule; a true-up has five, and numbers its columns 1, 2, 3
_SHORTEST_LIFE = 15
_OF_A_PLANT = ("useful_life", "discount_rate", "capacity_factor")
_MOST_NOTES = 3  # long paragraphs after a schedule; with more, the body of the order has resumed
_MOST_PROSE = 10  # long paragraphs before a schedule; with more, the annexure is the order's body


@dataclass(slots=True, eq=False)
class Annexure:
    start: int  # index of its first block
    number: str = ""
    titles: list[str] = field(default_factory=list)  # texts that may name it, best first
    tables: list[Listed] = field(default_factory=list)
    rows: list[list[Draft]] = field(default_factory=list)
    blocks: set[int] = field(default_factory=set)  # id() of those that stand in it
    name: str = ""
    notes: int = 0

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset().union(*(table.inputs for table in self.tables))

    @property
    def has_assumptions(self) -> bool:
        """Under an annexure's heading they may fill several small tables."""
        return len(self.inputs) >= _FEWEST_INPUTS if self.number else self.has_table_of_assumptions

    @property
    def has_table_of_assumptions(self) -> bool:
        return any(len(table.inputs) >= _FEWEST_INPUTS for table in self.tables)

    @property
    def has_schedule(self) -> bool:
        years: dict[str, set[int | None]] = defaultdict(set)
        for draft in (draft for row in self.rows for draft in row):
            years[draft.quantity].add(draft.year)
        long = {quantity for quantity, seen in years.items() if len(seen) >= _FEWEST_YEARS}
        costs = {quantity.removeprefix("unit_") for quantity in long} & {*COMPONENTS}
        if self.has_assumptions and not self.inputs.isdisjoint(_OF_A_PLANT):
            return len(long) >= 3  # the arithmetic can name the rest
        per_kwh = any("generation" in name or name.startswith("unit_") for name in long)
        whole_life = max((len(years[name]) for name in long), default=0) >= _SHORTEST_LIFE
        return len(costs) >= 2 and per_kwh and (whole_life or "discount_factor" in long)

    def repeats(self, rows: list[list[Draft]]) -> bool:
        """Whether these rows start a schedule again."""

        def first_years(some: list[list[Draft]]) -> set[str]:
            return {row[0].quantity for row in some if row[0].year == 1}

        return len(first_years(rows) & first_years(self.rows) & {*COMPONENTS}) >= 3


def might_hold_cases(layout: Layout, tables_only: bool) -> bool:
    """A quick look, so that long orders of other kinds cost nothing here."""
    for block in layout.blocks:
        if isinstance(block, Table):
            if _LEVELISING.search(" ".join(cell.text for row in block.rows for cell in row)):
                return True
        elif not tables_only and _LEVELISING.search(block.text):
            return True
    return False


def split(document: Document) -> list[Annexure]:
    """Every stretch of the document, whether or not it turns out to hold a case."""
    layout, vocabulary = document.layout, document.vocabulary
    parts, frame = [Annexure(0)], Frame()
    titles: list[str] = []  # short paragraphs since the last table
    above: Listed | None = None
    said = ""

    def begin(index: int, number: str = "") -> None:
        nonlocal frame
        if parts[-1].tables or parts[-1].rows or number or not parts[-1].number:
            parts.append(Annexure(index, number))
        frame = Frame()

    for index, block in enumerate(layout.blocks):
        if isinstance(block, Paragraph):
            number = annexure_number(block.text)
            if number and number != parts[-1].number:
                begin(index, number)
                titles = []
            if len(block.text) < _TITLE_LENGTH and not block.text.rstrip().endswith("."):
                titles.append(block.text)
            elif len(block.text) >= _TITLE_LENGTH and not parts[-1].number:
                titles = []
            parts[-1].notes += len(block.text) >= _TITLE_LENGTH
            if parts[-1].rows and parts[-1].notes > _MOST_NOTES:
                begin(index)
            elif parts[-1].notes > _MOST_PROSE and not parts[-1].has_table_of_assumptions:
                parts[-1].number = ""
            above = None if len(block.text) > 60 else above
        elif block.rows:
            caption = _caption(layout.blocks[max(index - 2, 0) : index])
            # A schedule's later pages do not repeat the unit that its first caption gives.
            said = (
                "; ".join(dict.fromkeys(f"{caption}; {said}".split("; ")))
                if frame.years
                else caption
            )
            rows = _yearly(schedule_rows(block, frame), said, vocabulary)
            if rows:
                current = parts[-1]
                in_body = not (current.number or current.rows or current.has_assumptions)
                if in_body or current.repeats(rows):
                    parts.append(Annexure(index))
                parts[-1].rows += rows
                parts[-1].notes = 0
                if len(parts[-1].rows) == len(rows):
                    parts[-1].titles += titles[::-1]
                above = None
            else:
                grid = document.structure.grid_of(block)
                above = table = listed(block, grid, above, caption, vocabulary)
                number = _number_in(block)
                if _starts_case(table, parts[-1]) or number not in ("", parts[-1].number):
                    begin(index, number)
                if len(table.inputs) >= 2 and not parts[-1].has_assumptions:
                    parts[-1].titles += titles if parts[-1].number else titles[::-1]
                    parts[-1].titles += _titles_in(table)
                parts[-1].tables.append(table)
            if parts[-1].number and not parts[-1].titles:
                parts[-1].titles += titles
            titles = []
        parts[-1].blocks.add(id(block))
    return parts


def _yearly(rows: list[Row], caption: str, vocabulary: Vocabulary) -> list[list[Draft]]:
    return [drafts for row in rows if (drafts := yearly_finds(row, caption, vocabulary))]


def _starts_case(table: Listed, current: Annexure) -> bool:
    if len(table.inputs) < _FEWEST_INPUTS:
        return False
    if len(table.inputs & current.inputs) >= 4 or (current.rows and current.has_assumptions):
        return True
    # Small tables of norms in the body of the order are no part of the case that follows them.
    return not current.number and not current.rows and not current.has_assumptions


def annexure_number(text: str) -> str:
    found = ANNEXURE.match(text)
    is_sentence = found and re.match(r"\s*(?:[a-z]+ ){3}", text[found.end() :])
    return found[1].strip() if found and len(text) < _TITLE_LENGTH and not is_sentence else ""


def is_index(table: Table) -> bool:
    """Whether a table lists annexures."""
    return len({annexure_number(cell.text) for row in table.rows for cell in row} - {""}) > 1


def _number_in(table: Table) -> str:
    cells = (cell.text for row in table.rows[:1] for cell in row if not is_index(table))
    return next((number for text in cells if (number := annexure_number(text))), "")


def _titles_in(table: Listed) -> list[str]:
    top = [cell.text for row in table.table.rows[:2] for cell in row]
    top = [text for text in top if len(text) > 3 and not text[0].isdigit()]
    columns = {draft.at[1] for draft, _ in table.drafts}
    below = [[row[c].text for row in table.table.rows[:5]] for c in sorted(columns)]
    return top + [text for column in below for text in column if _CLASS.search(text)]


def _caption(before: tuple[Block, ...]) -> str:
    texts = []
    for block in reversed(before):
        if not isinstance(block, Paragraph):
            break
        texts.append(block.text[-_TITLE_LENGTH:])
    return "; ".join(texts)
