"""Tells index files and figures files from documents by their content, and reads the first two.

It parses files from outside, so `intake` calls it in a worker, within the limits.
"""

from pathlib import PurePath
from typing import NamedTuple

from calc.records.figures import Reading
from calc.records.series import IndexValue
from extractors.errors import Refused
from extractors.figures_file import read_figures_file
from extractors.indices.read import read_index_file
from extractors.indices.source import Unnamed
from extractors.intake.forms import LIKELY, SURE, signs_of_forms
from extractors.layout.read import FILINGS, is_pdf
from extractors.tabular.office import office_kind
from extractors.tabular.workbook import is_workbook

_SHEET_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".ods")
_NO_KNOWN_TABLE = (
    "it is neither an index file nor a figures file. An index file has the columns series, date "
    "and value, or a publisher's own layout"
)
_NO_FILING = ". Nor has it the words of a tariff filing, such as Particulars or Rs lakh"


class Sniffed(NamedTuple):
    kind: str  # "indices" or "figures"; or, still to be read, "pdf", "text", "workbook" or "word"
    values: tuple[IndexValue, ...] = ()
    reading: Reading | None = None


def sniff(data: bytes, name: str, series: str | None) -> Sniffed:
    """Raises `Refused` for a broken file, and for a table that is of no kind that we know."""
    other = FILINGS.get(office_kind(data), "pdf" if is_pdf(data) else "text")
    kind = "workbook" if is_workbook(data) else other
    if kind in ("text", "workbook"):
        if (reading := read_figures_file(data, name)) is not None:
            return Sniffed("figures", reading=reading)
        signs = signs_of_forms(data, name) if kind == "workbook" and not series else 0
        if values := _index_values(data, name, series, signs):
            return Sniffed("indices", tuple(values))
        is_sheet = kind == "workbook" or PurePath(name).suffix.casefold() in _SHEET_SUFFIXES
        if is_sheet and not signs:
            raise Refused(name, _NO_KNOWN_TABLE + _NO_FILING * (kind == "workbook"))
    return Sniffed(kind)


def _index_values(data: bytes, name: str, series: str | None, signs: int) -> list[IndexValue]:
    """None from a filing: the indices that it quotes are to be audited, not taken as official."""
    if signs >= SURE:
        return []
    try:
        return read_index_file(data, name, series) or []
    except Unnamed:  # any table by month looks like an index that lacks its name
        if signs < LIKELY:
            raise
        return []
