"""Rows as JSON, which is the quickest way into DuckDB that needs no pandas."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

Row = Mapping[str, Any]
_BATCH_ROWS = 5_000


def batches(rows: Iterable[Row]) -> Iterator[bytes]:
    """Each is a JSON array."""
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        yield _json(batch)


def by_document(staged: bytes) -> dict[str, bytes]:
    """Parts a JSON array of rows into one for each document."""
    rows = defaultdict(list)
    for row in json.loads(staged):
        rows[row["document"]].append(row)
    return {document: _json(own) for document, own in rows.items()}


def _json(rows: list[Row]) -> bytes:
    from pydantic_core import PydanticSerializationError, to_json  # four times as fast as json

    try:
        return to_json(rows, fallback=str)
    except PydanticSerializationError:  # text that is not valid Unicode
        return json.dumps(rows, default=str, ensure_ascii=False).encode(errors="replace")
