"""Whose figure it is, for which year and at which stage, where the order leaves that unsaid."""

from collections import defaultdict
from collections.abc import Iterable

from calc.facts.fact import ALL, LICENSEE
from calc.records.figures import Figure, Identity, Stage
from calc.records.prices import year_name


def licensee_of(figure: Figure, identity: Identity) -> str:
    return figure.terms.get(LICENSEE) or (ALL if identity.licensees[1:] else identity.licensee)


def period_of(figure: Figure, identity: Identity) -> str:
    """A figure without a year is of the order's year, if the order has only one."""
    period = figure.period or identity.period
    return period if period.startswith("FY ") and "/" not in period else ""


def tariff_year(identity: Identity) -> str:
    """An order that also trues up earlier years sets the tariff for its last."""
    return identity.period.split("/")[-1]


def year_of_charges(identity: Identity) -> str:
    """An order for several years ahead sets them for the year in which it takes effect."""
    looks_ahead = identity.date and year_name(identity.date.year + 1) < tariff_year(identity)
    if identity.kind != "multi-year" and not looks_ahead:
        return tariff_year(identity)
    # One that is issued from January to March is for the year that begins in that April.
    year = year_name(identity.date.year) if identity.date else ""
    return year if identity.period.split("/")[0] <= year <= tariff_year(identity) else ""


def is_past(period: str, identity: Identity) -> bool:
    return period < identity.period.split("/")[0]


def stage_of(figure: Figure, period: str, identity: Identity, trues_up: bool = False) -> Stage:
    """What is printed as approved was approved by an earlier order, if this one can't have."""
    if identity.kind == "petition":
        return "earlier" if figure.stage == "allowed" else figure.stage or "claimed"
    stage = figure.stage or ("claimed" if figure.party == "petitioner" else "allowed")
    is_quoted = is_past(period, identity) and not (trues_up and identity.kind != "true-up")
    return "earlier" if stage == "allowed" and is_quoted else stage


def tables_that_true_up(figures: Iterable[Figure]) -> set[int]:
    """Those that set one year's claim against an approval. A tariff order may have them for years
    that its title does not name."""
    columns: dict[int, dict[int, Figure]] = defaultdict(dict)
    for figure in figures:
        if figure.row and figure.column:
            columns[figure.row.table].setdefault(figure.column.at, figure)
    return {
        table
        for table, first in columns.items()
        if len({figure.period for figure in first.values()}) == 1
        and any(figure.stage in ("claimed", "actual") for figure in first.values())
    }
