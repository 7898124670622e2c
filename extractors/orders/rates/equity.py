"""Return on equity grossed up for tax: post-tax rate / (1 - tax rate)."""

import re
from itertools import permutations

from calc.models.rates.schema import LOOSE, POST_TAX, PRE_TAX, TAX
from extractors.layout.model import Paragraph
from extractors.orders.document import Document
from extractors.orders.rates.wording import Span, Wording, percents
from extractors.orders.table_view import TableView
from extractors.text.dates import find_financial_years
from extractors.text.sentences import sentences

_RANGES = {POST_TAX: (9, 20), TAX: (0, 45), PRE_TAX: (9, 35)}  # per cent
_MOST_NUMBERS = 8
_MORE = re.compile(
    r"addition|incentive|(?:plus|with|and|excluding|before)\s+(?:\w+\s+)?(?:surcharge|cess)", re.I
)
_LEADS_TO = re.compile(
    r"(?:\b(?:is|was|be|to|as|at|i\.?e\.?|gives?|giving|yields?|becomes?)|[=:])[\s,]*$", re.I
)
_CONTRAST = re.compile(
    r"\b(?:not|than|instead|against|whereas|while|maximum|ceiling|capped|limited)\b", re.I
)
_NEAR = 45  # characters from a name to its number


def _in_range(quantity: str, value: float) -> bool:
    return _RANGES[quantity][0] <= value <= _RANGES[quantity][1]


def read_equity_table(grid: TableView, wording: Wording, group: str) -> bool:
    roles = _roles(grid, wording)
    if PRE_TAX not in roles or TAX not in roles:
        return False
    first = next((r for r in range(len(grid.rows)) if grid.has_values(r)), 0)
    between = range(min(roles.values()), roles[PRE_TAX])
    # An incentive may be added before the grossing up.
    more = any(re.search("addition|incentive|reduc", grid.label(r), re.I) for r in between)
    found = False
    for column in grid.columns:
        numbers = {quantity: grid.number(row, column) for quantity, row in roles.items()}
        if column < grid.widest(roles[PRE_TAX]) or not all(
            number and _in_range(quantity, number.value) for quantity, number in numbers.items()
        ):
            continue
        years = find_financial_years(grid.heading(column, first))
        period = years[0].period if len(years) == 1 else ""
        for quantity, row in roles.items():
            terms, name = LOOSE if more else {}, f"{group}.{column}"
            label = grid.label(row)
            grid.add(
                row, column, quantity, unit="%", period=period, group=name, label=label, terms=terms
            )
        found = True
    return found


def _roles(grid: TableView, wording: Wording) -> dict[str, int]:
    """The row of each rate. A plain "rate of return" is post-tax above the tax, pre-tax below."""
    roles: dict[str, int] = {}
    for row in range(len(grid.rows)):
        label = grid.label(row)
        says = {m.name for m in wording.mentions("equity_return", label)}
        marked = any(n.percent for c in grid.columns if (n := grid.printed(row, c)))
        if PRE_TAX in roles or not (marked or re.search(r"%|\brates?\b", label, re.I)):
            continue
        if not marked and re.search(r"\d\s*%|@", label) and "tax" not in says:
            continue  # an amount at a stated rate
        if "tax" in says and "roe" not in says:
            if TAX not in roles or wording.has("equity_return", "effective", label):
                roles[TAX] = row
        elif "grossed_up" in says and (TAX in roles or "base" not in says):
            roles[PRE_TAX] = row
        elif "base" in says or ("roe" in says and TAX not in roles):
            roles[POST_TAX] = row
        elif "roe" in says and POST_TAX in roles:
            roles[PRE_TAX] = row
    return roles


def read_equity_prose(
    document: Document, paragraph: Paragraph, wording: Wording, group: str
) -> None:
    for offset, text in sentences(paragraph.text):
        says = {m.name for m in wording.mentions("equity_return", text)}
        numbers = percents(text)
        if not {"roe", "grossed_up"} <= says or not 3 <= len(numbers) <= _MOST_NUMBERS:
            continue
        triples = [
            (base, tax, gross)
            for base, tax, gross in permutations(numbers, 3)
            if all(map(_in_range, _RANGES, (base.value, tax.value, gross.value)))
            and base.value < gross.value
            and _is_tax(text, tax, wording)
        ]
        fitting = [triple for triple in triples if _grosses_up(*triple)]
        if not fitting and (len(numbers) > 3 or len(triples) != 1):
            continue
        doubtful = wording.says("aside", text) or _MORE.search(text)
        if not fitting and not _is_result(text, triples[0][2], wording):
            continue
        for quantity, number in zip(_RANGES, (fitting or triples)[0], strict=True):
            document.add_span(
                paragraph,
                offset + number.start,
                offset + number.end,
                quantity,
                unit="%",
                group=f"{group}.{offset}",
                terms=LOOSE if doubtful else {},
            )


def _is_tax(text: str, number: Span, wording: Wording) -> bool:
    before = text[max(0, number.start - _NEAR) : number.start].rpartition("%")[2]
    names = [m.name for m in wording.mentions("equity_return", before) if m.name != "effective"]
    divides = re.search(r"\(\s*1\s*[-–−]\s*$", before)
    return bool(divides) or names[-1:] == ["tax"]


def _is_result(text: str, number: Span, wording: Wording) -> bool:
    """A third rate beside the two may be another tax rate, another asset's return or a ceiling."""
    earlier, _, lead = text[: number.start].rpartition("%")
    if _CONTRAST.search(lead) or wording.says("interest", lead):
        return False
    if re.search(r"\bfrom\s+[\d.]+\s*$", earlier):
        return False
    names = [m.name for m in wording.mentions("equity_return", lead)]
    named = "grossed_up" in names and "tax" not in names
    return named or bool(_LEADS_TO.search(lead)) or bool(earlier and names[-1:] == ["roe"])


def _grosses_up(base: Span, tax: Span, gross: Span) -> bool:
    last_digit = min(10.0**-gross.decimals, 0.5)
    return abs(base.value / (1 - tax.value / 100) - gross.value) <= 0.002 + last_digit
