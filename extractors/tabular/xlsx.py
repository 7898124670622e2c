"""What calamine leaves out of an .xlsx: number formats, and cells that hold an error.

Typed into a sheet, 12.50% is stored as 0.125. Only its format says what was meant.
"""

import re
from decimal import Decimal
from typing import NamedTuple
from zipfile import ZipFile

from lxml import etree

from extractors.errors import Refused

_BUILT_IN = {"2": "0.00", "4": "#,##0.00", "9": "0%", "10": "0.00%", "39": "0.00", "40": "0.00"}
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")


class Shown(NamedTuple):
    decimals: int = 0
    percent: bool = False
    error: str = ""

    def apply(self, value: object) -> str:
        """The cell as the sheet shows it, but never rounded. Empty if it is no number."""
        if self.error or isinstance(value, bool) or not isinstance(value, int | float):
            return self.error
        number = Decimal(f"{value * 100 if self.percent else value:.15g}")
        decimals = max(self.decimals, len(f"{number:f}".partition(".")[2]))
        return f"{number:.{decimals}f}{'%' if self.percent else ''}"


def number_formats(
    archive: ZipFile, name: str, most_cells: int
) -> dict[str, dict[tuple[int, int], Shown]]:
    """For each sheet, the cells (row and column from 0) that show other than their bare value."""
    styles = _styles(archive)
    found: dict[str, dict[tuple[int, int], Shown]] = {}
    for title, path in _sheet_paths(archive).items():
        shown, height, width = found.setdefault(title, {}), 0, 0
        for _, row in etree.iterparse(archive.open(path), tag="{*}row", resolve_entities=False):
            for cell in row:
                if not len(cell) or not (at := _position(cell.get("r", ""))):
                    continue
                height, width = max(height, at[0]), max(width, at[1])
                if cell.get("t") == "e":
                    shown[at] = Shown(error=cell.findtext("{*}v") or "#ERROR")
                elif style := styles.get(cell.get("s", "0")):
                    shown[at] = style
            row.clear()
        # calamine would allocate the whole rectangle, however few cells are filled.
        if (height + 1) * (width + 1) > most_cells:
            raise Refused(name, f"its sheets span more than the limit of {most_cells:,} cells")
    return found


def _part(archive: ZipFile, path: str) -> etree._Element:
    return etree.fromstring(archive.read(path), etree.XMLParser(resolve_entities=False))


def _sheet_paths(archive: ZipFile) -> dict[str, str]:
    links = _part(archive, "xl/_rels/workbook.xml.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    paths = {}
    for sheet in _part(archive, "xl/workbook.xml").iterfind(".//{*}sheet"):
        target = next(targets[link] for key, link in sheet.items() if key.endswith("}id"))
        paths[sheet.get("name", "")] = "xl/" + target.lstrip("/").removeprefix("xl/")
    return paths


def _styles(archive: ZipFile) -> dict[str, Shown]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = _part(archive, "xl/styles.xml")
    own = root.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {each.get("numFmtId", ""): each.get("formatCode", "") for each in own}
    styles = {}
    for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        code = re.sub(r'"[^"]*"|\\.|\[[^]]*]', "", codes.get(style.get("numFmtId", ""), ""))
        zeros = re.search(r"\.(0+)", code)
        if (zeros or "%" in code) and "E" not in code.upper():
            styles[str(number)] = Shown(len(zeros[1]) if zeros else 0, "%" in code)
    return styles


def _position(reference: str) -> tuple[int, int] | None:
    found = _REFERENCE.fullmatch(reference)
    if not found:
        return None
    column = 0
    for letter in found[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(found[2]) - 1, column - 1
