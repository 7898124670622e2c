"""The numbers that Word puts before paragraphs and rows. They are not in the text."""

import re
from collections import defaultdict

from lxml.etree import _Element as Element

_ROMAN = [(100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v")]
_ROMAN += [(4, "iv"), (1, "i")]


def attribute(element: Element | None, name: str = "val") -> str:
    """Whichever of the standard's two namespaces the file uses."""
    items = () if element is None else element.items()
    return next((str(value) for key, value in items if key.endswith("}" + name)), "")


def whole_number(element: Element | None, default: int) -> int:
    text = attribute(element)
    return int(text) if re.fullmatch("[0-9]{1,4}", text) else default


class Numbering:
    def __init__(self, numbering: Element, styles: dict[str, Element]) -> None:
        self._styles = styles
        self._levels = {
            attribute(kind, "abstractNumId"): kind.findall("{*}lvl")
            for kind in numbering.iterfind("{*}abstractNum")
        }
        self._lists = {attribute(each, "numId"): each for each in numbering.iterfind("{*}num")}
        self._counts: dict[str, dict[int, int]] = defaultdict(dict)
        self._begun: set[tuple[str, int]] = set()

    def next_label(self, paragraph: Element) -> str:
        """Counts the paragraph, so call it once for each, in order."""
        name = attribute(self._setting(paragraph, "numId"))
        depth = whole_number(self._setting(paragraph, "ilvl"), 0)
        if name not in self._lists:
            return ""
        kind = attribute(self._lists[name].find("{*}abstractNumId"))
        levels, counts = self._levels.get(kind, []), self._counts[kind]
        if depth >= len(levels):
            return ""
        starts = [whole_number(level.find("{*}start"), 1) for level in levels]
        counts[depth] = counts.get(depth, starts[depth] - 1) + 1
        if (name, depth) not in self._begun:  # lists of one kind count on, unless told to restart
            self._begun.add((name, depth))
            for change in self._lists[name].iterfind("{*}lvlOverride"):
                if attribute(change, "ilvl") == str(depth):
                    counts[depth] = whole_number(change.find("{*}startOverride"), counts[depth])
        for deeper in [level for level in counts if level > depth]:
            del counts[deeper]
        styles = [attribute(level.find("{*}numFmt")) for level in levels]
        if styles[depth] == "bullet":
            return ""

        def spelt(found: re.Match[str]) -> str:
            level = min(int(found[1]) - 1, depth)
            return _spelt(counts.get(level, starts[level]), styles[level])

        return re.sub("%([1-9])", spelt, attribute(levels[depth].find("{*}lvlText")))

    def _setting(self, paragraph: Element, name: str) -> Element | None:
        """The paragraph's own, or that of its style or of a style that this is based on."""
        owner: Element | None = paragraph
        for path in ("{*}pPr/{*}pStyle", *["{*}basedOn"] * 8):
            if owner is None:
                break
            if (found := owner.find("{*}pPr/{*}numPr/{*}" + name)) is not None:
                return found
            owner = self._styles.get(attribute(owner.find(path)))
        return None


def _spelt(count: int, style: str) -> str:
    text = str(count)
    if style.endswith("Letter"):
        text = chr(ord("a") + (count - 1) % 26) * ((count + 25) // 26)
    elif style.endswith("Roman"):
        text = ""
        for value, letters in _ROMAN:
            text, count = text + letters * (count // value), count % value
    return text.upper() if style.startswith("upper") else text
