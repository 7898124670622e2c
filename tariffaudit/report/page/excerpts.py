"""The place where a figure stands: a crop of the page, or the lines of a text."""

import base64
import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from extractors.errors import Refused
from extractors.layout.crop import crop_png
from extractors.tabular.text import decode_text, without_fence
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from warehouse.errors import WarehouseError
from warehouse.read import Record

_LINES_ABOVE, _LINES_BELOW = 4, 2
_WIDEST = 400  # characters of a line


class Line(NamedTuple):
    number: int
    is_own: bool
    before: str
    marked: str = ""
    after: str = ""


@dataclass(frozen=True, slots=True)
class Excerpt:
    caption: str
    png: str = ""  # in base 64
    lines: tuple[Line, ...] = ()


class Excerpts:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._document = evidence, evidence.document

    def of(self, check: Record) -> Excerpt:
        """Where there is nothing to show, the caption says why."""
        place = words.place(check)
        look = f" See {place} of the original." if place else ""
        if self._document["is_reference"]:
            return Excerpt(
                f"The PDF is not held: these figures come from the reference set.{look} "
                "Add the document itself to see the page here."
            )
        if self._document["content"] == "figures":
            return Excerpt(f"The PDF is not held: these figures come from a figures file.{look}")
        try:
            if self._document["content"] == "pdf" and check["page"]:
                return self._crop(check)
            if check["line"]:
                return Excerpt(f"{words.capital(place)} of the text.", lines=self._lines(check))
        except (Refused, WarehouseError) as error:
            return Excerpt(f"The page cannot be shown: {error}.{look}")
        return Excerpt(f"We do not know just where it stands.{look}")

    @cached_property
    def _data(self) -> bytes:
        return self._evidence.warehouse.archived(self._document["sha256"])

    @cached_property
    def _text(self) -> list[str]:
        text = without_fence(decode_text(self._data, self._evidence.name))
        return re.split(r"\r\n?|\n", text.replace("\f", ""))

    def _crop(self, check: Record) -> Excerpt:
        sql = "SELECT box FROM figures WHERE document = ? AND figure_id = ?"
        rows = self._evidence.warehouse.records(sql, self._evidence.name, check["figure_id"])
        box = tuple(rows[0]["box"]) if rows and rows[0]["box"] else None
        png = crop_png(self._data, check["page"], box, self._evidence.name)
        caption = f"Page {check['page']} of the file" + (
            ", with the figure marked." if box else "."
        )
        return Excerpt(caption, base64.b64encode(png).decode())

    def _lines(self, check: Record) -> tuple[Line, ...]:
        own = check["line"]
        numbers = range(max(1, own - _LINES_ABOVE), min(len(self._text), own + _LINES_BELOW) + 1)
        texts = {
            n: re.sub(r" {4,}", "   ", self._text[n - 1].replace("\t", " │ ")) for n in numbers
        }
        return tuple(
            _marked(n, text, check["raw"]) if n == own else Line(n, False, _start(text))
            for n, text in texts.items()
            if text.strip()
        )


def _marked(number: int, text: str, raw: str) -> Line:
    """If the same number stands twice in the line, we can't tell which is meant, and mark none."""
    found = list(re.finditer(rf"(?<![\d.]){re.escape(raw)}(?!\.?\d)", text)) if raw else []
    if len(found) != 1:
        return Line(number, True, _start(text, 5 * _WIDEST))
    before, after = text[: found[0].start()], text[found[0].end() :]
    if len(before) > _WIDEST:
        before = f"{before[: _WIDEST // 2]} … {before[-_WIDEST // 2 :]}"
    return Line(number, True, before, raw, _start(after))


def _start(text: str, most: int = _WIDEST) -> str:
    return text if len(text) <= most else f"{text[:most]} …"
