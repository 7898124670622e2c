"""Marks a year's opening and closing balances, and its gap, with the terms of calc.balances."""

import re
from dataclasses import replace

from calc.records import units
from calc.records.balances import ADDED, CLOSING, GAP, OPENING, RESULT, terms
from calc.records.earlier_orders import keeps_accounts
from calc.records.figures import Figure, Line, Mention
from calc.records.periods import first_year, parse_period
from calc.records.sizes import SIZE
from extractors.orders.amounts.wording import Wording as Items
from extractors.orders.document import Document
from extractors.orders.rates.wording import Wording
from extractors.orders.words import tokens
from extractors.text.dates import find_dates, find_financial_years

_FARTHEST = 130  # characters from the name of a gap to its amount
_AMOUNT = re.compile(rf"(?:Rs|₹)\W*\d|\d\.\d+ ?{SIZE}", re.I)
_NAMED_AFTER = re.compile(rf"\.? ?(?:{SIZE}\.?)? (?:as|being) (?:the )?(\w+ )?", re.I)
_CLAUSE_END = re.compile(r"[,;(]|\b(?:and|against)\b")
_AT_THE_END = re.compile(r"\b(?:till|until|up ?to|end|close|as (?:of|on|at))\b")
_Terms = dict[str, str]


def read(document: Document) -> None:
    if not keeps_accounts(document.identity):
        return
    reader, figures = _Reader(document), document.collector.figures
    opened: dict[tuple[int, str, int], _Terms] = {}
    for at, figure in enumerate(figures):
        if not figure.value or units.dimension(figure.unit) not in ("money", ""):
            continue
        found = None
        if figure.mention:
            found = reader.of_sentence(figure, figure.mention) or reader.spending(figure.mention)
        elif figure.row and figure.column:
            found = reader.of_cell(figure, figure.row, figure.column)
            found = found or reader.addition(figure.row, figure.column, opened)
            if found and found["side"] == OPENING:
                opened[figure.row.table, "row", figure.row.at] = found
                opened[figure.row.table, "column", figure.column.at] = found
        if found:
            figures[at] = replace(figure, terms={**figure.terms, **found})


class _Reader:
    def __init__(self, document: Document) -> None:
        self._vocabulary, self._items = document.vocabulary, Items(document.vocabulary)
        self._wording = wording = Wording(document.vocabulary)
        self._plain = {w for p in wording.phrases("balance_word")["plain"] for w in tokens(p)}
        gap = wording.pattern("balance_word", "surplus", "deficit").pattern
        cumulative = wording.pattern("balance_word", "cumulative").pattern
        self._gap = re.compile(
            rf"(?P<all>{cumulative}\s+(?:\w+\s+){{0,2}}?)?{gap}(?:\W+{gap})?", re.I
        )
        span = parse_period(document.identity.period)
        self._year = span.first.year if span and span.days <= 366 else None
        self._accounts: dict[str, str] = {}
        self._surplus_at = -9  # the last sentence that named one

    def of_cell(self, figure: Figure, row: Line, column: Line) -> _Terms | None:
        account = self._account(f"{row.label} {column.label}")
        if not account:
            return None
        year = first_year(figure.period) if figure.period.startswith("FY ") else self._year
        sides = {OPENING, CLOSING} & {*row.roles, *column.roles}
        if dated := _first_of_april(" ".join((*row.texts, *column.texts))):
            on, side = dated
            return terms(account, on, OPENING if on == year else side)
        if year is None or len(sides) != 1:
            return None
        return terms(account, year + (CLOSING in sides), sides.pop())

    def addition(
        self, row: Line, column: Line, opened: dict[tuple[int, str, int], _Terms]
    ) -> _Terms | None:
        """A year's additions to the assets whose opening stands beside or above it."""
        for axis, line, heading in (("row", row, column), ("column", column, row)):
            opening = opened.get((row.table, axis, line.at))
            if not opening or opening["account"] != "gross_assets":
                continue
            if self._says("added", heading.label) and "depreciation" not in heading.words:
                return opening | {"side": ADDED}
        return None

    def _account(self, label: str) -> str:
        if label not in self._accounts:
            self._accounts[label] = next(
                (
                    match.name
                    for match in self._vocabulary.matches("account", label)
                    if set(self._items.words(" ".join(match.extra - self._plain))) <= self._plain
                    and "sub" not in match.extra
                ),
                "",
            )
        return self._accounts[label]

    def of_sentence(self, figure: Figure, mention: Mention) -> _Terms | None:
        text, start, end = mention.sentence, mention.start, mention.end
        if not figure.unit or not (names := list(self._gap.finditer(text))):
            return None
        if self._says("surplus", text):
            self._surplus_at = mention.at
        link = _NAMED_AFTER.match(text, end)
        name = next((n for n in names if link and link.start() <= n.start() <= link.end()), None)
        if name and link:
            about = f"{link[1] or ''}{_CLAUSE_END.split(text[name.end() :])[0][:40]}"
            about = about.partition("+")[0]
        elif name := next((n for n in reversed(names) if n.end() <= start), None):
            between = text[name.end() : start]
            lead = text[max(0, name.start() - 45) : name.start()].rpartition(",")[2]
            words = self._wording.pattern("balance_word", "harmless").sub("", f"{lead} {between}")
            if len(between) > _FARTHEST or _AMOUNT.search(between) or self._says("derived", words):
                return None
            about = f"{lead[-9:]} {between} {_CLAUSE_END.split(text[end:])[0][:40]}"
        else:
            return None
        signs = [sign for sign in ("surplus", "deficit") if self._says(sign, name[0])]
        sign = {"sign": signs[0]} if len(signs) == 1 else {}
        found = self._dated(about, text[: name.start()], cumulative=bool(name["all"]))
        return found and found | sign

    def spending(self, mention: Mention) -> _Terms | None:
        """Only within two sentences of one that names a surplus."""
        text = mention.sentence
        if abs(mention.at - self._surplus_at) > 2:
            return None
        if self._says("left", text[max(0, mention.start - 45) : mention.start].rpartition("(")[2]):
            return {"left": "yes"}
        return {"spent": "yes"} if self._says("spent", text) else None

    def _dated(self, about: str, lead: str, cumulative: bool) -> _Terms | None:
        years = [found.year for found in find_financial_years(about)]
        dated, opens = _first_of_april(about), self._says("opening", about)
        whole_year = not (dated or opens or _AT_THE_END.search(about))
        if not cumulative and not (years and _AT_THE_END.search(about)):
            year = (
                years[0]
                if years
                else self._year
                if re.search(r"\byear\b", about + lead[-25:])
                else None
            )
            return terms(RESULT, year, ADDED) if year and whole_year else None
        if dated:
            on = dated[0]
        elif years and whole_year and re.search(r"\bfor\b", about):
            return None  # "the unbridged gap for 2022-23" may be that year's alone
        elif years:
            on = years[0] + (not opens)
        elif self._year and (opens or re.search(r"\bend of the year\b", about)):
            on = self._year + (not opens)
        elif self._year and [found.year for found in find_financial_years(lead)] == [
            self._year - 1
        ]:
            on = self._year  # "As per the order for 2022-23, it holds an accumulated surplus of"
        else:
            return None
        return terms(GAP, on, OPENING if self._year and on <= self._year else CLOSING)

    def _says(self, name: str, text: str) -> bool:
        return self._wording.has("balance_word", name, text)


def _first_of_april(text: str) -> tuple[int, str] | None:
    """The year of the one such day that the text names, and whether it is named as 31 March."""
    days = {
        (found.date.year, OPENING if found.date.month == 4 else CLOSING)
        for found in find_dates(text)
        if (found.date.month, found.date.day) in ((4, 1), (3, 31))
        and not text[: found.start].rstrip().endswith("dated")
    }
    return days.pop() if len(days) == 1 else None
