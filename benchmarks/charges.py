"""The share of allowed fixed charges that we rebuild: `python -m benchmarks.charges FILES...`.

FILES are CERC orders, or folders of PDFs. A yearly charge is rebuilt if the model, from the order's
inputs, the norms and the MCLR, comes within Rs 0.06 lakh of it. Of those, "in full" take no
component as printed. One that differs is "in a finding" if the audit calls it a discrepancy.

The charges counted are the totals of the summaries, and any other amount that a table calls an
allowed charge. So a summary that we fail to read still counts against us.
"""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

from benchmarks.real import orders_in, read
from calc.audit.run import audit
from calc.facts.fixed_charges.quantities import CHARGES, COMPONENTS, WITHIN
from calc.formulas.expr import Ref
from calc.records.figures import Figure, Reading
from calc.records.prices import year_name
from calc.records.series import Indices
from extractors.indices.read import read_index_file
from extractors.rulebooks import load_rulebooks

COLUMNS = ("allowed", "rebuilt", "in full", "in a finding", "missed")
_CHARGES = re.compile(r"\bAFC\b|annual (?:fixed|transmission) (?:charge|cost)", re.I)
_COMPONENT = re.compile(r"receivable|working capital|claim", re.I)


def allowed_charges(reading: Reading) -> list[Figure]:
    allowed = [f for f in reading.figures if f.stage == "allowed" and f.value and f.period]
    found = [figure for figure in allowed if figure.quantity == CHARGES]
    for figure in allowed:
        is_named = figure.row and _CHARGES.search(figure.label)
        is_new = all((f.period, f.value) != (figure.period, figure.value) for f in found)
        if is_named and is_new and not _COMPONENT.search(figure.label):
            found.append(figure)
    return found


def outcomes(reading: Reading, indices: Indices) -> Iterator[tuple[Figure, str]]:
    result = audit(reading, indices, load_rulebooks())
    checks = {check.figure.id: check for check in result.checks}
    years = [
        (year_name(year), asset.published.get(year), charges, asset, year)
        for asset in result.assets
        for year, charges in asset.charges().items()
    ]
    for figure in allowed_charges(reading):
        check, value = checks.get(figure.id), figure.value or 0.0
        outcome = "in a finding" if check and check.verdict == "discrepancy" else "missed"
        if "interim" in figure.terms and check and check.verdict in ("agrees", "rounding"):
            outcome = "in full"
        for period, published, charges, asset, year in years:
            if (period, published) == (figure.period, value) and abs(charges - value) <= WITHIN:
                taken = any(asset.inputs.get(Ref(name, year)) for name in COMPONENTS)
                outcome = "rebuilt" if taken else "in full"
        yield figure, outcome


@click.command(help=__doc__)
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--mclr",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="SBI's MCLR history; without it the printed rates stand in.",
)
def main(files: tuple[Path, ...], mclr: Path | None) -> None:
    indices = Indices.of((mclr and read_index_file(mclr.read_bytes(), mclr.name)) or ())
    everything: Counter[str] = Counter()

    def show(name: str, counts: Counter[str]) -> None:
        counts = counts + Counter({"allowed": counts.total(), "rebuilt": counts["in full"]})
        share = f"{counts['rebuilt'] / counts['allowed']:.1%}" if counts else ""
        click.echo(f"{name:<34}" + "".join(f"{counts[c]:>14}" for c in COLUMNS) + f"{share:>9}")

    click.echo(f"{'order':<34}" + "".join(f"{column:>14}" for column in COLUMNS) + f"{'share':>9}")
    for path in orders_in(files):
        reading = read(path.read_bytes(), path.name)
        found = list(outcomes(reading, indices)) if reading.identity.regulator == "CERC" else []
        if found:
            show(path.name, counts := Counter(outcome for _, outcome in found))
            everything += counts
        for figure in (figure for figure, outcome in found if outcome == "missed"):
            click.echo(f"  missed: page {figure.page}, {figure.label}: {figure.raw}", err=True)
    show("all", everything)


if __name__ == "__main__":
    main()
