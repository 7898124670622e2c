"""The smaller tables of a brief. Each is left out where the order has no facts for it."""

from collections.abc import Iterator, Sequence

from calc.facts.fact import ALL
from tariffaudit.briefing.facts import Facts, head_name, pages
from tariffaudit.briefing.model import Entry, Section, Table
from tariffaudit.briefing.requirement import STAGE_NAMES, widest_requirement

# The Tariff Policy of 2016, clause 8.3, holds tariffs to this share either side of the cost.
_BAND = 0.2
_OPEN_ACCESS = ("wheeling_charge", "cross_subsidy_surcharge", "additional_surcharge")
_ENERGY = ("sales", "distribution_loss", "td_loss", "atc_loss")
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
    text += f" more than {_BAND:.0%} from the average cost of supply, the Tariff Policy's band."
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
        yield from _listed(head_name(head), facts, stages, [head])


def _listed(
    heading: str, facts: Facts, stages: Sequence[str], heads: Sequence[str]
) -> Iterator[Section]:
    """One row for each fact of the last stage. The label names only what tells the rows apart."""
    own = Facts((r for h in heads for r in facts.where(head=h, stage=stages[-1]).rows), facts.money)
    if not own.rows:
        return
    rows, has_both = [], False
    for row in own.rows:
        key = {name: row[name] for name in ("licensee", "period", "head", "category")}
        before = next(iter(facts.where(**key, stage=stages[0]).rows), None)
        has_both |= before is not None
        name = head_name(row["head"], row["category"]) if len(heads) > 1 else row["category"]
        told = [row[c] for c in ("licensee", "period") if len(own.distinct(c)) > 1]
        label = ", ".join(filter(None, (name, *told))) or head_name(row["head"])
        cells = [facts.entry(before), facts.entry(row), Entry(facts.unit(row))]
        rows.append([Entry(label), *cells, pages([before, row])])
    headings = ["", *(STAGE_NAMES[stage] for stage in stages), "Unit", "Page"]
    if not has_both:
        del headings[1]
        rows = [[row[0], *row[2:]] for row in rows]
    yield Section(heading, [], Table(headings, rows))
