"""Reports to hand on: a letter, the marked order, a web page in one file, and a workbook."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from calc.records import units
from extractors.errors import Refused

if TYPE_CHECKING:
    from warehouse.read import Warehouse

_OFFICE = "application/vnd.openxmlformats-officedocument"
MEDIA_TYPES = {
    ".docx": f"{_OFFICE}.wordprocessingml.document",
    ".pdf": "application/pdf",
    ".html": "text/html",
    ".xlsx": f"{_OFFICE}.spreadsheetml.sheet",
}
OF_ONE_DOCUMENT = (".docx", ".pdf")


def kind_of(name: str) -> str:
    """The suffix of a report's name, or `Refused`."""
    suffix = "." + name.casefold().rpartition(".")[2]
    suffix = ".html" if suffix == ".htm" else suffix
    if "." in name and suffix in MEDIA_TYPES:
        return suffix
    advice = " `tariff-audit export` writes CSV." if suffix == ".csv" else ""
    raise Refused(name, f"a report's name must end in .docx, .pdf, .html or .xlsx.{advice}")


def floor_of(text: str) -> float:
    """A floor for materiality in rupees, from such as "50000" or "Rs 1.5 lakh"; or `Refused`."""
    from extractors.text.typed import typed_amount

    amount = typed_amount(text.strip() or "0")
    rupees = amount and units.in_rupees(amount.value, amount.unit or "Rs")
    if rupees is None or rupees < 0:
        raise Refused("the floor", f"'{text}' is no sum of money; give one such as 50000 or 1 lakh")
    return rupees


def report(
    warehouse: "Warehouse",
    kind: str,
    document: str | None,
    progress: Callable[[str], None],
    *,
    with_reference: bool = False,
    with_reasons: bool = False,
    floor: float = 0.0,
) -> bytes:
    """Of one document; a web page or a workbook may be of all. Each maker is slow to import.

    `with_reasons` has those two give the reasons for dismissals. `floor` has a letter or a marked
    order leave out what is worth fewer rupees.
    """
    from flows.summary import left_out_entries

    left_out = [] if document else left_out_entries(warehouse, with_reference)
    if kind == ".html":
        from tariffaudit.report.page import page

        return page(warehouse, document, progress, left_out, with_reasons=with_reasons)
    if kind == ".xlsx":
        from tariffaudit.report.workbook import workbook

        return workbook(warehouse, document, progress, left_out, with_reasons=with_reasons)
    assert document
    if kind == ".docx":
        from tariffaudit.report.letter import letter

        return letter(warehouse, document, progress, floor)
    from tariffaudit.report.marked import marked

    return marked(warehouse, document, progress, floor)
