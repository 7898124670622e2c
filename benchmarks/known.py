"""Scores an audited data folder against known figures: `python -m benchmarks.known --help`."""

import csv
from collections import Counter
from pathlib import Path

import click
import duckdb

_NAMED = """
    SELECT document, page, published, is_root, coalesce(pinned, false) AS pinned, effect_rupees
    FROM checks WHERE is_root
    UNION ALL
    SELECT c.document, c.page, c.published, false, false, root.effect_rupees
    FROM checks c JOIN checks root ON root.check_id = c.caused_by
    UNION ALL
    SELECT s.document, s.page, s.published, false, false, root.effect_rupees
    FROM suspects s JOIN checks root USING (check_id)
"""


@click.command()
@click.argument("known", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--home", required=True, type=click.Path(exists=True, path_type=Path))
def main(known: Path, home: Path) -> None:
    """KNOWN is a CSV file with the columns document, page, published, status, kind and material.

    A `wrong` figure should be in a finding, a `right` one not pinned, and a `sound` one no root.
    Rows of documents that are not in the data folder are left out.
    """
    with duckdb.connect(home / "warehouse.duckdb", read_only=True) as warehouse:
        named = warehouse.sql(_NAMED).df()
        documents = set(warehouse.sql("SELECT document FROM documents").df().document)
    passed: Counter[str] = Counter()
    rows: Counter[str] = Counter()
    with known.open(encoding="utf-8-sig", newline="") as file:
        for row in (row for row in csv.DictReader(file) if row["document"] in documents):
            same = named[
                (named.document == row["document"])
                & (named.page == int(row["page"]))
                & ((named.published.abs() - abs(float(row["published"]))).abs() < 1e-9)
            ]
            outcomes = {
                "wrong": {f"wrong ({row['kind']}) in a finding": not same.empty},
                "right": {"right not pinned": not same.pinned.any()},
                "sound": {"sound not a root": not same.is_root.any()},
            }[row["status"]]
            if row["status"] == "wrong" and row["material"] == "yes":
                outcomes["material with its effect"] = bool(same.effect_rupees.fillna(0).any())
            for aim, is_met in outcomes.items():
                rows[aim] += 1
                passed[aim] += is_met
                if not is_met:
                    click.echo(
                        f"Failed: {aim}: {row['document']} p{row['page']} {row['published']}"
                    )
    for aim in sorted(rows):
        click.echo(f"{aim:<44}{passed[aim]:>4} of {rows[aim]}")


if __name__ == "__main__":
    main()
