"""Stores documents as read, and knows which of them today's readers would read differently."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from pathlib import PurePosixPath

from calc.records.figures import Identity, Reading
from extractors.layout import ocr_available
from extractors.layout.model import Table
from extractors.orders.words import Vocabulary
from extractors.reference import FIGURES_SUFFIX
from flows.faults import Faults, fault_of
from flows.step1_extract.file import Extracted
from flows.summary import Superseded
from flows.versions import ocr_version, reader_version
from warehouse.archive import Delivery
from warehouse.draft import Draft, Row
from warehouse.ids import digest
from warehouse.readings import READING_TABLES, figure_rows, identity_of, store_reading


class Documents:
    def __init__(self, draft: Draft, vocabulary: Vocabulary, faults: Faults) -> None:
        self._faults = faults
        self._draft = draft
        self._vocabulary = vocabulary.digest
        self._ocr = ocr_available()
        rows = draft.records("FROM readings")
        self._read = {
            row["document"]: (row["content"], row["reader_version"], row["all_pages"])
            for row in rows
        }
        self.identities = {row["document"]: identity_of(row) for row in rows}
        self.causes: dict[str, str] = {}  # why each document was read or removed in this run
        self.last_read: dict[str, Reading] = {}  # one at most, which spares loading it back

    def is_stale(self, document: str, all_pages: bool) -> bool:
        if document not in self._read:
            return True
        content, stored, stored_all = self._read[document]
        if all_pages and content == "pdf" and not stored_all:
            return True
        version, _, scans = stored.partition(" ")
        # What OCR has read is kept when the extra is gone.
        ocr_differs = self._ocr and scans not in ("", self._scan_version())
        return ocr_differs or version != self._version(content)

    def _version(self, content: str) -> str:
        return digest(reader_version(content), content != "figures" and self._vocabulary)

    def _scan_version(self) -> str:
        return f"with{ocr_version()}" if self._ocr else "without ocr"

    def store(self, delivery: Delivery, extracted: Extracted, cause: str) -> None:
        document = str(delivery.document)
        if document in self._read:
            self._forget(document)
        self.causes[document] = cause
        try:
            self._store(delivery, extracted)
        except Exception as error:
            self.store_failure(delivery, fault_of(error))

    def store_failure(self, delivery: Delivery, fault: str) -> None:
        """Holds the document with no figures and no version, so that `recalc` tries it again."""
        document = str(delivery.document)
        self._forget(document)
        reading = Reading(Identity(), ())
        how = {"unread_pages": (), "ocr_pages": (), "all_pages": False, "reader_version": ""}
        store_reading(self._draft, delivery, reading, **how)
        self._read[document] = delivery.content, "", False
        self._faults.record(document, "load", f"its figures could not be stored: {fault}")

    def _store(self, delivery: Delivery, extracted: Extracted) -> None:
        document, content = str(delivery.document), extracted.content
        assert content and content.reading
        version = self._version(delivery.content)
        if content.unread_pages or content.ocr_pages:
            version += f" {self._scan_version()}"
        store_reading(
            self._draft,
            delivery,
            content.reading,
            unread_pages=content.unread_pages,
            ocr_pages=content.ocr_pages,
            all_pages=extracted.all_pages,
            reader_version=version,
        )
        self._draft.add("tables", _table_rows(document, content.tables))
        self._draft.add("figures", figure_rows(document, content.reading.figures))
        self._draft.add("cells", _cell_rows(document, content.tables))
        self._read[document] = delivery.content, version, extracted.all_pages
        self.identities[document] = content.reading.identity
        self.last_read = {document: content.reading}

    def remove(self, document: str) -> None:
        """Its checks go when the run finishes, unless it has come back by then."""
        self._forget(document)
        self.causes[document] = "the document was removed"

    def _forget(self, document: str) -> None:
        self._draft.remove(READING_TABLES, [document])
        self._faults.forget(document)
        for held in (self._read, self.identities, self.last_read):
            held.pop(document, None)

    def settle_reference_entries(self) -> list[Superseded]:
        """A real document stands in for its reference entry, whichever came first.

        Gives the entries that this has just superseded.
        """
        superseded = []
        rows = self._draft.records("FROM readings ORDER BY delivery_id")
        # A scan that we could not read must not take an entry's checks away.
        real = [row for row in rows if not row["is_reference"] and row["figures_found"]]
        for entry in (row for row in rows if row["is_reference"]):
            successor = next((row["document"] for row in real if _same_order(entry, row)), None)
            if successor != entry["superseded_by"]:
                if successor:
                    superseded.append(self._superseded(entry["document"], successor))
                self._draft.execute(
                    "UPDATE readings SET superseded_by = ? WHERE document = ?",
                    successor,
                    entry["document"],
                )
        return superseded

    def _superseded(self, entry: str, successor: str) -> Superseded:
        had = "SELECT figures_checked, root_discrepancies FROM documents WHERE document = ?"
        checked, findings = self._draft.execute(had, entry).fetchone() or (0, 0)
        return Superseded(entry, successor, checked, findings)


def _same_order(entry: Row, real: Row) -> bool:
    stem = PurePosixPath(real["document"].replace(FIGURES_SUFFIX, ".csv")).stem
    if stem.casefold() == entry["document"].casefold():
        return True
    # A draft and the final order share their case number, and differ in their figures.
    if (entry["stage"] == "draft") != (real["stage"] == "draft"):
        return False
    numbers = [re.findall(r"[1-9]\d*", row["case_number"]) for row in (entry, real)]
    regulators = [row["regulator"].casefold() for row in (entry, real)]
    return all(first and first == second for first, second in (numbers, regulators))


def _table_rows(document: str, tables: Sequence[Table]) -> Iterator[Row]:
    for number, table in enumerate(tables, 1):
        yield {
            "document": document,
            "table_number": number,
            "page": table.page,
            "line": table.line,
            "row_count": len(table.rows),
            "column_count": max(map(len, table.rows), default=0),
            "method": table.method,
            "box": table.box,
        }


def _cell_rows(document: str, tables: Sequence[Table]) -> Iterator[Row]:
    rounded = lru_cache(1024)(partial(round, ndigits=1))  # cells share their edges
    for number, table in enumerate(tables, 1):
        for row_number, row in enumerate(table.rows, 1):
            for column_number, cell in enumerate(row, 1):
                if cell.text:
                    yield {
                        "document": document,
                        "table_number": number,
                        "page": table.page,
                        "row_number": row_number,
                        "column_number": column_number,
                        "text": cell.text,
                        "doubtful": bool(cell.doubtful),
                        "box": cell.box and list(map(rounded, cell.box)),
                    }
