"""An order's own title, and its commission's name in full, as a letter would cite them."""

import re
import textwrap
from collections.abc import Sequence

from extractors.orders.licensees.cover import petitioner_of

_LONGEST = 220
_MATTER = re.compile(r"(?:\bin\s+the\s+matters?\s+of\b|^\W*sub(?:ject)?\s*:)[\s:.–-]*", re.I)
# What follows the subject on a cover: the parties, the bench, the dates, or the order's text.
_NEXT = re.compile(
    r"\s(?:(?i:(?:and\s+)?in\s+the\s+matters?\s+of)|ORDER\s+DATED|(?:AND|And|ORDER)(?:\s*$|\s\|)"
    r"|BEFORE[\s|]+THE\b"
    r"|(?i:petitioner|applicant|respondent|present|coram|represented by|date of \w+)s?[\s|]*:)"
    r"|\|\s(?i:order\s+dated)|(?<=[\w”’\")]{3}\.)\s\||\|\s\d{1,2}\.\s"
)
_LAW = r"\bunder\s+(?:the|Sections?|Regulations?|Rules?)\b.{0,330}?(?:Act|Regulations),?\s?\d{4},?"
_LEGAL_BASIS = re.compile(rf"^(?:\w+\s){{1,3}}{_LAW}(?:.{{0,200}}?\d{{4}},?)??\s(?:for|seeking)\s")
_HEADING = re.compile(r"\b(?:tariff|tru(?:e|ing)[\s-]*up|revenue requirement)\b", re.I)
_NAME = re.compile(
    r"(?:\b(?:[A-Z][A-Za-z]+|&)\s+){1,4}(?i:electricity\s+regulatory\s+commission)\b"
)


def subject(cover: Sequence[str]) -> str:
    """The matter without the law that it is brought under; else the cover's heading; else ""."""
    text = " | ".join(cover)
    found = next(filter(None, map(_MATTER.search, (text, *cover))), None)
    if found is None:
        headings = (line for line in cover[:8] if 20 < len(line) < _LONGEST and line[-1] != ".")
        heading = next(filter(_HEADING.search, headings), "")
        after = cover[cover.index(heading) + 1 :] if heading else ()
        goes_on = len(after) > 1 and after[0].casefold() in ("and", "&")
        return " ".join((heading, *after[:2])) if goes_on else heading
    matter = _NEXT.split(found.string[found.end() :].lstrip(" |:"), maxsplit=1)[0]
    matter = _LEGAL_BASIS.sub("", " ".join(matter.replace("|", " ").split()))
    return re.sub(rf"\s{_LAW}", "", matter).removeprefix("the ").rstrip(" .,")


def title(cover: Sequence[str]) -> str:
    """The subject, cut short, and with the petitioner where it names none."""
    matter, name = subject(cover), petitioner_of(cover)
    matter = textwrap.shorten(matter[:1].upper() + matter[1:], _LONGEST, placeholder=" …")
    if matter and name and "M/s" not in matter and name.split()[0] not in matter:
        return f"{matter} ({name})"
    return matter


def commission_names(text: str) -> list[str]:
    """Each commission that is named in full, in ordinary capitals."""
    names = (" ".join(found[0].split()).title() for found in _NAME.finditer(text))
    return [re.sub(r"^.*\b(?:The|Before|Ble|Honourable|Of) ", "", name) for name in names]
