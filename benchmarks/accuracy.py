"""Measures the audit on invented orders: `python -m benchmarks.accuracy --help`.

Accuracy asks whether the roots are the planted faults and nothing else. Coverage asks how much
was checked at all, since an audit that reads nothing accuses nobody.
"""

import json
import traceback
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from benchmarks.synthetic import FAULTS, Order, generate, index_csv, index_values
from benchmarks.synthetic.score import TOLERANCE, Score, score
from calc.audit.result import Audit
from calc.records.series import Indices

# Every third order is clean. The seed alone decides, so that one order can be run again by itself.
_MIX = tuple(kind for pair in zip(FAULTS[::2], FAULTS[1::2], strict=True) for kind in (None, *pair))


def fault_for(seed: int) -> str | None:
    return _MIX[seed % len(_MIX)]


def audit_order(order: Order) -> Audit:
    """The pipeline sees the PDF and the index series, and nothing of the truth."""
    from calc.audit.run import audit
    from extractors.layout.read import read_layout
    from extractors.orders.read import read_order
    from extractors.orders.words import load_vocabulary
    from extractors.rulebooks import load_rulebooks

    reading = read_order(read_layout(order.pdf, "order.pdf", workers=1), load_vocabulary())
    return audit(reading, Indices.of(index_values()), load_rulebooks())


def try_order(seed: int, *, held_out: bool = False, keep: Path | None = None) -> Score:
    order = generate(seed, fault=fault_for(seed), held_out=held_out)
    if keep:
        truth = {
            key: value for key, value in asdict(order).items() if key not in ("pdf", "figures")
        }
        (keep / order.name).write_bytes(order.pdf)
        (keep / order.name).with_suffix(".json").write_text(json.dumps(truth, indent=1))
    try:
        audit = audit_order(order)
    except Exception as error:  # counts against the pipeline, and the other orders still run
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return score(order, Audit((), ()), f"{error!r} at {frame.filename}:{frame.lineno}")
    return score(order, audit)


def _share(label: str, part: int, whole: int) -> str:
    return f"  {label:<36}{part:>7} of {whole:<7}{f'{part / whole:7.1%}' if whole else ''}".rstrip()


def report(scores: Sequence[Score]) -> Iterator[str]:
    def total(name: str, among: Sequence[Score] = scores) -> int:
        return sum(getattr(one, name) for one in among)

    faulty, clean = [s for s in scores if s.fault], [s for s in scores if not s.fault]
    yield "Accuracy"
    yield _share("planted faults found at their root", total("found"), len(faulty))
    for kind in FAULTS:
        if planted := [s for s in faulty if s.fault == kind]:
            yield _share(f"  {kind}", total("found", planted), len(planted))
    yield _share(
        "faulty orders with another root", sum(s.other_roots > 0 for s in faulty), len(faulty)
    )
    yield _share("clean orders with a root", sum(s.other_roots > 0 for s in clean), len(clean))
    yield f"  {'other roots in all':<36}{total('other_roots'):>7}"
    yield "Coverage"
    yield _share("orders audited without an error", sum(not s.error for s in scores), len(scores))
    yield _share("cases found", total("cases_found"), total("cases"))
    yield _share(f"tariffs within Rs {TOLERANCE}/kWh", total("tariffs_right"), total("cases"))
    yield _share("printed derived figures checked", total("figures_checked"), total("figures"))


def misses(scores: Sequence[Score]) -> Iterator[str]:
    for one in scores:
        if one.misses:
            checked = f"{one.figures_checked} of {one.figures} figures checked"
            yield f"seed {one.seed}, {one.layout}, {one.fault or 'clean'}, {checked}"
            yield from (f"    {miss}" for miss in one.misses)


@click.command()
@click.option("--orders", type=click.IntRange(1), default=200, show_default=True)
@click.option("--first-seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--held-out", is_flag=True, help="Use wordings that the vocabulary was not tuned on.")
@click.option("--workers", type=click.IntRange(1), default=1, show_default=True)
@click.option(
    "--keep",
    type=click.Path(file_okay=False, path_type=Path),
    help="Save each order, its truth and the index file in this folder.",
)
@click.option("--verbose", is_flag=True, help="List each miss with its seed, layout and roots.")
def main(
    orders: int, first_seed: int, held_out: bool, workers: int, keep: Path | None, verbose: bool
) -> None:
    """Audits invented orders, two in three with a planted fault, and scores the results."""
    if keep:
        keep.mkdir(parents=True, exist_ok=True)
        (keep / "invented_rates.csv").write_text(index_csv())
    seeds, run = (
        range(first_seed, first_seed + orders),
        partial(try_order, held_out=held_out, keep=keep),
    )
    if workers == 1:
        scores = list(map(run, seeds))
    else:
        with ProcessPoolExecutor(workers) as pool:
            scores = list(pool.map(run, seeds))

    wording = "held-out" if held_out else "tuning"
    title = f"{orders} invented orders, seeds {seeds[0]} to {seeds[-1]}, {wording} wordings"
    for line in (*(misses(scores) if verbose else ()), title, *report(scores)):
        click.echo(line)


if __name__ == "__main__":
    main()
