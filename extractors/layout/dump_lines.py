"""Mends the lines of a raw text dump, which come in the order that a PDF happens to draw them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_PAGE_NUMBER = re.compile(r"\s*(?:\d+ \| P ?a ?g ?e|P ?a ?g ?e \| \d+|Page \d+ of \d+)\s*")
_LABEL = re.compile(r"\bAnnexure[\s–-]+\d{1,2}(?:\.\d{1,2})? ?[A-Z]?\s*$")
_ONLY_AMOUNTS = re.compile(r"(?:\s*-?\d[\d,]*\.\d+%?)+\s*")
_SPLIT_PERCENTAGE = re.compile(r"(?<=\d\.\d) (?=\d ?%)|(?<=\d) +(?=%)")
_TABLE_HEAD = re.compile(r"\s*S[lr]?\.?\s*(?:No\b|$)")


class Line(NamedTuple):
    number: int
    text: str


def mended(lines: Sequence[Line]) -> list[Line]:
    """Without page numbers, and with each row of figures on one line."""
    return [line for page in _pages(lines) for line in _whole_rows(_label_first(page))]


def _pages(lines: Sequence[Line]) -> list[list[Line]]:
    pages: list[list[Line]] = [[]]
    for line in lines:
        if _PAGE_NUMBER.fullmatch(line.text):
            pages.append([])
        else:
            pages[-1].append(line._replace(text=_SPLIT_PERCENTAGE.sub("", line.text)))
    return pages


def _label_first(page: list[Line]) -> list[Line]:
    """An annexure's number stands in a box, which is drawn after the title or the whole page."""
    printed = [line for line in page if line.text.strip()]
    labelled = [(line, found) for line in printed if (found := _LABEL.search(line.text))]
    if len(labelled) != 1 or labelled[0][0] not in (printed[0], printed[-1]):
        return page
    line, label = labelled[0]
    rest = line._replace(text=line.text[: label.start()])
    heading = [Line(printed[0].number, text) for text in ("", label[0], "")]
    return heading + [rest if each is line else each for each in page]


def _whole_rows(page: list[Line]) -> Iterator[Line]:
    """Each figure of a narrow column may be on a line of its own."""
    rows: list[Line] = []
    for line in page:
        if rows and rows[-1].text.strip() and _ONLY_AMOUNTS.fullmatch(line.text):
            rows[-1] = rows[-1]._replace(text=f"{rows[-1].text} {line.text}")
        else:
            rows.append(line)
    for line in rows:
        if _TABLE_HEAD.match(line.text):  # it is no part of the title above it
            yield Line(line.number, "")
        yield line
