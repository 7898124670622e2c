"""Scores the requirement's model and its prices: `python -m benchmarks.money --help`."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

import click

from calc.models.distribution.model import Model, Statement
from warehouse.read import Record, Warehouse, open_warehouse

_RESULTS = ("gap", "total_arr", "net_arr", "gross_arr")
_CLOSE_ENOUGH = 0.05  # of a listed cost
_NAMED = """
    SELECT page, published, cost_to_consumers AS cost FROM checks WHERE is_root AND document = $1
    UNION ALL
    SELECT c.page, c.published, root.cost_to_consumers
    FROM checks c JOIN checks root ON root.check_id = c.caused_by WHERE c.document = $1
    UNION ALL
    SELECT s.page, s.published, root.cost_to_consumers
    FROM suspects s JOIN checks root USING (check_id) WHERE s.document = $1
    UNION ALL
    SELECT page, published, worth FROM questions WHERE document = $1
"""
_File = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("facts", type=_File)
@click.argument("known", type=_File)
@click.option("--home", required=True, type=click.Path(exists=True, path_type=Path))
def main(facts: Path, known: Path, home: Path) -> None:
    """FACTS is the key of benchmarks.facts, and KNOWN that of benchmarks.known.

    Each licensee-year of FACTS is rebuilt from its printed inputs alone. Each material row of KNOWN
    should be in a finding or a question, at its `cost_to_consumers`. Rows of documents that are not
    in the data folder are left out. Every cost that is stated is listed, to be followed by hand.
    """
    with open_warehouse(home) as warehouse:
        _score_years(warehouse, list(_rows(warehouse, facts)))
        _score_known(warehouse, list(_rows(warehouse, known)))
        for row in warehouse.records(
            "SELECT document, page, published, cost_to_consumers, effect_on FROM discrepancies"
            " WHERE cost_to_consumers <> 0 UNION ALL SELECT document, page, published, worth,"
            " 'a question' FROM questions WHERE worth <> 0 ORDER BY ALL"
        ):
            click.echo(f"Cost: {', '.join(map(str, row.values()))}")


def _rows(warehouse: Warehouse, key: Path) -> Iterator[dict[str, str]]:
    documents = {row["document"] for row in warehouse.records("FROM documents")}
    with key.open(encoding="utf-8-sig", newline="") as file:
        yield from (row for row in csv.DictReader(file) if row["document"] in documents)


def _score_years(warehouse: Warehouse, rows: list[dict[str, str]]) -> None:
    years: dict[tuple[str, str, str], dict[str, float]] = {}
    for row in rows:
        if row["stage"] == "allowed" and row["head"] in _RESULTS and not row["category"]:
            key = row["document"], row["licensee"], row["period"]
            years.setdefault(key, {})[row["head"]] = float(row["value"])
    rebuilt = 0
    for (document, licensee, period), wanted in years.items():
        model = warehouse.requirement(document) or Model()
        own = [
            s for s in model.wholes if s.period == period and re.search(licensee, s.licensee, re.I)
        ]
        head = _rebuilt(model, own[0], wanted) if own else ""
        rebuilt += bool(head)
        share = f"{model.on_workings(own[0]):.0%} on workings" if own else "no statement"
        click.echo(f"{document}, {licensee}, {period}: {head or 'NOT'} rebuilt, {share}")
    click.echo(f"Licensee-years rebuilt within rounding: {rebuilt} of {len(years)}")


def _rebuilt(model: Model, statement: Statement, wanted: dict[str, float]) -> str:
    """The last result that is worked from the summary's costs, if it comes to the key's value."""
    found, costs = model.rebuilt(), {entry.line for entry in statement.entries if entry.part_of}
    for head in (head for head in _RESULTS if head in wanted):
        if (entry := statement.entry(head)) and costs & model.behind([entry.line]):
            value, within = found[entry.line]
            is_met = abs(value * entry.factor - wanted[head]) <= within * abs(entry.factor) + 5e-5
            return head if is_met else ""
    return ""


def _score_known(warehouse: Warehouse, rows: list[dict[str, str]]) -> None:
    material, costs = [], []
    for row in (row for row in rows if row["status"] == "wrong"):
        named = [each for each in warehouse.records(_NAMED, row["document"]) if _is(each, row)]
        where = f"{row['document']} p{row['page']} {row['published']}"
        if row["material"] == "yes":
            material.append(bool(named))
            if not named:
                click.echo(f"Missed: {where}")
        if row["cost_to_consumers"]:
            cost = float(row["cost_to_consumers"])
            stated = [each["cost"] for each in named if each["cost"] is not None]
            costs.append(any(abs(each - cost) <= _CLOSE_ENOUGH * abs(cost) for each in stated))
            if not costs[-1]:
                click.echo(f"Cost not met: {where}: {cost:.0f}, but {stated or 'none stated'}")
    click.echo(f"Material rows in a finding or a question: {sum(material)} of {len(material)}")
    click.echo(f"Listed costs met: {sum(costs)} of {len(costs)}")


def _is(named: Record, row: dict[str, str]) -> bool:
    apart = abs(abs(named["published"] or 0.0) - abs(float(row["published"])))
    return named["page"] == int(row["page"]) and apart < 1e-9


if __name__ == "__main__":
    main()
