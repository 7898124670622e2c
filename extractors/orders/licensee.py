"""Whom an order is for, by its cover."""

import re
from collections.abc import Sequence

_MATTER = re.compile(r"in\s+the\s+matters?\s+of", re.I)
_MESSRS = r"(?:M/[sS]\.?\s*)"
_WORD = r"(?:[A-Z][\w.&'’-]*|\((?!CIN)[A-Z][a-z]+\))"
_LEGAL_FORM = r"(?i:limited|ltd\b\.?|authority|corporation|company|board|department|trust|society)"
_COMPANY = re.compile(rf"(?:{_WORD}\s+(?:(?:of|and|&)\s+)?){{1,10}}{_LEGAL_FORM}(?![a-z])")
_NAME = re.compile(rf"{_WORD}(?:\s+(?:(?:of|and|&)\s+)?{_WORD}){{0,9}}")
_LABEL = re.compile(r"\b(?:petitioner|applicant|licensee)(?:\(s\)|s)?[\s|]*:", re.I)
_NEXT_LABEL = re.compile(r"\b(?:Represented|Respondents?|Present|Vs|Versus)\b")
_ROLE_AFTER = re.compile(r"(?:(?:…|\.\.|--)[.\s…-]*|^)(?:Petitioner|Applicant)\b(?!\s*:|\s+[a-z])")
_OF = re.compile(r"\b(?:of|by|for)\s+(?:the\s+)?(?:m/s\.?\s*)?$", re.I)
_BUSINESS = re.compile(
    r"\b(?:up|accounts?|petition|application|tariff|requirement|ARR|review|business|filed|order"
    r"|\d\d)\)?\s+(?:of|by|for)\b|\bM/s\b",
    re.I,
)


def petitioner_of(cover: Sequence[str]) -> str:
    """The name that follows "Petitioner:"."""
    text = " | ".join(cover)
    label = _LABEL.search(text)
    return _name(text[label.end() :]) if label else ""


def licensee_of(cover: Sequence[str], subject: str) -> str:
    """Empty for an order about several."""
    if petitioner := petitioner_of(cover):
        return petitioner
    parties = [found.end() for found in _MATTER.finditer("\n".join(cover))][1:]
    if parties:
        rest = "\n".join(cover)[parties[0] :].lstrip(" :.-–\n")
        role = next(filter(None, map(_ROLE_AFTER.search, rest.split("\n")[:8])), None)
        if role and (company := _COMPANY.match(re.sub(rf"^{_MESSRS}", "", rest))):
            return " ".join(company[0].split())
    # "Truing up of Accounts of" is no part of a name, but "Corporation of India" is.
    plain = _BUSINESS.sub(lambda found: found[0].lower(), subject)
    companies = list(_COMPANY.finditer(plain))
    if len(companies) == 1 and _OF.search(plain, 0, companies[0].start()):
        return companies[0][0]
    return ""


def _name(text: str) -> str:
    text = _NEXT_LABEL.split(re.sub(rf"^\W*{_MESSRS}?", "", text))[0]
    found = _COMPANY.match(text) or _NAME.match(text)
    return " ".join(found[0].split()) if found else ""
