"""Takes the sources' hauls into a run: extracts what is new, guards it, and notes how each fared.

The warehouse's loader holds the guards that any file meets. Those here need to know the source.
"""

import hashlib
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from calc.series import IndexValue
from extractors.errors import Refused
from extractors.indices.guards import describe_delivery, objection
from extractors.sizes import read_file
from flows.run import Run
from flows.sources.collect import Arrival, Haul
from flows.sources.model import Source
from flows.step1_extract.file import Extracted, Item
from warehouse.indices import held_values

# Starts an extraction, here or on another machine, and gives a function that waits for it.
Start = Callable[[Item], Callable[[], Extracted]]

_WEB_PAGE = re.compile(rb"\W*<(!doctype html|html|head|body|h1|title|div|p|script)\b", re.I)
_MOST_CAUSES = 3


def memory_of(run: Run, source: Source) -> dict[str, Any]:
    """Forgotten when the source's series is changed: the same bytes then mean something else."""
    state = run.source_state(source.name)
    return dict(state.get("slots", {})) if state.get("series") == source.series else {}


@dataclass(slots=True)
class Receiver:
    run: Run
    source: Source
    haul: Haul
    start: Start
    at_once: int = 1  # extractions under way; they are loaded in order all the same
    _memory: dict[str, Any] = field(init=False)
    _loaded: int = 0

    def receive(self) -> None:
        run, source, haul = self.run, self.source, self.haul
        self._memory = memory_of(run, source)
        waiting: deque[tuple[Arrival | None, Item, Callable[[], Extracted]]] = deque()
        for arrival, item in self._items():
            if run.needs_extraction(item):
                waiting.append((arrival, item, self.start(item)))
            else:
                self._remember(arrival)
            if len(waiting) >= self.at_once:
                self._load(*waiting.popleft())
        while waiting:
            self._load(*waiting.popleft())
        if source.url:
            self._note_turns()
            run.set_source_state(source.name, {"series": source.series, "slots": self._memory})
        run.record_source(source.name, *self._verdict())
        haul.arrivals.clear()

    def _items(self) -> Iterator[tuple[Arrival | None, Item]]:
        source = self.source
        if source.kind == "reference":
            yield from ((None, item) for item in self.run.reference_items())
        for arrival in self.haul.arrivals:
            try:
                data = read_file(arrival.path, arrival.origin)
            except Refused as error:
                self.haul.failures.append(error)
            else:
                yield arrival, Item(arrival.name, data, arrival.origin, source.name, source.series)

    def _load(self, arrival: Arrival | None, item: Item, result: Callable[[], Extracted]) -> None:
        extracted = result()
        values = extracted.content.values if extracted.content else ()
        fetched = arrival if self.source.url else None
        last = self._memory.get(fetched.slot, {}) if fetched else {}
        if values and last.get("values") == _fingerprint(values):
            self._remember(arrival, values)  # only the page around them has changed
            return
        if fetched and (cause := self._objection(item, extracted, last)):
            outcome = self.run.set_aside(item, cause)
        else:
            outcome = self.run.load(item, extracted)
        if outcome.refused:
            self.haul.failures.append(Refused(item.origin, f"set aside: {outcome.detail}"))
        else:
            self._loaded += outcome.status == "loaded"
            self._remember(arrival, values)

    def _objection(self, item: Item, extracted: Extracted, last: dict[str, Any]) -> str | None:
        content = extracted.content
        if content and content.values:
            if last.get("origin", item.origin) == item.origin or "delivery" not in last:
                return None
            # The loader compares a file with the last one at its address, and this has a new one.
            held = held_values(self.run.draft, {value.series for value in content.values})
            return objection(content.values, held, last["delivery"])
        if _WEB_PAGE.match(item.data[:200]) and not (content and _has_figures(extracted)):
            why = f" ({extracted.refusal})" if extracted.refusal else ""
            return f"a web page came that is an error page, or has changed shape{why}"
        if content and self.source.kind in ("wpi", "mospi"):
            return "it holds no index values"
        return None

    def _remember(self, arrival: Arrival | None, values: Sequence[IndexValue] = ()) -> None:
        """Only for what was accepted: a file that was set aside is fetched and judged again."""
        if arrival is None or not self.source.url:
            return
        validators = [arrival.validators.etag, arrival.validators.last_modified]
        known: dict[str, Any] = {"origin": arrival.origin, "validators": validators}
        last = self._memory.get(arrival.slot, {})
        if values:
            known["values"] = _fingerprint(values)
            if arrival.slot != arrival.origin:
                known["delivery"] = describe_delivery(values)
        elif last.get("origin") == arrival.origin and "delivery" in last:
            known["delivery"] = last["delivery"]
        self._memory[arrival.slot] = known

    def _note_turns(self) -> None:
        for slot in self.haul.asked:
            self._memory[slot] = self._memory.get(slot, {}) | {"turn": self.run.summary.run_id}

    def _verdict(self) -> tuple[str, str]:
        haul = self.haul
        notes = [f"{self._loaded} loaded"] * bool(self._loaded) + haul.notes
        if haul.failures:
            causes = [str(failure) for failure in haul.failures[:_MOST_CAUSES]]
            if more := len(haul.failures) - len(causes):
                causes.append(f"and {more} more")
            return "failed", "; ".join(causes + notes)
        if haul.skipped:
            return "skipped", haul.skipped
        return "changed" if self._loaded else "unchanged", "; ".join(notes)


def _has_figures(extracted: Extracted) -> bool:
    content = extracted.content
    return bool(content and content.reading and content.reading.figures)


def _fingerprint(values: Sequence[IndexValue]) -> str:
    digest = hashlib.sha256()
    for value in values:
        digest.update(f"{value.series} {value.date} {value.value}\n".encode())
    return digest.hexdigest()
