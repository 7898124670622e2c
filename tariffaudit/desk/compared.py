"""An order beside another document, fact by fact."""

from collections.abc import Mapping
from typing import Any

from extractors.errors import Refused
from tariffaudit.briefing.facts import head_name
from tariffaudit.comparison import Row, compare
from tariffaudit.desk.order import Order
from tariffaudit.explain import words
from warehouse.ids import check_id
from warehouse.read import Record

_OTHERS = """
    SELECT *, licensee = $2 AND licensee <> '' AS is_related FROM documents
    WHERE document <> $1 AND (NOT is_reference OR $3)
    ORDER BY is_related DESC, date > $4::DATE, abs(date - $4::DATE) NULLS LAST, document"""


def compared(order: Order, asked: Mapping[str, str]) -> dict[str, Any]:
    """By default with its own last version, or else with the licensee's order before it."""
    own, warehouse = order.document, order.evidence.warehouse
    name = own["document"]
    others = warehouse.records(_OTHERS, name, own["licensee"], own["is_reference"], own["date"])
    versions = {
        f"{name}@{n}": f"Version {n} of this file" for n in range(own["version"] - 1, 0, -1)
    }
    choices = versions | {row["document"]: _described(row) for row in others}
    usual = [*versions, *(row["document"] for row in others if row["is_related"]), ""][0]
    other = asked["other"] if asked.get("other") in choices else usual
    shown: dict[str, Any] = {"choices": choices, "versions": versions, "other": other}
    shown |= {"comparison": None, "refusal": ""}
    if other:
        day = next((row["date"] for row in others if row["document"] == other), None)
        is_later = bool(day and own["date"] and day > own["date"])
        try:
            shown["comparison"] = compare(
                warehouse, *((name, other) if is_later else (other, name))
            )
        except Refused as error:
            shown["refusal"] = f"{error.name}: {words.without_commands(error.cause)}"
    rows = shown["comparison"].rows if shown["comparison"] else []
    return shown | {"shared": _shared(rows), "check_id": check_id, "head_name": head_name}


def _shared(rows: list[Row]) -> list[str]:
    """What all the rows have in common, which is said once above them."""
    both = [row for row in rows if row.first is not None and row.second is not None]
    values = ({getattr(row, name) for row in both} for name in ("licensee", "period", "stage"))
    return [
        text.replace(" > ", " → ") for each in values if len(each) == 1 for text in each if text
    ]


def _described(document: Record) -> str:
    period = (document["period"] or "").replace("/", " to ")
    about = ", ".join(filter(None, (document["licensee"], document["kind"], period)))
    return f"{about} ({document['document']})"
