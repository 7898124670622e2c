"""Names a station's energy charge rate, and the operating norms and fuel prices that give it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from calc.facts.fixed_charges.quantities import ENERGY_RATE
from calc.models.fixed_charges.energy_charge import INPUTS
from calc.records.figures import Figure
from extractors.orders.charges.lines import Lines

_DEAREST_IN_RUPEES = 30  # a kWh; a larger rate is in paise, whatever its label says


def name_energy(figures: Sequence[Figure], lines: Lines) -> dict[str, Figure]:
    """The renamed figures, by id. Each cell of their tables has its line in `terms["energy"]`."""
    tables: dict[int, list[tuple[Figure, str]]] = defaultdict(list)
    for figure in figures:
        if figure.row and figure.value and figure.quantity.startswith("table_"):
            tables[figure.row.table].append((figure, _line(figure, figure.row.label, lines)))
    if not any(line in INPUTS for cells in tables.values() for _, line in cells):
        return {}
    return {
        figure.id: _named(figure, line)
        for cells in tables.values()
        if any(line in INPUTS or line == ENERGY_RATE for _, line in cells)
        for figure, line in cells
    }


def _line(figure: Figure, label: str, lines: Lines) -> str:
    """Empty for a row that we do not know, or whose value can't be what its label says."""
    line, value = lines.name("energy", label), figure.value or 0.0
    if line in INPUTS:
        return line if INPUTS[line].least <= value <= INPUTS[line].most else ""
    return "" if line == ENERGY_RATE and not (figure.decimals and value < 1000) else line


def _named(figure: Figure, line: str) -> Figure:
    figure = replace(figure, terms={**figure.terms, "energy": line})
    if line == ENERGY_RATE:
        is_paise = (figure.value or 0.0) > _DEAREST_IN_RUPEES
        return replace(figure, quantity=line, unit="paise/kWh" if is_paise else "Rs/kWh")
    return replace(figure, quantity=line, unit=INPUTS[line].unit) if line in INPUTS else figure
