"""Each case as live formulas over one sheet of assumptions.

The formulas are the engine's own trees, written out; nothing is worked a second way here.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from calc.formulas.expr import Expr, Ref
from calc.formulas.notation import in_spreadsheet
from calc.models.cost_plus.quantities import SINGLE, YEARLY
from calc.models.cost_plus.solve import TARIFF, plan, shape_of
from tariffaudit.explain import words
from tariffaudit.report.models import Model
from tariffaudit.report.workbook.cells import Column, Sheet, number_format, sheet_name

ASSUMPTIONS = "Assumptions"
_LIFE = Ref("useful_life")
_FIRST_ROW = 4  # under a title, a line of explanation, a warning and the headings
_FIRST_VALUE = 2  # the column after the label and the unit
_Cell = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Placed:
    """A model with a cell for each of its values."""

    model: Model
    sheet_name: str
    formulas: dict[Ref, Expr]
    inputs: dict[Ref, _Cell]  # on the sheet of assumptions
    cells: dict[Ref, _Cell]  # on its own sheet

    @property
    def life(self) -> int:
        return round(self.model.values[_LIFE])

    def address(self, value: Ref) -> str:
        if value in self.inputs:
            return f"{ASSUMPTIONS}!{xl_rowcol_to_cell(*self.inputs[value], True, True)}"
        fixed = value.year is None
        return xl_rowcol_to_cell(*self.cells[value], fixed, fixed)

    @property
    def warning(self) -> str:
        """A formula, as pasting over a cell gets past its validation."""
        text = f"Not valid: this model is laid out for a useful life of {self.life} years"
        return f'IF(ROUND({self.address(_LIFE)},0)={self.life}," ","{text}")'


def place(models: Sequence[Model]) -> list[Placed]:
    given = [name for name in SINGLE if any(name in m.audited.case.inputs for m in models)]
    return [_placed(number, model, given) for number, model in enumerate(models)]


def _placed(number: int, model: Model, given: list[str]) -> Placed:
    case = model.audited.case
    formulas = dict(plan(shape_of(case), frozenset(case.inputs)))
    inputs = {
        Ref(name): (row, _FIRST_VALUE + 2 * number)
        for row, name in enumerate(given, _FIRST_ROW)
        if name in case.inputs
    }
    singles = [Ref(name) for name in SINGLE if Ref(name) in formulas]
    singles.sort(key=lambda value: value != TARIFF)
    cells = {value: (row, _FIRST_VALUE) for row, value in enumerate(singles, _FIRST_ROW)}
    yearly = {value.quantity for value in formulas if value.year}
    first = _FIRST_ROW + len(singles) + 2
    rows = {name: row for row, name in enumerate((n for n in YEARLY if n in yearly), first)}
    cells |= {v: (rows[v.quantity], _FIRST_VALUE + v.year - 1) for v in formulas if v.year}
    return Placed(model, sheet_name(number + 1, case.name), formulas, inputs, cells)


def write_assumptions(sheet: Sheet, cases: Sequence[Placed]) -> None:
    sheet.put(0, 0, ASSUMPTIONS, "title")
    sheet.put(
        1, 0, "Change a blue cell, and its case follows. An empty cell is no input of its case."
    )
    structural = "Useful life is structural: it sets the number of yearly columns, and can't be "
    sheet.put(2, 0, f"{structural}changed here. `tariff-audit tariff` can change it.")
    columns = [Column("Input", 42), Column("Unit", 14)]
    for case in cases:
        columns += [Column(case.model.name, 22), Column(f"Source in {case.model.document}", 38)]
    sheet.headings(_FIRST_ROW - 1, columns)
    sheet.worksheet.fit_to_pages((len(cases) + 1) // 2, 1)
    sheet.worksheet.repeat_columns(0, 1)
    sheet.worksheet.freeze_panes(_FIRST_ROW, _FIRST_VALUE)
    for case in cases:
        used = {value for formula in case.formulas.values() for value in formula.refs()}
        for value, (row, column) in case.inputs.items():
            quantity, origin = SINGLE[value.quantity], case.model.origins[value.quantity]
            number, live = case.model.values[value], value in used and value != _LIFE
            if not live:
                why = "structural" if value == _LIFE else "no formula of this case uses it"
                origin = "; ".join(filter(None, (why, origin)))
            shown = "0.00##%" if quantity.unit == "%" else "General"
            sheet.put(row, 0, words.capital(quantity.label))
            sheet.put(row, 1, quantity.unit, "note")
            sheet.put(row, column, number, "input" if live else "fixed", shown)
            sheet.put(row, column + 1, origin, "source")
        _hold_life(sheet, case)


def _hold_life(sheet: Sheet, case: Placed) -> None:
    rule = {"validate": "decimal", "criteria": "==", "value": case.model.values[_LIFE]}
    message = "Useful life sets the number of yearly columns, so it can't be changed here."
    sheet.worksheet.data_validation(*case.inputs[_LIFE] * 2, rule | {"error_message": message})


def write_model(sheet: Sheet, case: Placed) -> None:
    model = case.model
    sheet.put(0, 0, model.name, "title")
    sheet.put(1, 0, f"Rebuilt from {model.document}. {_conventions(model)}", "note")
    sheet.formula(2, 0, case.warning, " ", "alarm", "General")
    headings = ("Recomputed", "Printed", "Verdict", "Where")
    sheet.headings(
        _FIRST_ROW - 1,
        [Column("Result", 50), Column("Unit", 14), *(Column(h, 15) for h in headings)],
    )
    sheet.worksheet.set_column(_FIRST_VALUE, _FIRST_VALUE + case.life, 15)
    sheet.worksheet.freeze_panes(0, _FIRST_VALUE)
    sheet.worksheet.fit_to_pages(0, 1)
    sheet.worksheet.repeat_columns(0, 1)

    years_row = min(row for value, (row, _) in case.cells.items() if value.year) - 1
    for column, heading in enumerate(("Year of operation", "Unit", *range(1, case.life + 1))):
        sheet.put(years_row, column, heading, "head")
    for value, (row, column) in case.cells.items():
        quantity = (YEARLY if value.year else SINGLE)[value.quantity]
        style, shown = "bold" if value == TARIFF else "", number_format(quantity.unit)
        formula = in_spreadsheet(case.formulas[value], case.address)
        sheet.formula(row, column, formula, model.values[value], style, shown)
        if value.year in (None, 1):
            sheet.put(row, 0, words.capital(quantity.label), style)
            sheet.put(row, 1, quantity.unit, "note")
        if not value.year and (check := model.printed.get(value.quantity)):
            wrong = "alarm" if check["verdict"] == "discrepancy" else "note"
            sheet.put(row, column + 1, words.printed(check))
            sheet.put(row, column + 2, check["verdict"], wrong)
            sheet.put(row, column + 3, words.place(check), "note")


def _conventions(model: Model) -> str:
    chosen = model.audited.case.to_dict()["conventions"]
    listed = "; ".join(f"{name}: {value}".replace("_", " ") for name, value in chosen.items())
    return f"Conventions built into the formulas: {listed}."


def write_tariffs(sheet: Sheet, cases: Sequence[Placed]) -> None:
    columns = [
        Column("Case", 50, style="wrap"),
        Column("Document", 32, style="wrap"),
        Column("Printed (Rs/kWh)", 13, "0.00##"),
        Column("Audited (Rs/kWh)", 13, "0.0000"),
        Column("This workbook (Rs/kWh)", 17),
        Column("Change from audited", 13),
        Column("Sheet", 36),
        Column("Warning", 30),
    ]
    rows = [
        (
            *(case.model.name, case.model.document, case.model.audited.published),
            *(case.model.audited.recomputed, None, None, case.sheet_name, None),
        )
        for case in cases
    ]
    sheet.table(columns, rows)
    for row, case in enumerate(cases, 1):
        live, tariff = f"'{case.sheet_name}'!{case.address(TARIFF)}", case.model.values[TARIFF]
        change = round(tariff - case.model.audited.recomputed, 9)
        sheet.formula(row, 4, live, tariff, "bold", "0.0000")
        sheet.formula(row, 5, f"ROUND(E{row + 1}-D{row + 1},9)", change, "", "+0.0000;-0.0000;0")
        sheet.formula(row, 7, case.warning, " ", "alarm", "General")
