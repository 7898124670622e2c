"""Scores the `facts` view against a key of printed facts: `python -m benchmarks.facts --help`."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

import click

from warehouse.read import open_warehouse

Outcome = Literal["right", "wrong", "missing"]
_OUTCOMES: tuple[Outcome, ...] = ("right", "wrong", "missing")
_KEY = ("period", "stage", "head", "unit")


def outcome(wanted: Mapping[str, str], facts: Iterable[Mapping[str, Any]]) -> Outcome:
    """`facts` are the document's. A value is right to the key's last digit."""
    piece = re.compile(rf"(?<![a-z0-9]){re.escape(wanted['category'])}", re.I)
    values = [
        fact["value"]
        for fact in facts
        if all(fact[name] == wanted[name] for name in _KEY)
        and re.search(wanted["licensee"], fact["licensee"], re.I)
        and (piece.search(fact["category"]) if wanted["category"] else not fact["category"])
    ]
    within = 0.5001 * 10.0 ** -len(wanted["value"].partition(".")[2])
    if any(abs(value - float(wanted["value"])) <= within for value in values):
        return "right"
    return "wrong" if values else "missing"


@click.command()
@click.argument("key", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--home", required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--totals-only", is_flag=True, help="List no row, so that an order stays unseen.")
def main(key: Path, home: Path, totals_only: bool) -> None:
    """KEY is a CSV file: document, licensee, period, stage, head, category, value and unit.

    Its licensee is a pattern, and its category a piece of the label. Rows of documents that are
    not in the data folder are left out.
    """
    with open_warehouse(home) as warehouse:
        documents = [row["document"] for row in warehouse.records("FROM documents")]
        facts = {d: warehouse.records("FROM facts WHERE document = ?", d) for d in documents}
    counts: dict[str, Counter[Outcome]] = defaultdict(Counter)
    with key.open(encoding="utf-8-sig", newline="") as file:
        for row in (row for row in csv.DictReader(file) if row["document"] in facts):
            found = outcome(row, facts[row["document"]])
            counts[row["document"]][found] += 1
            if found != "right" and not totals_only:
                click.echo(f"{found}: {', '.join(row.values())}")
    for name, count in (*counts.items(), ("All", sum(counts.values(), Counter()))):
        shares = (f"{count[o]:>4} {o} ({count[o] / max(count.total(), 1):.1%})" for o in _OUTCOMES)
        click.echo(f"{name:<40}{' '.join(shares)}")


if __name__ == "__main__":
    main()
