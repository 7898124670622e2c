"""Adds a file that was dropped on the desk or removes one, and says what came of it."""

import hashlib
from typing import IO

from extractors.errors import Refused
from flows.remove import plan_removal, remove
from flows.run import Run
from flows.step1_extract.file import Item
from flows.step2_load.loader import READ_AGAIN
from flows.summary import Outcome, Summary
from tariffaudit.desk.jobs import Done
from tariffaudit.explain.words import capital
from tariffaudit.terminal.changes import change_lines
from tariffaudit.terminal.text import counted
from warehouse.read import Record, open_warehouse

_LONGEST_NAME = 200


def file_name(given: str) -> str:
    """Without any folders. It only ever names a document, and never a file that we write."""
    name = given.replace("\\", "/").rpartition("/")[2].strip()
    return name[-_LONGEST_NAME:] if name.strip(".") else "unnamed"


def add_upload(run: Run, name: str, upload: IO[bytes]) -> Done:
    with upload:
        upload.seek(0)
        data = upload.read()
    # Commissions all call their files order.pdf, so a name alone never replaces a document.
    outcome = run.take(Item(name, data, f"desk:{hashlib.sha256(data).hexdigest()[:12]}/{name}"))
    summary = run.finish(reread=False)
    if outcome.refused:
        raise Refused(name, outcome.detail)
    if outcome.document is None:
        return _of_index_file(outcome, summary)
    if failed := [row for row in summary.unfinished if row["document"] == outcome.document]:
        raise Refused(name, f"its audit broke off: {failed[0]['cause']}")
    return _of_document(outcome, summary)


def _of_index_file(outcome: Outcome, summary: Summary) -> Done:
    if outcome.status == "unchanged":
        return Done("Held already: no index value is new", is_notice=True)
    remarks = tuple(change_lines(summary.changed_by_indices))
    if summary.index_values_revised and not remarks:
        remarks = ("No finding changed.",)
    return Done(f"Index values: {outcome.detail}", None, remarks, is_notice=bool(remarks))


def _of_document(outcome: Outcome, summary: Summary) -> Done:
    counts = next((row for row in summary.coverage if row["document"] == outcome.document), None)
    is_checked = bool(counts and counts["figures_checked"])
    result = counted(summary.finding_count, "finding") if is_checked else "nothing was checked"
    remarks = [f"{capital(outcome.detail)}."] if outcome.detail else []
    remarks += _not_checked(counts) if counts else []
    is_held = outcome.status == "unchanged" or outcome.detail == READ_AGAIN
    done = "Held already" if is_held else "Audited" if is_checked else "Not audited"
    return Done(f"{done}: {result}", outcome.document, tuple(remarks), is_held or bool(remarks))


def _not_checked(counts: Record) -> list[str]:
    if unread := counts["unread_pages"]:
        return [
            f"Not read: {counted(len(unread), 'scanned page')}. Scans need the ocr extra; "
            "install it and refresh."
        ]
    if not counts["figures_checked"]:
        return ["That does not mean that it is right."]
    return []


def remove_file(run: Run, name: str) -> Done:
    """Takes out a document or an index file, as the published warehouse lists it."""
    with open_warehouse(run.home.path) as warehouse:
        shown = plan_removal(warehouse, name)
    remarks = tuple(change_lines(remove(run, [name], [shown]).changed_by_indices))
    if shown.document:
        return Done("Removed. Its reviews are kept, and adding it again brings them back")
    return Done("Removed, with its index values", None, remarks, is_notice=bool(remarks))
