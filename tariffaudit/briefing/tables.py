"""The smaller tables of a brief. Each is left out where the order has no facts for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calc.facts.fact import ALL, spelt_alike
from tariffaudit.briefing.facts import Facts, head_name, pages
from tariffaudit.briefing.model import Entry, Section, Table
from tariffaudit.briefing.requirement import STAGE_NAMES, widest_requirement
from warehouse.read import Record

# The Tariff Policy of 2016, clause 8.3, holds tariffs to this share either side of the cost.
_BAND = 0.2
_OPEN_ACCESS = ("wheeling_charge", "cross_subsidy_surcharge", "additional_surcharge")
_ENERGY = ("sales", "distribution_loss", "td_loss", "atc_loss")
_MOST_ROWS = 8  # for one head
_TOLD_BY = {"category": "categories", "licensee": "licensees", "period": "years"}
_RESULTS = ("annual_fixed_charges", "energy_charge_rate", "levelised_tariff")


def overview(facts: Facts, column: str, stages: Sequence[str]) -> Iterator[Section]:
    """The requirement and the gap of each year, or of each licensee."""
    rows = []
    for name in facts.distinct(column):
        before, after = (facts.where(**{column: name}, stage=stage) for stage in stages)
        if head := widest_requirement(before, after) or widest_requirement(after):
            found = [before.get(head), after.get(head), after.get("gap")]
            label = Entry("All" if name == ALL else name)
            rows.append([label, *map(facts.entry, found), pages(found)])
    if len(rows) > 1:
        headings = [facts.money, *(STAGE_NAMES[stage] for stage in stages), "Gap", "Page"]
        heading = "Requirement by year" if column == "period" else "Requirement by licensee"
        yield Section(heading, [], Table(headings, rows))


def cross_subsidy(facts: Facts) -> Iterator[Section]:
    cost = facts.get("average_cost_of_supply")
    rates = [row for row in facts.where(head="average_billing_rate").rows if row["category"]]
    if not (cost and cost["value"] and rates):
        return
    shares = [round(row["value"] / cost["value"] - 1, 3) for row in rates]
    rows = [
        [Entry(row["category"]), facts.entry(row), Entry(f"{share + 0.0:+.1%}"), pages([row])]
        for row, share in zip(rates, shares, strict=True)
        if abs(share) > _BAND
    ]
    text = f"{len(rows) or 'None'} of the {len(rates)} average billing rates "
    text += "lies" if len(rows) <= 1 else "lie"
    text += f" more than {_BAND:.0%} from the average cost of supply of {facts.spoken(cost)},"
    text += " the Tariff Policy's band."
    text += f" They run from {min(shares):+.1%} to {max(shares):+.1%}."
    table = Table(["Outside the band", "Rs/kWh", "Against cost", "Page"], rows) if rows else None
    yield Section("Cross-subsidy", [Entry(text)], table)


def open_access(facts: Facts, stages: Sequence[str]) -> Iterator[Section]:
    yield from _listed("Open access charges", facts, stages, _OPEN_ACCESS)


def rates(facts: Facts, stages: Sequence[str]) -> Iterator[Section]:
    heads = [head for head in facts.where(unit="%").distinct("head") if head.endswith("_rate")]
    whole = facts.where(category="")
    energy = [head for head in _ENERGY if whole.get(head)]
    heading = "Sales, losses and rates used" if energy else "Rates used"
    yield from _listed(heading, whole if whole.rows else facts, stages, (*energy, *heads))


def results(facts: Facts, stages: Sequence[str]) -> Iterator[Section]:
    """What an order on assets or on generic tariffs comes to."""
    for head in _RESULTS:
        yield from _listed(head_name(head), facts, stages, [head], most=2 * len(facts.rows))


def _listed(
    heading: str, facts: Facts, stages: Sequence[str], heads: Sequence[str], most: int = _MOST_ROWS
) -> Iterator[Section]:
    """The last stage's facts of these heads, beside the first stage's where it has them."""
    earlier = {_key(row): row for row in facts.where(stage=stages[0]).rows}
    rows = []
    for head in heads:
        own = facts.where(head=head, stage=stages[-1])
        for group in _grouped(own.rows, most):
            before = [earlier.get(_key(row)) for row in group]
            label = _label(group, own)
            label = head_name(head, label) if len(heads) > 1 or not label else label
            cells = [_span(facts, before), _span(facts, group), Entry(facts.unit(group[0]))]
            rows.append([Entry(label), *cells, pages([*before, *group])])
    headings = ["", *(STAGE_NAMES[stage] for stage in stages), "Unit", "Page"]
    if not any(row[1].text for row in rows):
        del headings[1]
        rows = [[row[0], *row[2:]] for row in rows]
    if rows:
        yield Section(heading, [], Table(headings, rows))


def _key(row: Record) -> tuple[str, ...]:
    return row["licensee"], row["period"], row["head"], spelt_alike(row["category"])


def _grouped(rows: list[Record], most: int) -> list[list[Record]]:
    """A brief has no room for many rows: equal values share one, or failing that all do."""
    if len(rows) <= most // 2:
        return [[row] for row in rows]
    by_value = defaultdict(list)
    for row in rows:
        by_value[row["value"]].append(row)
    return list(by_value.values()) if len(by_value) <= most else [rows]


def _label(group: list[Record], every: Facts) -> str:
    """Only what tells these rows from the others of their head."""
    parts = []
    for column, plural in _TOLD_BY.items():
        names, others = Facts(group).distinct(column), every.distinct(column)
        if len(names) > 2 and len(names) < len(others):
            parts.append(f"{len(names)} {plural}")
        elif len(names) < len(others) or (column == "category" and len(names) == 1):
            parts.append(" and ".join(filter(None, names)))
    return ", ".join(filter(None, parts))


def _span(facts: Facts, rows: Sequence[Record | None]) -> Entry:
    found = sorted(filter(None, rows), key=lambda row: row["value"])
    if len(found) < len(rows):
        return Entry("")
    low, high = facts.entry(found[0]), facts.entry(found[-1])
    is_one = found[0]["value"] == found[-1]["value"]
    return low if is_one else low._replace(text=f"{low.text} to {high.text}")
