"""The passage that headings put each block in: objections, analysis, an annexure or a schedule."""

import re
from collections.abc import Iterator, Mapping, Sequence

from calc.records.figures import Passage
from extractors.layout.model import Block, Paragraph
from extractors.structure.sections import Section

_LONGEST_HEADING = 130
_NUMBER = re.compile(r"^(?:[\d.]+|[IVX]+\.|[A-Z]\.|[A-Z]\d{1,2}:)\s+")
_CHAPTER = re.compile(
    r"(?i:chapter)[\s–-]*[\dIVX]+\b|[A-Z]\d{1,2}: [A-Z]{3}|[A-Z]\. [A-Z][^a-z]{15}"
)
_ANNEXURE = re.compile(
    r"(?i:annexure|appendix|annex)"
    r"(?:$|[\s:–-]*(?:[\d.]+ ?[A-Z]?|[IVX]{1,5}|[A-Z])\b(?! of\b|\())"
)
_SENTENCE = re.compile(
    r"\b(?:is|are|was|were|has|have|had|shall|may|should|did|noted)\b|^table", re.I
)
_NEXT_ISSUE = re.compile(r"issue\s*(?:no|\d)", re.I)
_IN_TURN = ("analysis", "submission", "objection")


class _Reader:
    """A part, such as an annexure, holds turns: an objection, the reply to it, the ruling."""

    def __init__(self, headings: Mapping[str, re.Pattern[str]]) -> None:
        self._headings = headings
        self.part: Passage = ""
        self.turn = ""
        self._follows_text = False  # a file may be an annexure alone, with its own numbers
        self._annexure = ""  # each of its pages may repeat its name
        self._chapter = ""  # the first number of this part's paragraphs: "2" for 2.14

    def number(self, paragraph: str) -> None:
        """The order's own numbering does not run on into an annexure or the next chapter."""
        chapter = paragraph.partition(".")[0] if "." in paragraph else ""
        has_moved_on = self.part == "objection" and self._chapter not in ("", chapter)
        if has_moved_on or (self.part == "annexure" and self._follows_text):
            self._begin("")
        self._follows_text |= not self.part
        if self.turn == "appearances":
            self.turn = ""
        self._chapter = chapter

    def heading(self, text: str, is_topic: bool) -> None:
        words = _NUMBER.sub("", text).replace("‟", "'")
        said = [name for name, pattern in self._headings.items() if pattern.search(words)]
        annexure = _ANNEXURE.match(text)
        is_annexure = bool(annexure) and (self.part, annexure and annexure[0]) != (
            "schedule",
            self._annexure,
        )
        self._annexure = annexure[0] if annexure else self._annexure
        if is_annexure or _CHAPTER.match(text):
            self._begin("annexure" if is_annexure else "")
        is_title = text.isupper() or is_annexure or bool(_CHAPTER.match(text))
        if "appearances" in said and (annexure or self._headings["appearances"].match(words)):
            self.turn = "appearances"
        elif "schedule" in said and (is_title or self.part == "annexure"):
            self._begin("schedule")
        elif "objection" in said and is_title and (len(said) > 1 or len(words) > 20):
            self._begin("objection")
        elif turn := next((name for name in _IN_TURN if name in said), ""):
            self.turn = turn
        elif is_topic and self.turn != "appearances":
            self.turn = ""

    def _begin(self, part: Passage) -> None:
        self.part, self.turn, self._chapter = part, "", ""

    @property
    def passage(self) -> Passage:
        if self.turn == "appearances":
            return "appearances"
        if self.part in ("annexure", "schedule"):
            return "objection" if self.turn == "objection" else self.part
        turns: dict[str, Passage] = {"analysis": "analysis", "objection": "objection"}
        return turns.get(self.turn, "") if self.turn else self.part


def by_headings(
    blocks: Sequence[Block], sections: Sequence[Section], headings: Mapping[str, re.Pattern[str]]
) -> Iterator[Passage]:
    reader, before = _Reader(headings), Section("", "")
    for block, section in zip(blocks, sections, strict=True):
        if isinstance(block, Paragraph):
            text = block.text
            if section.is_numbered:
                reader.number(section.paragraph)
            if reader.turn == "appearances" and _ends_appearances(text):
                reader.turn = ""
            elif len(text) <= _LONGEST_HEADING and not _SENTENCE.search(text):
                is_new = section.heading != before.heading
                is_topic = is_new and (reader.part != "objection" or section.is_numbered)
                reader.heading(text, is_topic or bool(_NEXT_ISSUE.match(text)))
        before = section
        yield reader.passage


def _ends_appearances(text: str) -> bool:
    is_sentence = len(text) > _LONGEST_HEADING and _SENTENCE.search(text)
    return bool(is_sentence) or text.replace(" ", "") == "ORDER"
