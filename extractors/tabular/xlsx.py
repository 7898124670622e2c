"""What calamine leaves out of an .xlsx: number formats, and cells that hold an error.

Typed into a sheet, 12.50% is stored as 0.125. Only its format says what was meant.
"""

import re
from decimal import Decimal
from typing import NamedTuple
from zipfile import ZipFile

from lxml import etree

from extractors.errors import Refused

_BUILT_IN = {
    "1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%",
    "15": "d-mmm-yy", "16": "d-mmm", "17": "mmm-yy",
    **dict.fromkeys(("5", "6", "37", "38"), "#,##0;(#,##0)"),
    **dict.fromkeys(("7", "8", "39", "40"), "#,##0.00;(#,##0.00)"),
    **dict.fromkeys(("41", "42"), '#,##0;(#,##0);"-"'),
    **dict.fromkeys(("43", "44"), '#,##0.00;(#,##0.00);"-"'),
}  # fmt: skip
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")
# The largest WPI workbook has 150,000 cells.
MAX_CELLS = 5_000_000


class Stored(NamedTuple):
    code: str = ""  # its number format
    error: str = ""
    unworked: bool = False  # a formula with no saved result

    def unrounded(self, value: object) -> str:
        """With at least the decimals that the sheet shows. Empty if the format adds nothing."""
        if self.error or isinstance(value, bool) or not isinstance(value, int | float):
            return self.error
        code = re.sub(r'"[^"]*"|\\.|\[[^]]*]', "", self.code)
        zeros, percent = re.search(r"\.(0+)", code), "%" in code
        if not (zeros or percent) or "E" in code.upper():
            return ""
        number = Decimal(f"{value * 100 if percent else value:.15g}")
        decimals = max(len(zeros[1]) if zeros else 0, len(f"{number:f}".partition(".")[2]))
        return f"{number:.{decimals}f}{'%' if percent else ''}"


def stored_cells(archive: ZipFile, name: str) -> dict[str, dict[tuple[int, int], Stored]]:
    """For each sheet, the cells (row and column from 0) that show other than their bare value."""
    styles = _styles(archive)
    # Programs that write formulas put 0 for each result, and ask for a calculation on opening.
    asks = xml_part(archive, "xl/workbook.xml").find("{*}calcPr[@fullCalcOnLoad]")
    provisional = asks is not None and asks.get("fullCalcOnLoad") in ("1", "true")
    found: dict[str, dict[tuple[int, int], Stored]] = {}
    for title, path in _sheet_paths(archive).items():
        cells, height, width, at = found.setdefault(title, {}), 0, 0, (-1, -1)
        for _, row in etree.iterparse(archive.open(path), tag="{*}row", resolve_entities=False):
            at = int(row.get("r", at[0] + 2)) - 1, -1
            for cell in row:
                at = _position(cell.get("r", "")) or (at[0], at[1] + 1)
                if not len(cell):
                    continue
                height, width = max(height, at[0]), max(width, at[1])
                if cell.get("t") == "e":
                    cells[at] = Stored(error=cell.findtext("{*}v") or "#ERROR")
                elif cell[0].tag.endswith("}f") and _lacks_result(cell, provisional):
                    cells[at] = styles.get(cell.get("s", "0"), Stored())._replace(unworked=True)
                elif style := styles.get(cell.get("s", "0")):
                    cells[at] = style
            row.clear()
        # calamine would allocate the whole rectangle, however few cells are filled.
        check_span((height + 1) * (width + 1), name)
    return found


def check_span(cells: int, name: str) -> None:
    if cells > MAX_CELLS:
        raise Refused(name, f"its sheets span more than the limit of {MAX_CELLS:,} cells")


def _lacks_result(cell: etree._Element, provisional: bool) -> bool:
    result = cell.findtext("{*}v")
    return cell.get("t") not in ("str", "inlineStr") and (
        not result or (provisional and result == "0")
    )


def xml_part(archive: ZipFile, path: str) -> etree._Element:
    return etree.fromstring(archive.read(path), etree.XMLParser(resolve_entities=False))


def _sheet_paths(archive: ZipFile) -> dict[str, str]:
    links = xml_part(archive, "xl/_rels/workbook.xml.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    paths = {}
    for sheet in xml_part(archive, "xl/workbook.xml").iterfind(".//{*}sheet"):
        target = next(targets[link] for key, link in sheet.items() if key.endswith("}id"))
        paths[sheet.get("name", "")] = "xl/" + target.lstrip("/").removeprefix("xl/")
    return paths


def _styles(archive: ZipFile) -> dict[str, Stored]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = xml_part(archive, "xl/styles.xml")
    own = root.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {each.get("numFmtId", ""): each.get("formatCode", "") for each in own}
    used = (codes.get(xf.get("numFmtId", ""), "") for xf in root.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): Stored(code) for number, code in enumerate(used) if code}


def _position(reference: str) -> tuple[int, int] | None:
    found = _REFERENCE.fullmatch(reference)
    if not found:
        return None
    column = 0
    for letter in found[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(found[2]) - 1, column - 1
