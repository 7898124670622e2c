"""The facts as a DataFrame, for the Python API."""

import pandas as pd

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
