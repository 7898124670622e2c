"""How a sentence cites a figure: its amount, its name and its place."""

from functools import lru_cache

from calc.formulas.judge import Judged
from calc.records import units
from calc.records.figures import Figure

_LONGEST_LABEL = 80


def number(figure: Figure, value: float | None = None) -> str:
    """To the figure's own decimals. Without `value`, as it is printed."""
    if value is None:
        return _number(figure.value or 0.0, figure.decimals, figure.unit)
    return _number(value, units.right_decimals(value, figure.decimals, figure.unit), figure.unit)


@lru_cache(maxsize=16384)
def _number(value: float, decimals: int, unit: str) -> str:
    text = f"{round(value, decimals) + 0.0:.{decimals}f}"
    return f"{text}%" if unit == "%" else text


def amount(figure: Figure, value: float | None = None) -> str:
    text, unit = number(figure, value), figure.unit
    if unit.startswith("Rs"):
        return f"Rs {text}{unit[2:]}"
    return text if unit == "%" else units.with_unit(text, unit)


def rupees(size: float) -> str:
    for name, unit in (("crore", 1e7), ("lakh", 1e5)):
        if abs(size) >= unit:
            return f"Rs {abs(size) / unit:,.2f} {name}"
    return f"Rs {abs(size):,.0f}"


def place(figure: Figure) -> str:
    page = f"page {figure.page}" if figure.page else f"line {figure.line}" if figure.line else ""
    return f"{figure.paragraph} ({page})" if figure.paragraph and page else figure.paragraph or page


def within(figure: Figure) -> str:
    return f"{'in' if figure.paragraph else 'on'} {place(figure)}" if place(figure) else "elsewhere"


def name(figure: Figure) -> str:
    """In the order's own words. In a sentence, the amount itself stands as a gap."""
    label = figure.label or figure.quantity.removeprefix("table_").replace("_", " ")
    period = figure.period if figure.period.removeprefix("FY ") not in label else ""
    entity = figure.entity if figure.entity not in label else ""
    row, _, column = label.removesuffix("]").rpartition(" [") if figure.row else ("", "", "")
    text = f"“{row}” under “{column}”" if row and label.endswith("]") else f"“{label}”"
    if figure.mention and "…" in label:
        text = f"the amount in {text}"
    return text + (f" of {entity}" if entity else "") + (f" for {period}" if period else "")


def opening(figure: Figure, item: Judged | None = None) -> str:
    """A figure of a chain, `item`, goes by the model's name for it."""
    called = _name_in_model(item) if item else name(figure)
    text = f"{called} is printed as {amount(figure)}"
    if place(figure):
        return f"{capital(within(figure))}, {text}"
    return capital(text) if item else text


def _name_in_model(item: Judged) -> str:
    figure, text = item.check.figure, f"the {item.node.name}"
    if figure.case and figure.case.casefold() not in text.casefold():
        text += f" for {figure.case}"
    is_telling = figure.place != "prose" and figure.label.casefold() not in text.casefold()
    if is_telling and len(figure.label) <= _LONGEST_LABEL:
        text += f" (“{figure.label}”)"
    return text


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
