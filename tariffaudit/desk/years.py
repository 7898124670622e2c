"""One of a licensee's facts over the years, from all the documents that are held."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from calc.records import units
from calc.records.earlier_orders import keeps_accounts
from calc.records.periods import first_year
from tariffaudit.briefing.facts import Facts, head_name
from tariffaudit.desk.order import Order
from tariffaudit.report.page.charts import Axis, Tick, upright
from warehouse.read import Record
from warehouse.readings import identity_of

STAGES = {
    "earlier": "Approved beforehand",
    "claimed": "Claimed",
    "actual": "Actual",
    "allowed": "Allowed",
}
LEFT, RIGHT, TOP, BOTTOM = 52.0, 510.0, 12.0, 226.0  # of the plot, in a picture of 520 by 250
_MOST_LABELS = 7  # of years, under the chart
_USUAL_HEADS = ("net_arr", "total_arr", "gross_arr", "annual_fixed_charges")
# Of several documents that state one fact, the latest comes last, and is the one that is kept.
_FACTS = """
    SELECT f.* FROM facts f JOIN documents d USING (document) LEFT JOIN heads h USING (head)
    WHERE f.licensee = ? AND f.regulator = ? AND f.period LIKE 'FY ____-__' AND f.head <> 'other'
        AND (f.licensee <> 'all' OR d.licensee = ?) AND (? OR f.document = ?)
    ORDER BY h.position, f.category, d.date NULLS FIRST, d.received_at"""


class Point(NamedTuple):
    x: float
    y: float
    fact: Record


class Chart(NamedTuple):
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    lines: dict[str, list[Point]]  # by stage


def years(order: Order, asked: Mapping[str, str]) -> dict[str, Any]:
    document, evidence = order.document, order.evidence
    own = evidence.select("DISTINCT licensee", "facts", "ORDER BY licensee <> 'all', licensee")
    licensees = [row["licensee"] for row in own]
    licensee = asked.get("licensee", "")
    licensee = licensee if licensee in licensees else next(iter(licensees), "")
    # An order on single assets shares only their names, such as "Asset-1", with other orders.
    is_yearly = keeps_accounts(identity_of(document))
    whose = licensee, document["regulator"], document["licensee"]
    rows = evidence.warehouse.records(_FACTS, *whose, is_yearly, evidence.name)
    by_subject: dict[str, list[Record]] = {}
    for row in rows:
        by_subject.setdefault(f"{row['head']}|{row['category']}", []).append(row)
    if not by_subject:
        return {"subjects": {}}
    usual = (key for head in _USUAL_HEADS for key in by_subject if key.startswith(f"{head}|"))
    wanted = (asked.get("subject", ""), *usual, *by_subject)
    subject = next(each for each in wanted if each in by_subject)
    unit = by_subject[subject][-1]["unit"]
    kept = {(r["period"], r["stage"]): r for r in by_subject[subject] if r["unit"] == unit}
    facts = Facts(kept.values())
    return {
        "licensees": licensees,
        "licensee": licensee,
        "subjects": {key: head_name(*key.split("|", 1)) for key in by_subject},
        "subject": subject,
        "facts": facts,
        "unit": facts.unit(facts.rows[0]),
        "periods": sorted(facts.distinct("period")),
        "stages": {stage: name for stage, name in STAGES.items() if facts.where(stage=stage).rows},
        "chart": _chart(facts),
        "plot": {"left": LEFT, "right": RIGHT, "bottom": BOTTOM},
    }


def _chart(facts: Facts) -> Chart:
    """Years that no document covers keep their place, and the axis starts from zero."""

    def year(row: Record) -> int:
        return first_year(row["period"])

    def value(row: Record) -> float:
        return float(row["value"] * units.scale(row["unit"]) / units.scale(facts.unit(row)))

    first, last = min(map(year, facts.rows)), max(map(year, facts.rows))
    x = Axis(first - 0.5, last + 0.5, LEFT, RIGHT)
    values = [0.0, *map(value, facts.rows)]
    y, y_ticks = upright(min(values), max(values), BOTTOM, TOP)
    every = (last - first) // _MOST_LABELS + 1
    x_ticks = [Tick(x.at(n), f"{n}-{(n + 1) % 100:02}") for n in range(first, last + 1, every)]
    lines = {
        stage: [Point(x.at(year(row)), y.at(value(row)), row) for row in sorted(rows, key=year)]
        for stage in STAGES
        if (rows := facts.where(stage=stage).rows)
    }
    return Chart(x_ticks, y_ticks, lines)
