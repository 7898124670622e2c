"""Follows an order's headings, to know which technology each block is about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from extractors.layout.model import Block, Layout, Paragraph
from extractors.orders.generic.annexures import Annexure
from extractors.orders.generic.scope import Cases

_NUMBERED = re.compile(r"\W*(?:(?:chapter|section|part)[\s-]*\w+|(\d+(?:\.\d+)*))[.:)]?\s+\S", re.I)
_LETTERED = re.compile(r"[A-Z]\.\s")
# Levels below any numbered heading's. A minor heading stays within its technology's section.
_UNNUMBERED, _MINOR = 8, 9


@dataclass(frozen=True, slots=True)
class Setting:
    cases: tuple[str, ...]  # that the block is about, unless its own words say otherwise
    named: bool  # a heading has said so
    heading: str
    caption: str  # the paragraph before
    annexure: Annexure | None


def settings(
    layout: Layout, annexures: list[Annexure], cases: Cases
) -> Iterator[tuple[Block, Setting]]:
    owner = {block: annexure for annexure in annexures for block in annexure.blocks}
    scope: tuple[str, ...] | None = None
    depth, heading, caption = 0, "", ""
    for block in layout.blocks:
        if isinstance(block, Paragraph) and _is_heading(block.text):
            heading, numbered = block.text, _NUMBERED.match(block.text)
            named = cases.of_technology(heading)
            if numbered:
                level = (numbered[1] or "").count(".") + 1
            else:
                level = _UNNUMBERED if named is not None or _LETTERED.match(heading) else _MINOR
            if level <= depth:
                scope, depth = None, 0
            if named is not None and scope is None:
                scope, depth = named, level
        if annexure := owner.get(id(block)):
            yield block, Setting((annexure.name,), True, heading, caption, annexure)
        else:
            within = cases.names if scope is None else scope
            yield block, Setting(within, scope is not None, heading, caption, None)
        caption = block.text[-300:] if isinstance(block, Paragraph) else ""


def _is_heading(text: str) -> bool:
    if len(text) > 160 or text.rstrip().endswith((".", ":", ";", ",")) or "%" in text:
        return False
    words = re.findall(r"[A-Za-z]{4,}", text)
    capitals = bool(words) and sum(word[0].isupper() for word in words) >= 0.6 * len(words)
    return not re.match(r"\W*\(?[a-z]{1,3}\)|\s*[-•➤]", text) and (
        capitals or (bool(_NUMBERED.match(text)) and len(words) <= 6)
    )
