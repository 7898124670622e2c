"""What has arrived before: whether a file is new, a copy, or a new version, and its name."""

from dataclasses import asdict
from pathlib import PurePosixPath

from extractors.reference import FIGURES_SUFFIX
from flows.step1_extract.file import Item
from warehouse.archive import LOADED, REFERENCE, SET_ASIDE, Delivery
from warehouse.draft import Draft


class Ledger:
    """The `deliveries` table, held in memory so that loading a file takes no query."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.deliveries: list[Delivery] = []
        self.current: dict[str, Delivery] = {}  # by document
        self.last_seen: dict[str, Delivery] = {}  # by origin
        self.last_good: dict[str, Delivery] = {}  # by origin
        self.all_pages: set[str | None] = set()  # documents; once asked for, it stays so
        self._loaded: dict[str, list[Delivery]] = {}  # by hash
        for row in draft.records("FROM deliveries ORDER BY delivery_id"):
            self._note(Delivery(**row))

    def add(self, delivery: Delivery) -> None:
        self._note(delivery)
        self._draft.add("deliveries", [asdict(delivery)])

    def _note(self, delivery: Delivery) -> None:
        self.deliveries.append(delivery)
        self.last_seen[delivery.origin] = delivery
        if delivery.outcome != SET_ASIDE:
            self.last_good[delivery.origin] = delivery
        if delivery.all_pages:
            self.all_pages.add(delivery.document)
        if delivery.outcome == LOADED:
            self._loaded.setdefault(delivery.sha256, []).append(delivery)
            if delivery.document:
                self.current[delivery.document] = delivery

    def holder(self, item: Item) -> Delivery | None:
        """The delivery through which we already hold these bytes.

        A file that its origin goes back to counts as new: it revises what came in between.
        """

        def same(delivery: Delivery) -> bool:
            as_named = bool(delivery.document) or delivery.series == item.series
            return delivery.sha256 == item.sha256 and as_named

        last = self.last_good.get(item.origin)
        if last and same(last) and item.sha256 in self._loaded:
            return last
        if last and (last.content == "indices" or self._continued(item)):
            return None
        for delivery in self._loaded.get(item.sha256, ()):
            live = not delivery.document or self.current[delivery.document] is delivery
            alike = delivery.is_reference == item.origin.startswith(REFERENCE)
            if same(delivery) and live and alike:
                return delivery
        return None

    def name_for(self, item: Item) -> str:
        """The document that the item is a new version of, or a name that none has."""
        if continued := self._continued(item):
            return continued
        name = item.name
        if item.origin.startswith(REFERENCE):
            name = name.removesuffix(FIGURES_SUFFIX)
        suffix = PurePosixPath(name).suffix
        stem, number = name.removesuffix(suffix), 1
        while name in self.current:
            number += 1
            name = f"{stem}~{number}{suffix}"
        return name

    def _continued(self, item: Item) -> str | None:
        """A copy that is edited under another name is a document of its own."""
        last = self.last_good.get(item.origin)
        if not last or last.document not in self.current:
            return None
        held = self.current[str(last.document)]
        return last.document if item.origin == held.origin or item.name == held.file_name else None
