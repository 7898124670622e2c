"""The sheets that say what was found, and what was not checked."""

from collections.abc import Mapping, Sequence

from tariffaudit.explain import words
from tariffaudit.report.coverage import Coverage
from tariffaudit.report.workbook.cells import Column, Sheet
from warehouse.read import Record

_CHECK_COLUMNS = {
    "check_id": Column("Check", 15),
    "document": Column("Document", 26),
    "case_name": Column("Case", 26),
    "quantity": Column("Quantity", 24),
    "year": Column("Year", 9),
    "period": Column("Period", 11),
    "page": Column("Page", 9),
    "line": Column("Line", 9),
    "published": Column("Printed", 11),
    "recomputed": Column("Recomputed", 16, "0.0000"),
    "unit": Column("Unit", 13),
    "verdict": Column("Verdict", 14),
    "caused_by": Column("Follows from", 16),
    "tariff_impact": Column("Effect (Rs/kWh)", 13, "+0.0000;-0.0000;0"),
    "rupees_per_mw_year": Column("Rs a year for each MW", 13, "+#,##0;-#,##0;0"),
    "explanation": Column("Explanation", 70),
    "party": Column("Whose figure", 14),
    "review": Column("Review", 13),
    "reviewer": Column("Reviewer", 14),
    "reviewed_at": Column("Reviewed", 14),
    "review_note": Column("Reviewer's note", 36),
}
_OF_A_FINDING = (
    "check_id", "document", "page", "line", "case_name", "explanation", "published", "recomputed",
    "unit", "tariff_impact", "rupees_per_mw_year", "review", "reviewer", "reviewed_at",
    "review_note",
)  # fmt: skip
CHECK_FIELDS = ", ".join(_CHECK_COLUMNS)


def write_checks(sheet: Sheet, checks: Sequence[Record]) -> None:
    sheet.table(
        list(_CHECK_COLUMNS.values()),
        ([check[name] for name in _CHECK_COLUMNS] for check in checks),
    )


def write_findings(sheet: Sheet, findings: Sequence[Record], if_none: str) -> None:
    columns = {name: _CHECK_COLUMNS[name]._replace(style="wrap") for name in _OF_A_FINDING}
    sheet.table(list(columns.values()), ([row[name] for name in columns] for row in findings))
    if not findings:
        sheet.put(2, 0, if_none, "note")


def write_coverage(sheet: Sheet, coverages: Mapping[str, Coverage]) -> None:
    columns = [
        Column("Document", 32, style="wrap"),
        Column("Kind", 16),
        Column("Figures", 12, "#,##0"),
        Column("Where", 30, style="wrap"),
        Column("What was checked, or why not", 90, style="wrap"),
    ]
    rows: list[Sequence[object]] = []
    for name, coverage in coverages.items():
        said = f"{coverage.headline.text}. {coverage.headline.caveat}"
        rows.append((name, "checked", coverage.counts["figures_checked"], "", said))
        rows += [(name, *omission) for omission in coverage.omissions]
    sheet.table(columns, rows)


def write_summary(sheet: Sheet, title: str, entries: Sequence[tuple[str, str]]) -> None:
    sheet.worksheet.hide_gridlines(2)
    sheet.widths((16, 110))
    sheet.put(0, 0, title, "title")
    for row, (heading, text) in enumerate([*entries, ("", ""), *words.MEANINGS.items()], 2):
        sheet.put(row, 0, heading, "bold")
        sheet.put(row, 1, text, "wrap")
