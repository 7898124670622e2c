"""The role of each passage: whose words they are, and whether the order decides anything there."""

import re
from collections.abc import Mapping, Sequence

from calc.records.figures import Passage
from extractors.layout.model import Block, Paragraph
from extractors.structure.chapters import by_headings
from extractors.structure.front_matter import contents, cover_length
from extractors.structure.quotations import example_blocks, quoted_blocks, quoted_spans
from extractors.structure.sections import Section
from extractors.text.sentences import SENTENCE_END

Patterns = Mapping[str, re.Pattern[str]]
_SAYS = r"\b(?:submitted|stated|objected|suggested|contended|pointed out|argued|requested|opined)\b"
_OWN_SUBJECT = re.compile(r"[\d.\s]*(?:The )?(?:Commission|Petitioners?|licensees?)\b", re.I)


class Passages:
    def __init__(
        self,
        blocks: Sequence[Block],
        sections: Sequence[Section],
        headings: Patterns,
        words: Patterns,
    ) -> None:
        self._example = words["example"]
        objects = re.compile(rf"[^.]{{0,80}}?{words['objector'].pattern}[^.]{{0,40}}?{_SAYS}", re.I)
        listed = set(contents(blocks, headings["contents"]))
        # A heading in the list of contents opens no chapter.
        text = [Paragraph(b.page, "") if at in listed else b for at, b in enumerate(blocks)]
        roles = list(by_headings(text, sections, headings))
        for at, block in enumerate(blocks):
            if isinstance(block, Paragraph) and _is_objection(block.text, objects):
                roles[at] = "objection"
        # Of two roles for one block, the later here wins.
        marked: dict[Passage, Sequence[int]] = {
            "example": list(example_blocks(text, sections, words["example"])),
            "quotation": list(quoted_blocks(text, sections, words)),
            "cover": [
                at
                for at in range(cover_length(blocks, words["cover"]))
                if roles[at] != "appearances"
            ],
            "contents": sorted(listed),
        }
        for role, places in marked.items():
            for at in places:
                roles[at] = role
        self._roles = dict(zip(map(id, blocks), roles, strict=True))

    def at(self, block: Block, offset: int | None = None) -> Passage:
        """With an offset in a paragraph, a quotation or an example within it counts too."""
        role = self._roles.get(id(block), "")
        if offset is None or not isinstance(block, Paragraph) or role in ("cover", "quotation"):
            return role
        if any(offset in span for span in quoted_spans(block.text)):
            return "quotation"
        starts = [0, *(end.end() for end in SENTENCE_END.finditer(block.text, 0, offset))]
        # An example is set out in one sentence, and often worked in the next.
        return "example" if self._example.search(block.text, starts[-2:][0], offset) else role


def _is_objection(text: str, objects: re.Pattern[str]) -> bool:
    return bool(objects.match(text.lstrip("0123456789. "))) and not _OWN_SUBJECT.match(text)
