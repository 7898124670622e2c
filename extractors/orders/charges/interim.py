"""Names an interim tariff: the share of the claim that is granted, and the table that follows."""

from collections.abc import Sequence
from dataclasses import replace

from calc.facts.fixed_charges.quantities import CHARGES, LAKH
from calc.records import units
from calc.records.figures import Figure
from extractors.orders.charges.lines import Lines

_PAGES_TO_THE_TABLE = 1


def name_interim(figures: Sequence[Figure], lines: Lines) -> dict[str, Figure]:
    """The renamed figures, by id. Each has the share in `terms["interim"]`, in per cent."""
    shares = [figure for figure in figures if _is_share(figure, lines)]
    if len({share.value for share in shares}) != 1:  # several: which is whose is for a person
        return {}
    named = {}
    for figure in figures:
        if not (figure.row and figure.column and figure.period):
            continue
        if units.dimension(figure.unit or LAKH) != "money" or not _follows(figure, shares):
            continue
        own = lines.marks(f"{figure.row.label} {figure.column.label}")
        marks = own | lines.marks(figure.caption)
        if "charges" not in marks or not marks & {"claim", "grant", "interim"}:
            continue
        said = own if own & {"claim", "grant", "interim"} else marks
        is_share = said is own and "%" in figure.label
        is_claim = "claim" in said and not is_share and not said & {"grant", "interim"}
        named[figure.id] = replace(
            figure,
            quantity=CHARGES,
            case=figure.entity or "Asset",
            stage="claimed" if is_claim else "allowed",
            party="petitioner" if is_claim else "commission",
            unit=figure.unit or LAKH,
            footnote="" if is_claim else figure.footnote,  # the share is of the claim as it stands
            terms={"interim": f"{shares[0].value:g}"},
        )
    return named


def _is_share(figure: Figure, lines: Lines) -> bool:
    if figure.unit != "%" or not figure.mention or not 0 < (figure.value or 0) < 100:
        return False
    sentence = figure.mention.sentence
    marks = lines.marks(sentence)
    of_claim = "claim" in lines.marks(sentence[figure.mention.end :][:120])
    is_decided = "request" not in marks or " we " in f" {sentence.casefold()}"
    return of_claim and is_decided and {"interim", "grant"} <= marks


def _follows(figure: Figure, shares: Sequence[Figure]) -> bool:
    for share in shares:
        if figure.page is None or share.page is None:
            if 0 < (figure.line or 0) - (share.line or 0) <= 40:
                return True
        elif figure.page == share.page and figure.box and share.box:
            if figure.box[1] > share.box[1]:
                return True
        elif 0 <= figure.page - share.page <= _PAGES_TO_THE_TABLE:
            return True
    return False
