"""An explanation for the terminal, and as JSON."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from calc.scoring.clues import chance
from tariffaudit.explain import words
from tariffaudit.explain.derivation import Working
from tariffaudit.explain.explanation import Explanation, Related, review_line
from tariffaudit.explain.links import SOURCES
from tariffaudit.terminal.text import counted, plain

_MOST_SOURCES, _MOST_CONSEQUENCES, _MOST_RELATIONS = 48, 12, 8
_DEEPEST_INDENT = 5
_WIDEST_COLUMN = 62
_Line = tuple[str, str]  # what leads it, and the text that may wrap beside that
_Item = TypeVar("_Item")


def as_json(explanation: Explanation) -> dict[str, Any]:
    """The columns of `checks`, and the evidence under further keys."""
    parts = asdict(explanation)
    parts["document_details"] = parts.pop("document")
    return dict(parts.pop("check") | parts)


def as_text(explanation: Explanation, width: int | None, *, full: bool = False) -> str:
    """With no `width`, lines are not wrapped."""
    sections = [
        [("", explanation.statement)],
        list(_facts(explanation)),
        list(_suspects(explanation)),
        list(_relations(explanation, full)),
        list(_clues(explanation)),
        list(_related(explanation, full)),
        list(_derivation(explanation)),
        list(_sources(explanation, full)),
    ]
    return "\n\n".join(
        "\n".join(_fitted(lead, text, width) for lead, text in lines) for lines in sections if lines
    )


def _fitted(lead: str, text: str, width: int | None) -> str:
    lead, text = plain(lead), plain(text)
    if width is None:
        return (lead + text).rstrip()
    indent = " " * (len(lead) if len(lead) < width * 0.6 else 6)
    return textwrap.fill(
        lead + text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _facts(explanation: Explanation) -> Iterator[_Line]:
    check, cited = explanation.check, words.citation(explanation.document)
    facts = [
        ("Check", check["check_id"]),
        ("Verdict", f"{explanation.standing}. {explanation.meaning}"),
        ("Document", f"{check['document']} ({cited})" if cited else check["document"]),
        ("Case", check["case_name"]),
        *explanation.facts.items(),
        *(("Review", review_line(review)) for review in explanation.reviews),
    ]
    yield from ((f"{heading:<13}", text) for heading, text in facts if text)


def _suspects(explanation: Explanation) -> Iterator[_Line]:
    if explanation.suspects:
        yield (
            "",
            "The slip could be any of these, the likeliest first (review --blame takes the id)",
        )
    for suspect in explanation.suspects:
        yield f"  {suspect['check_id']}  ", suspect["text"]


def _relations(explanation: Explanation, full: bool) -> Iterator[_Line]:
    if explanation.relations:
        yield "", "What it is tied to"
    shown, rest = _first(explanation.relations, _MOST_RELATIONS, full)
    for relation in shown:
        yield (
            f"  {'holds' if relation['holds'] else 'fails'}  ",
            f"{SOURCES[relation['source']]}: {relation['text']}",
        )
    yield from rest


def _clues(explanation: Explanation) -> Iterator[_Line]:
    if explanation.clues:
        share = min(chance(sum(size for _, size in explanation.clues)), 0.99)
        yield "", f"The chance of an error is put at {share:.0%}. Each clue adds to its log odds"
    for name, size in explanation.clues:
        yield f"  {size:+5.1f}  ", words.capital(name)


def _related(explanation: Explanation, full: bool) -> Iterator[_Line]:
    if explanation.root:
        yield "", "It follows from this finding"
        yield from _other(explanation.root)
    if explanation.consequences:
        count = sum(len(each.check_ids) for each in explanation.consequences)
        yield "", f"What follows from it: {counted(count, 'printed figure')}"
        shown, rest = _first(explanation.consequences, _MOST_CONSEQUENCES, full)
        for each in shown:
            yield from _other(each)
        yield from rest


def _other(related: Related) -> Iterator[_Line]:
    lead = f"  {related.check_ids[0]}  "
    yield lead, ", ".join(filter(None, (related.name, related.case_name, related.where)))
    yield " " * len(lead), related.comparison


def _derivation(explanation: Explanation) -> Iterator[_Line]:
    if not explanation.derivation:
        return
    known = explanation.check["verdict"] not in words.UNDECIDED
    yield "", f"How {explanation.right} is reached" if known else "How it is worked out"
    for line in explanation.derivation:
        yield from _working(line)
    if explanation.units_note:
        yield "  ", explanation.units_note
    if explanation.steps_left_out:
        deeper = max(line.depth for line in explanation.derivation) + 1
        yield "  ", f"The working goes on: --depth {deeper} shows more of it, and --full all."


def _working(line: Working) -> Iterator[_Line]:
    indent = "  " * (1 + min(line.depth, _DEEPEST_INDENT))
    printed = f"  [{line.printed}]" if line.printed else ""
    yield indent, f"{line.label}: {line.result}{printed}"
    year = f"year {line.worked_year} " if line.worked_year else ""
    yield f"{indent}  {year}= ", line.formula
    for text in (line.worked, line.sums):
        if text not in ("", line.result):
            yield f"{indent}  {' ' * len(year)}= ", text


def _sources(explanation: Explanation, full: bool) -> Iterator[_Line]:
    if not explanation.sources:
        return
    yield "", "Where the inputs come from" if explanation.derivation else "What it is compared with"
    shown, rest = _first(explanation.sources, _MOST_SOURCES, full)
    labels = min(max(len(source.label) for source in shown), _WIDEST_COLUMN)
    results = min(max(len(source.result) for source in shown), _WIDEST_COLUMN // 3)
    for source in shown:
        review = f"  ({source.review_id})" if full and source.review_id else ""
        yield f"  {source.label:<{labels}}  {source.result:<{results}}  ", source.where + review
    yield from rest


def _first(items: Sequence[_Item], most: int, full: bool) -> tuple[Sequence[_Item], list[_Line]]:
    if full or len(items) <= most:
        return items, []
    return items[:most], [("  ", f"and {len(items) - most:,} more, which --full lists")]
