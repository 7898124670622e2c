"""Reads archived files again: to catch up with the journal, and around a removal."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from calc.records.figures import Identity
from calc.records.series import IndexValue
from flows.step1_extract.file import Extracted, Item
from flows.step2_load.loader import Loader, loading_fault
from flows.summary import Outcome, Summary
from warehouse.archive import LOADED, REMOVED, SET_ASIDE, Archive, Delivery
from warehouse.errors import WarehouseError


@dataclass(frozen=True, slots=True)
class Replay:
    archive: Archive
    loader: Loader
    extract: Callable[[Item, bool], Extracted]  # of all pages, or not
    summary: Summary  # which learns of what is read, loaded and refused

    def load(self, entries: Sequence[Delivery]) -> None:
        """Only a document's newest version is read, and nothing that was removed later."""
        loader, ledger = self.loader, self.loader.ledger
        pending = list(_after_removals(entries))
        newest = {each.document: each for each in pending if each.outcome == LOADED}
        whole = ledger.all_pages | {each.document for each in pending if each.all_pages}
        for delivery in pending:
            replaced = delivery.document and newest.get(delivery.document) is not delivery
            if delivery.outcome == REMOVED:
                if loader.remove(delivery, self.values):
                    self.summary.note_removed(delivery)
            elif delivery.outcome != LOADED or replaced:
                ledger.add(delivery)
            elif (extracted := self.read(delivery, delivery.document in whole)).content:
                self.summary.outcomes.append(self._apply(delivery, extracted))
            else:
                ledger.add(replace(delivery, outcome=SET_ASIDE, reason=extracted.refusal))

    def _apply(self, delivery: Delivery, extracted: Extracted) -> Outcome:
        try:
            return self.loader.apply(delivery, extracted)
        except Exception as error:
            reason = loading_fault(error)
            self.loader.ledger.add(replace(delivery, outcome=SET_ASIDE, reason=reason))
            return Outcome(delivery.file_name, "refused", reason)

    def identify(self, delivery: Delivery) -> Identity:
        """Of a removed document; empty if it can no longer be read."""
        with suppress(WarehouseError):
            item = Item(delivery.file_name, self.archive.read(delivery.sha256), delivery.origin)
            if (content := self.extract(item, False).content) and content.reading:
                return content.reading.identity
        return Identity()

    def read(self, delivery: Delivery, all_pages: bool) -> Extracted:
        name = delivery.file_name
        try:
            data = self.archive.read(delivery.sha256)
        except WarehouseError as error:
            extracted = Extracted(None, str(error))
        else:
            self.summary.files_extracted += 1
            item = Item(name, data, delivery.origin, delivery.source, delivery.series)
            extracted = self.extract(item, all_pages)
        if extracted.content and bool(extracted.content.reading) != bool(delivery.document):
            extracted = Extracted(None, "it now reads as another kind of file; add it again")
        if not extracted.content:
            self.summary.outcomes.append(Outcome(name, "refused", extracted.refusal))
        return extracted

    def values(self, delivery: Delivery) -> Sequence[IndexValue]:
        """Of an index file that stays, when another one of its series is removed."""
        extracted = self.read(delivery, all_pages=False)
        if not extracted.content:
            raise WarehouseError(
                f"nothing was removed, since {delivery.file_name} has values of the same series "
                f"and would be lost: {extracted.refusal}. Add it again first."
            )
        return extracted.content.values

    def repeats_a_removed_file(self, item: Item, extracted: Extracted) -> bool:
        """A publisher's page differs from day to day while its values stay."""
        removed = self.loader.ledger.removed_from(item.origin) if item.source else None
        if not (removed and extracted.content and extracted.content.values):
            return False
        with suppress(WarehouseError):
            before = self.extract(replace(item, data=self.archive.read(removed.sha256)), False)
            return bool(before.content and before.content.values == extracted.content.values)
        return False


def _after_removals(entries: Sequence[Delivery]) -> Iterator[Delivery]:
    removals = [each for each in entries if each.outcome == REMOVED]
    for each in entries:
        yield each.removed() if any(later.cancels(each) for later in removals) else each
