"""What an order quotes from a regulation or an earlier order, and its worked examples."""

import re
from collections.abc import Iterator, Mapping, Sequence

from extractors.layout.model import Block, Paragraph
from extractors.structure.sections import Section
from extractors.text.sentences import SENTENCE_END

_QUOTED = re.compile(r"“[^“”]{80,}(?:”|$)")  # a shorter one is a name or a term
_OWN_WORDS = re.compile(
    r"(?:Accordingly|Therefore|Thus|Hence|In view|In line|In accordance|As per|As above|Based on"
    r"|Considering|From the above|It is (?:observed|noted|seen)|We |Table\b|\w+['’]s (?:R|A|V)"
    r"|The (?:Commission|Petitioners?|licensees?) (?:ha[sdv]|not|observ|is of|approv))",
    re.I,
)
_EXAMPLE = re.compile(r"(?:table[\s\d.:–-]*|\W*)(?:illustrat\w+|examples?|sample calc\w+)\b", re.I)
_FOOTER = re.compile(r"\bpage \d+$", re.I)
_COLONS = (":", ":-", ":–", ";")
_LONGEST_QUOTATION = 40  # blocks
_LONGEST_EXAMPLE = 12
_LONGEST_HEADING = 120  # characters


def quoted_blocks(
    blocks: Sequence[Block], sections: Sequence[Section], words: Mapping[str, re.Pattern[str]]
) -> Iterator[int]:
    """Each ends at its closing mark, or where the order's own words or numbers come back."""
    done = 0
    for at, block in enumerate(blocks):
        if at < done or not isinstance(block, Paragraph):
            continue
        is_open = block.text.rfind("“") > block.text.rfind("”")
        if not is_open and not _leads_in(block.text, words):
            continue
        rest = _within_paragraph(sections, at, _LONGEST_QUOTATION)
        texts = [(n, b.text) for n in rest if isinstance(b := blocks[n], Paragraph)]
        is_marked = is_open or any(text[:1] in '“"' for _, text in texts[:1])
        closing = (n + 1 for n, text in texts if text.rstrip(" .,;").endswith(("”", '"')))
        own = (n for n, text in texts if _OWN_WORDS.match(text))
        # Without marks, a table may as well be the order's own.
        tables = (n for n in rest if not isinstance(blocks[n], Paragraph))
        end = next(closing, 0) if is_marked else 0
        if not end and not is_open:
            end = min(next(own, rest.stop), next(tables, rest.stop))
        yield from range(at + 1, end)
        done = end


def quoted_spans(text: str) -> list[range]:
    return [range(*found.span()) for found in _QUOTED.finditer(text)] if "“" in text else []


def example_blocks(
    blocks: Sequence[Block], sections: Sequence[Section], words: re.Pattern[str]
) -> Iterator[int]:
    """A paragraph that opens as an example, and all that stands under such a heading or lead-in."""
    for at, block in enumerate(blocks):
        if not isinstance(block, Paragraph):
            continue
        if is_opened := _EXAMPLE.match(block.text):
            yield at
        leads_in = block.text.endswith(_COLONS) and words.search(block.text[-_LONGEST_HEADING:])
        if leads_in or (is_opened and len(block.text) <= _LONGEST_HEADING):
            for n in _within_paragraph(sections, at, _LONGEST_EXAMPLE):
                text = after.text if isinstance(after := blocks[n], Paragraph) else ""
                is_heading = sections[n].heading != sections[n - 1].heading
                if text.lower().startswith("table") or (is_heading and not _FOOTER.search(text)):
                    break
                yield n


def _within_paragraph(sections: Sequence[Section], at: int, most: int) -> range:
    """The blocks that follow, until the order's next numbered paragraph."""
    following = range(at + 1, min(at + 1 + most, len(sections)))
    ends = (n for n in following if sections[n].is_numbered)
    return range(at + 1, next(ends, following.stop))


def _leads_in(text: str, words: Mapping[str, re.Pattern[str]]) -> bool:
    if not text.endswith(_COLONS):
        return False
    last = SENTENCE_END.split(text[-400:])[-1]
    return bool(words["source"].search(last) and words["quotes"].search(last))
