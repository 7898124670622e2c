"""Rows as JSON, which is the quickest way into DuckDB that needs no pandas."""

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

Row = Mapping[str, Any]
Files = list[tuple[str, Path]]  # each with its table
_BATCH_ROWS = 5_000


def batches(rows: Iterable[Row]) -> Iterator[bytes]:
    """Each is a JSON array."""
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        yield _json(batch)


def write_batches(folder: Path, tables: Mapping[str, Iterable[Row]]) -> Files:
    files: Files = []
    for table, rows in tables.items():
        for batch in batches(rows):
            path = folder / f"{table}.{len(files)}.json"
            path.write_bytes(batch)
            files.append((table, path))
    return files


def _json(rows: list[Row]) -> bytes:
    from pydantic_core import PydanticSerializationError, to_json  # four times as fast as json

    try:
        return to_json(rows, fallback=str)
    except PydanticSerializationError:  # text that is not valid Unicode
        return json.dumps(rows, default=str, ensure_ascii=False).encode(errors="replace")
