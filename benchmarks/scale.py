"""Times a warehouse of many documents: `python -m benchmarks.scale --documents 1000`.

All inputs are invented. One document in ten is a generic tariff order as a PDF; the others are
figures files that quote twelve months of the MCLR, as true-up orders do. Each licensee
has five years of them, tied by their loan balances. A tenth as many
documents are timed first, to show how time and memory grow. Each command is a new process, timed
from start to end; memory is the peak of it and its children, summed.
"""

import statistics
import tempfile
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

import click

from benchmarks.speed import Cost, measure
from benchmarks.synthetic import FAULTS, generate, index_csv, index_values
from benchmarks.synthetic.series import MCLR
from calc.records.prices import year_name
from tariffaudit.terminal.output import print_rows
from warehouse.read import open_warehouse

_MAIN = "from tariffaudit.cli import main; main()"
_QUERY = "SELECT document, verdict, count(*) FROM checks GROUP BY ALL"
_YEARS = 5
_RATES = [value for value in index_values() if value.series == MCLR]


def write_documents(folder: Path, count: int, generic_every: int) -> None:
    folder.mkdir()
    for number in range(count):
        if number % generic_every:
            (folder / f"true_up_{number:04}.csv").write_text(_true_up(number))
        else:
            order = generate(number, fault=Random(number).choice([None, *FAULTS]))
            (folder / order.name).write_bytes(order.pdf)


def _true_up(number: int) -> str:
    licensee, year = divmod(number, _YEARS)
    opening, closing = (f"{900 + licensee - 41.37 * n:.2f}" for n in (year, year + 1))
    year += 2019
    first = Random(number).randrange(len(_RATES) - 12)
    quoted = _RATES[first : first + 12]
    lines = [
        "regulator,XERC",
        f"case number,{number} of {year + 2}",
        f"date,{_RATES[-1].date + timedelta(days=number % _YEARS)}",
        f"licensee,Licensee {licensee}",
        f"period,{year_name(year)}",
        "kind,true-up",
        "quantity,value,unit,period,page,group,terms",
        *(f"quoted_rate,{q.value:.2f},%,{q.date},9,a,benchmark={MCLR}" for q in quoted),
        f"table_opening,{opening},Rs lakh,,12,,account=loan; on={year}-04-01; side=opening",
        f"table_closing,{closing},Rs lakh,,12,,account=loan; on={year + 1}-04-01; side=closing",
    ]
    return "\n".join(lines) + "\n"


def _next_month() -> str:
    last = _RATES[-1]
    year, month = divmod(last.date.year * 12 + last.date.month, 12)
    day = date(year, month + 1, last.date.day)
    return f"series,date,value\n{MCLR},{day},{last.value + 0.1:.2f}\n"


def time_steps(folder: Path, count: int, generic_every: int) -> tuple[dict[str, Cost], str]:
    """Each step's cost, and a line about the warehouse."""
    home, documents = folder / "data", folder / "documents"
    write_documents(documents, count, generic_every)
    (folder / "rates.csv").write_text(index_csv())
    (folder / "month.csv").write_text(_next_month())

    def run(*arguments: object, times: int = 1) -> Cost:
        costs = [measure(_MAIN, "--home", home, *arguments) for _ in range(times)]
        return Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs))

    run("add", folder / "rates.csv")
    costs = {
        "add all": run("add", documents),
        "add all again, unchanged": run("add", documents),
        "full recalculation": run("recalc", "--all"),
        "one new index month": run("add", folder / "month.csv"),
    }
    with open_warehouse(home) as warehouse:
        ((checks, tariff),) = warehouse.execute(
            "SELECT count(*), max(check_id) FILTER (quantity = 'levelised_tariff') FROM checks"
        ).fetchall()
        ((audited, solved),) = warehouse.execute(
            "SELECT documents_audited, tariffs_recomputed FROM runs ORDER BY run_id DESC LIMIT 1"
        ).fetchall()
    (tied,) = _column(home, "SELECT min(earlier_document) FROM earlier_orders")
    costs["remove one order"] = run("remove", tied, "--yes")
    costs["add one order"] = run("add", documents / tied)
    (with_one,) = _column(home, "SELECT arg_max(documents_audited, run_id) FROM runs")
    (ties,) = _column(home, "SELECT count(*) FROM earlier_orders")
    costs["query"] = run("query", _QUERY, times=3)
    costs["explain"] = run("explain", tariff, times=3)
    megabytes = (home / "warehouse.duckdb").stat().st_size / 1e6
    share = costs["one new index month"].seconds / costs["full recalculation"].seconds
    return costs, (
        f"{count:,} documents: {checks:,} checks in {megabytes:.0f} MB. The new month audited "
        f"{audited} documents and solved {solved} cases, in {share:.1%} of a full recalculation. "
        f"With {ties} ties between orders, adding one order audited {with_one}."
    )


def _column(home: Path, sql: str) -> list[Any]:
    with open_warehouse(home) as warehouse:
        return [row[0] for row in warehouse.execute(sql).fetchall()]


@click.command(help=__doc__)
@click.option("--documents", default=1000, show_default=True, type=click.IntRange(1))
@click.option("--generic-every", default=10, show_default=True, type=click.IntRange(1))
def main(documents: int, generic_every: int) -> None:
    rows, notes = [], []
    for count in sorted({max(documents // 10, 1), documents}):
        with tempfile.TemporaryDirectory() as folder:
            costs, note = time_steps(Path(folder), count, generic_every)
        rows += [
            (count, step, round(c.seconds, 2), round(c.megabytes)) for step, c in costs.items()
        ]
        notes.append(note)
    print_rows(("documents", "step", "seconds", "peak MB"), rows)
    click.echo("\n".join(["", *notes]))


if __name__ == "__main__":
    main()
