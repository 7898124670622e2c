"""A licensee's requirement as live formulas: the spreadsheet that the commission never published.

The formulas are the model's own trees, written out; nothing is worked a second way here.
"""

from xlsxwriter.utility import xl_rowcol_to_cell

from calc.facts.statement import REQUIREMENTS
from calc.formulas.notation import in_spreadsheet
from calc.models.distribution.energy import LOSS, REQUIRED, SALES
from calc.models.distribution.model import Line, Model, Statement
from tariffaudit.report.workbook.cells import Book, Column, Sheet, number_format

REQUIREMENT, _INPUTS, _WORKINGS = "Requirement", "Inputs", "Workings"
ABOUT = (
    "The order's summary, rebuilt with live formulas. Change a blue cell on Inputs or Workings, and"
    " it follows. It starts from the order as printed, errors and all: each line keeps what the"
    " order's rounding adds to its working, and anything more is shown in red. Verdicts do not"
    " recalculate."
)
_FIRST_ROW = 3  # under a title, a line of explanation and the headings
_VALUE, _PRINTED, _REST = 3, 4, 5
_COLUMNS = (
    Column("Line", 60),
    Column("Of", 28),
    Column("Unit", 10),
    Column("This workbook", 14),
    Column("As printed", 14),
    Column("Printed less worked", 12),
    Column("How", 44),
    Column("Where", 24),
)
_UNITS = {SALES: "MU", REQUIRED: "MU", LOSS: "%"}
_AMOUNT, _SMALL_AMOUNT, _CHANGE = "#,##0.00", "#,##0.0000", "+#,##0.00##;-#,##0.00##;0"


def write(book: Book, model: Model, title: str) -> None:
    places = _Places(model)
    _write_statements(book.sheet(REQUIREMENT), model, places, title)
    for name, lines in places.lines.items():
        if lines:
            sheet = book.sheet(name)
            sheet.headings(0, _COLUMNS)
            sheet.worksheet.freeze_panes(1, 1)
            for at in lines:
                _write_line(sheet, model.lines[at], at, places)


class _Places:
    """The rates and quantities that a what-if names stand apart from the other lines."""

    def __init__(self, model: Model) -> None:
        named = [at for at, line in enumerate(model.lines) if line.head]
        self.lines = {
            _INPUTS: sorted(named, key=lambda at: (model.lines[at].head, model.lines[at].period)),
            _WORKINGS: [at for at, line in enumerate(model.lines) if not line.head],
        }
        self.cells = {
            at: (name, row) for name, lines in self.lines.items() for row, at in enumerate(lines, 1)
        }

    def address(self, at: int, seen_from: str = "", column: int = _VALUE) -> str:
        name, row = self.cells[at]
        return f"{name}!" * (name != seen_from) + xl_rowcol_to_cell(row, column)


def _write_line(sheet: Sheet, line: Line, at: int, places: _Places) -> None:
    name, row = places.cells[at]
    shown = number_format(line.unit)
    label = f"{line.head.replace('_', ' ').capitalize()}: {line.label}" if line.head else line.label
    sheet.put(row, 0, label, "wrap")
    sheet.put(row, 1, ", ".join(filter(None, (line.licensee, line.period))), "note")
    sheet.put(row, 2, line.unit, "note")
    terms = [places.address(each, name) for each in line.changes]
    if line.formula:
        worked = in_spreadsheet(
            line.formula, lambda r: places.address(line.inputs[r.year or 0], name)
        )
        terms = [worked, *([] if line.assumption else [places.address(at, name, _REST)]), *terms]
    elif terms:
        terms.insert(0, places.address(at, name, _PRINTED))
    if terms:
        sheet.formula(row, _VALUE, "+".join(terms), line.printed, "input" * bool(line.head), shown)
    else:
        sheet.put(row, _VALUE, line.printed, "input", shown)
    if not line.assumption:
        is_input = line.changes and not line.formula
        sheet.put(row, _PRINTED, line.printed, "input" if is_input else "note", shown)
    if line.formula and not line.assumption:
        sheet.put(row, _REST, round(line.rest, 12), "alarm" if line.is_broken else "note", "0.0000")
    sheet.put(row, _REST + 1, _how(line), "source")
    sheet.put(row, _REST + 2, line.place, "note")


def _how(line: Line) -> str:
    if line.assumption:
        return f"Assumed: {line.assumption}."
    if line.is_broken:
        return "The order's working does not give what it prints."
    return "Carried over" if line.is_copy else "Worked" if line.formula else "Taken as printed"


def _write_statements(sheet: Sheet, model: Model, places: _Places, title: str) -> None:
    """Statements with the same rows stand side by side, and the last year's come first."""
    sheet.put(0, 0, title, "title")
    sheet.put(1, 0, "Change a blue cell on Inputs or Workings, and this follows.", "note")
    groups: dict[tuple[str, ...], list[Statement]] = {}
    for statement in sorted(model.statements, key=lambda each: each.period, reverse=True):
        groups.setdefault(tuple(entry.head for entry in statement.entries), []).append(statement)
    widest, top = max(map(len, groups.values())), _FIRST_ROW - 1
    sheet.widths([58, 9, *[18] * widest])
    for group in groups.values():
        group.sort(key=lambda each: each.period)
        for column, heading in enumerate(("Line", "Unit", *(each.name for each in group))):
            sheet.put(top, column, heading, "head")
        for column, statement in enumerate(group, 2):
            last = _write_statement(sheet, model, statement, places, top + 1, column)
        top = last + 2
    sheet.worksheet.freeze_panes(0, 1)


def _write_statement(
    sheet: Sheet, model: Model, statement: Statement, places: _Places, top: int, column: int
) -> int:
    """Gives its last row."""
    cells: dict[str, tuple[str, float]] = {}
    total, row = statement.requirement, top - 1
    is_small = total and abs(model.lines[total.line].printed * total.factor) < 1000

    def put(label: str, unit: str, formula: str, value: float, style: str, shown: str) -> str:
        nonlocal row
        row += 1
        if column == 2:
            sheet.put(row, 0, label, style)
            sheet.put(row, 1, unit, "note")
        sheet.formula(row, column, formula, value, style, shown)
        return xl_rowcol_to_cell(row, column)

    amount = _SMALL_AMOUNT if is_small else _AMOUNT
    for entry in statement.entries:
        line, style = model.lines[entry.line], "bold" * (entry.head in (*REQUIREMENTS, "gap"))
        formula = places.address(entry.line) + (f"*{entry.factor:g}" if entry.factor != 1 else "")
        label = "Revenue gap (a surplus is negative)" if entry.head == "gap" else line.name
        value = line.printed * entry.factor
        cell = put(label, _UNITS.get(entry.head, "Rs crore"), formula, value, style, amount)
        cells[entry.head] = cell, value
    if total:
        cell, printed = cells[total.head]
        change = f"ROUND({cell}-{printed:.12g},6)"
        put("Change in the requirement from the order", "Rs crore", change, 0, "", _CHANGE)
        if SALES in cells and cells[SALES][1]:
            sales, sold = cells[SALES]
            cost = f"10*{cell}/{sales}"
            put("Requirement for each unit sold", "Rs/kWh", cost, 10 * printed / sold, "", "0.0000")
            paise = f"ROUND(100*({cost}-{10 * printed / sold:.15g}),6)"
            put("Change for each unit sold", "paise/kWh", paise, 0, "", _CHANGE)
    return row
