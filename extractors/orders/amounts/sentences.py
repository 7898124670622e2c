"""Makes a figure of every amount in a sentence, with the words that say what it is."""

import re
from itertools import pairwise
from typing import Any, NamedTuple

from calc.records.figures import SHORT_NAME, Mention
from calc.records.sizes import SIZE
from extractors.layout.model import Paragraph, Table
from extractors.orders.amounts.coordinates import Namer, party_of
from extractors.orders.amounts.wording import Wording
from extractors.orders.document import Document
from extractors.structure.sections import Section
from extractors.text.amounts import JOINS, MAY_HAVE_AMOUNT, Found, find_amounts
from extractors.text.numbers import parse_number
from extractors.text.sentences import SENTENCE_END

_IN_REMARK = re.compile(rf"(?:Rs\.?|₹) ?[\d,]+\.\d+ ?(?:(?i:{SIZE})|[xX×*] ?\d+ ?=)")
_PHRASE_END = re.compile(
    r"[,;:(]|\b(?:and(?! (?:maint|general|financ|ERC))|as against|against|whereas|while|which|"
    r"compared|instead|out of)\b",
    re.I,
)
_GOES_ON = re.compile(r"^ ?,(?= (?:to|being|for|towards|from)\b)")
# "Compared to 2022-23, sales rose to ..." gives no amount of that year.
_COMPARED = re.compile(r"[\d. ]*(?:when |as )?compared (?:to|with) [^,]{1,40},", re.I)
_LIST_MARK = re.compile(r"^\(?[a-z]{1,4}[.)] ")
_NUMBERED = re.compile(r"^\d+(?:\.\d+)*\.? ?(?=[A-Z])")
_LONGEST_SENTENCE = 1200
_WORDS_IN_LABEL = 9
_STAGE_AFTER = 60  # characters


class Amount(NamedTuple):
    start: int  # in its paragraph
    end: int
    coordinates: dict[str, Any]
    own: dict[str, Any]  # the further fields of its figure, unless another reader has made one


class SentenceReader:
    def __init__(self, document: Document, wording: Wording, namer: Namer) -> None:
        self._document, self._wording, self._namer = document, wording, namer
        self._sentences = 0

    def read(self, paragraph: Paragraph, section: Section) -> None:
        text, document = paragraph.text, self._document
        if not MAY_HAVE_AMOUNT.search(text):
            return
        starts = [0, *(found.end() for found in SENTENCE_END.finditer(text)), len(text)]
        for offset, stop in pairwise(starts):
            self._sentences += 1
            sentence = text[offset:stop].rstrip()
            found = find_amounts(sentence)
            for at in range(len(found)):
                amount = self._amount(paragraph, section, offset, sentence, found, at)
                start, end, fields, own = amount
                if not document.place_span(paragraph, start, end, fields):
                    if document.identity.kind != "petition" and fields["stage"] != "actual":
                        own["party"] = party_of(fields["stage"], own["party"])
                    document.add_span(paragraph, start, end, "amount", **fields, **own)

    def read_remarks(self, table: Table, section: Section) -> None:
        """Sums of money among the words of a label or a remark."""
        for r, row in enumerate(table.rows):
            for c, cell in enumerate(row):
                if _IN_REMARK.search(cell.text) and not self._document.taken(table, r, c):
                    remark = self._document.as_paragraph(table, r, c)
                    self.read(remark, section)

    def _amount(
        self,
        paragraph: Paragraph,
        section: Section,
        offset: int,
        sentence: str,
        found: list[Found],
        at: int,
    ) -> Amount:
        namer, (match, unit) = self._namer, found[at]
        before = sentence[found[at - 1].match.end() if at else 0 : match.start()]
        rest = sentence[match.end() : found[at + 1].match.start() if found[at + 1 :] else None]
        after = _PHRASE_END.split(_GOES_ON.sub(" ", rest), maxsplit=1)[0]
        if not at:
            before = _LIST_MARK.sub("", before)
        elif turn := _PHRASE_END.search(before):
            before = before[turn.start() :]  # what precedes it belongs to the amount before
        so_far = sentence[: match.start()]
        skip = opening.end() if (opening := _COMPARED.match(so_far)) else 0
        periods = (
            namer.periods(after)[:1]
            or namer.periods(so_far[skip:])[-1:]
            or namer.periods(sentence[skip:])[:1]
        )
        entities = (
            namer.entities(after)[:1] or namer.entities(so_far)[-1:] or namer.entities(sentence)[:1]
        )
        if "respectively" in sentence[match.end() :]:
            listed = _list_around(sentence, found, at)
            periods = _respective(namer.periods(sentence), listed, at) or periods
            entities = (
                _respective(namer.entities(sentence), listed, at)
                or _respective(SHORT_NAME.findall(sentence), listed, at)
                or entities
            )
        stage = namer.stage(after[:_STAGE_AFTER]) if len(before) < 40 else ""
        start, end = match.span("digits")
        # A run-on list is cut to the amount's surroundings.
        cut = max(0, start - _LONGEST_SENTENCE // 2) if len(sentence) > _LONGEST_SENTENCE else 0
        fields: dict[str, Any] = {
            "unit": unit,
            "period": "".join(periods),
            "entity": "".join(entities),
            "stage": stage or namer.last_stage(so_far) or namer.stage(after),
            "paragraph": paragraph.address or section.paragraph,
            "caption": section.heading,
            "topic": self._wording.words(section.heading),
            "mention": Mention(
                self._sentences,
                sentence[cut : cut + _LONGEST_SENTENCE],
                start - cut,
                end - cut,
                self._wording.words(before),
                self._wording.words(after),
            ),
        }
        party = self._document.party_in(paragraph, offset + start)
        own: dict[str, Any] = {"label": _label(match), "party": party}
        number = parse_number(match["digits"])
        if number and (match["minus"] or match["inner"]):
            own["value"] = -number.value
        return Amount(offset + start, offset + end, fields, own)


def _list_around(sentence: str, found: list[Found], at: int) -> range:
    """The amounts that only commas and "and" part from this one."""

    def is_joined(second: int) -> bool:
        between = found[second - 1].match.end(), found[second].match.start()
        return bool(JOINS.fullmatch(sentence, *between))

    first = next((n for n in range(at, 0, -1) if not is_joined(n)), 0)
    end = next((n for n in range(at + 1, len(found)) if not is_joined(n)), len(found))
    return range(first, end)


def _respective(names: list[str], listed: range, at: int) -> list[str]:
    """In "A and B have claimed 1.00 and 2.00 respectively", an amount's own name."""
    names = list(dict.fromkeys(names))
    return [names[listed.index(at)]] if len(names) == len(listed) > 1 else []


def _label(match: re.Match[str]) -> str:
    """The sentence's own words round the amount, which stands as a gap."""
    before = _LIST_MARK.sub("", _NUMBERED.sub("", match.string[: match.start()])).split()
    if len(before) > 2 * _WORDS_IN_LABEL:  # a short sentence reads better from its start
        before = before[-_WORDS_IN_LABEL - 3 :]
    after = match.string[match.end() :].split()[: max(5, _WORDS_IN_LABEL + 4 - len(before))]
    return " ".join([*before, "…", *after]).removesuffix(" .")
