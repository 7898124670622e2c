"""Plants slips in real orders and counts those caught: `python -m benchmarks.planted --help`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import get_args

import click

from benchmarks.real import audited, indices_in, orders_in, read
from benchmarks.slips import Planted, Where, plant
from calc.audit.result import Audit
from calc.records.figures import Figure

Place = tuple[int | None, float]


def _place(figure: Figure) -> Place:
    return figure.page, abs(figure.value or 0.0)


def _named(audit: Audit) -> Iterator[Figure]:
    for check in audit.checks:
        if check.is_root:
            yield check.figure
            yield from (suspect.figure for suspect in check.suspects)


def _asked(audit: Audit) -> Iterator[Figure]:
    for question in audit.questions:
        yield from (question.figure, *question.others)


def score(before: Audit, after: Audit, slips: Sequence[Planted]) -> Counter[str]:
    """What the order had wrong already counts neither way."""
    planted = {(slip.page, slip.printed) for slip in slips}
    pinned = {_place(check.figure) for check in after.checks if check.is_root and check.pinned}
    known = {*map(_place, _named(before)), *map(_place, _asked(before))}
    known |= {_place(check.figure) for check in before.checks if check.verdict == "discrepancy"}
    named = {*map(_place, _named(after))}
    return Counter(
        slips=len(planted),
        found=len(planted & (named | {*map(_place, _asked(after))})),
        named=len(planted & named),
        pinned=len(planted & pinned),
        wrongly=len(pinned - planted - known),
    )


def _line(name: str, counts: Counter[str]) -> str:
    shares = (
        counts[key] / (counts["slips"] or 1) for key in ("found", "named", "pinned", "wrongly")
    )
    return f"{name[:44]:<44}{counts['slips']:>6}" + "".join(f"{share:>16.1%}" for share in shares)


@click.command()
@click.argument("places", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--seeds", default=3, help="Plantings of each order. Three reach every page.")
@click.option("--first-seed", default=0)
@click.option("--where", "kinds", multiple=True, type=click.Choice(get_args(Where)))
@click.option("--indices", multiple=True, type=click.Path(exists=True, path_type=Path))
@click.option("--without-models", is_flag=True, help="Leave out the tariff methods' relations.")
def main(
    places: Sequence[Path],
    seeds: int,
    first_seed: int,
    kinds: Sequence[Where],
    indices: Sequence[Path],
    without_models: bool,
) -> None:
    """Changes one amount on every third page of each PDF in PLACES, in a table or in a sentence."""
    series = indices_in(indices)
    totals: dict[Where, Counter[str]] = {where: Counter() for where in kinds or get_args(Where)}
    headings = "found or asked", "in a finding", "pinned", "right pinned"
    click.echo(f"{'':<44}{'slips':>6}" + "".join(f"{each:>16}" for each in headings))
    for path in orders_in(places):
        data = path.read_bytes()
        before = audited(read(data, path.name), series, without_models)
        for where, total in totals.items():
            counts: Counter[str] = Counter()
            for seed in range(first_seed, first_seed + seeds):
                changed, slips = plant(data, where, seed)
                if slips:
                    after = audited(read(changed, path.name), series, without_models)
                    counts += score(before, after, slips)
            if counts:
                click.echo(_line(f"{where}s of {path.stem}", counts))
            total += counts
    for where, total in totals.items():
        click.echo(_line(f"All {where}s", total))


if __name__ == "__main__":
    main()
