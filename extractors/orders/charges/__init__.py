"""Names the figures of CERC's fixed-charges tables. It does no arithmetic.

A named figure has its asset as `case`, and these `terms`:

    working   the kind of table and its number, such as "loan 12"; one asset's years share it
    line      the quantity; "" for a row that we do not know
    year      the first year of its financial year
    days      in service, where its heading gives them
    row       in an O&M table, its place among the rows
    counts    in an O&M table, the numbers in the words above and beside it
    quantity  "yes" on its rows of bays, MVA or km, which are no money whatever the caption says
    fuel      "gas" on the fuel of a gas station
    category  the station that the order is for, where the table names no asset

A figure that the rates reader has named keeps its quantity and period, and gains only the terms.
"""

from dataclasses import replace
from typing import Any

from calc.facts.fact import CATEGORY
from calc.facts.fixed_charges.quantities import LAKH, QUANTITIES
from calc.records.figures import Figure
from calc.records.prices import year_name
from extractors.orders.amounts.coordinates import party_of
from extractors.orders.charges.energy import name_energy
from extractors.orders.charges.interim import name_interim
from extractors.orders.charges.lines import Lines
from extractors.orders.charges.stages import staged
from extractors.orders.charges.station import station_in
from extractors.orders.charges.tables import Entry, Working, workings
from extractors.orders.document import Document

_UNNAMED_ASSET = "Asset"


def read(document: Document) -> None:
    if document.identity.regulator != "CERC" or document.identity.kind in ("generic", "paper"):
        return
    figures = document.collector.figures
    station = station_in(document.identity.title, document.vocabulary)
    named = {
        entry.figure.id: _named(entry, working, number, station)
        for number, working in enumerate(staged(list(workings(document))), 1)
        for entry in working.entries
    }
    lines = Lines(document.vocabulary)
    for name in (name_interim, name_energy):
        named |= name([figure for figure in figures if figure.id not in named], lines)
    figures[:] = [named.get(figure.id, figure) for figure in figures]


def _named(entry: Entry, working: Working, number: int, station: str) -> Figure:
    figure, line = entry.figure, entry.line
    terms = {"working": f"{working.kind} {number}", "line": line, "year": str(entry.year)}
    if station and not working.asset:
        terms[CATEGORY] = station
    fields: dict[str, Any] = {"terms": {**figure.terms, **terms, **entry.terms}}
    fields["stage"] = working.stage
    if figure.quantity.startswith("table_"):
        fields |= {"case": working.asset or _UNNAMED_ASSET, "period": year_name(entry.year)}
        fields["party"] = party_of(working.stage, figure.party)
        if line in QUANTITIES:
            unit = QUANTITIES[line].unit
            own = figure.unit if unit == "" and figure.unit == "%" else unit
            fields |= {"quantity": line, "unit": working.unit if unit == LAKH else own}
        elif "quantity" in entry.terms:
            fields["unit"] = ""
    return replace(figure, **fields)
