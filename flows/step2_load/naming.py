"""Which document a file is a version of, or else the name that it gets.

Check ids, and so auditors' reviews, go by a document's name. A name therefore never passes to
another case while its document is held, or while reviews wait for it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from pathlib import Path, PurePosixPath

from calc.records.figures import Identity
from extractors.reference import FIGURES_SUFFIX
from flows.step1_extract.file import Item
from flows.step2_load.arrivals import Ledger
from flows.step2_load.cases import same_case
from warehouse.archive import REFERENCE, Delivery
from warehouse.reviews import read_reviews, standing


@dataclass
class Naming:
    ledger: Ledger
    identities: Mapping[str, Identity]  # of the documents that are held
    reviews: Path
    identify: Callable[[Delivery], Identity]  # reads a removed document from the archive

    def continued(self, item: Item, identity: Identity) -> str | None:
        """The document from the same path or address that the item is a new version of."""
        last = self.ledger.continued(item)
        if item.origin.startswith(REFERENCE) or (last and self._same(last, identity) is not False):
            return last
        held = self.ledger.current.items()
        from_there = (name for name, delivery in held if delivery.origin == item.origin)
        return next((name for name in from_there if self._same(name, identity)), None)

    def new_name(self, item: Item, identity: Identity) -> str:
        """The name that it had before it was removed, or else its file's, numbered if need be."""
        own = item.name
        if item.origin.startswith(REFERENCE):
            own = own.removesuffix(FIGURES_SUFFIX)
        suffix = PurePosixPath(own).suffix
        numbered = (f"{own.removesuffix(suffix)}~{number}{suffix}" for number in count(2))
        former = self.ledger.former_name(item)
        names = chain([former] if former else [], [own], numbered)
        return next(name for name in names if self._is_free(name, item, identity))

    def _same(self, document: str, identity: Identity) -> bool | None:
        return same_case(self.identities.get(document, Identity()), identity)

    def _is_free(self, name: str, item: Item, identity: Identity) -> bool:
        if name in self.ledger.current:
            return False
        last = self.ledger.last_named(name)
        if last is None or last.sha256 == item.sha256 or name not in self._reviewed:
            return True
        same = same_case(self.identify(last), identity)
        return self.ledger.former_name(item) == name if same is None else same

    @cached_property
    def _reviewed(self) -> set[str]:
        return {review.document for review in standing(read_reviews(self.reviews))}
