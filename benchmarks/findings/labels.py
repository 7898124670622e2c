"""What the page shows of each candidate for a finding. All the labels are model-labelled.

| Label | The figure is |
|---|---|
| slip | wrong |
| mismatch | in a real disagreement, and the page does not show whose fault that is |
| bystander | right, but beside a real slip |
| sound | in no disagreement: something else was meant, or we misread |
| doubtful | not to be judged from the order; it is never fitted on, and counts as not real |
"""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

from calc.records.figures import Figure

OURS = Path(__file__).with_name("labels.csv")
REAL = ("slip", "mismatch", "bystander")
Place = tuple[str, int | None, float]

_BY_STATUS = {"wrong": "slip", "right": "bystander", "sound": "sound"}
_BY_BLAME = {"right": "slip", "wrong": "bystander"}


def rows(path: Path) -> Iterator[tuple[Place, dict[str, str]]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            page = int(row["page"]) if row["page"] else None
            yield (row["document"], page, abs(float(row["published"]))), row


def place(document: str, figure: Figure) -> Place:
    return document, figure.page, abs(figure.value or 0.0)


class Labels:
    """Ours, over those of any keys of judged findings or of known figures."""

    def __init__(self, keys: Iterable[Path] = ()) -> None:
        self._labels = {at: _label(row) for path in (*keys, OURS) for at, row in rows(path)}

    def of(self, document: str, root: Figure, others: Iterable[Figure] = ()) -> str:
        """The root's own label. Failing that, it is a bystander to a wrong one of the `others`."""
        if label := self._labels.get(place(document, root)):
            return label
        found = {self._labels.get(place(document, figure)) for figure in others}
        return "bystander" if "slip" in found else "mismatch" if "mismatch" in found else ""


def _label(row: dict[str, str]) -> str:
    if "status" in row:
        return _BY_STATUS[row["status"]]
    if row.get("verdict") == "real":
        return _BY_BLAME.get(row["blame"], "mismatch")
    return row.get("label") or {"false": "sound"}.get(row["verdict"], "doubtful")
