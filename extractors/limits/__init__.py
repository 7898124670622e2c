"""How much of one document we will take. TARIFF_AUDIT_MAX_PAGES and its like raise a limit."""

import os
from typing import NamedTuple

from extractors.errors import Refused


class Limits(NamedTuple):
    megabytes: float = 200  # of any file
    data_megabytes: float = 50  # of a workbook, a Word file or a plain index file
    text_megabytes: float = 20  # of any other text, such as a conversion
    pages: float = 5000
    unpacked_megabytes: float = 250  # of one compressed stream in a PDF
    memory_megabytes: float = 3000  # of the process that reads a page
    page_seconds: float = 60  # five times as much for OCR
    seconds: float = 1800
    cells: float = 500_000  # of a workbook or a Word file

    def passed(self, field: str, what: str) -> str:
        """The cause to give when `what` is more than that limit."""
        return f"{what}; the limit is {getattr(self, field):g} ({_variable(field)} sets it)"

    def check_cells(self, count: int, name: str) -> None:
        if count > self.cells:
            raise Refused(name, self.passed("cells", f"it has {count} cells"))


def _variable(field: str) -> str:
    return f"TARIFF_AUDIT_MAX_{field.upper()}"


def current_limits() -> Limits:
    values = {}
    for field in Limits._fields:
        if text := os.environ.get(_variable(field), "").strip():
            try:
                values[field] = float(text)
            except ValueError:
                values[field] = 0
            if not 0 < values[field] < 1e6:
                raise Refused(_variable(field), f"{text!r} is not a number from 0 to a million")
    return Limits(**values)
