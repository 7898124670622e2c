"""Checks return on equity grossed up for tax."""

from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.rates.cells import Cells, grouped, is_loose, of
from calc.models.rates.schema import POST_TAX, PRE_TAX, TAX

_NAME = "grossed-up return on equity"
_BORROWED = "we took the post-tax return from elsewhere in the order"


def build_equity(context: Context) -> None:
    cells = Cells(context, "equity")
    groups = grouped(context.reading.figures, (POST_TAX, TAX, PRE_TAX)).values()
    bases = [figure for figures in groups for figure in of(figures, POST_TAX)]
    for figures in groups:
        own, taxes = of(figures, POST_TAX), of(figures, TAX)
        for figure in of(figures, PRE_TAX):
            printed = own or [base for base in bases if base.period == figure.period] or bases
            if not printed or not taxes:
                cells.lack(figure, "the post-tax return and the tax rate", _NAME)
                continue
            base = cells.state(printed[0], "post-tax return on equity", exact=True)
            tax = cells.state(taxes[0], "tax rate", exact=taxes[0].decimals == 0)
            slips = [
                Variant("adding the tax instead of grossing up", base * (1 + tax)),
                Variant("not grossing it up", base),
            ]
            guess = "" if own or is_loose(figure) else _BORROWED
            cells.check(figure, base / (1 - tax), _NAME, guess, hypotheses=slips.copy)
