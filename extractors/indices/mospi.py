"""Replies of MoSPI's API for the CPI and the WPI, as JSON or CSV. Failures too answer 200."""

import json
import re
from typing import Any

from extractors.errors import Refused
from extractors.indices import names
from extractors.indices.monthly import year_and_month
from extractors.indices.source import Source
from extractors.tabular.grid import Grid, Row
from extractors.text.decoding import decode_text, keyword, plain, without_fence

# Key names differ from base to base only in their underscores.
_BELOW_HEADLINE = ("group", "subgroup", "subsubgroup", "class", "subclass", "item")
_GENERAL = ("", "general", "general_overall", "cpi_general", "null", "none")
_MAJOR_GROUPS = {
    "wholesale_price_index": names.ALL_COMMODITIES,
    "all_commodities": names.ALL_COMMODITIES,
    "primary_articles": "1100000000",
    "fuel_power": "1200000000",
    "fuel_and_power": "1200000000",
    "manufactured_products": "1300000000",
    "food_index": "2000000000",
}
_MARKS = re.compile(r'"(meta_data|statusCode|base_?year)"\s*:')


def total_pages(data: bytes) -> int:
    """How many pages the reply says there are; 1 where it does not say."""
    try:
        reply = json.loads(decode_text(data, "reply"))
        return max(1, int(reply["meta_data"]["totalPages"]))
    except (Refused, ValueError, KeyError, TypeError, OverflowError, RecursionError):
        return 1


def reply_grid(text: str, name: str) -> Grid | None:
    """A reply's records as a table, or None for other JSON."""
    if not _MARKS.search(text) and "no data found" not in text[:300].casefold():
        return None
    try:
        reply = json.loads(without_fence(text))
    except (ValueError, RecursionError) as error:
        raise Refused(name, f"the reply is cut short or is not valid JSON ({error})") from None
    records: Any = reply.get("data") if isinstance(reply, dict) else reply
    if not records or not isinstance(records, list):
        said = reply.get("msg") or reply.get("message") if isinstance(reply, dict) else ""
        raise Refused(name, f"MoSPI's reply holds no values: {str(said or 'no data')[:80]!r}")
    if not all(isinstance(record, dict) for record in records):
        return None
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = [[_text(record.get(key)) for key in keys] for record in records]
    return Grid(name, [Row(*row) for row in enumerate([keys, *rows])], "json")


def read_records(source: Source) -> bool:
    """The all-India headline values, whatever else came: the API may ignore its filters."""
    grid = source.grid
    for index, header in source.headers():
        keys = [word.replace("_", "") for word in header]
        if not {"year", "month"} <= set(keys) or not {"majorgroup", "sector"} & set(keys):
            continue
        for row in grid.rows[index + 1 :]:
            record = dict(zip(keys, row.cells, strict=False))
            if not (series := _series(source, row, record)):
                continue
            month = year_and_month(record.get("year", ""), record.get("month", ""))
            if month is None:
                raise grid.refuse(row, "its year and month cannot be read")
            source.add(row, series, month, record.get("indexvalue", record.get("index", "")))
        if not source.values:
            cause = "it holds no all-India, combined, general CPI value and no WPI major group"
            raise Refused(grid.name, cause)
        return True
    return False


def _series(source: Source, row: Row, record: dict[str, str]) -> str:
    said = {key: keyword(text) for key, text in record.items()}
    if any(said.get(level, "") not in _GENERAL for level in ("division", *_BELOW_HEADLINE)):
        return ""
    base = plain(record.get("baseyear", "")).removesuffix(".0")
    if "majorgroup" in said:
        code = _MAJOR_GROUPS.get(said["majorgroup"])
        name = f"wpi/{base}/{code}" if code else ""
    else:
        wanted = said.get("state") == "all_india" and said.get("sector") == "combined"
        name = f"cpi/{base}" if wanted else ""
    if name and not base:
        return source.settle(name.split("/")[0])
    try:
        return name and names.series_name(name)
    except ValueError as error:
        raise source.grid.refuse(row, str(error)) from None


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
