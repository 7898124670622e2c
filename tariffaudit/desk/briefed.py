"""An order's brief, on which the desk opens."""

from collections.abc import Mapping
from typing import Any

from calc.facts.fact import ALL
from calc.facts.statement import REQUIREMENTS
from extractors.errors import Refused
from tariffaudit.briefing.contents import brief_of
from tariffaudit.briefing.model import Entry
from tariffaudit.desk.order import Order


def briefed(order: Order, asked: Mapping[str, str]) -> dict[str, Any]:
    evidence, findings = order.evidence, {finding.id for finding in order.findings}
    first_year = str(order.document["period"] or "").split("/")[0]
    own = [
        row
        for row in evidence.select("licensee, period, head", "facts", "AND category = ''")
        if row["head"] in REQUIREMENTS and row["period"] >= first_year
    ]
    licensee, period = asked.get("licensee", ""), asked.get("period", "")
    try:
        brief = brief_of(evidence.warehouse, evidence.name, licensee, period)
    except Refused:  # The year that was chosen for another licensee may not be among this one's.
        brief, period = brief_of(evidence.warehouse, evidence.name, licensee), ""

    def link(entry: Entry) -> str:
        if entry.check_id:
            return f"#{'finding' if entry.check_id in findings else 'figure'}={entry.check_id}"
        return f"#page={entry.page}"

    names = sorted({row["licensee"] for row in own} - {ALL})
    return {
        "brief": brief,
        "link": link,
        "licensee": licensee,
        "licensees": {"": "The whole order"} | {name: name for name in names},
        "period": period,
        "periods": {"": "The order's own"} | {p: p for p in sorted({row["period"] for row in own})},
    }
