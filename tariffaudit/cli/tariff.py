"""`tariff-audit tariff`: what-if on a case file or a stored order."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import tariffaudit
from extractors.errors import Refused
from tariffaudit.terminal.output import format_option, print_rows
from tariffaudit.terminal.text import plain

if TYPE_CHECKING:
    import pandas as pd

    _Case = tariffaudit.Project | tariffaudit.Charges | tariffaudit.Requirement

_ANALYSES = ("cost_benefit", "returns", "loan", "lcoe")
_VIEWS = ("schedule", "inputs", "incentives", "sweep", "sensitivity")
_CASE_FILES = (".toml", ".xlsx", ".xls", ".csv", ".tsv")


@click.command()
@click.argument("source", required=False)
@click.option("--case", metavar="NAME", help="Which case of a stored order; a part will do.")
@click.option("--set", "changes", multiple=True, metavar="KEY=VALUE", help="Override an input.")
@click.option("--as-of", metavar="DATE", help="Use the official indices of a day, or 'latest'.")
@click.option("--cost-benefit", is_flag=True, help="NPV, IRR and the break-even tariff.")
@click.option("--returns", is_flag=True, help="Project and equity IRR.")
@click.option("--loan", is_flag=True, help="Instalments, and the loan against cash.")
@click.option("--lcoe", is_flag=True, help="LCOE, and the break-even peak tariff.")
@click.option("--incentives", is_flag=True, help="Rank incentives by what they do to the LCOE.")
@click.option("--schedule", is_flag=True, help="Show it year by year.")
@click.option("--inputs", is_flag=True, help="Show the inputs and conventions.")
@click.option("--sweep", multiple=True, metavar="KEY=VALUES", help="A,B,C or FROM:TO:STEP.")
@click.option("--sensitivity", is_flag=True, help="Move each input down and up in turn.")
@click.option("--by", metavar="SHARE", help="How far --sensitivity moves them.  [default: 10%]")
@click.option("--chart", type=click.Path(dir_okay=False), help="Draw --sensitivity as an .svg.")
@click.option("--result", multiple=True, metavar="NAME", help="What a sweep or sensitivity shows.")
@click.option("--keys", is_flag=True, help="List the keys of a case file.")
@format_option
def command(source: str | None, output_format: str, **options: Any) -> None:
    """Compute a tariff, and ask what if.

    SOURCE is a case file (TOML, CSV or .xlsx), or the name of an audited order. Without it, the
    stored cases are listed. Values carry their unit: 12.5%, "Rs 340 crore", or x1.2 for a multiple.

    \b
    Examples:
      tariff-audit tariff examples/mangdechhu.toml --set cost_overrun=55%
      tariff-audit tariff examples/mangdechhu.toml --cost-benefit
      tariff-audit tariff examples/mangdechhu.toml --schedule --format csv
      tariff-audit tariff examples/wind_farm.toml --sweep debt_share=0,50,70%
      tariff-audit tariff examples/csp_tower.toml --incentives
      tariff-audit tariff merc --case "wind zone 1" --as-of latest
      tariff-audit tariff merc --case "wind zone 1" --chart wind.svg
      tariff-audit tariff 439-TT --case combined --set "mclr[2026-27]=9%"
      tariff-audit tariff mperc --set return_rate=15% --set distribution_loss=-1%
    """
    if options["keys"]:
        print_rows(["key", "meaning", "units or choices"], _keys(), output_format)
        return
    options["sensitivity"] |= bool(options["chart"] or options["by"])
    if source is None and any(options.values()):
        raise click.UsageError("name a case file or a stored order")
    view = _one_of(_VIEWS, options)
    if options["result"] and view not in ("sweep", "sensitivity"):
        raise click.UsageError("--result goes with --sweep or --sensitivity")
    if source is None or not (_is_file(source) or any(options.values())):
        cases = tariffaudit.stored_cases(source)
        if source is None or len(cases) > 1:
            _print(cases, output_format)
            click.echo("Choose one with: tariff-audit tariff DOCUMENT --case NAME", err=True)
            return

    project = _project(source, options)
    frame = _answer(project, view, options)
    if output_format == "table":
        click.echo(f"{plain(project.name)}\n")
        frame = _for_reading(frame, view)
        if frame.index.name == "period":  # an asset's years go across, as in its order
            frame = frame.T.rename_axis(index="line", columns=None)
    _print(frame, output_format)
    for remark in [*project.remarks(), *_without_effect(project, view, options)]:
        click.echo(plain(remark), err=True)


def _one_of(names: Sequence[str], options: dict[str, Any]) -> str:
    chosen = [name.replace("_", "-") for name in names if options[name]]
    if len(chosen) > 1:
        raise click.UsageError(f"choose one of --{' and --'.join(chosen)}")
    return chosen[0] if chosen else ""


def _pairs(option: str, typed: Sequence[str]) -> dict[str, object]:
    pairs: dict[str, object] = {}
    for key, equals, value in (text.partition("=") for text in typed):
        if not equals:
            raise click.UsageError(f"write {option} KEY=VALUE, such as {option} loan_rate=9%")
        if key.strip() in pairs:
            raise click.UsageError(f"{option} {plain(key)} is given twice")
        pairs[key.strip()] = value.strip()
    return pairs


def _is_file(source: str) -> bool:
    """An order that was added from a file in this folder is still the stored order."""
    path = Path(source).expanduser()
    if path.name.casefold().endswith((".figures.csv", ".pdf", ".md")):
        return False
    if path.suffix.casefold() in _CASE_FILES:
        return True
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return len(stream.read(10_001)) <= 10_000


def _project(source: str, options: dict[str, Any]) -> "_Case":
    if not _is_file(source):
        project = tariffaudit.stored_case(source, options["case"])
    elif options["case"]:
        raise click.UsageError("--case is for a stored order; a case file holds one case")
    else:
        project = tariffaudit.load_case(source)
    analysis: Any = _one_of(_ANALYSES, options | {"lcoe": options["lcoe"] or options["incentives"]})
    if options["as_of"]:
        project = tariffaudit.as_of(project, options["as_of"])
    if isinstance(project, tariffaudit.Project):
        project = project.using(analysis or project.analysis)
    elif analysis:
        raise project.refusal(analysis, "this order gives yearly charges, not a plant's output")
    return project.set(_pairs("--set", options["changes"]))


def _answer(project: "_Case", view: str, options: dict[str, Any]) -> "pd.DataFrame":
    if view == "sweep":
        return project.sweep(_pairs("--sweep", options["sweep"]), options["result"])
    if view != "sensitivity":
        frame: pd.DataFrame = getattr(project, view or "summary")()
        return frame
    if len(options["result"]) > 1:
        raise click.UsageError("--sensitivity shows one --result")
    frame = project.sensitivity(next(iter(options["result"]), None), options["by"] or "10%")
    if options["chart"]:
        path = Path(options["chart"]).expanduser()
        if path.suffix.casefold() != ".svg":
            raise Refused(options["chart"], "a chart is an SVG file; end its name with .svg")
        path.write_text(tariffaudit.sensitivity_svg(frame, project.name), encoding="utf-8")
        click.echo(f"Wrote {plain(path)}", err=True)
    return frame


def _without_effect(project: "_Case", view: str, options: dict[str, Any]) -> list[str]:
    from tariffaudit.whatif.values import read_key

    if view in ("inputs", "incentives", "sweep") or not isinstance(project, tariffaudit.Project):
        return []
    names = {read_key(key) for key in _pairs("--set", options["changes"])}
    idle = project.given.keys() - project.plan(project.results(options["result"])).used
    return [
        f"{key.quantity} has no bearing on these results." for key in idle if key.quantity in names
    ]


def _for_reading(frame: "pd.DataFrame", view: str) -> "pd.DataFrame":
    """Fewer digits and columns than CSV and JSON have."""
    if view == "sensitivity" and len(frame):
        from tariffaudit.whatif.chart import text_bars

        title = f"{frame['result'].iloc[0]} from {frame['base'].iloc[0]:.5g}"
        frame = frame.drop(columns=["result", "base", "swing"]).assign(**{title: text_bars(frame)})
    if "note" in frame and not frame["note"].any():
        frame = frame.drop(columns="note")
    if view == "inputs":
        return frame.drop(columns="figure_id", errors="ignore")
    for name in frame.select_dtypes("float"):
        if frame.index.name == "line":
            frame[name] = frame[name].round(2 if frame[name].abs().max() >= 1000 else 4)
        elif frame.index.name == "period":
            frame[name] = frame[name].round(2 if "lakh" in str(name) else 4)
        elif view == "schedule":
            frame[name] = frame[name].round(2 if frame[name].abs().max() >= 10 else 4)
        else:
            frame[name] = [round(value, 2 if abs(value) >= 100 else 4) for value in frame[name]]
    return frame


def _print(frame: "pd.DataFrame", output_format: str) -> None:
    frame = frame.reset_index() if frame.index.name else frame
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    print_rows(list(frame.columns), rows, output_format)


def _keys() -> list[tuple[str, str, str]]:
    from calc.models.finance.quantities import SINGLE
    from tariffaudit.whatif.values import CONSTRUCTION, CONVENTIONS, KEYS, units_for

    return [
        *((key, SINGLE[key].label, ", ".join(units_for(key))) for key in KEYS if key in SINGLE),
        (CONSTRUCTION, "spending in each year before operation", "a list of shares or amounts"),
        *((key, "convention", ", ".join(map(str, each))) for key, each in CONVENTIONS.items()),
    ]
