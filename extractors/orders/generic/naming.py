"""Picks the stretches of an order that are cases, and names them as the order does."""

import re
from collections import Counter
from collections.abc import Mapping

from extractors.orders.generic.annexure_index import plain_number
from extractors.orders.generic.annexures import ANNEXURE, Annexure
from extractors.orders.generic.scope import Cases
from extractors.orders.generic.traits import traits_of
from extractors.orders.words import Vocabulary

_FORM_WORDS = (
    r"(?:form|template|assumptions?|parameters?|determination|computations?|calculations?|tariff"
    r"|components?|schedule|levell?i[sz]ed|generic|year[- ]?(?:wise|by[- ]year)|yearly|annual|cost"
    r"|normative|norms|inputs?|detailed|working|sheet|statement|table|contd|continued|of|for|and)"
)
_LEADING = re.compile(
    rf"^(?:\W*(?:{_FORM_WORDS}\b|\d+\.\d+|\d+[.:)](?= )))*[^\w<>≤(]*", re.IGNORECASE
)
_LONGEST_NAME = 200
_TRAILING = re.compile(rf"(?:\W*\b{_FORM_WORDS}\b)*[^\w)]*$", re.IGNORECASE)


def cases_among(
    parts: list[Annexure], index: Mapping[str, str], vocabulary: Vocabulary
) -> list[Annexure]:
    """`index` has the words by which the order lists each annexure."""
    for part in parts:
        part.name = _name(part, vocabulary)
    _join_schedules_to_assumptions(parts, vocabulary)
    scheduled = any(part.has_schedule for part in parts)
    cases = [
        part
        for part in parts
        if part.has_schedule or (_is_whole_case(part) and (part.number or not scheduled))
    ]
    for case in cases:
        case.name = _fuller(case.name, index.get(plain_number(case.number), ""), vocabulary)
    counts = Counter(case.name for case in cases)
    for position, case in enumerate(cases, 1):
        where = f"Annexure {case.number}" if case.number else f"Case {position}"
        if not case.name:
            case.name = where
        elif counts[case.name] > 1:
            case.name = f"{case.name} ({where})"
    for position, case in enumerate(cases, 1):
        if any(other.name == case.name for other in cases[: position - 1]):
            case.name = f"{case.name}, case {position}"
    return cases


def _fuller(title: str, listed: str, vocabulary: Vocabulary) -> str:
    """The words of the order's list, where they agree with an annexure's title and say more."""
    own, theirs = traits_of(title, vocabulary), traits_of(listed, vocabulary)
    agrees = own.technologies <= theirs.technologies and not own.conflicts(theirs)
    return listed if agrees and theirs.adds_to(own) and not own.adds_to(theirs) else title


def _is_whole_case(part: Annexure) -> bool:
    """Assumptions for one plant, as against norms for all or a column for each."""
    factors = {
        draft.at[1]
        for t in part.tables
        for draft, _ in t.drafts
        if draft.quantity == "capacity_factor"
    }
    levelised = not part.inputs.isdisjoint(("useful_life", "discount_rate"))
    return (
        part.has_assumptions and levelised and "capital_cost" in part.inputs and len(factors) == 1
    )


def _join_schedules_to_assumptions(parts: list[Annexure], vocabulary: Vocabulary) -> None:
    """Some orders put a case's assumptions in one annexure and its schedule in another."""
    for part in [part for part in parts if part.rows and not part.has_assumptions]:
        waiting = [
            other
            for other in parts[: parts.index(part)]
            if _is_whole_case(other) and not other.has_schedule
        ]
        names = [other.name for other in waiting]
        if part.name and any(names):
            names = list(Cases(names, vocabulary).named(part.name, names))
        owner = next((other for other in waiting if other.name in names), None)
        if owner is None and not part.has_schedule:
            # More rows of the case before, such as its tax benefit.
            owner = next((p for p in parts[: parts.index(part)][::-1] if p.has_schedule), None)
            owner = owner if owner and not owner.repeats(part.rows) else None
        if owner:
            owner.rows += part.rows
            owner.tables += part.tables
            owner.blocks |= part.blocks
            owner.name, owner.number = owner.name or part.name, owner.number or part.number
            parts.remove(part)


def _name(part: Annexure, vocabulary: Vocabulary) -> str:
    pieces = [piece for title in part.titles for piece in _pieces(title)]
    traits = [traits_of(piece, vocabulary) for piece in pieces]
    named = [(piece, t) for piece, t in zip(pieces, traits, strict=True) if t.technologies]
    if not named:
        heading = part.titles[0] if part.titles and ANNEXURE.match(part.titles[0]) else ""
        return next(iter(_pieces(heading)), "")
    name, found = named[0]
    if not found.sizes and not found.classes:
        sized = (p for p, t in zip(pieces, traits, strict=True) if t.sizes and not t.technologies)
        name = f"{name} {next(sized, '')}".strip()
    return name[:_LONGEST_NAME]


def _pieces(title: str) -> list[str]:
    """The parts of a title, without the words that every annexure's title has."""
    title = (
        title[max((found.end() for found in ANNEXURE.finditer(title[:50])), default=0) :] or title
    )
    if ANNEXURE.fullmatch(title.strip()):
        return []
    pieces = []
    for piece in re.split(r":| \| ", re.sub(r"\([^()]*\b(?:Rs|INR|₹)[^()]*\)", "", title)):
        piece = _TRAILING.sub("", _LEADING.sub("", piece)).strip()
        if piece.startswith("(") and re.fullmatch(r"\((?:[^()]|\([^()]*\))*\)", piece):
            piece = piece[1:-1].strip()
        if re.search("[A-Za-z]{2}", piece):
            pieces.append(piece)
    return pieces
