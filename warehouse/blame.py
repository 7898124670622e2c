"""The figures that could take a finding's blame."""

import json
from collections.abc import Mapping
from typing import Any

from warehouse.database import Database


def mending_values(database: Database, finding: Mapping[str, Any]) -> dict[str, float | None]:
    """By figure id, the value that would mend the finding, where that is known.

    The finding's own figure comes first, then its suspects, then the rest of its broken relations.
    """
    values = {finding["figure_id"]: finding["recomputed"]}
    suspects = database.execute(
        "SELECT figure_id, would_be FROM suspicions WHERE document = ? AND check_id = ?"
        " ORDER BY chance DESC",
        finding["document"],
        finding["check_id"],
    )
    values |= dict(suspects.fetchall())
    broken = database.execute(
        "SELECT figure_ids, would_be FROM relations"
        " WHERE document = ? AND NOT holds AND list_contains(figure_ids, ?) ORDER BY evidence DESC",
        finding["document"],
        finding["figure_id"],
    )
    for figure_ids, would_be in broken.fetchall():
        mending = dict(zip(figure_ids, json.loads(would_be or "[]"), strict=False))
        for figure_id in figure_ids:
            if values.get(figure_id) is None:
                values[figure_id] = mending.get(figure_id)
    return values
