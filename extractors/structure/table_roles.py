"""What a table is for: a summary, a working, a memorandum of allocation or a comparison."""

import re
from collections.abc import Mapping
from typing import cast

from calc.records.figures import TableRole
from calc.relations.notation import read_wording
from extractors.structure.grid import Grid

_FEWEST_SUMMARY_ROWS = 4  # kinds of cost
_FEWEST_CAPTION_WORDS = 3  # with fewer, as in "Table 5", the sentence before says what it is
_STEP = re.compile(r"\b(?:opening|closing|rate of|less|add)\b", re.I)


def table_role(
    grid: Grid, captions: Mapping[str, re.Pattern[str]], costs: Mapping[str, re.Pattern[str]]
) -> TableRole:
    """Empty for a plain list, such as of sales by category."""
    caption = f"{grid.caption} {grid.title_row}"
    if len(re.findall(r"[A-Za-z]{3,}", caption)) < _FEWEST_CAPTION_WORDS:
        caption = f"{grid.lead_in} {caption}"
    said = next((role for role, pattern in captions.items() if pattern.search(caption)), "")
    labels = [grid.label(at) for at in range(len(grid.rows))]
    text = " | ".join(labels)
    kinds = sum(bool(pattern.search(text)) for pattern in costs.values())
    if said != "memo" and kinds >= _FEWEST_SUMMARY_ROWS:
        return "summary"
    if said:
        return cast(TableRole, said)
    texts = (*labels, *(text for row in grid.header for text in row))
    has_formula = any(formula.sure for text in texts for formula in read_wording(text).formulas)
    return "working" if has_formula or len(_STEP.findall(text)) > 1 else ""
