"""A second look at roots that are single figures: rates, sums and tariffs."""

from calc.audit.generic.case_figures import CaseFigures
from calc.audit.generic.sparing import FAR_OFF, LOOSE, doubt, is_followed, is_wild, spare
from calc.audit.generic.usual_ranges import MOST_LEVY
from calc.checks import PASSING
from calc.engine.expr import Key
from calc.engine.judge import Judged, Judgement
from calc.engine.misreading import is_garbled

# Without a schedule, conventions that we cannot see move a tariff by up to this share.
_UNSEEN = 0.025
_SHOW_THE_COST = (
    "fixed_cost", "total_cost", "unit_fixed_cost", "unit_cost", "working_capital_interest",
)  # fmt: skip
_RATES = ("loan_rate", "working_capital_rate")


def look_at_singles(given: CaseFigures, ours: list[Judged], judgement: Judgement) -> bool:
    """Says whether it changed the sheet, which must then be judged again."""
    for item in ours:
        if item.check.is_root and item.node.key.year is None:
            rightly = [o for o in ours if o.node is item.node and o.check.verdict in PASSING]
            if not is_followed(item, ours) and (rightly or not item.check.hypothesis):
                _spare_if_stray(item, rightly, ours, judgement)
            unexplained = item.check.is_root and not rightly and not item.check.hypothesis
            if unexplained and _doubt_the_model(item, given, judgement):
                return True
    return False


def _spare_if_stray(
    item: Judged, rightly: list[Judged], ours: list[Judged], judgement: Judgement
) -> None:
    figure = item.check.figure
    beside = any(other.check.figure.place == figure.place != "summary" for other in rightly)
    if beside and is_garbled(other.check.figure for other in judgement.judged):
        # Conversions leave ghost rows beside the true ones.
        spare(item, "the text is damaged, and another row has it right", ours, "unreadable")
    elif figure.qualifiers.doubt or (beside and figure.place != "prose"):
        spare(item, LOOSE, ours)
    elif rightly and is_wild(item) and figure.place != "summary":
        spare(item, FAR_OFF, ours)


def _doubt_the_model(item: Judged, given: CaseFigures, judgement: Judgement) -> bool:
    check, nodes = item.check, judgement.sheet.nodes
    if is_wild(item):
        # Whichever input we misread has spoilt the other figures that are made from it.
        for key in item.node.inputs():
            if key.scope and key.year is None and key in nodes:
                nodes[key].guess = nodes[key].guess or FAR_OFF
        return doubt([item], FAR_OFF)
    if item.node.key.quantity == "depreciation_benefit":
        rows = [node for key, node in nodes.items() if key.scope == given.name and key.year]
        if not given.has_row("unit_tax_benefit", "tax_benefit") or any(n.guess for n in rows):
            return doubt([item], "the order does not show how it works out the tax benefit")
    elif item.node.key.quantity in ("levelised_tariff", "fixed_charge"):
        gap = abs((check.figure.value or 0) / (check.recomputed or 1) - 1)
        if gap < _UNSEEN and not given.has_row(*_SHOW_THE_COST):
            return doubt([item], "with no schedule, a convention could cover the difference")
        life = judgement.value(Key(given.name, "useful_life")) or 0
        if gap < _UNSEEN and given.last_year < life:
            return doubt([item], "the years that we have not seen could cover the difference")
    return False


def spare_stray_rates(judgement: Judgement) -> None:
    """A rate in a sentence that neither the other sentences nor any annexure use is an aside."""
    rates = [item for item in judgement.judged if item.node.key.quantity in _RATES]
    in_prose = [item for item in rates if item.check.figure.place == "prose"]
    for item in [item for item in in_prose if item.check.is_root and not item.node.key.scope]:
        figure = item.check.figure
        repeated = any(o is not item and o.check.figure.value == figure.value for o in rates)
        settled = any(o.node is item.node and o.check.verdict in PASSING for o in in_prose)
        if settled and not repeated and not item.check.hypothesis:
            spare(item, LOOSE, judgement.judged)


def spare_even_margins(judgement: Judgement) -> None:
    """A summary that is the same few paise above every annexure includes a levy that we missed."""
    tariffs = [
        item
        for item in judgement.judged
        if item.check.figure.place == "summary"
        and item.check.figure.quantity == "levelised_tariff"
        and item.check.verdict in (*PASSING, "discrepancy")
    ]
    margins = [i.printing.value - (i.check.from_printed or 0) * i.printing.scale for i in tariffs]
    several = len({item.node.key.scope for item in tariffs}) > 1
    if not several or not 0 < min(margins) <= max(margins) <= min(min(margins) + 0.011, MOST_LEVY):
        return
    for item in [item for item in tariffs if item.check.is_root]:
        if not is_followed(item, judgement.judged):
            reason = "every tariff is this much above its annexure, as with a levy that we missed"
            spare(item, reason, judgement.judged)
