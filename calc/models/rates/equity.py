"""Checks return on equity grossed up for tax."""

from calc.formulas.expr import Key, Ref
from calc.formulas.sheet import Sheet, Variant
from calc.models.context import Context
from calc.models.rates.schema import LOOSE_REASON, POST_TAX, PRE_TAX, TAX, grouped, is_loose, of
from calc.records.figures import Figure


def build_equity(context: Context) -> None:
    sheet = context.sheet
    groups = grouped(context.reading.figures, (POST_TAX, TAX, PRE_TAX))
    bases = [figure for figures in groups.values() for figure in of(figures, POST_TAX)]
    for figures in groups.values():
        own, taxes = of(figures, POST_TAX), of(figures, TAX)
        for figure in of(figures, PRE_TAX):
            key = Key("equity", figure.id)
            label = " for ".join(filter(None, ("grossed-up return on equity", figure.period)))
            same_year = [base for base in bases if base.period == figure.period]
            printed = own or same_year or bases
            if not printed or not taxes:
                sheet.unknown(key, "the post-tax return and the tax rate", "%", label=label)
            else:
                base = _stated(sheet, printed[0], "post-tax return on equity", exact=True)
                tax = _stated(sheet, taxes[0], "tax rate", exact=taxes[0].decimals == 0)
                guess = "" if own else "we took the post-tax return from elsewhere in the order"
                slips = [
                    Variant("adding the tax instead of grossing up", base * (1 + tax)),
                    Variant("not grossing it up", base),
                ]
                sheet.derive(
                    key,
                    base / (1 - tax),
                    "%",
                    label=label,
                    guess=LOOSE_REASON if is_loose(figure) else guess,
                    hypotheses=slips.copy,
                )
            sheet.bind(key, figure)


def _stated(sheet: Sheet, figure: Figure, label: str, exact: bool) -> Ref:
    key = Key("equity", figure.id)
    if key not in sheet:
        sheet.state(key, figure, label=label, exact=exact)
    return Ref(key.quantity, scope=key.scope)
