"""The facts as DataFrames, for the Python API."""

import pandas as pd

from tariffaudit import comparison
from tariffaudit.whatif.stored import Home, opened


def facts(document: str | None = None, *, home: Home = None) -> pd.DataFrame:
    """The `facts` view, for one document or for all. A part of the document's name will do."""
    with opened(home, document or "facts") as warehouse:
        name = warehouse.find_document(document)["document"] if document else None
        return warehouse.execute("FROM facts WHERE document = coalesce(?, document)", name).df()


def heads(*, home: Home = None) -> pd.DataFrame:
    """The `heads` view: each head's meaning, parent and sign."""
    with opened(home, "heads") as warehouse:
        return warehouse.execute("FROM heads").df()


def compare(first: str, second: str, *, period: str = "", home: Home = None) -> pd.DataFrame:
    """The facts in which two documents differ, as `tariff-audit compare` lists them.

    `attrs["unreached"]` has the later figures of a draft that its changes have not yet reached.
    """
    with opened(home, first) as warehouse:
        found = comparison.compare(warehouse, first, second, period)
    frame = pd.DataFrame(found.rows, columns=comparison.Row._fields)
    frame.attrs["unreached"] = [each._asdict() for each in found.unreached]
    return frame
