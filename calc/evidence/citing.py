"""How a sentence cites a figure: its amount, its name and its place."""

from calc.records import units
from calc.records.figures import Figure
from calc.records.writing import amount_in_prose, capital, clause, digits


def number(figure: Figure, value: float | None = None) -> str:
    """A number to the figure's own decimals. Without `value`, it is the printed one."""
    text = digits(*_to_decimals(figure, value))
    return f"{text}%" if figure.unit == "%" else text


def amount(figure: Figure, value: float | None = None) -> str:
    """The number with its unit."""
    shown, decimals = _to_decimals(figure, value)
    return amount_in_prose(shown, figure.unit, decimals)


def _to_decimals(figure: Figure, value: float | None) -> tuple[float, int]:
    if value is None:
        return figure.value or 0.0, figure.decimals
    return value, units.right_decimals(value, figure.decimals, figure.unit)


def place(figure: Figure) -> str:
    page = f"page {figure.page}" if figure.page else f"line {figure.line}" if figure.line else ""
    return f"{figure.paragraph} ({page})" if figure.paragraph and page else figure.paragraph or page


def within(figure: Figure) -> str:
    return f"{'in' if figure.paragraph else 'on'} {place(figure)}" if place(figure) else "elsewhere"


def name(figure: Figure) -> str:
    """A figure's name in the order's own words. An amount in a sentence goes by its clause."""
    label = figure.label or figure.quantity.removeprefix("table_").replace("_", " ")
    row, _, column = label.removesuffix("]").rpartition(" [") if figure.row else ("", "", "")
    text = f"“{row}” under “{column}”" if row and label.endswith("]") else f"“{label}”"
    if (mention := figure.mention) and "…" in label:
        text = f"the amount in {clause(mention.sentence, mention.start, mention.end)}"
    period = figure.period if figure.period.removeprefix("FY ") not in text else ""
    entity = figure.entity if figure.entity not in text else ""
    return text + (f" of {entity}" if entity else "") + (f" for {period}" if period else "")


def opening(figure: Figure, called: str = "") -> str:
    """Where a figure stands and what is printed. `called` takes the place of its own name."""
    printed = f"“{figure.raw or '?'}”" if figure.value is None else amount(figure)
    text = f"{called or name(figure)} is printed as {printed}"
    return capital(f"{within(figure)}, {text}" if place(figure) else text)
