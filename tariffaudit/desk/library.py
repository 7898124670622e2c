"""What the desk's home page shows: the orders that are held, and the state of the data folder."""

from datetime import date
from typing import Any

from extractors.limits import current_limits
from flows.step2_load.cases import twins
from flows.summary import left_out_entries
from tariffaudit.desk.shelf import Shelf
from tariffaudit.desk.state import State, state_of
from tariffaudit.report.coverage import overall
from tariffaudit.terminal.changes import cause_of, changed_figure
from warehouse.readings import identity_of


def library(shelf: Shelf, with_reference: bool) -> dict[str, Any]:
    """The values of `library.html`."""
    documents, left_out, same_orders, state = [], [], {}, State()
    if shelf.version():
        with shelf.warehouse() as warehouse:
            left_out = left_out_entries(warehouse, with_reference)
            documents = overall(warehouse, left_out)[1]
            own = warehouse.records("FROM readings WHERE NOT is_reference ORDER BY delivery_id")
            same_orders = twins({row["document"]: identity_of(row) for row in own})
            state = state_of(warehouse, left_out, date.today())
    documents.sort(key=lambda row: (not row["is_reference"], row["received_at"]), reverse=True)
    return {
        "documents": documents,
        "left_out": left_out,
        "twins": same_orders,
        "state": state,
        "megabytes": current_limits().megabytes,
        "changed_figure": changed_figure,
        "cause_of": cause_of,
    }
