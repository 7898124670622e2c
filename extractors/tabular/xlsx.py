"""The filled cells of an .xlsx file (ECMA-376, part 1, 18.3).

calamine gives neither formats, fonts nor errors, and allocates a sheet's whole rectangle however
few of its cells are filled. So the cells are taken from the XML itself.
"""

import datetime
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from zipfile import ZipFile

from lxml import etree
from lxml.etree import _Element as Element

from extractors.tabular.stored import Run, Slot, Stored, StoredSheet, Style, number_or_date

_BUILT_IN = {
    "1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%",
    "15": "d-mmm-yy", "16": "d-mmm", "17": "mmm-yy",
    **dict.fromkeys(("14", "22"), "dd.mm.yyyy"),
    **dict.fromkeys(("18", "19", "20", "21", "45", "47"), "h:mm:ss"), "46": "[h]:mm:ss",
    **dict.fromkeys(("5", "6", "37", "38"), "#,##0;(#,##0)"),
    **dict.fromkeys(("7", "8", "39", "40"), "#,##0.00;(#,##0.00)"),
    **dict.fromkeys(("41", "42"), '#,##0;(#,##0);"-"'),
    **dict.fromkeys(("43", "44"), '#,##0.00;(#,##0.00);"-"'),
}  # fmt: skip
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")
_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")  # such as _x000D_ for a line's end
_TRUE = ("1", "true")
_PLAIN = Style()


class _Part(NamedTuple):
    title: str
    path: str
    hidden: bool


def count_values(archive: ZipFile) -> int:
    """How many values the visible sheets store, counted in a moment, without parsing them."""
    sheets = (archive.read(part.path) for part in _sheet_parts(archive) if not part.hidden)
    return sum(xml.count(b"</v>") - xml.count(b"<v></v>") + xml.count(b"</is>") for xml in sheets)


def xlsx_sheets(archive: ZipFile) -> Iterator[StoredSheet]:
    reader = _CellReader(archive)
    for part in _sheet_parts(archive):
        sheet, row = StoredSheet(part.title, {}, {}, part.hidden), -1
        tags = "{*}row", "{*}mergeCell"
        for _, element in etree.iterparse(
            archive.open(part.path), tag=tags, resolve_entities=False
        ):
            if element.tag.endswith("row"):
                row, column = int(element.get("r", row + 2)) - 1, -1
                for cell in element:
                    row, column = _position(cell.get("r", "")) or (row, column + 1)
                    if len(cell) and (stored := reader.read(cell)):
                        sheet.cells[row, column] = stored
            else:
                first, _, last = map(_position, element.get("ref", "").partition(":"))
                if first and last:
                    sheet.merged[first] = last
            element.clear()
        yield sheet


class _CellReader:
    """Holds what all of a workbook's cells share: its strings, styles and calendar."""

    def __init__(self, archive: ZipFile) -> None:
        book = xml_part(archive, "xl/workbook.xml")
        self._styles = _styles(_optional_part(archive, "xl/styles.xml"))
        self._strings = _optional_part(archive, "xl/sharedStrings.xml").findall("{*}si")
        self._texts: dict[tuple[str, Style], Stored] = {}
        self._from_1904 = _is_set(book.find("{*}workbookPr"), "date1904")
        # Programs that write formulas put 0 for each result, and ask for a calculation on opening.
        self._provisional = _is_set(book.find("{*}calcPr"), "fullCalcOnLoad")

    def read(self, cell: Element) -> Stored | None:
        """The content of a <c> element, or None if it is empty."""
        kind, style = cell.get("t"), self._styles.get(cell.get("s", "0"), _PLAIN)
        if kind == "inlineStr":
            inline = cell.find("{*}is")
            return None if inline is None else _text(inline, style)
        is_formula = cell[0].tag.endswith("}f")
        result = cell[0].text if cell[0].tag.endswith("}v") else cell.findtext("{*}v")
        if kind == "e":
            return Stored(result or "#ERROR", style)
        if is_formula and kind != "str" and (not result or (self._provisional and result == "0")):
            return Stored(0.0 if result else "", style, unworked=True)
        if not result:
            return None
        if kind == "s":
            if (result, style) not in self._texts:
                self._texts[result, style] = _text(self._strings[int(result)], style)
            return self._texts[result, style]
        return Stored(self._value(result, kind, style), style)

    def _value(self, result: str, kind: str | None, style: Style) -> object:
        if kind == "b":
            return result in _TRUE
        try:
            if kind == "d":
                return datetime.datetime.fromisoformat(result)
            if kind != "str":
                return number_or_date(float(result), style.code, self._from_1904)
        except ValueError:
            pass  # Some exporters store a text without saying that it is one.
        return _unescaped(result)


def _text(item: Element, style: Style) -> Stored:
    """A shared or an inline string, with its runs if it has several fonts."""
    runs = tuple(_run(run, style) for run in item.iterfind("{*}r"))
    plain = _unescaped(item.findtext("{*}t") or "")
    if runs and plain:
        runs = (Run(plain, struck=style.struck), *runs)
    return Stored("".join(run.text for run in runs) or plain, style, runs)


def _run(run: Element, style: Style) -> Run:
    text, font = _unescaped(run.findtext("{*}t") or ""), run.find("{*}rPr")
    if font is None:
        return Run(text, struck=style.struck)
    return Run(text, font.find("{*}vertAlign[@val='superscript']") is not None, _is_struck(font))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def _is_set(element: Element | None, attribute: str, default: str = "") -> bool:
    return element is not None and element.get(attribute, default) in _TRUE


def _is_struck(font: Element) -> bool:
    return _is_set(font.find("{*}strike"), "val", default="true")


def xml_part(archive: ZipFile, path: str) -> Element:
    return etree.fromstring(archive.read(path), etree.XMLParser(resolve_entities=False))


def _optional_part(archive: ZipFile, path: str) -> Element:
    """An empty element if the part is missing. Some exporters spell its name with capitals."""
    found = [name for name in archive.namelist() if name.casefold() == path.casefold()]
    return xml_part(archive, found[0]) if found else etree.Element("missing")


def _sheet_parts(archive: ZipFile) -> Iterator[_Part]:
    links = xml_part(archive, "xl/_rels/workbook.xml.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in xml_part(archive, "xl/workbook.xml").iterfind(".//{*}sheet"):
        target = next(targets.get(link) for key, link in sheet.items() if key.endswith("}id"))
        if target:  # An old macro module is listed as a sheet, but has no part.
            path = "xl/" + target.lstrip("/").removeprefix("xl/")
            yield _Part(sheet.get("name", ""), path, sheet.get("state", "visible") != "visible")


def _styles(root: Element) -> dict[str, Style]:
    own = root.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {each.get("numFmtId", ""): each.get("formatCode", "") for each in own}
    fonts = enumerate(root.iterfind("{*}fonts/{*}font"))
    struck = {str(number) for number, font in fonts if _is_struck(font)}
    return {
        str(number): Style(codes.get(each.get("numFmtId", ""), ""), each.get("fontId") in struck)
        for number, each in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    }


def _position(reference: str) -> Slot | None:
    found = _REFERENCE.fullmatch(reference)
    return (int(found[2]) - 1, _column(found[1])) if found else None


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
