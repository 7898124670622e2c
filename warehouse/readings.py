"""A document's figures and gaps, into rows and back."""

import dataclasses
import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from calc.records.figures import Figure, Gap, Identity, Line, Mention, Reading
from calc.records.written_terms import read_terms, written_terms
from warehouse.archive import Delivery
from warehouse.database import Database
from warehouse.draft import Draft, Row, among
from warehouse.ids import check_id

READING_TABLES = ("readings", "tables", "cells", "figures", "gaps")
_IDENTITY = tuple(field.name for field in dataclasses.fields(Identity))
_dumps = json.JSONEncoder(ensure_ascii=False).encode


def identity_of(row: Row) -> Identity:
    """Of a row of `readings`."""
    return Identity(*(row[name] for name in _IDENTITY))


def store_reading(draft: Draft, delivery: Delivery, reading: Reading, **how: Any) -> None:
    """But for its figures. `how` has the columns that say how the document was read."""
    document, identity = str(delivery.document), reading.identity
    row = {
        "document": document,
        "sha256": delivery.sha256,
        "delivery_id": delivery.delivery_id,
        "content": delivery.content,
        "is_reference": delivery.is_reference,
        **{name: getattr(identity, name) for name in _IDENTITY},
        "pages": reading.pages,
        "figures_found": len(reading.figures),
    }
    draft.add("readings", [row | how])
    draft.add("gaps", gap_rows(document, reading.gaps, "reading"))


def figure_rows(document: str, figures: Sequence[Figure]) -> Iterator[Row]:
    return (_figure_row(document, *pair) for pair in enumerate(figures))


def _figure_row(document: str, position: int, figure: Figure) -> Row:
    terms = written_terms(figure)
    return {
        "document": document,
        "figure_id": figure.id,
        "check_id": check_id(document, figure.id),
        "position": position,
        "case_name": figure.case,
        "quantity": figure.quantity,
        "year": figure.year,
        "period": figure.period,
        "value": figure.value,
        "decimals": figure.decimals,
        "unit": figure.unit,
        "page": figure.page,
        "line": figure.line,
        "box": figure.box and [float(edge) for edge in figure.box],
        "raw": figure.raw,
        "label": figure.label,
        "place": figure.place,
        "party": figure.party,
        "method": figure.method,
        "damage": figure.damage,
        "group_name": figure.group,
        "terms": _dumps(dict(terms)) if terms else "{}",
        "entity": figure.entity,
        "stage": figure.stage,
        "paragraph": figure.paragraph,
        "caption": figure.caption,
        "topic": " ".join(figure.topic),
        "row_heading": figure.row and _packed(figure.row),
        "column_heading": figure.column and _packed(figure.column),
        "rows_spanned": figure.span[0],
        "columns_spanned": figure.span[1],
        "mention": figure.mention and _packed(figure.mention),
        "footnote": figure.footnote,
        "passage": figure.passage,
        "table_role": figure.table_role,
    }


@lru_cache(maxsize=1024)
def _packed(part: Line | Mention) -> str:
    return _dumps(part._asdict())


def _unpacked(kind: type[Line | Mention], text: str | None) -> Any:
    if text is None:
        return None
    fields: dict[str, Any] = json.loads(text)
    return kind(**{k: tuple(v) if isinstance(v, list) else v for k, v in fields.items()})  # type: ignore[arg-type]


def gap_rows(document: str, gaps: Sequence[Gap], found_by: str) -> Iterator[Row]:
    for position, gap in enumerate(gaps):
        where = {"document": document, "page": gap.page, "line": gap.line, "position": position}
        yield where | {"kind": gap.kind, "detail": gap.detail, "found_by": found_by}


def load_readings(database: Database, documents: Sequence[str]) -> dict[str, Reading]:
    if not documents:
        return {}
    wanted = among(documents)
    figures, gaps = defaultdict(list), defaultdict(list)
    cursor = database.execute(
        "SELECT document, figure_id, quantity, value, decimals, unit, case_name, year, period,"
        " page, line, box, raw, label, place, party, method, damage, group_name, terms, entity,"
        " stage, paragraph, caption, topic, row_heading, column_heading, rows_spanned,"
        " columns_spanned, mention, footnote, passage, table_role"
        f" FROM figures WHERE {wanted} ORDER BY position"
    )
    # Figures have most of their words and edges in common; they keep one copy of each.
    parsed = cache(lambda text, case, year: read_terms(json.loads(text), case, year))
    shared = lru_cache(None, typed=True)(lambda value: value)
    unpacked, words = cache(_unpacked), cache(lambda text: tuple(text.split()))
    while some := cursor.fetchmany(2000):
        for document, *fields, mention, footnote, passage, table_role in some:
            *fields, topic, row, column, down, across = fields
            box, terms = fields[10], fields[18]
            fields[10] = box and tuple(map(shared, box))
            fields[3:10], fields[11:] = map(shared, fields[3:10]), map(shared, fields[11:])
            fields[18], qualifiers = parsed(terms, fields[5], fields[6])
            fields += [words(topic), unpacked(Line, row), unpacked(Line, column)]
            fields += [shared((down, across)), unpacked(Mention, mention), footnote, qualifiers]
            fields += [shared(passage), shared(table_role)]
            figures[document].append(Figure(*fields))
    for document, *fields in database.execute(
        "SELECT document, page, kind, detail, line FROM gaps"
        f" WHERE {wanted} AND found_by = 'reading' ORDER BY position"
    ).fetchall():
        gaps[document].append(Gap(*fields))
    rows = database.execute(
        f"SELECT document, pages, {', '.join(_IDENTITY)} FROM readings WHERE {wanted}"
    ).fetchall()
    return {
        name: Reading(Identity(*identity), tuple(figures[name]), pages, tuple(gaps[name]))
        for name, pages, *identity in rows
    }
