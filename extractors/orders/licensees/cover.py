"""Whom an order is for, by its cover: its petitioners, or else those that its subject names."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from extractors.orders.licensees.register import Register

_MATTER = re.compile(r"in\s+the\s+matters?\s+of", re.I)
_MESSRS = r"(?:M/[sS]\.?\s*)"
_WORD = r"(?:[A-Z][\w.&'’-]*|\((?!CIN)[A-Z][a-z]+\))"
_LEGAL_FORM = r"(?i:limited|ltd\b\.?|authority|corporation|company|board|department|trust|society)"
_COMPANY = re.compile(rf"(?:{_WORD}\s+(?:(?:of|and|&)\s+)?){{1,10}}{_LEGAL_FORM}(?![a-z])")
_NAME = re.compile(rf"{_WORD}(?:\s+(?:(?:of|and|&)\s+)?{_WORD}){{0,9}}")
# "For the Petitioner:" heads a list of those who appeared for it.
_LABEL = re.compile(
    r"(?<!for )(?<!for the )(?<!of )(?<!behalf of the )"
    r"\b(?:petitioner|applicant|licensee)(?:\(s\)|s)?[\s|]*:|name of (?:the )?\w+[\s|]*:",
    re.I,
)
_PERSON = re.compile(r"(?:Shri|Sri|Sh|Smt|Mr|Mrs|Ms|Dr|Adv|Er)\b")
_NEXT_LABEL = re.compile(r"\b(?:Represented|Respondents?|Present|V/?s|V/?S|Versus|VERSUS)\b")
_ROLE_AFTER = re.compile(
    r"(?:(?:…|\.\.|--)[.\s…-]*|^)(?i:Petitioner|Applicant)(?:\(s\)|[sS])?(?!\w|\s*:|\s+[a-z])", re.M
)
_LISTED = re.compile(r"(?:^|\s)\(?\d{1,2}[.)]\s+(?=[A-Z])")
_ABBREVIATION = re.compile(r"[\s.,]*\(([^()]{2,20})\)")
_OF = re.compile(r"\b(?:of|by|for|namely)\s+(?:the\s+)?(?:m/s\.?\s*)?$", re.I)
_AND = re.compile(r"[\s.]*(?:\([^()]*\))?[\s,]*(?:(?:and|&)\s+)?(?:of\s+)?(?:m/s\.?\s*)?", re.I)
_OTHER_SIDE = re.compile(r"\b(?:against|to|with|from|between)\s+(?:the\s+)?(?:m/s\.?\s*)?$", re.I)
_BUSINESS = re.compile(
    r"\b(?:up|accounts?|petition|application|tariff|requirement|ARR|review|business|filed|order"
    r"|\d\d)\)?\s+(?:of|by|for)\b|\bM/s\b",
    re.I,
)
_LONGEST_HEADING = 260  # characters; a longer line is running text
_LONGEST_PARTY = 600  # characters of the petitioners' names and addresses


def petitioner_of(cover: Sequence[str]) -> str:
    """The name that follows "Petitioner:", as printed."""
    return _name(_labelled(cover))


def licensees_of(cover: Sequence[str], subject: str, known: Register) -> list[str]:
    """Each by its name in the vocabulary, or else as printed."""
    in_subject = list(dict.fromkeys(_in_subject(subject, known)))
    for parties in (_before_role(cover), _labelled(cover)):
        listed = _LISTED.split(parties)
        if names := [name for party in listed if (name := _party(party, known))]:
            # Of petitioners that are not numbered, only the first is read.
            is_first = in_subject[:1] == names and len(_known_in(parties, known)) > 1
            return in_subject if is_first else list(dict.fromkeys(names))
    return in_subject


def in_headings(cover: Sequence[str], known: Register) -> list[str]:
    """Known licensees that head a cover which has no parties, or that its text opens with."""
    names: list[str] = []
    for line in cover:
        if _NEXT_LABEL.match(line):
            break
        found = _known_in(line[: 2 * _LONGEST_HEADING], known)
        if len(line) > _LONGEST_HEADING:
            names = names or found[:1]
            break
        names += found
    if not names:  # "Tariff Order", "for", and then a company that we do not know
        after = (line for before, line in pairwise(cover) if before.casefold() in ("for", "of"))
        return [_name(line) for line in after if _COMPANY.match(_bare(line))][:1]
    # Those of another business are only dealt with, as a transmission company is by a distributor.
    return [n for n in dict.fromkeys(names) if known.business(n) == known.business(names[0])]


def of_distribution(cover: Sequence[str], names: Sequence[str], known: Register) -> list[str]:
    """The lines on the distribution licensees, where an order on all a state's companies begins
    with another."""
    if not names or known.business(names[0]) in ("", "distribution"):
        return []
    return [
        line
        for line in cover
        if len(line) <= _LONGEST_HEADING
        and {known.business(name) for name in _known_in(line, known)} == {"distribution"}
    ]


def _labelled(cover: Sequence[str]) -> str:
    text = " | ".join(cover)
    label = _LABEL.search(text)
    if not label:
        return ""
    rest = _NEXT_LABEL.split(text[label.end() : label.end() + _LONGEST_PARTY])[0].lstrip(" |:")
    # Unless it is a list, a number after the name begins the order's first paragraph.
    return rest if _LISTED.match(rest) else _LISTED.split(rest)[0]


def _before_role(cover: Sequence[str]) -> str:
    """The names and addresses between the subject and "… Petitioner"."""
    text = "\n".join(cover)
    role = _ROLE_AFTER.search(text)
    matters = list(_MATTER.finditer(text, 0, role.start()))[1:] if role else []
    if not role or not matters or role.start() - matters[-1].end() > _LONGEST_PARTY:
        return ""
    parties = text[matters[-1].end() : role.start()].lstrip(" :.-–\n")
    return parties if _COMPANY.match(_bare(_LISTED.sub("", parties, count=1))) else ""


def _party(text: str, known: Register) -> str:
    printed, text = _name(text), _bare(text)
    if not printed:
        return ""
    # A name may go on past a comma: "Electricity Department, Government of Goa".
    opening = next((each for each in known.within(text[:150]) if each.start == 0), None)
    if opening and (opening.end >= len(printed) or not _COMPANY.match(text)):
        return opening.name
    short = _ABBREVIATION.match(text, len(printed))
    return known.whole(printed) or (known.whole(short[1]) if short else "") or printed


def _known_in(text: str, known: Register) -> list[str]:
    return [each.name for each in known.within(text) if not _OTHER_SIDE.search(text, 0, each.start)]


def _in_subject(subject: str, known: Register) -> Iterator[str]:
    # "Truing up of Accounts of" is no part of a name, but "Corporation of India" is.
    plain = _BUSINESS.sub(lambda words: words[0].lower(), subject)
    companies = list(_COMPANY.finditer(plain))
    if not companies or not _OF.search(plain, 0, companies[0].start()):
        yield from _known_in(subject, known)
        return
    names, end = [], companies[0].start()
    for company in companies:
        if _AND.fullmatch(plain, end, company.start()):
            names.append(_party(subject[company.start() :], known))
            end = company.end()
    # A holding company may file together with the licensees, but the order is not on it.
    is_known = any(name in known.aliases for name in names)
    yield from (name for name in names if name in known.aliases or not is_known)


def _bare(text: str) -> str:
    return " ".join(re.sub(rf"^\W*(?:The\s+)?{_MESSRS}?", "", text).split())


def _name(text: str) -> str:
    text = _bare(text)
    found = _COMPANY.match(text) or _NAME.match(text)
    return found[0] if found and not _PERSON.match(text) else ""
