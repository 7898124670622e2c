"""Finds year-by-year rows in a table, whether its years run across or down."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from extractors.layout.model import Table
from extractors.text.dates import find_financial_years, is_calendar_year
from extractors.text.numbers import parse_number
from extractors.text.units import is_unit, unit_of

_YEAR_OF_OPERATION = re.compile(
    r"(?:(?:operating )?(?:year|yr|y)[-. ]*)?(\d{1,2})(?: ?(?:st|nd|rd|th))?(?: (?:year|yr\.?))?"
)
_LEVELISED = re.compile(r"lev[ae]l", re.IGNORECASE)
_HEADER_WORD = re.compile(r"(?:units?|uom|years?|yr|particulars?|s\.? ?no)\W*", re.IGNORECASE)
MISALIGNED = "the cells of this table do not line up with its years"

Texts = list[list[str]]


@dataclass(slots=True)
class Row:
    """One line of a schedule. Places are the table's own row and column."""

    table: Table
    label: str
    heading: str  # of the block that it stands in, or the merged cell above it
    unit: str
    cells: dict[int, tuple[int, int]]  # by year
    levelised: tuple[int, int] | None = None
    damage: str = ""


@dataclass(slots=True)
class Frame:
    """How the last schedule was laid out, for tables that go on without saying it again."""

    down: bool = False
    years: dict[int, int] = field(default_factory=dict)  # by column
    width: int = 0
    labels: list[tuple[str, str, str]] = field(default_factory=list)
    first_calendar_year: int | None = None

    @property
    def next_year(self) -> int:
        return max(self.years.values(), default=0) + 1


def schedule_rows(table: Table, frame: Frame) -> list[Row]:
    """The table's yearly rows; none if it is no schedule. Updates `frame`."""
    texts = _with_whole_years(table)
    if not texts:
        return []
    for down in (False, True):
        grid = [list(column) for column in zip(*texts, strict=True)] if down else texts
        # A column of serial numbers is no column of years.
        lines = grid[:3] if down else grid
        if any(_years(line, frame) for line in lines) and (not down or _mostly_numbers(grid)):
            return list(_rows(table, grid, down, frame))
    if frame.years and not frame.down and _goes_on(texts, frame):
        return list(_rows(table, texts, False, frame))
    return []


def _with_whole_years(table: Table) -> Texts:
    """In a narrow column "Year 10" wraps, and its number looks like a row of its own."""
    texts = table.texts()
    for upper, lower in pairwise(texts):
        filled = [column for column, text in enumerate(lower) if text]
        joined = {column: f"{upper[column]} {lower[column]}" for column in filled}
        if all(upper[c] and _year_in(text) is not None for c, text in joined.items()):
            for column, text in joined.items():
                upper[column], lower[column] = text, ""
    return texts


def _mostly_numbers(grid: Texts) -> bool:
    numeric = [sum(parse_number(text) is not None for text in line) for line in grid]
    wordy = [sum(len(re.findall("[a-zA-Z]", text)) > 5 for text in line) for line in grid]
    return sum(n >= max(numeric) * 0.6 for n in numeric) >= 3 and not any(
        words > max(4, len(grid[0]) // 2) and _year_in(line[-1]) is None
        for words, line in zip(wordy, grid, strict=True)
    )


def _goes_on(texts: Texts, frame: Frame) -> bool:
    """Whether a table without years has rows under the last table's years; lines them up."""
    filled = [[c for c, text in enumerate(line) if parse_number(text)] for line in texts]
    fullest = max(filled, key=len)
    if len(frame.years) < 5 or len(fullest) < 0.6 * len(frame.years):
        return False
    if len(texts[0]) != frame.width:
        if len(fullest) < len(frame.years):
            return False
        columns = fullest[-len(frame.years) :]
        frame.years = dict(zip(columns, frame.years.values(), strict=True))
    return True


@lru_cache(maxsize=4096)
def _year_in(text: str) -> int | None:
    """The year of operation, or else the calendar or financial year, that fills a cell."""
    if counted := _YEAR_OF_OPERATION.fullmatch(text.casefold()):
        return int(counted[1])
    if is_calendar_year(text):
        return int(text)
    whole = (each.year for each in find_financial_years(text) if each.end - each.start == len(text))
    return next(whole, None)


def _years(line: list[str], frame: Frame) -> dict[int, int]:
    """The year of each column, if this line is a heading of years."""
    found = {c: year for c, text in enumerate(line) if (year := _year_in(text)) is not None}
    if not found:
        return {}
    offset, count = Counter(year - column for column, year in found.items()).most_common(1)[0]
    columns = [column for column, year in found.items() if year - column == offset]
    numbers = sum(parse_number(text) is not None for text in line)
    start = columns[0] + offset
    calendar = start > 1900
    origin = (frame.first_calendar_year or start) - 1 if calendar else 0
    goes_on = bool(frame.years) and start - origin == frame.next_year
    if count < (1 if goes_on else 8 if calendar and not frame.years else 4):
        return {}
    years = list(found.values())
    rising = all(a < b for a, b in pairwise(years)) and len(years) >= numbers
    if rising and count < len(years) and not calendar and (years[:3] == [1, 2, 3] or goes_on):
        # Some orders print only every fifth year, or leave empty columns between years.
        return found
    if count < 0.7 * max(numbers, len(found)):
        return {}
    first, last = columns[0], columns[-1]
    # A garbled year at either end is still a year.
    while last + 1 < len(line) and re.fullmatch(r"[^a-zA-Z]{1,4}", line[last + 1]):
        last += 1
    while not calendar and first + offset > 1 and not goes_on and first + offset <= 3:
        first -= 1
    if calendar and frame.first_calendar_year is None:
        frame.first_calendar_year = start
    years_of = {c: c + offset - origin for c in range(max(first, 0), last + 1)}
    return {c: year for c, year in years_of.items() if 1 <= year <= 60}


def _rows(table: Table, grid: Texts, down: bool, frame: Frame) -> Iterator[Row]:
    def place(line: int, column: int) -> tuple[int, int]:
        return (column, line) if down else (line, column)

    earlier, frame.labels = frame.labels, []
    going_on = frame.years if frame.down == down else {}
    frame.down, frame.width = down, len(grid[0])
    before = Frame(down, frame.years, first_calendar_year=frame.first_calendar_year)
    headers = {i: years for i, line in enumerate(grid) if (years := _years(line, before))}
    frame.first_calendar_year = before.first_calendar_year
    years = (
        going_on
        if not down and (not headers or _goes_on(grid[: min(headers)] or [[]], frame))
        else {}
    )
    years = frame.years if years else {}
    header = [""] * len(grid[0])
    unlabelled = not any(_wordy(t) for i, line in enumerate(grid) if i not in headers for t in line)
    heading, parents, rows, misaligned = "", dict[int, str](), [], False
    for i, line in enumerate(grid):
        if i in headers:
            years = frame.years = headers[i]
            header = line
            heading = " ".join(t for t in line[: min(years)] if not _HEADER_WORD.fullmatch(t))
            continue
        if not years:
            continue
        first = min(years)
        lead = [c for c in range(first) if parse_number(line[c]) and any(map(_wordy, line[:c]))]
        words = {c: text for c, text in enumerate(line[:first]) if _wordy(text) or text == "%"}
        numbers = [c for c in years if parse_number(line[c])]
        if not numbers and not lead:
            heading = " ".join(words.values()) or heading
            continue
        label, parent, unit = _label(words, parents)
        if unlabelled and len(frame.labels) < len(earlier):
            label, parent, unit = earlier[len(frame.labels)]
        frame.labels.append((label, parent, unit))
        row = Row(table, label, f"{parent} {heading}".strip(), unit, {})
        shift = 0
        # A column without a heading, before a full row of years, has the levelised values.
        unheaded = lead and any(header) and not header[lead[-1]] and len(numbers) == len(years)
        if lead and (len(numbers) < 2 or unheaded or _LEVELISED.search(header[lead[-1]])):
            row.levelised = place(i, lead[-1])
        elif lead and lead[-1] == first - 1 and re.match("year|unit", header[first - 1], re.I):
            shift, misaligned = len(lead), True
        beyond = range(max(years) + 1, len(line))
        misaligned |= any(parse_number(line[c]) and not header[c] for c in beyond) and bool(headers)
        after = [c for c in beyond if _LEVELISED.search(header[c]) and parse_number(line[c])]
        row.levelised = place(i, after[0]) if after else row.levelised
        row.cells = {y: place(i, c - shift) for c, y in years.items() if line[c - shift].strip()}
        rows.append(row)
    for row in rows:
        row.damage = MISALIGNED if misaligned else ""
        yield row


def _wordy(text: str) -> bool:
    return re.search(r"[a-zA-Z][.&]?[a-zA-Z]|[a-zA-Z] ?&|₹", text) is not None


def _label(words: dict[int, str], parents: dict[int, str]) -> tuple[str, str, str]:
    """A line's label, the merged cells that it stands under, and its unit."""
    named = {c: text for c, text in words.items() if not is_unit(text)}
    label = " ".join(named.values())
    unit = next((unit_of(t) for t in words.values() if is_unit(t)), "") or unit_of(label)
    outer = min(named, default=0)
    parent = " ".join(text for c, text in sorted(parents.items()) if c < outer)
    for column in [c for c in parents if c >= outer]:
        del parents[column]
    parents.update(list(named.items())[:-1])
    return label, parent, unit
