"""Gives the rows of a schedule their meaning."""

import re

from calc.models.cost_plus.formulas import COMPONENTS
from calc.models.cost_plus.quantities import YEARLY
from calc.models.generic.quantities import UNLABELLED
from calc.records import units
from extractors.orders.generic.draft_figures import Draft
from extractors.orders.generic.meaning import meanings
from extractors.orders.generic.schedule import Row
from extractors.orders.words import Vocabulary
from extractors.text.numbers import parse_number
from extractors.text.units import unit_of

RESULTS = (
    "levelised_tariff", "fixed_charge", "variable_charge", "levelised_variable_charge",
    "depreciation_benefit", "net_tariff", "approved_tariff",
)  # fmt: skip
_PER_KWH = {
    name: f"unit_{name}" for name in (*COMPONENTS, "fixed_cost", "fuel_cost", "tax_benefit")
}
_PER_KWH["total_cost"] = "unit_cost"
_AS_SHARE = {name: f"{name}_share" for name in ("book_depreciation", "tax_depreciation")}
_LEVELISED = {f"unit_{name}": f"levelised_{name}" for name in COMPONENTS} | {
    "unit_fixed_cost": "fixed_charge",
    "unit_fuel_cost": "levelised_variable_charge",
    "unit_cost": "levelised_tariff",
    "unit_tax_benefit": "depreciation_benefit",
}
_NEED_A_HEADING = ("total_cost", "unit_cost", "generation", "loan_interest", "depreciation")
_OTHER_UNITS = {"capacity": "MW", "generation": "MU"}
_PER_UNIT = re.compile(r"per[- ](?:unit|kwh)|\bunit (?:cost|rate)|/ ?(?:kwh|unit)|\bcog", re.I)
_DASH = re.compile(r"[-–—]+|nil", re.IGNORECASE)


def yearly_finds(row: Row, caption: str, vocabulary: Vocabulary) -> list[Draft]:
    """The row's cells. A row that we cannot name is left for the arithmetic to recognise."""
    texts = {year: row.table.rows[r][c].text for year, (r, c) in row.cells.items()}
    numbers = [number for text in texts.values() if (number := parse_number(text))]
    if len({n.value for n in numbers}) <= 1 and (result := _result(row, vocabulary)):
        return [result]
    unit = "%" if numbers and all(n.percent for n in numbers[:3]) else row.unit
    quantity, unit = _quantity(row, unit, caption, vocabulary)
    if quantity == "other" or not numbers or len(numbers) < len(texts) / 4:
        return []
    if quantity == "capacity":
        return [_draft(row, next(iter(row.cells.values())), quantity, unit)]

    drafts = []
    for year, at in row.cells.items():
        draft = _draft(row, at, quantity, unit)
        draft.year, draft.damage = year, row.damage
        if _DASH.fullmatch(texts[year]):
            if quantity not in COMPONENTS:
                continue
            draft.value, draft.decimals = 0.0, numbers[0].decimals
        drafts.append(draft)
    if row.levelised and quantity in _LEVELISED:
        drafts.append(_draft(row, row.levelised, _LEVELISED[quantity], unit))
    return drafts


def _draft(row: Row, at: tuple[int, int], quantity: str, unit: str) -> Draft:
    number = parse_number(row.table.rows[at[0]][at[1]].text)
    value, decimals = (number.value, number.decimals) if number else (None, 0)
    return Draft(quantity, row.table, at, value, decimals, unit, row.label, "schedule")


def _result(row: Row, vocabulary: Vocabulary) -> Draft | None:
    """A line such as the levelised tariff, which has one value and not one a year."""
    if (len(row.cells) > 2 or not row.unit) and "levelised" not in vocabulary.words(row.label):
        return None
    places = [at for at in (row.levelised, *row.cells.values()) if at]
    drafts = [_draft(row, at, "", "") for at in places]
    draft = next((draft for draft in drafts if draft.value is not None), None)
    found = meanings(vocabulary, row.label, "", draft.value, row.unit) if draft else []
    if not draft or not found or found[0].quantity not in (*RESULTS, "discount_rate"):
        return None
    draft.quantity, draft.unit = found[0].quantity, found[0].unit
    return draft


def _quantity(row: Row, unit: str, caption: str, vocabulary: Vocabulary) -> tuple[str, str]:
    own = frozenset(vocabulary.words(row.label))
    ranked: list[tuple[tuple[int, bool, int], tuple[str, str]]] = []
    for text in (row.label, f"{row.label} | {row.heading}"):
        # A heading names a row only where its label is too short to: "Gross", under "Energy".
        if ranked and max(ranked)[1][0] not in _NEED_A_HEADING:
            break
        words = frozenset(vocabulary.words(text))
        for name, size, extra in vocabulary.matches("schedule_row", text):
            shared = len((words - extra) & own)
            if shared and (found := _in_unit(name, unit, row, caption)):
                ranked.append(((shared, name not in ("total_cost", "generation"), size), found))
    if not ranked:
        return UNLABELLED, unit
    quantity, unit = max(ranked, key=lambda item: item[0])[1]
    if quantity in ("fixed_cost", "fuel_cost") and "levelised" in vocabulary.words(
        f"{row.label} {row.heading}"
    ):
        return f"levelised_{quantity}" if "total" not in own else quantity, unit
    return quantity, unit


def _in_unit(name: str, unit: str, row: Row, caption: str) -> tuple[str, str] | None:
    """The quantity that a name stands for in this unit, and the unit where a heading gives it."""
    if name == "other":
        return name, unit
    kind = units.dimension(unit).split(" per ")[0]
    if name in _PER_KWH and (kind == "price" or (not unit and _per_unit(name, row))):
        name = _PER_KWH[name]
    elif name in _AS_SHARE and kind == "ratio":
        name = _AS_SHARE[name]
    expected = YEARLY[name].unit if name in YEARLY else _OTHER_UNITS.get(name)
    if expected is None:
        return None
    if unit:
        return (name, unit) if kind == (units.dimension(expected) or "ratio") else None
    for text in (row.heading, *re.split(r"[;,]| and ", caption)):
        if expected and units.dimension(unit_of(text)).startswith(units.dimension(expected)):
            return name, unit_of(text)
    return name, ""


def _per_unit(name: str, row: Row) -> bool:
    if _PER_UNIT.search(row.label) or (name == "total_cost" and "tariff" in row.label.casefold()):
        return True
    return bool(_PER_UNIT.search(row.heading))
