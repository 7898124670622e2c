"""The place where figures stand: a crop of the page, or the rows or the words around them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from calc.records.figures import Box
from extractors.errors import Refused
from extractors.layout.crop import crop_png
from extractors.layout.geometry import union
from extractors.layout.model import Framing
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.finding import Finding
from tariffaudit.report.transcript import Part, Passage, Piece, Row, transcript
from warehouse.errors import WarehouseError
from warehouse.read import Record

_MOST_OTHER_PLACES = 4
_WORDS_AROUND = 400  # characters
_MOST_COLUMNS, _NARROW_COLUMNS, _LABEL_COLUMNS = 8, 4, 2
_PAGES_BACK, _HEADING_ROWS = 12, 4  # how far a table's headings are looked for, and how many
_OWN_CELL = """
    SELECT table_number, row_number, column_number FROM cells
    WHERE document = ? AND page = ? AND abs(box[1] - ?) < 0.2 AND abs(box[2] - ?) < 0.2 LIMIT 1"""
_HEADING_CELL = """
    SELECT page, table_number, row_number FROM cells
    WHERE document = $1 AND page >= $2 AND (table_number, row_number) < ($3, $4)
        AND length(text) > 0 AND (text = $6 OR (length(text) > 3 AND ends_with($6, text)))
    ORDER BY table_number DESC, column_number = $5 DESC, row_number DESC LIMIT 1"""


@dataclass(frozen=True, slots=True)
class Excerpt:
    caption: str  # where there is nothing to show, it says why
    png: bytes = b""
    passages: tuple[Passage, ...] = ()
    accused: str | None = None  # of the figures in the passages, by id
    cited: frozenset[str] = frozenset()

    def mark(self, piece: Piece) -> str:
        figure_id = piece.figure and piece.figure["figure_id"]
        return (
            "accused"
            if figure_id and figure_id == self.accused
            else "cited" * (figure_id in self.cited)
        )


class Excerpts:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._document = evidence, evidence.document
        self.has_pages = self._document["content"] == "pdf"

    def of(
        self, figures: Sequence[Record], *, accused: bool = True, narrow: bool = False
    ) -> Excerpt:
        """Of figures in one table or sentence. If one is accused, it is the first."""
        figure, place = figures[0], words.cited(figures[0])
        look = f" See {place} of the original." if place else ""
        if self._document["is_reference"]:
            return Excerpt(
                f"The PDF is not held: these figures come from the reference set.{look} "
                "Add the document itself to see the page here."
            )
        if self._document["content"] == "figures":
            return Excerpt(f"The PDF is not held: these figures come from a figures file.{look}")
        caption = place if "!" in place else words.capital(place)
        try:
            if self.has_pages and figure["page"]:
                return Excerpt(f"{caption}.", self.drawing(figures, accused, narrow)())
            self.data  # noqa: B018 (a lost file is named as such)
        except (Refused, WarehouseError) as error:
            return Excerpt(f"The page cannot be shown: {error}.{look}")
        ids = frozenset(each["figure_id"] for each in figures)
        if passages := self._passages(figure["figure_id"], ids, narrow):
            return Excerpt(
                f"{caption}.", b"", passages, figure["figure_id"] if accused else None, ids
            )
        return Excerpt(f"We do not know just where it stands.{look}")

    @cached_property
    def data(self) -> bytes:
        return self._evidence.warehouse.archived(self._document["sha256"])

    @cached_property
    def parts(self) -> list[Part]:
        return transcript(self._evidence)

    def drawing(
        self, figures: Sequence[Record], accused: bool, narrow: bool
    ) -> Callable[[], bytes]:
        """The slow part of a crop, which no longer needs the warehouse."""
        figure, page = figures[0], figures[0]["page"]
        others = tuple(each["box"] for each in figures[1:] if each["page"] == page and each["box"])
        framing = Framing(others, self._heading(figure), accused, narrow)
        return partial(crop_png, self.data, page, figure["box"], self._evidence.name, framing)

    def _heading(self, figure: Record) -> tuple[int, Box] | None:
        """Where the column's headings are printed: far above, or pages earlier."""
        texts = figure["column_heading"] and figure["column_heading"]["texts"]
        if not texts or not figure["box"]:
            return None
        ask, name, page = self._evidence.warehouse.execute, self._evidence.name, figure["page"]
        own = ask(_OWN_CELL, name, page, *figure["box"][:2]).fetchone()
        found = own and ask(_HEADING_CELL, name, page - _PAGES_BACK, *own, texts[-1]).fetchone()
        if not found:
            return None
        boxes = ask(
            "SELECT box FROM cells WHERE document = ? AND table_number = ? AND box IS NOT NULL"
            " AND row_number BETWEEN ? AND ?",
            *(name, found[1], found[2] - _HEADING_ROWS + 1, found[2]),
        ).fetchall()
        return (found[0], union(box for (box,) in boxes)) if boxes else None

    @cached_property
    def positions(self) -> dict[str, tuple[int, int]]:
        """By figure id, its part of the transcript and its passage in that."""
        return {
            piece.figure["figure_id"]: (part_at, passage_at)
            for part_at, part in enumerate(self.parts)
            for passage_at, passage in enumerate(part.passages)
            for row in passage.rows
            for piece in row.pieces
            if piece.figure
        }

    def _passages(self, own: str, ids: frozenset[str], narrow: bool) -> tuple[Passage, ...]:
        if own not in self.positions:
            return ()
        part, at = self.positions[own]
        passages = self.parts[part].passages
        before = [_short(each, ()) for each in passages[max(at - 1, 0) : at] if not each.is_table]
        if passages[at].is_table:
            return *before, _around(
                passages[at], own, ids, _NARROW_COLUMNS if narrow else _MOST_COLUMNS
            )
        return *before * (not narrow), _short(passages[at], ids)


def excerpts_of(finding: Finding, excerpts: Callable[[Evidence], Excerpts]) -> list[Excerpt]:
    """Its own place, then the others that it cites, here or in an earlier order."""
    of = excerpts(finding.evidence).of
    others = [of(place, accused=False) for place in finding.other_places[:_MOST_OTHER_PLACES]]
    for figure in finding.in_earlier_orders:
        earlier = finding.evidence.of(figure["document"])
        excerpt = excerpts(earlier).of([figure], accused=False)
        caption = f"{words.capital(words.order_named(earlier.document))}: {words.cited(figure)}."
        others.append(replace(excerpt, caption=caption))
    own = of(finding.places[0], accused=finding.pinned)
    return [own, *(other for other in others if other.png or other.passages)]


def _short(paragraph: Passage, ids: Collection[str]) -> Passage:
    """Without the words that are far from any of these figures."""
    ((line, pieces),) = paragraph.rows
    kept: list[Piece] = []
    for piece in pieces:
        if piece.figure and piece.figure["figure_id"] in ids:
            kept.append(piece)
        elif kept and not kept[-1].figure:
            kept[-1] = Piece(kept[-1].text + piece.text)
        else:
            kept.append(Piece(piece.text))
    for at, piece in enumerate(kept):
        if len(piece.text) > _WORDS_AROUND:
            kept[at] = Piece(_ends(piece.text, first=at > 0, last=at < len(kept) - 1 or not ids))
    return Passage([Row(line, kept)])


def _ends(text: str, *, first: bool, last: bool) -> str:
    """Of a long stretch of text, the sentences that adjoin what is shown before or after it."""
    found = words.sentences(text)
    kept = [*found[:first], "…", *found[-1:] * last]
    return " ".join(kept) if len(found) > first + last else text


def _around(table: Passage, own: str, ids: frozenset[str], most: int) -> Passage:
    """The headings, the labels, and the rows and columns near these figures."""
    cells = {
        (r, c): piece.figure["figure_id"]
        for r, row in enumerate(table.rows)
        for c, piece in enumerate(row.pieces)
        if piece.figure
    }
    marked = [slot for slot, figure_id in cells.items() if figure_id in ids]
    own_row, own_column = next(slot for slot in marked if cells[slot] == own)
    rows = {*range(table.headings), *(r + step for r, _ in marked for step in (-1, 0, 1))}
    pieces = table.rows[own_row].pieces
    worded = [c for c in range(own_column) if pieces[c].text and not pieces[c].figure]
    labels = sorted(worded, key=lambda c: -len(pieces[c].text))[
        : _LABEL_COLUMNS - (most < _MOST_COLUMNS)
    ]
    wanted = {*labels, *(c for _, c in marked)}
    nearest = sorted(
        {c for _, c in cells} | wanted, key=lambda c: (c not in wanted, abs(c - own_column))
    )
    columns = sorted({*labels, *nearest[:most]})
    kept = [
        Row(row.line, [_uncovered(row.pieces, column) for column in columns])
        for at, row in enumerate(table.rows)
        if at in rows
    ]
    letters = tuple(table.letters[column] for column in columns) if table.letters else ()
    return Passage(kept, True, table.headings, letters)


def _uncovered(pieces: list[Piece], column: int) -> Piece:
    """A merged heading is repeated over each column that is kept."""
    start = next(at for at in range(column, -1, -1) if pieces[at].across or not at)
    return (
        pieces[start]._replace(across=1)
        if start == column or not pieces[start].figure
        else Piece("")
    )
