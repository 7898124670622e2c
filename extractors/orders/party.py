"""Whose figure is it: the commission's, or one that a petitioner put forward?

The nearest evidence wins. In prose: the clause, the sentences before it, then the heading. In a
table: the column's header, the caption, the sentence that leads in, then the heading. With no
evidence a figure in an order is the commission's.
"""

import re
from collections.abc import Callable
from functools import cached_property, lru_cache

from calc.records.figures import Identity, Party
from extractors.layout.model import Block, Layout, Paragraph, Table
from extractors.orders.words import Vocabulary
from extractors.structure import Structure
from extractors.text.phrases import any_of
from extractors.text.sentences import SENTENCE_END

_HEADING_CHARACTERS = 90
_CAPTION_CHARACTERS = 170
_LEADS_IN = (".", ":", ";", ":-", ":–")
_TABLE_NUMBER = re.compile(r"table\W*(?:no\W*)?\d[\d.-]*:?", re.I)
_CONTRAST = re.compile(r"\b(?:whereas|however|but|against|instead of|while)\b", re.I)
_NEW_CHAPTER = re.compile(r"(?i:chapter|annex\w*|appendix)\b|[^a-z]{12,}$")
_OBJECT = re.compile(
    r"\b(?:to|before|of|from|with|on|for|by|hon.?ble)\s+(?:the\s+|this\s+)?$", re.I
)
_AUXILIARY = r"(?:\s+(?:has|have|had|also|further|then|thus|now|accordingly|\w+ly))*"

_COMPANY = r"(?-i:(?:[A-Z][\w&.]*\s+){1,5}(?:Ltd|Limited)\b|[A-Z]{3,}L\b)"  # "KSEB Ltd", "MSEDCL"

Cue = tuple[int, Party]


def attribute(
    layout: Layout, structure: Structure, identity: Identity, vocabulary: Vocabulary
) -> Callable[[Block, int], Party]:
    """The int is a table's column, or an offset in a paragraph."""
    if identity.kind == "petition":
        return lambda block, at: "petitioner"
    return _Attribution(layout, structure, vocabulary).party_at


class _Wording:
    """Tells a party from a piece of text; None where the text does not say."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        def words(section: str, name: str) -> re.Pattern[str]:
            return any_of(vocabulary.phrases(section).get(name, ()))

        self.commission = words("party_name", "commission")
        self.petitioner = words("party_name", "petitioner")
        self.approves = words("party_act", "commission")
        self.claims = words("party_act", "petitioner")
        self.topic = words("party_heading", "any")
        self.of_title = lru_cache(maxsize=None)(self._of_title)
        self.cues = lru_cache(maxsize=None)(self._cues)
        approves, claims = self.approves.pattern, self.claims.pattern
        self._petitioner_acts = re.compile(
            rf"{self.petitioner.pattern}"
            rf"(?=,? in\b|{_AUXILIARY}\s+(?:\w+ed|submits?|claims?)\b(?! to be))"
            rf"|\b(?:has|have|had){_AUXILIARY}\s+{claims}"
            rf"|{claims}\s+(?:by|that)\b(?! the commission)"
            rf"|\b(?:by|as per|according to)\s+(?:the\s+)?(?:{self.petitioner.pattern}|petition\b)"
            rf"|\b(?:[a-z]+ed\s+by|as per)\s+(?:the\s+)?{_COMPANY}|\bclaimed\b"
            rf"|\b{_COMPANY}(?=\s+ha[sd]{_AUXILIARY}\s+\w+ed\b)",
            re.I,
        )
        self._commission_acts = re.compile(
            rf"\b(?:is|are|hereby|been)\s+{approves}|\bby\s+(?:the|this)\s+commission|\bhereby\b"
            rf"|{approves}(?=[^.]{{0,120}}\b(?:is|are)\s+(?:as|given|shown)\b)",
            re.I,
        )

    def of_heading(self, text: str) -> Party | None:
        if len(text) > _HEADING_CHARACTERS or not self.topic.search(text):
            return None
        if re.search(r"\d{4}|\b(?:is|are|has|have|shall|table)\b", text, re.I):
            return None
        if self.commission.search(text) or re.search(
            r"analysis and (?:decision|ruling)", text, re.I
        ):
            return "commission"
        return "petitioner" if self.petitioner.search(text) or self.claims.search(text) else None

    def _of_title(self, text: str) -> Party | None:
        """A caption or a column's header. One that names both sides says nothing."""
        if re.search(r"\b(?:by (?:the )?commission|commission.?s)\b", text, re.I):
            ours, theirs = True, bool(re.search(r"\bclaimed\b|\bby (?!(?:the )?comm)", text, re.I))
        else:
            ours = bool(self.approves.search(text))
            theirs = bool(self.claims.search(text) or self._petitioner_acts.search(text))
        return None if ours == theirs else "commission" if ours else "petitioner"

    def _cues(self, text: str) -> list[Cue]:
        found: list[Cue] = [(m.start(), "commission") for m in self._commission_acts.finditer(text)]
        subjects = [
            m
            for m in self.commission.finditer(text)
            if not _OBJECT.search(text, max(0, m.start() - 20), m.start())
            and not text.endswith("Regulatory ", 0, m.start())
        ]
        found += [(m.start(), "commission") for m in subjects]
        for m in self._petitioner_acts.finditer(text):
            # "The Commission has proposed" is no claim.
            if not any(0 <= m.start() - subject.end() <= 2 for subject in subjects):
                found.append((m.start(), "petitioner"))
        return sorted(found)

    def of_prose(self, text: str, at: int) -> Party | None:
        starts = [0, *(m.end() for m in SENTENCE_END.finditer(text)), len(text) + 1]
        index = max(i for i, start in enumerate(starts[:-1]) if start <= max(at, 0))
        for i in range(index, max(index - 8, -1), -1):
            sentence = text[starts[i] : starts[i + 1]]
            if cues := self.cues(sentence):
                return _in_sentence(sentence, cues, at - starts[i]) if i == index else cues[0][1]
        return None


def _in_sentence(sentence: str, cues: list[Cue], at: int) -> Party:
    turns = [m.start() for m in _CONTRAST.finditer(sentence)]
    start = max((turn for turn in turns if turn <= at), default=0)
    end = min((turn for turn in turns if turn > at), default=len(sentence))
    clause = [cue for cue in cues if start <= cue[0] < end]
    before = [party for position, party in clause if position <= at]
    if before:
        # Whatever a petitioner "submitted that" the commission did is still the petitioner's word.
        reported = before[0] == "petitioner" and " that " in sentence[start:at]
        return "petitioner" if reported else before[-1]
    return (clause or cues)[0][1]


class _Attribution:
    def __init__(self, layout: Layout, structure: Structure, vocabulary: Vocabulary) -> None:
        self._blocks, self._structure = layout.blocks, structure
        self._wording = _Wording(vocabulary)
        self._columns: dict[tuple[int, int], Party] = {}

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {id(block): i for i, block in enumerate(self._blocks)}

    @cached_property
    def _sections(self) -> list[Party]:
        """For each block, the party under whose heading it stands."""
        party: Party = "commission"
        sections = []
        for at, block in enumerate(self._blocks):
            if isinstance(block, Paragraph):
                if heading := self._heading(at, block):
                    party = heading
                elif party == "petitioner" and self._ends_submission(block.text):
                    party = "commission"
            sections.append(party)
        return sections

    def _heading(self, position: int, block: Paragraph) -> Party | None:
        """The line under "Table 62" is its caption, and says nothing of what follows the table."""
        before = self._blocks[position - 1] if position else None
        if isinstance(before, Paragraph) and _TABLE_NUMBER.fullmatch(before.text):
            return None
        return self._wording.of_heading(block.text)

    def _ends_submission(self, text: str) -> bool:
        if len(text) <= _HEADING_CHARACTERS:
            return bool(_NEW_CHAPTER.match(text)) and bool(re.search("[A-Z]{5}|^[A-Z][a-z]", text))
        return bool(re.match(r"[\d.\s]*(?:\w+, )?(?:the commission|we) ha(?:s|ve)\b", text, re.I))

    def party_at(self, block: Block, at: int) -> Party:
        position = self._positions.get(id(block))
        if isinstance(block, Paragraph):
            return self._of_paragraph(block, position, at)
        if position is None:
            return self._of_column(block, at) or "commission"
        if (position, at) not in self._columns:
            self._columns[position, at] = self._of_table(position, at)
        return self._columns[position, at]

    def _of_paragraph(self, paragraph: Paragraph, position: int | None, at: int) -> Party:
        text = paragraph.text
        before = self._blocks[position - 1] if position else None
        broken = isinstance(before, Paragraph) and before.page != paragraph.page
        if broken and isinstance(before, Paragraph) and not before.text.endswith((".", ":")):
            text, at = f"{before.text} {text}", at + len(before.text) + 1
        section = "commission" if position is None else self._sections[position]
        return self._wording.of_prose(text, at) or section

    def _of_table(self, position: int, column: int) -> Party:
        table = self._blocks[position]
        assert isinstance(table, Table)
        titled = False
        for i in range(position, -1, -1):
            block = self._blocks[i]
            if isinstance(block, Table):
                if titled or len(block.rows[:1] and block.rows[0]) != len(
                    table.rows[:1] and table.rows[0]
                ):
                    break
                # The table itself, or its part on an earlier page.
                party = self._of_column(block, column) or self._of_title_row(block)
            elif self._heading(i, block):
                break
            elif len(block.text) <= _CAPTION_CHARACTERS and not block.text.endswith(_LEADS_IN):
                party = self._wording.of_title(block.text) or self._wording.of_heading(block.text)
                titled = titled or bool(re.match(r"table\b", block.text, re.I))
            else:
                return self._of_paragraph(block, i, len(block.text) - 1)
            if party:
                return party
        return self._sections[position]

    def _of_title_row(self, table: Table) -> Party | None:
        texts = [cell.text for cell in table.rows[0] if cell.text] if table.rows else []
        return self._wording.of_title(texts[0]) if len(texts) == 1 else None

    def _of_column(self, table: Table, column: int) -> Party | None:
        grid = self._structure.grid_of(table)
        is_headed = 0 < column < len(table.rows[0]) if table.rows else False
        return self._wording.of_title(" ".join(grid.heading(column))) if is_headed else None
