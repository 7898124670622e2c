"""Measures table extraction beside its peers: `python -m benchmarks.tables FOLDER`.

FOLDER holds NAME.pdf with NAME.expected.csv. A numeric row is an expected row with a number. It
is found when an extracted row has the same numbers in the same order, each alone in its cell,
and no others. An extracted row counts once.
"""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import click

from extractors.layout.model import Table
from extractors.layout.read import read_layout

Rows = Iterable[Sequence[str | None]]
# Our own parser is not the judge of our own output.
_NUMBER = re.compile(r"\(?-?\d[\d,]*(?:\.\d+)?%?\)?")


def numeric_rows(rows: Rows) -> Counter[tuple[str, ...]]:
    cells = ([(cell or "").strip() for cell in row] for row in rows)
    return Counter(filter(None, (tuple(filter(_NUMBER.fullmatch, row)) for row in cells)))


def ours(path: Path) -> Rows:
    blocks = read_layout(path.read_bytes(), path.name, all_pages=True).blocks
    return [row for block in blocks if isinstance(block, Table) for row in block.texts()]


def plain_pdfplumber(path: Path) -> Rows:
    import pdfplumber

    with pdfplumber.open(path) as pdf:
        return [row for page in pdf.pages for table in page.extract_tables() for row in table]


def with_camelot(flavor: str, path: Path) -> Rows:
    import camelot

    tables = camelot.read_pdf(str(path), pages="all", flavor=flavor)
    return [row for table in tables for row in table.data]


def extractors() -> dict[str, Callable[[Path], Rows]]:
    found: dict[str, Callable[[Path], Rows]] = {
        "tariff-audit": ours,
        "pdfplumber": plain_pdfplumber,
    }
    if find_spec("camelot"):
        found |= {f"camelot {way}": partial(with_camelot, way) for way in ("lattice", "stream")}
    return found


def expected_rows(path: Path) -> Counter[tuple[str, ...]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return numeric_rows(csv.reader(file))


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    tools = extractors()
    results: dict[str, list[int]] = {}
    for path in sorted(folder.glob("*.expected.csv")):
        pdf = path.with_name(path.name.removesuffix(".expected.csv") + ".pdf")
        expected = expected_rows(path)
        found = [(expected & numeric_rows(extract(pdf))).total() for extract in tools.values()]
        results[pdf.name] = [expected.total(), *found]
    totals = [sum(column) for column in zip(*results.values(), strict=True)]
    if not any(totals):
        raise click.UsageError(f"{folder} has no NAME.expected.csv with numeric rows")
    shares = [f"{total / totals[0]:.1%}" for total in totals]
    lines: list[tuple[str, Sequence[object]]]
    lines = [("file", ["numeric rows", *tools]), *results.items(), ("all", totals), ("", shares)]
    for name, values in lines:
        click.echo(f"{name:<36}" + "".join(f"{value:>17}" for value in values))
    if len(tools) == 2:
        click.echo("To compare with Camelot too: pip install camelot-py")


if __name__ == "__main__":
    main()
