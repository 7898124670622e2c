"""Holds what we rebuild against a key: `python -m benchmarks.rebuilt KEY.csv FOLDER`.

The key's columns are `document`, `quantity`, `published`, `reference` and `within`. A row passes
if the audit checks that printed figure and recomputes it to the reference. Each document is
sought anywhere under FOLDER. The command fails if any row does.
"""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from benchmarks.real import audited, indices_in, read
from calc.records.checks import Check
from calc.records.series import Indices

Row = dict[str, str]


def rows_of(key: Path) -> list[Row]:
    return list(csv.DictReader(key.read_text(encoding="utf-8-sig").splitlines()))


def misses(rows: Sequence[Row], folder: Path, indices: Indices) -> Iterator[str]:
    """A line for each row that fails."""
    for name in dict.fromkeys(row["document"] for row in rows):
        path = next(folder.rglob(name), None)
        if not path:
            raise click.UsageError(f"{name} is not under {folder}")
        checks = audited(read(path.read_bytes(), name), indices).checks
        for row in (row for row in rows if row["document"] == name):
            found = _recomputed(row, checks)
            if not any(abs(v - float(row["reference"])) <= float(row["within"]) for v in found):
                ours = f"we give {', '.join(f'{v:.4f}' for v in found)}" if found else "not checked"
                yield f"{name}: {row['quantity']} {row['published']}: {ours}"


def _recomputed(row: Row, checks: Sequence[Check]) -> list[float]:
    return [
        check.recomputed
        for check in checks
        if (check.figure.quantity, check.figure.value) == (row["quantity"], float(row["published"]))
        if check.recomputed is not None and check.verdict not in ("unchecked", "unreadable")
    ]


@click.command(help=__doc__)
@click.argument("key", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--indices",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="An index file; without any, the reference set's values are used.",
)
def main(key: Path, folder: Path, indices: tuple[Path, ...]) -> None:
    rows = rows_of(key)
    failed = list(misses(rows, folder, indices_in(indices)))
    click.echo("\n".join([*failed, f"{len(rows) - len(failed)} of {len(rows)} rows are rebuilt"]))
    if failed:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
