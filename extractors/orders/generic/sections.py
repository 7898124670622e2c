"""Which cases each block of an order is about, by the headings above it."""

from collections.abc import Iterator
from dataclasses import dataclass

from extractors.layout.model import Block, Paragraph
from extractors.orders.document import Document
from extractors.orders.generic.annexures import Annexure
from extractors.orders.generic.scope import Cases


@dataclass(frozen=True, slots=True)
class Setting:
    cases: tuple[str, ...]  # that the block is about, unless its own words say otherwise
    named: bool  # a heading has said so
    heading: str
    caption: str  # the paragraph before
    annexure: Annexure | None


def settings(
    document: Document, annexures: list[Annexure], cases: Cases
) -> Iterator[tuple[Block, Setting]]:
    owner = {block: annexure for annexure in annexures for block in annexure.blocks}
    caption = ""
    for block in document.layout.blocks:
        section = document.structure.section_of(block)
        if annexure := owner.get(id(block)):
            yield block, Setting((annexure.name,), True, section.heading, caption, annexure)
        else:
            scope = _scope(section.trail, cases)
            within = cases.names if scope is None else scope
            yield block, Setting(within, scope is not None, section.heading, caption, None)
        caption = block.text[-300:] if isinstance(block, Paragraph) else ""


def _scope(trail: tuple[str, ...], cases: Cases) -> tuple[str, ...] | None:
    """A lower heading only narrows: "Biomass price" under co-generation is still about that."""
    scope = None
    for named in (each for each in map(cases.of_technology, trail) if each is not None):
        scope = named if scope is None else tuple(n for n in scope if n in named) or scope
    return scope
