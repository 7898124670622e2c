"""Who issued a document, its case number, date, stage and kind. Empty rather than wrong.

An order cites other commissions, cases and orders all through its text, so we believe the cover
first, and the rest only where it leaves no doubt.
"""

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, islice

from calc.records.figures import Identity
from extractors.layout.model import Block, Layout, Paragraph
from extractors.orders.licensees.cover import in_headings, licensees_of, of_distribution
from extractors.orders.licensees.register import register
from extractors.orders.subject import kind_of, years_in_headings, years_unstated
from extractors.orders.title import commission_names, subject, title
from extractors.orders.words import Vocabulary
from extractors.text.dates import find_dates, parse_date
from extractors.text.periods import period_of, years_covered
from extractors.text.phrases import any_of
from extractors.text.script import is_foreign

_COVER_PAGES = 3
_LAST_COVER_PAGE = 12
_COVER_CHARACTERS = 4000
_SUBJECT_CHARACTERS = 700
_HEADING_CHARACTERS = 160
_NAMING_LINES = 300

_COMMISSION = re.compile(r"(?:state\s*)?electricity\s*regulatory\s*commission", re.I)
# The title of a regulation or of an earlier order, not a letterhead.
_CITED = re.compile(
    r"\s*\([^)]{10,200}\)\s*(?:\(.{5,40}\)\s*)?regulation|,? (?:has|had|vide)\b", re.I
)
_CASE = re.compile(
    r"""\b(?P<kind>(?i:petition|case|application|order|[a-z]\.?\s?p\.?))\s*
    (?i:nos?|numbers?)\b[\s.:()-]*(?:s\)[\s.:]*)?
    (?P<number>(?:[A-Z][A-Za-z.]{0,7}[\s/-]{0,3}){0,3}\d{1,5}
        (?:(?:\s?[/-]\s?[A-Z\d.()]{1,8}|\s?(?:,|&|and)\s?\d{1,4}){0,3}?
        \s*(?:/|(?i:of))\s*(?:(?:19|20)\d\d(?:-\d\d)?|\d\d-\d\d)\b)?)""",
    re.VERBOSE,
)
_RUNNING_CASE = re.compile(r"\border\s+(?:in|on)\s+(.*)", re.I)
_ORDER_DATE = re.compile(
    r"date\s+of\s+(?:the\s+)?(?:tariff\s+)?(?:order|issue|pronouncement|decision)|order\s+date\b"
    r"|(?:pronounced|decided)\s+on|dated\s+this(?:\s+the)?",
    re.I,
)
# These also open citations, so they count only at the start of a short line.
_DATE_LINE = re.compile(
    r"\W*(?:(?:draft\s+|tariff\s+)?order\W+)?(?:dated?|(?:issued|passed)\s+on)\b", re.I
)
_TITLE_DATED = re.compile(
    r"\bORDER\s+DATED|(?:\bOrder Dated|^Order No.{1,60} [Dd]ated)(?=.{6,25}$)"
)
_SIGNED = re.compile(r"\bsd\s?/-|\b(?:chairman|chairperson|member)\b", re.I)
_OTHER_DATES = re.compile(r"\b(?:hearing|heard|filing|filed|effect\w*|w\.e\.f)\b", re.I)
_SUBJECT = re.compile(r"in\s+the\s+matters?\s+of|\bsub(?:ject)?\s*:", re.I)


def identify(layout: Layout, vocabulary: Vocabulary) -> Identity:
    cover = _cover(layout)
    identity = _identity(layout, cover, vocabulary)
    if identity.kind == "other" and (later := _later_cover(layout, vocabulary)):
        further = _identity(layout, later, vocabulary)
        if identity.case_number in ("", further.case_number):
            cover, identity = later, further
    if identity == Identity() and layout.is_workbook:  # commissions issue no workbooks
        identity = Identity(kind="petition")
    if identity.regulator:
        in_full = _in_full(identity.regulator, layout, vocabulary)
    else:  # one that we do not know may still head the cover
        in_full = next(iter(commission_names(cover[0][:_HEADING_CHARACTERS] if cover else "")), "")
    if identity != Identity():  # not a paper
        identity = _with_subject(identity, layout, cover, vocabulary)
    return replace(identity, title=title(cover), commission=in_full)


def _with_subject(
    identity: Identity, layout: Layout, cover: list[str], vocabulary: Vocabulary
) -> Identity:
    """With its licensees and its years, and with the kind that these help to tell."""
    about, known, text = subject(cover), register(vocabulary), " ".join(cover)
    names = licensees_of(cover, about, known)
    if not names and identity.kind != "generic" and identity.regulator != "CERC":
        names = in_headings([*layout.running, *cover], known)
    if identity.kind == "retail" and (matters := of_distribution(cover, names, known)):
        about = " ".join(matters)
        names = in_headings(matters, known)
    years = years_covered(about) or years_in_headings(cover, vocabulary)
    business = known.business(names[0]) if names else ""
    kind = kind_of(identity, about or text[:_SUBJECT_CHARACTERS], years, business, vocabulary)
    period = period_of(years or years_unstated(kind, text, _lines(layout.blocks)))
    return replace(identity, kind=kind, licensee="; ".join(names), period=period)


def _in_full(regulator: str, layout: Layout, vocabulary: Vocabulary) -> str:
    """The name that the opening pages most often give this regulator."""
    lines = islice(_lines(layout.blocks), _NAMING_LINES)
    names = Counter(name for line in lines for name in commission_names(line[:_COVER_CHARACTERS]))
    for name, _ in names.most_common():
        if (found := _COMMISSION.search(name)) and _named(name, found, vocabulary) == regulator:
            return name
    return ""


def _identity(layout: Layout, cover: list[str], vocabulary: Vocabulary) -> Identity:
    text = " ".join(cover)

    def marked(mark: str, where: str = text) -> bool:
        return bool(any_of(vocabulary.phrases("document_mark").get(mark, ())).search(where))

    has_order_line = any(re.fullmatch(r"\W*o ?r ?d ?e ?r\W*", line, re.I) for line in cover)
    headings = " ".join(line for line in cover if len(line) <= _HEADING_CHARACTERS)
    is_notice = marked("notice", text[:_HEADING_CHARACTERS]) and "petition" in text.casefold()
    is_filing = (is_notice or marked("filing")) and not (
        marked("order", headings) or has_order_line
    )
    letterhead = _letterhead(cover, vocabulary)
    case_number = _case_number(cover)
    if letterhead is None:  # the cover's may be a picture, or in another script
        case_number = _running_case_number(layout) or case_number
        letterhead = _letterhead(list(layout.running), vocabulary)
    if is_filing:
        return Identity(letterhead or "", case_number, kind="petition")
    date = _cover_date(cover, sure=letterhead is not None or bool(case_number))
    if letterhead is None and not (case_number or date):
        return Identity()  # a paper or a report, whichever commissions it cites
    date = date or _later_date(layout) or _bare_date(layout)
    return Identity(
        _most_cited(layout, vocabulary) if letterhead is None else letterhead,
        case_number,
        date,
        "draft" if marked("draft", _uncited(headings)) else "final" if date else "",
        _kind(text, vocabulary),
    )


def _lines(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block.text
        else:
            yield from (" ".join(filter(None, row)) for row in block.texts())


def _cover(layout: Layout, start: int = 0) -> list[str]:
    """The first lines in English, from that block on."""
    opening = list(islice(_in_english(layout.blocks[start:]), _NAMING_LINES))
    first_page = (opening[0].page or 1) if opening else 1
    lines, size = [], 0
    for line in _lines(b for b in opening if (b.page or 1) < first_page + _COVER_PAGES):
        if size > _COVER_CHARACTERS or re.match(r"\W*(?:table of )?contents\b", line, re.I):
            break
        lines.append(line[:_COVER_CHARACTERS])
        size += len(line)
    return lines


def _in_english(blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks less those in another script, and less whole pages in one."""
    for page, group in groupby(blocks, lambda block: block.page):
        own = list(group)
        if page is None or not is_foreign(" ".join(_lines(own))):
            yield from (block for block in own if not is_foreign(" ".join(_lines([block]))))


def _later_cover(layout: Layout, vocabulary: Vocabulary) -> list[str]:
    """A letterhead with a case number under it, behind a translated cover or a covering letter."""
    for at, block in enumerate(layout.blocks[:_NAMING_LINES]):
        line = next(_lines([block]), "")
        is_heading = len(line) <= _HEADING_CHARACTERS and (block.page or 1) <= _LAST_COVER_PAGE
        if at and is_heading and _letterhead([line], vocabulary):
            cover = _cover(layout, at)
            if _case_number(cover):
                return cover
    return []


def _running_case_number(layout: Layout) -> str:
    """The number in a header or a footer such as "Order in Petition No. 12/TT/2025"."""
    own = (found[1] for line in layout.running if (found := _RUNNING_CASE.search(line)))
    return _case_number(list(own))


def _uncited(headings: str) -> str:
    """A final order may have a heading such as "Comments on the draft order"."""
    return re.sub(
        r"\b(?:on|in|to|of)\s+(?:the\s+)?(?:draft|consult\w+|discussion)", "", headings, flags=re.I
    )


def _named(text: str, found: re.Match[str], vocabulary: Vocabulary) -> str:
    before = text[max(0, found.start() - 40) : found.start()].rstrip()
    if before.casefold().endswith("joint"):
        after = text[found.end() : found.end() + 80]
        joint = vocabulary.phrases("joint_regulator").items()
        return next((name for name, places in joint if any_of(places).search(after)), "")
    words = re.split(r"[^\w&]+", before)
    endings = {_letters("".join(words[-size:])) for size in range(1, 5)} - {""}
    known = vocabulary.phrases("regulator").items()
    return next((name for name, places in known if endings & set(map(_letters, places))), "")


@lru_cache(maxsize=1024)
def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text.casefold().replace("&", "and")))


def _letterhead(cover: list[str], vocabulary: Vocabulary) -> str | None:
    """The commission that heads the cover: "" if we do not know it, None if there is none."""
    text, start = " ".join(cover), 0
    for line in cover:
        for found in _COMMISSION.finditer(text, start, start + len(line) + 45):
            heads = found[0].isupper() or found.start() - start < 45 or len(line) < 120
            if heads and found.start() < start + len(line) and not _CITED.match(text, found.end()):
                return _named(text, found, vocabulary)
        start += len(line) + 1
        if len(line) > 300:
            break  # the running text has begun
    return None


def _most_cited(layout: Layout, vocabulary: Vocabulary) -> str:
    """For an order whose letterhead is a picture. State commissions cite the central one too."""
    text = " ".join(_lines(layout.blocks))
    counts = Counter(_named(text, found, vocabulary) for found in _COMMISSION.finditer(text))
    del counts[""]
    if not counts:
        return ""
    name, count = counts.most_common(1)[0]
    if name == "CERC":
        central = re.search(
            r"\b\d+/[A-Z]{2}/20\d\d\b", " ".join([*_cover(layout), *layout.running])
        )
        return name if central and len(counts) == 1 else ""
    return name if count >= 2 and count > 2 * (counts.total() - count - counts["CERC"]) else ""


def _case_number(cover: list[str]) -> str:
    for line in cover:
        for found in _CASE.finditer(line):
            before = line[: found.start()]
            if (
                re.search(r"(?<![\w.])(?:in|vide|dated|of)\s+(?:\S+\s+)?$", before)
                or len(before) > 250
            ):
                continue
            number = re.sub(r"\s*([/-])\s*", r"\1", " ".join(found["number"].split()))
            series = re.sub(r"\W", "", found["kind"]).upper()
            return f"{series} {number}" if len(series) == 2 else number
        if len(line) > 300:
            break
    return ""


def _date_at(text: str, start: int) -> datetime.date | None:
    """The date that follows at once."""
    rest = re.sub(r"\s+(?:day\s+)?of\s+", " ", text[start : start + 50], count=1).lstrip(" :.-–")
    return next((found.date for found in find_dates(rest) if found.start <= 4), None)


def _cover_date(cover: list[str], sure: bool) -> datetime.date | None:
    text = " ".join(cover)
    for found in _ORDER_DATE.finditer(text):
        if date := _date_at(text, found.end()):
            return date
    for line in cover if sure else ():
        opening = _DATE_LINE.match(line) if len(line) < 60 else None
        opening = opening or _TITLE_DATED.search(line)
        if opening and (date := _date_at(line, opening.end())):
            return date
    return None


def _later_date(layout: Layout) -> datetime.date | None:
    """The date that heads the order proper or stands beside its signatures, if only one does."""
    lines = [line for line in _lines(layout.blocks) if len(line) < 250]
    dates = set()
    for i, line in enumerate(lines):
        found = "Date" in line and re.search(
            r"(?:^|\s)Dated?\s*:|^Dated\b(?: this(?: the)?)?|^Date of .{0,4}Order", line
        )
        if found and _SIGNED.search(" ".join(lines[max(0, i - 3) : i + 4])):
            dates.add(_date_at(line, found.end()))
    dates.discard(None)
    return dates.pop() if len(dates) == 1 else None


def _bare_date(layout: Layout) -> datetime.date | None:
    """A title page may give the date alone on a line."""
    lines = list(_lines(block for block in layout.blocks if block.page == 1))
    if any(_OTHER_DATES.search(line) for line in lines):
        return None
    dates = {date for line in lines if len(line) < 30 and (date := parse_date(line))}
    return dates.pop() if len(dates) == 1 else None


def _kind(cover: str, vocabulary: Vocabulary) -> str:
    subject = _SUBJECT.search(cover)
    title = cover[: (subject.end() if subject else 0) + _SUBJECT_CHARACTERS]
    kinds = vocabulary.phrases("order_kind").items()
    return next((kind for kind, phrases in kinds if any_of(phrases).search(title)), "other")
