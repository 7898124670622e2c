"""Scores findings with one commission left out: `python -m benchmarks.findings --help`."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from unittest.mock import patch

import click

from benchmarks.findings import fit, score
from benchmarks.findings.examples import Examples
from benchmarks.findings.labels import REAL, Labels
from benchmarks.findings.training import Training
from benchmarks.real import audited, indices_in, orders_in, read
from calc.audit.result import Audit
from calc.records.figures import Reading
from calc.records.series import Indices
from calc.scoring import weights

_FILE = click.Path(exists=True, path_type=Path)
_COLUMNS = ("findings", "real findings", "pinned", "rightly", "questions", "real questions")


def left_out(
    readings: Mapping[str, Reading], training: Training, indices: Indices
) -> Iterator[tuple[str, Audit]]:
    """Audits each order with weights that were fitted on the other commissions' orders."""
    commissions = defaultdict(list)
    for name, reading in readings.items():
        commissions[reading.identity.regulator].append(name)
    for names in commissions.values():
        with patch.dict(vars(weights), training.without(names)):
            audits = [(name, audited(readings[name], indices)) for name in names]
        yield from audits


@click.command()
@click.argument("places", nargs=-1, required=True, type=_FILE)
@click.option("--key", "keys", multiple=True, type=_FILE, help="Judged findings or known figures.")
@click.option("--indices", multiple=True, type=_FILE)
@click.option("--write", is_flag=True, help="Fit on all the orders, and ship those weights.")
@click.option("--verbose", is_flag=True, help="List what is false, unlabelled or missed.")
def main(
    places: Sequence[Path],
    keys: Sequence[Path],
    indices: Sequence[Path],
    write: bool,
    verbose: bool,
) -> None:
    """PLACES are orders of several commissions, or folders of them."""
    series, labels = indices_in(indices), Labels(keys)
    readings = {path.name: read(path.read_bytes(), path.name) for path in orders_in(places)}
    training = Training({name: Examples(name, r, series, labels) for name, r in readings.items()})
    for name, by_order in training.examples.items():
        click.echo(f"{name}: {sum(map(len, by_order.values()))} examples")
    if write:
        fit.write(training.tables)
        return
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    aims: dict[str, list[bool]] = defaultdict(list)
    for name, audit in left_out(readings, training, series):
        found = list(score.labelled(name, audit, labels))
        totals[readings[name].identity.regulator] += score.counts(found)
        for tier, label, where in found if verbose else ():
            is_false = tier != "question" and label not in REAL
            if not label or is_false or (tier, label) == ("pinned", "bystander"):
                click.echo(f"{name} {where}: {tier}, {label or 'unlabelled'}")
        for aim, is_met, where in (e for key in keys for e in score.judged(name, audit, key)):
            aims[aim].append(is_met)
            if verbose and not is_met:
                click.echo(f"{name} {where}: fails {aim}")
    totals["All"] = sum(totals.values(), Counter())
    click.echo(f"{'Left out':<10}" + "".join(f"{name:>16}" for name in (*_COLUMNS, "unlabelled")))
    for commission, total in totals.items():
        cells = (f"{total[name]:>16}" for name in (*_COLUMNS, "unlabelled"))
        click.echo(f"{commission:<10}{''.join(cells)}")
    for aim, met in aims.items():
        click.echo(f"{aim}: {sum(met)} of {len(met)}")


if __name__ == "__main__":
    main()
