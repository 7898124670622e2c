"""Finds an order's figures by what the auditor types: an amount, a state, or words."""

import re

from calc.records import units
from extractors.text.typed import Typed, typed_amount
from tariffaudit.desk.order import Order
from tariffaudit.report.pages import AMOUNT_STATES
from warehouse.read import Record

AT_A_TIME = 100
_WORD = (
    "contains(lower(concat_ws(' ', label, paragraph, case_name, period, check_id,"
    " replace(raw, ',', ''), mention ->> 'sentence')), ?)"
)


def search(order: Order, text: str) -> list[Record]:
    """In the order of the pages."""
    return sorted(_found(order, text), key=lambda figure: figure["page"] or 0)


def _found(order: Order, text: str) -> list[Record]:
    if text.lower() in AMOUNT_STATES:
        ids = [figure_id for figure_id, state in order.states.items() if state == text.lower()]
        return order.evidence.where("figure_id IN (SELECT unnest(?::VARCHAR[]))", ids)
    if amount := typed_amount(text):
        return _by_amount(order, amount)
    wanted = re.sub(r"(?<=\d),(?=\d)", "", text.lower()).split()
    return order.evidence.where(" AND ".join([_WORD] * len(wanted)), *wanted) if wanted else []


def _by_amount(order: Order, amount: Typed) -> list[Record]:
    """What prints these digits or rounds to them, and what prints the same sum in another unit."""
    size, half = abs(amount.value), 0.5 * 10.0**-amount.decimals
    conditions, parameters = ["abs(abs(value) - ?) < ?"], list[object]((size, half))
    for unit in units.UNITS:
        if amount.unit not in ("", unit) and units.dimension(unit) == units.dimension(amount.unit):
            factor = units.scale(amount.unit) / units.scale(unit)
            conditions.append("(unit = ? AND abs(abs(value) - ?) < ?)")
            parameters += unit, size * factor, half * factor
    return order.evidence.where(f"({' OR '.join(conditions)})", *parameters)
