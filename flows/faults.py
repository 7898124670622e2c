"""Keeps a fault to the document that met it, so that the rest of a run is published."""

from collections.abc import Callable, Collection, Sequence
from typing import Literal

from flows.step1_extract.file import our_fault
from warehouse.draft import Draft
from warehouse.files import is_storage_failure

Step = Literal["reading", "load", "tariffs", "charges", "requirements"]


def fault_of(error: Exception) -> str:
    """Describes a document's fault. A failure of the data folder is raised instead."""
    if is_storage_failure(error):
        raise error
    return our_fault(error)


def apart(work: Callable[[Sequence[str]], object], documents: Sequence[str]) -> dict[str, str]:
    """Does `work` for all the documents, or else for each alone. Gives each one's fault."""
    try:
        work(documents)
    except Exception as error:
        cause = fault_of(error)
        if len(documents) == 1:
            return {documents[0]: cause}
        return {name: why for each in documents for name, why in apart(work, [each]).items()}
    return {}


class Faults:
    """The `faults` table. A fault stands until its step is tried again."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        rows = draft.execute("SELECT document, step, cause FROM faults").fetchall()
        self._published = {(document, step): cause for document, step, cause in rows}
        self._standing = dict(self._published)

    def record(self, document: str, step: Step, cause: str) -> None:
        self._standing[document, step] = cause

    def of_step(self, step: Step) -> dict[str, str]:
        """The causes, by document."""
        return {name: cause for (name, at), cause in self._standing.items() if at == step}

    def retry(self, step: Step) -> Collection[str]:
        """Forgets a step's faults, and gives their documents for the step to take again."""
        documents = self.of_step(step)
        for document in documents:
            del self._standing[document, step]
        return documents

    def forget(self, document: str) -> None:
        self._standing = {key: why for key, why in self._standing.items() if key[0] != document}

    def store(self) -> bool:
        """True if they differ from those that were published."""
        if self._standing == self._published:
            return False
        self._draft.execute("DELETE FROM faults")
        rows = (
            {"document": document, "step": step, "cause": cause}
            for (document, step), cause in self._standing.items()
        )
        self._draft.add("faults", rows)
        return True
