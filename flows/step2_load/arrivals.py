"""What has arrived before: whether a file is new, a copy, or a new version, and its name."""

import re
from collections.abc import Iterable
from dataclasses import asdict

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
        self._last_named: dict[str | None, Delivery] = {}  # by document, held or removed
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
        self.last_seen[delivery.origin] = self._last_named[delivery.document] = delivery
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
        last = self.last_good.get(item.origin)
        if last and _same(last, item) and item.sha256 in self._loaded:
            return last
        copied = self.copied(item)
        if last and (last.content == "indices" or self.continued(item)):
            # A path may have held several orders in turn, each a document of its own.
            return copied if copied and copied.document and copied.origin == item.origin else None
        return copied

    def copied(self, item: Item) -> Delivery | None:
        """The delivery in use that has these bytes, wherever it came from."""
        for delivery in self._loaded.get(item.sha256, ()):
            live = not delivery.document or self.current[delivery.document] is delivery
            alike = delivery.is_reference == item.origin.startswith(REFERENCE)
            if _same(delivery, item) and live and alike:
                return delivery
        return None

    def former_name(self, item: Item) -> str | None:
        """The document that these bytes were when they were removed."""
        before = self._removed.get(item.sha256)
        return before.document if before else None

    def last_named(self, document: str) -> Delivery | None:
        return self._last_named.get(document)

    def continued(self, item: Item) -> str | None:
        """The document that last came from the item's origin.

        A copy that is edited under another name is a document of its own.
        """
        last = self.last_good.get(item.origin)
        if not last or last.document not in self.current:
            return None
        held = self.current[str(last.document)]
        return last.document if item.origin == held.origin or item.name == held.file_name else None


def _same(delivery: Delivery, item: Item) -> bool:
    as_named = bool(delivery.document) or delivery.series == item.series
    return delivery.sha256 == item.sha256 and as_named
