"""Times `add` on one long sheet: `python -m benchmarks.long_sheet --rows 2000 --rows 20000`.

The sheets are invented, and each has one wrong total, which must be the only finding. The time is
the CPU time of the process and its children, from its start to the published warehouse.
"""

import io
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import click
import xlsxwriter

from benchmarks.speed import measure
from tariffaudit.terminal.output import print_rows
from warehouse.read import open_warehouse

_MAIN = "from tariffaudit.cli import main; main()"
_SLIP = 137.4
_KINDS = ("Transformer", "Feeder", "Meter", "Breaker", "Cable", "Building", "Vehicle")
_GROUP = 25  # rows to a sub-total

Rows = Iterator[list[object]]


def _amounts(random: Random, count: int) -> list[float]:
    return [round(random.lognormvariate(4, 1.2), 2) for _ in range(count)]


def one_total(count: int, random: Random) -> Rows:
    """Items with names of their own, and a total at the foot."""
    yield ["Particulars", "Approved", "Claimed", "Trued up"]
    rows = [_amounts(random, 3) for _ in range(count)]
    yield from ([f"{random.choice(_KINDS)} {at + 1}", *row] for at, row in enumerate(rows))
    approved, claimed, trued_up = map(sum, zip(*rows, strict=True))
    yield ["Total", approved, claimed, trued_up + _SLIP * count / 100]


def sub_totals(count: int, random: Random) -> Rows:
    """Groups of items whose names come again and again, each with a total."""
    yield ["Division", "Particulars", "Approved", "Claimed", "Trued up"]
    for group in range(count // _GROUP):
        rows = [_amounts(random, 3) for _ in range(_GROUP - 1)]
        for at, row in enumerate(rows):
            yield [None if at else f"Division {group + 1}", random.choice(_KINDS), *row]
        approved, claimed, trued_up = map(sum, zip(*rows, strict=True))
        yield [None, "Total", approved, claimed, trued_up + _SLIP * (group == 3)]


def register(count: int, random: Random) -> Rows:
    """A register of assets, in which each row adds up by itself."""
    yield ["Sl. No.", "Particulars", "Opening (A)", "Additions (B)", "Closing (C=A+B)"]
    for at in range(count):
        opening, added = _amounts(random, 2)
        yield [at + 1, random.choice(_KINDS), opening, added, opening + added + _SLIP * (at == 70)]


SHAPES: dict[str, Callable[[int, Random], Rows]] = {
    "one-total": one_total,
    "sub-totals": sub_totals,
    "register": register,
}


def workbook(shape: str, count: int) -> bytes:
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        sheet, money = book.add_worksheet("Form 9"), book.add_format({"num_format": "#,##0.00"})
        sheet.write(0, 0, "Expenditure of the licensee for 2023-24 (Rs lakh)")
        for at, row in enumerate(SHAPES[shape](count, Random(1)), 2):
            for column, value in enumerate(row):
                sheet.write(at, column, value, money if isinstance(value, float) else None)
    return out.getvalue()


def _children_cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system


def time_add(data: bytes) -> tuple[float, float, int]:
    """CPU seconds, peak megabytes and the number of findings."""
    with tempfile.TemporaryDirectory() as folder:
        file, home = Path(folder, "forms.xlsx"), Path(folder, "home")
        file.write_bytes(data)
        before = _children_cpu()
        cost = measure(_MAIN, "--home", home, "add", file)
        seconds = _children_cpu() - before
        with open_warehouse(home) as warehouse:
            return seconds, cost.megabytes, len(warehouse.records("FROM discrepancies"))


@click.command(help=__doc__)
@click.option("--rows", "counts", type=click.IntRange(100), multiple=True, default=(2000, 20000))
@click.option("--shape", "shapes", type=click.Choice(SHAPES), multiple=True, default=tuple(SHAPES))
def main(counts: tuple[int, ...], shapes: tuple[str, ...]) -> None:
    rows = []
    for shape in shapes:
        for count in counts:
            seconds, megabytes, findings = time_add(workbook(shape, count))
            rows.append((shape, count, round(seconds, 1), round(megabytes), findings))
    print_rows(("shape", "rows", "cpu_seconds", "peak_mb", "findings"), rows, "table")


if __name__ == "__main__":
    main()
