"""Takes what a source offers into a run: extracts what is new, guards it, and notes how it fared.

The warehouse's loader holds the guards that any file meets. Those here need to know the source.
"""

import hashlib
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from calc.records.series import IndexValue
from extractors.errors import Refused
from extractors.limits.sizes import read_file
from flows.run import Run
from flows.sources.collect import UNLISTED_TRIES, Arrival, Collected
from flows.sources.model import Source
from flows.step1_extract.file import Extracted, Item

# Starts an extraction, here or on another machine, and gives a function that waits for it.
Start = Callable[[Item], Callable[[], Extracted]]

_WEB_PAGE = re.compile(rb"\W*<(!doctype html|html|head|body|h1|title|div|p|script)\b", re.I)
_MOST_CAUSES = 3


def memory_of(run: Run, source: Source) -> dict[str, Any]:
    """Forgotten when the source's series is changed: the same bytes then mean something else.

    So is what would stop a file from being fetched, once the warehouse has lost that file.
    """
    state = run.source_state(source.name)
    slots = state.get("slots", {}) if state.get("series") == source.series else {}
    for slot in slots.values():
        if not run.accounts_for(slot.get("origin", ""), slot.get("sha256")):
            slot.pop("validators", None)
            slot.pop("values", None)
    return dict(slots)


@dataclass(slots=True)
class Receiver:
    run: Run
    source: Source
    collected: Collected
    start: Start
    at_once: int = 1  # extractions under way; they are loaded in order all the same
    _memory: dict[str, Any] = field(init=False)
    _settled: set[str] = field(default_factory=set)  # slots that are up to date after this run
    _loaded: int = 0

    def receive(self) -> None:
        run, source, collected = self.run, self.source, self.collected
        self._memory = memory_of(run, source)
        self._settled.update(collected.current)
        waiting: deque[tuple[Arrival | None, Item, Callable[[], Extracted]]] = deque()
        for arrival, item in self._items():
            if run.needs_extraction(item):
                waiting.append((arrival, item, self.start(item)))
            else:
                self._remember(arrival, item.sha256)
            if len(waiting) >= self.at_once:
                self._load(*waiting.popleft())
        while waiting:
            self._load(*waiting.popleft())
        if source.url:
            self._note_turns()
            state = {"series": source.series, "slots": self._memory, "file": source.listed_in}
            run.set_source_state(source.name, state)
        run.record_source(source.name, *self._verdict())
        collected.arrivals.clear()

    def _items(self) -> Iterator[tuple[Arrival | None, Item]]:
        source = self.source
        if source.kind == "reference":
            yield from ((None, item) for item in self.run.reference_items())
        for arrival in self.collected.arrivals:
            try:
                data = read_file(arrival.path, arrival.origin)
            except Refused as error:
                self.collected.failures.append(error)
            else:
                slot = arrival.slot if arrival.slot != arrival.origin else ""
                where = arrival.origin, source.name, source.series, slot
                yield arrival, Item(arrival.name, data, *where)

    def _load(self, arrival: Arrival | None, item: Item, result: Callable[[], Extracted]) -> None:
        extracted = result()
        values = extracted.content.values if extracted.content else ()
        fetched = arrival if self.source.url else None
        last = self._memory.get(fetched.slot, {}) if fetched else {}
        if values and (last.get("origin"), last.get("values")) == (
            item.origin,
            _fingerprint(values),
        ):
            self._remember(arrival, last.get("sha256"), values)  # only the page around them differs
            return
        if fetched and (cause := self._objection(item, extracted)):
            outcome = self.run.set_aside(item, cause)
        else:
            outcome = self.run.load(item, extracted)
        if outcome.refused:
            self.collected.failures.append(Refused(item.origin, f"set aside: {outcome.detail}"))
        else:
            self._loaded += outcome.status == "loaded"
            self._remember(arrival, item.sha256, values)

    def _objection(self, item: Item, extracted: Extracted) -> str | None:
        content = extracted.content
        if content and content.values:
            return None
        if _WEB_PAGE.match(item.data[:200]) and not (content and _has_figures(extracted)):
            why = f" ({extracted.refusal})" if extracted.refusal else ""
            return f"a web page came that is an error page, or has changed shape{why}"
        if content and self.source.kind in ("wpi", "mospi"):
            return "it holds no index values"
        return None

    def _remember(
        self, arrival: Arrival | None, sha256: str | None, values: Sequence[IndexValue] = ()
    ) -> None:
        """Only for what was accepted: a file that was set aside is fetched and judged again."""
        if arrival is None or not self.source.url:
            return
        validators = [arrival.validators.etag, arrival.validators.last_modified]
        known = {"origin": arrival.origin, "sha256": sha256, "validators": validators}
        self._memory[arrival.slot] = known | ({"values": _fingerprint(values)} if values else {})
        self._settled.add(arrival.slot)

    def _note_turns(self) -> None:
        for name in self.collected.asked:
            slot = self._memory.setdefault(name, {})
            slot["turn"], tries = self.run.summary.run_id, slot.pop("unlisted", 0)
            slot.pop("failed", None)
            if name not in self._settled:
                slot["failed"] = True
                if name in self.collected.unlisted:
                    slot["unlisted"] = tries + 1

    def _verdict(self) -> tuple[str, str]:
        collected = self.collected
        notes = [f"{self._loaded} loaded"] * bool(self._loaded) + collected.notes
        for link in (link for link in collected.unlisted if link not in self._settled):
            left = UNLISTED_TRIES - self._memory[link].get("unlisted", 0)
            notes.append(f"{link} has not loaded, and is no longer listed (tries left: {left})")
        causes = [str(failure) for failure in collected.failures[:_MOST_CAUSES]]
        if more := len(collected.failures) - len(causes):
            causes.append(f"and {more} more")
        if collected.skipped and not causes:
            return "skipped", collected.skipped
        if waiting := [link for link in collected.owed if link not in collected.asked]:
            causes.append(f"{len(waiting)} that failed before await their turn: {waiting[0]}")
        if causes:
            return "failed", "; ".join(causes + notes)
        return "changed" if self._loaded else "unchanged", "; ".join(notes)


def _has_figures(extracted: Extracted) -> bool:
    content = extracted.content
    return bool(content and content.reading and content.reading.figures)


def _fingerprint(values: Sequence[IndexValue]) -> str:
    digest = hashlib.sha256()
    for value in values:
        digest.update(f"{value.series} {value.date} {value.value}\n".encode())
    return digest.hexdigest()
