"""Counts an audit's findings and questions by their labels."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from benchmarks.findings.labels import REAL, Labels, place, rows
from calc.audit.result import Audit


def labelled(document: str, audit: Audit, labels: Labels) -> Iterator[tuple[str, str, str]]:
    """The tier, the label and the place of each finding and question."""
    for check in (check for check in audit.checks if check.is_root):
        figure = check.figure
        label = labels.of(document, figure, (suspect.figure for suspect in check.suspects))
        yield "pinned" if check.pinned else "unpinned", label, f"{figure.page}:{figure.raw}"
    for question in (each for each in audit.questions if each.kind == "mismatch"):
        figure = question.figure
        yield "question", labels.of(document, figure), f"{figure.page}:{figure.raw}"


def counts(found: Iterable[tuple[str, str, str]]) -> Counter[str]:
    """A finding that has no label counts as not real."""
    total: Counter[str] = Counter()
    for tier, label, _ in found:
        name = "questions" if tier == "question" else "findings"
        total.update({name: 1, f"real {name}": label in REAL, "unlabelled": not label})
        # The page cannot settle the blame for a mere mismatch.
        if tier == "pinned" and label != "mismatch":
            total.update({"pinned": 1, "rightly": label == "slip"})
    return total


def judged(document: str, audit: Audit, key: Path) -> Iterator[tuple[str, bool, str]]:
    """Each aim that a key's rows set for this document, whether it is met, and the row's place."""
    roots = [check for check in audit.checks if check.is_root]
    accused = {place(document, check.figure) for check in roots}
    named = [check.figure for check in audit.checks if check.verdict == "discrepancy"]
    named += [suspect.figure for check in roots for suspect in check.suspects]
    named += [figure for asked in audit.questions for figure in (asked.figure, *asked.others)]
    shown = {place(document, figure) for figure in named}
    for at, row in (each for each in rows(key) if each[0][0] == document):
        where = f"{row['page']}:{row['published']}"
        if row.get("verdict") == "false" or row.get("status") == "sound":
            yield f"{key.stem}: false or sound, and no finding", at not in accused, where
        elif row.get("status") == "wrong":
            yield f"{key.stem}: wrong, and in a finding or a question", at in shown, where
        elif row.get("verdict") == "real" and row["worth"] != "no":
            yield f"{key.stem}: worth telling, and in a finding or a question", at in shown, where
