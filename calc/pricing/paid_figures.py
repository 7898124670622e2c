"""A model of the figures that a relation marks as paid, such as an asset's fixed charges."""

from collections.abc import Collection

from calc.distribution.model import Approved, Model
from calc.distribution.ties import Ties
from calc.distribution.tracing import Tracer


def paid_figures(ties: Ties, suspected: Collection[str]) -> Model:
    tracer, approved = Tracer(ties, suspected), {}
    for link in (link for links in ties.workings.values() for link in links):
        figure, worth = link.relation.result, link.relation.worth
        if suspected and worth and figure.stage != "earlier" and figure.case:
            group = f"{figure.case}|{figure.period}"
            approved[figure.id] = Approved(tracer.trace(figure), "the fixed charges", worth, group)
    return Model(tuple(tracer.lines), (), tuple(approved.values()))
