"""What has arrived before: whether a file is new, a copy, or a new version, and its name."""

import re
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import PurePosixPath

from extractors.reference import FIGURES_SUFFIX
from flows.step1_extract.file import Item
from warehouse.archive import COPY, LOADED, REFERENCE, REMOVED, SET_ASIDE, Delivery
from warehouse.draft import Draft


def release_slot(origin: str) -> str:
    """The address without its month, for a publisher who names each release anew."""
    return re.sub(r"\d{6}(?=\.\w+$)", "YYYYMM", origin)


class Ledger:
    """The `deliveries` table, held in memory so that loading a file takes no query."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._index(Delivery(**r) for r in draft.records("FROM deliveries ORDER BY delivery_id"))

    def _index(self, deliveries: Iterable[Delivery]) -> None:
        self.deliveries: list[Delivery] = []
        self.current: dict[str, Delivery] = {}  # by document
        self.last_seen: dict[str, Delivery] = {}  # by origin
        self.last_good: dict[str, Delivery] = {}  # by origin
        self.all_pages: set[str | None] = set()  # documents; once asked for, it stays so
        self._loaded: dict[str, list[Delivery]] = {}  # by hash
        self._removed: dict[str, Delivery] = {}  # by hash
        for delivery in deliveries:
            self._note(delivery)

    def add(self, delivery: Delivery) -> None:
        self._note(delivery)
        self._draft.add("deliveries", [asdict(delivery)])

    def cancel(self, removal: Delivery) -> list[Delivery]:
        """Adds a removal, and gives the deliveries that it cancels, as they were."""
        gone = [d for d in self.deliveries if d.outcome != REMOVED and removal.cancels(d)]
        if gone:
            self._draft.execute(
                "UPDATE deliveries SET outcome = ?, values_held = NULL"
                " WHERE delivery_id IN (SELECT unnest(?::INTEGER[]))",
                REMOVED,
                [delivery.delivery_id for delivery in gone],
            )
            self._index([d.removed() if removal.cancels(d) else d for d in self.deliveries])
        self.add(removal)
        return gone

    def _note(self, delivery: Delivery) -> None:
        self.deliveries.append(delivery)
        self.last_seen[delivery.origin] = delivery
        if delivery.outcome == REMOVED:
            self._removed[delivery.sha256] = delivery
            return
        if delivery.outcome != SET_ASIDE:
            self.last_good[delivery.origin] = delivery
        if delivery.all_pages:
            self.all_pages.add(delivery.document)
        if delivery.outcome == LOADED:
            self._loaded.setdefault(delivery.sha256, []).append(delivery)
            self._removed.pop(delivery.sha256, None)
            if delivery.document:
                self.current[delivery.document] = delivery

    def removed_from(self, origin: str) -> Delivery | None:
        """The last file from there, if it was removed and has not been added again."""
        last = self.last_seen.get(origin)
        return last if last and last.sha256 in self._removed else None

    def stays_out(self, item: Item) -> bool:
        """Only a person brings a removed file back. A new release may change a reference file."""
        shipped = item.origin.startswith(REFERENCE) and self.removed_from(item.origin)
        return bool(item.source and (shipped or item.sha256 in self._removed))

    def accounts_for(self, origin: str, sha256: str | None) -> bool:
        """Whether we still hold what came from there, or have removed it on purpose."""
        last = self.last_seen.get(origin)
        if sha256 in self._removed:
            return True
        if not last or last.outcome not in (LOADED, COPY) or sha256 not in (None, last.sha256):
            return False
        return last.sha256 in self._loaded and self._draft.folder.archive.path(last.sha256).exists()

    def forerunners(self, item: Item, values_held: str | None) -> list[Delivery]:
        """What a source's file must live up to, or to any one of: its last good delivery, and
        those that a person has loaded since in its stead."""

        def alike(each: Delivery) -> bool:
            same_slot = bool(item.slot) and release_slot(each.origin) == item.slot
            return each.origin == item.origin or same_slot

        ours = list(filter(alike, self.deliveries))
        last = next((each for each in reversed(ours) if each.outcome in (LOADED, COPY)), None)
        if last is None:
            return []
        doubted = {item.sha256, *(each.sha256 for each in ours if each.outcome == SET_ASIDE)}
        by_hand = (
            each
            for each in self.deliveries[last.delivery_id :]
            if not each.source and each.outcome in (LOADED, COPY)
            if each.sha256 in doubted or (values_held and each.values_held == values_held)
        )
        return [last, *by_hand]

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
        before = self._removed.get(item.sha256)
        if before and before.document and before.document not in self.current:
            return before.document  # its reviews go by that name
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
