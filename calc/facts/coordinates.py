"""Whose figure it is, for which year and at which stage, where the order leaves that unsaid."""

from calc.facts.fact import ALL, LICENSEE
from calc.figures import Figure, Identity, Stage


def licensee_of(figure: Figure, identity: Identity) -> str:
    return figure.terms.get(LICENSEE) or (ALL if identity.licensees[1:] else identity.licensee)


def period_of(figure: Figure, identity: Identity) -> str:
    """A figure without a year is of the order's year, if the order has only one."""
    period = figure.period or identity.period
    return period if period.startswith("FY ") and "/" not in period else ""


def tariff_year(identity: Identity) -> str:
    """An order that also trues up earlier years sets the tariff for its last."""
    return identity.period.split("/")[-1]


def stage_of(figure: Figure, period: str, identity: Identity) -> Stage:
    """What is printed as approved was approved by an earlier order, if this one can't have."""
    stage = figure.stage or ("claimed" if figure.party == "petitioner" else "allowed")
    if identity.kind == "petition" and not figure.stage:
        return "claimed"
    is_past = period < identity.period.split("/")[0]
    return "earlier" if stage == "allowed" and (is_past or identity.kind == "petition") else stage
