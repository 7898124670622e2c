"""The weights and steps by which a base-year capital cost is brought up to date."""

import re
import unicodedata

from extractors.layout.model import Table
from extractors.orders.generic.draft_figures import Draft
from extractors.text.numbers import parse_number

WEIGHTS = ("steel_weight", "electrical_weight", "land_factor", "erection_factor", "finance_factor")
_SYMBOLS = dict(zip(("a", "b", "f1", "f2", "f3"), WEIGHTS, strict=True)) | {
    "1+f1+f2+f3": "cost_multiplier",
    "p&m0": "base_machinery_cost",
    "p&mn": "machinery_cost",
    "cc0": "base_capital_cost",
    "ccn": "capital_cost",
}


def indexation_quantity(label: str) -> str:
    """The quantity that a symbol of the indexation formula stands for, or ""."""
    symbol = re.sub(r"\(rs.*|[\s_(){}\[\]]", "", unicodedata.normalize("NFKC", label).casefold())
    return _SYMBOLS.get(symbol, "")


def weight_rows(table: Table) -> list[tuple[Draft, str]]:
    """From a table with a row for each technology and the columns a, b, F1, F2 and F3."""
    texts = table.texts()
    if not any(re.search(r"\bb\W+f ?1\W+f ?2\W+f ?3", " ".join(line), re.I) for line in texts[:3]):
        return []
    drafts = []
    for row, line in enumerate(texts):
        numbers = [(c, number) for c, text in enumerate(line) if (number := parse_number(text))]
        if len(numbers) == len(WEIGHTS):
            for quantity, (column, (value, decimals, percent)) in zip(
                WEIGHTS, numbers, strict=True
            ):
                unit = "%" if percent else ""
                draft = Draft(
                    quantity, table, (row, column), value, decimals, unit, line[0], "table"
                )
                drafts.append((draft, line[0]))
    return drafts
