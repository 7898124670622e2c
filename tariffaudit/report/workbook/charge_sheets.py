"""Each asset's annual fixed charges as live formulas, a column for each year.

The formulas are the model's own trees, written out; nothing is worked a second way here.
"""

from collections.abc import Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from calc.facts.fixed_charges.quantities import CHARGES, COMPONENTS, describe, position
from calc.formulas.expr import Ref
from calc.formulas.notation import in_spreadsheet
from calc.models.fixed_charges.asset import Asset
from calc.records.prices import year_name
from tariffaudit.explain import words
from tariffaudit.report.workbook.cells import Column, Sheet, number_format, sheet_name

_FIRST_ROW = 3  # under a title, a line of explanation and the headings
_FIRST_YEAR = 2  # the column after the label and the unit


class AssetSheet:
    def __init__(self, number: int, document: str, asset: Asset) -> None:
        self.document, self.asset, self.values = document, asset, asset.solve()
        self.name, self._years = sheet_name(number, asset.name), asset.years
        self._lines = asset.used | set(asset.formulas)
        names = sorted({line.quantity for line in self._lines}, key=position)
        self._rows = {name: row for row, name in enumerate(names, _FIRST_ROW)}

    def address(self, line: Ref) -> str:
        return xl_rowcol_to_cell(*self._cell(line))

    def _cell(self, line: Ref) -> tuple[int, int]:
        return self._rows[line.quantity], _FIRST_YEAR + self._years.index(line.year or 0)

    def write(self, sheet: Sheet) -> None:
        asset, last = self.asset, _FIRST_YEAR + len(self._years)
        sheet.put(0, 0, asset.name, "title")
        note = f"Rebuilt from {self.document}. Change a blue cell, and the charges follow."
        sheet.put(1, 0, note, "note")
        years = [Column(year_name(year), 13) for year in self._years]
        headings = [Column("Line", 46), Column("Unit", 9), *years, Column("Source of inputs", 70)]
        sheet.headings(_FIRST_ROW - 1, headings)
        sheet.worksheet.freeze_panes(_FIRST_ROW, _FIRST_YEAR)
        for name, row in self._rows.items():
            (label, unit), style = describe(name), "bold" * (name in (*COMPONENTS, CHARGES))
            sheet.put(row, 0, words.capital(label), style)
            sheet.put(row, 1, unit, "note")
            shown = number_format(unit) if unit in ("%", "Rs lakh") else "General"
            lines = [line for year in self._years if (line := Ref(name, year)) in self._lines]
            for line in lines:
                if line in asset.formulas:
                    formula = in_spreadsheet(asset.formulas[line], self.address)
                    sheet.formula(*self._cell(line), formula, self.values[line], style, shown)
                else:
                    sheet.put(*self._cell(line), self.values[line], "input", shown)
            sources = dict.fromkeys(asset.sources[line] for line in lines if line in asset.sources)
            sheet.put(row, last, "; ".join(sources), "source")
        row = _FIRST_ROW + len(self._rows)
        sheet.put(row, 0, "As the order prints them", "note")
        for column, year in enumerate(self._years, _FIRST_YEAR):
            sheet.put(row, column, asset.published.get(year), "note", "#,##0.00")


def write_charges(sheet: Sheet, assets: Sequence[AssetSheet]) -> None:
    columns = [
        Column("Asset", 24, style="wrap"),
        Column("Document", 32, style="wrap"),
        Column("Year", 12),
        Column("Printed (Rs lakh)", 14, "#,##0.00"),
        Column("Audited (Rs lakh)", 14, "#,##0.00"),
        Column("This workbook (Rs lakh)", 17),
        Column("Change from audited", 13),
        Column("Sheet", 30),
    ]
    years = [(each, Ref(CHARGES, year)) for each in assets for year in each.asset.years]
    rows = [
        (
            *(each.asset.name, each.document, year_name(line.year or 0)),
            *(each.asset.published.get(line.year or 0), each.values[line], None, None, each.name),
        )
        for each, line in years
    ]
    sheet.table(columns, rows)
    for row, (each, line) in enumerate(years, 1):
        live = f"'{each.name}'!{each.address(line)}"
        sheet.formula(row, 5, live, each.values[line], "bold", "#,##0.00")
        sheet.formula(row, 6, f"ROUND(F{row + 1}-E{row + 1},6)", 0, "", "+0.00;-0.00;0")
