"""Decides what becomes of a file that has been read: loaded, held already, or set aside."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from calc.records.figures import Identity
from flows.faults import fault_of
from flows.step1_extract.file import Extracted, Item
from flows.step2_load.arrivals import Ledger
from flows.step2_load.cases import same_order
from flows.step2_load.documents import Documents
from flows.step2_load.naming import Naming
from flows.step2_load.removal import ValuesOf, reload_series, series_in
from flows.summary import Outcome
from warehouse.archive import COPY, SET_ASIDE, Delivery
from warehouse.draft import Draft
from warehouse.files import now
from warehouse.indices import IndexChange, held_values, store_values

READ_AGAIN = "read again"
_CONTENTS = {
    "indices": "index values",
    "figures": "a figures file",
    "pdf": "a PDF",
    "text": "plain text",
    "workbook": "a filing's workbook",
    "word": "a Word file",
}


def loading_fault(error: Exception) -> str:
    return f"loading it broke off: {fault_of(error)}"


class Loader:
    def __init__(
        self,
        draft: Draft,
        documents: Documents,
        identify: Callable[[Delivery], Identity],
        *,
        force: bool = False,
    ) -> None:
        self._draft = draft
        self._archive = draft.folder.archive
        self._documents = documents
        self._force = force
        self.ledger = Ledger(draft)
        self._naming = Naming(self.ledger, documents.identities, draft.folder.reviews, identify)
        self.index_changes: dict[str, dict[date, IndexChange]] = defaultdict(dict)

    def held(self, item: Item, holder: Delivery, all_pages: bool = False) -> Outcome:
        """For bytes that we hold already: notes a new origin, or a wish for all pages."""
        self._archive.store(item.sha256, item.data)
        all_pages &= holder.content == "pdf" and holder.document not in self.ledger.all_pages
        if all_pages or self.ledger.last_seen.get(item.origin) is not holder:
            how: dict[str, Any] = {
                "outcome": COPY,
                "content": holder.content,
                "document": holder.document,
            }
            how |= {"all_pages": all_pages}
            self.ledger.add(self._delivery(item, values_held=holder.values_held, **how))
        first = self.ledger.current.get(holder.document or "", holder)
        detail = "" if first.file_name == item.name else f"the same as {first.file_name}"
        return Outcome(item.name, "unchanged", detail, holder.document, item.source)

    def set_aside(
        self, item: Item, reason: str, content: str = "", *, is_our_fault: bool = False
    ) -> Outcome:
        """Keeps a source's file, and one that we failed on, for a person to look at."""
        last = self.ledger.last_seen.get(item.origin)
        again = last and (last.sha256, last.reason) == (item.sha256, reason)
        if (item.source or is_our_fault) and not again:
            self._archive.store(item.sha256, item.data)
            self.ledger.add(self._delivery(item, outcome=SET_ASIDE, content=content, reason=reason))
        return Outcome(item.name, "refused", reason, source=item.source)

    def load(self, item: Item, extracted: Extracted) -> Outcome:
        try:
            return self._load(item, extracted)
        except Exception as error:
            return self.set_aside(item, loading_fault(error), is_our_fault=True)

    def _load(self, item: Item, extracted: Extracted) -> Outcome:
        content, holder, continued = extracted.content, self.ledger.holder(item), None
        if content is None:
            return self.set_aside(item, extracted.refusal, is_our_fault=extracted.is_our_fault)
        if content.reading and not holder:
            continued = self._naming.continued(item, content.reading.identity)
            if not continued and (copied := self.ledger.copied(item)):
                return self.held(item, copied)
        if holder:
            outcome = self.held(item, holder, extracted.all_pages)
            current = self.ledger.current.get(holder.document or "")
            if not current or current.sha256 != item.sha256 or not content.reading:
                return outcome
            self._documents.store(current, extracted, "the document was read again")
            return outcome._replace(status="loaded", detail=READ_AGAIN)
        delivery = self._delivery(item, content=content.kind, all_pages=extracted.all_pages)
        if not (self._force or delivery.is_reference) and (
            cause := self._objection(item, extracted)
        ):
            advice = "If it is right, `tariff-audit add --force` loads it"
            return self.set_aside(item, f"{cause}. {advice}", content.kind)
        self._archive.store(item.sha256, item.data)
        if content.reading:
            name = continued or self._naming.new_name(item, content.reading.identity)
            delivery = replace(delivery, document=name)
        return self.apply(delivery, extracted)

    def apply(self, delivery: Delivery, extracted: Extracted) -> Outcome:
        """Loads a delivery that has been accepted, now or in the journal."""
        from extractors.indices.guards import describe_delivery

        assert extracted.content
        if delivery.document:
            known = delivery.document in self.ledger.current
            cause = "a new version of the document came" if known else "the document was added"
            self._documents.store(delivery, extracted, cause)
            detail = "a new version" if known else self._twin(delivery.document)
        else:
            values = extracted.content.values
            delivery = replace(delivery, values_held=json.dumps(describe_delivery(values)))
            with self._draft.all_or_nothing():
                changes = store_values(self._draft, delivery, values, self.ledger.deliveries)
            self._note(changes)
            revised = sum(c.previous is not None for each in changes.values() for c in each)
            new = sum(map(len, changes.values())) - revised
            count = len({value.series for value in values})
            held = f"{len(values):,} value{'s' * (len(values) != 1)}"
            detail = f"{count:,} series, {new:,} new and {revised:,} revised of {held}"
        self.ledger.add(delivery)
        return Outcome(delivery.file_name, "loaded", detail, delivery.document, delivery.source)

    def remove(self, removal: Delivery, values_of: ValuesOf) -> bool:
        """Carries out a removal, now or from the journal. False if nothing was there to go."""
        gone = self.ledger.cancel(removal)
        if removal.document and gone:
            self._documents.remove(removal.document)
        if series := set().union(*map(series_in, gone)):
            self._note(reload_series(self._draft, series, self.ledger.deliveries, values_of))
        return bool(gone)

    def _twin(self, document: str) -> str:
        """Says so if another file holds the same order, as a marked or a converted copy does."""
        identities = self._documents.identities
        own = identities.get(document, Identity())
        for name, other in identities.items():
            if name != document and same_order(own, other) and not self._is_reference(name):
                return f"the same case and date as {name}, in other bytes"
        return ""

    def _is_reference(self, document: str) -> bool:
        return self.ledger.current[document].is_reference

    def _note(self, changes: Mapping[str, Sequence[IndexChange]]) -> None:
        for series, changed in changes.items():
            self.index_changes[series].update((change.date, change) for change in changed)

    def _objection(self, item: Item, extracted: Extracted) -> str | None:
        from extractors.indices.guards import describe_delivery, objection

        content = extracted.content
        assert content
        shape = None if content.reading else json.dumps(describe_delivery(content.values))
        # A user may write anything over a file; a publisher's address keeps its kind and history.
        earlier = self.ledger.forerunners(item, shape) if item.source else []
        if any((each.sha256, each.values_held) == (item.sha256, shape) for each in earlier):
            return None
        alike = [each for each in earlier if each.content == content.kind]
        if earlier and not alike:
            was, kind = earlier[0].content, content.kind
            return f"it used to be {_CONTENTS[was]}, and is now {_CONTENTS[kind]}"
        if content.reading:
            return None
        held = held_values(self._draft, {value.series for value in content.values})
        comparable = "://" in item.origin and alike and alike[0].series == item.series
        shapes = [json.loads(each.values_held or "{}") for each in alike] if comparable else [{}]
        causes = [objection(content.values, held, before) for before in shapes]
        return causes[-1] if all(causes) else None

    def _delivery(self, item: Item, **how: Any) -> Delivery:
        number = len(self.ledger.deliveries) + 1
        where = item.origin, item.source, item.series
        return Delivery(number, now(), item.name, item.sha256, len(item.data), *where, **how)
