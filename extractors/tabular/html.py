"""The tables of a web page, each with the words that lead up to it."""

import re

from lxml import etree
from lxml.etree import _Element as Element

from extractors.tabular.grid import Grid, filled_rows

_OPENING = re.compile(r"\s*(?:<!--.*?-->\s*|<\?xml[^>]*>\s*)*+<[!a-z]", re.IGNORECASE | re.DOTALL)
_BREAKS = ("br", "p", "div", "li", "td", "th", "tr", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_BREAK = "\u2029"  # marks where a block of text ends
_WIDEST_SPAN = 50
_HEADINGS = 6


def is_html(text: str) -> bool:
    return bool(_OPENING.match(text))


def parse_html(text: str) -> Element:
    """The page's tree, however malformed, less comments and scripts."""
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    # libxml2 drops whatever follows a closing tag that comes too early.
    text = re.sub(r"</(?:html|body)\s*>", "", text, flags=re.IGNORECASE)
    root = etree.fromstring(f"{text} ".encode(), parser)
    if root is None:
        return etree.Element("html")
    etree.strip_elements(root, "script", "style", "svg", with_tail=False)
    return root


def html_grids(text: str, name: str) -> list[Grid]:
    """Spanning cells are repeated. Rows laid out with `div class="row"` count as a table."""
    root = parse_html(text)
    title = _text(root.find(".//title"))
    etree.strip_elements(root, "head", "nav", "select", "sup", with_tail=False)
    for element in root.iter(*_BREAKS):
        element.text, element.tail = (
            f"{_BREAK}{element.text or ''}",
            f"{_BREAK}{element.tail or ''}",
        )
    grids: list[Grid] = []
    before: list[str] = []
    walk = etree.iterwalk(root, events=("start", "end"))
    for event, element in walk:
        if event == "end":
            before.append(element.tail or "")
        elif cells := _table_cells(element) or _div_cells(element):
            before.append(f"{_BREAK}{_text(element.find('caption'))}")
            lines = [" ".join(line.split()) for line in "".join(before).split(_BREAK)]
            headings = tuple(line for line in reversed(lines) if line)[:_HEADINGS]
            rows = filled_rows(enumerate(cells, 1))
            grids.append(Grid(name, rows, "html", f"table {len(grids) + 1}", headings, title))
            before = []
            walk.skip_subtree()
        elif element.tag == "a" and element.get("href") and element.find(".//table") is None:
            walk.skip_subtree()  # a menu names other pages, not this table
        else:
            before.append(element.text or "")
    return grids


def _text(element: Element | None) -> str:
    if element is None:
        return ""
    return " ".join("".join(element.itertext()).replace(_BREAK, " ").split())


def _table_cells(table: Element) -> list[list[str]]:
    if table.tag != "table" or table.find(".//table") is not None:  # that one only lays out
        return []
    rows: list[list[str]] = []
    hanging: dict[tuple[int, int], str] = {}
    for number, row in enumerate(table.iter("tr")):
        cells: list[str] = []
        for cell in [*row.iter("td", "th"), None]:
            while (number, len(cells)) in hanging:
                cells.append(hanging.pop((number, len(cells))))
            if cell is not None:
                for _ in range(_span(cell, "colspan")):
                    below = range(number + 1, number + _span(cell, "rowspan"))
                    hanging.update({(later, len(cells)): _text(cell) for later in below})
                    cells.append(_text(cell))
        rows.append(cells)
    return rows


def _span(cell: Element, attribute: str) -> int:
    digits = re.match(r"\s*([0-9]{1,4})", cell.get(attribute, ""))
    return min(max(int(digits[1]), 1), _WIDEST_SPAN) if digits else 1


def _div_cells(parent: Element) -> list[list[str]]:
    rows = [row for row in parent.iterchildren("div") if "row" in row.get("class", "").split()]
    if len(rows) < 2 or any(row.find("*//div") is not None for row in rows):
        return []
    if parent.find(".//table") is not None:
        return []
    cells = [[_text(cell) for cell in row.iterchildren("div")] for row in rows]
    return cells if all(len(row) > 1 for row in cells) else []
