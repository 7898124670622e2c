"""The sources file: `[[source]]` tables, and at the top `builtin` and `webhook`.

With `builtin = true` the built-in sources come first, and a table with the name of one of them
changes only the keys that it gives. Paths are relative to the file.
"""

import difflib
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from extractors.errors import Refused
from extractors.fetch.model import Policy
from extractors.tabular.settings import read_toml
from flows.sources import values
from flows.sources.model import Plan, Source

_READERS = {
    "name": values.text,
    "kind": values.word,
    "enabled": values.flag,
    "optional": values.flag,
    "url": values.address,
    "path": values.text,
    "series": values.series,
    "match": values.pattern,
    "limit": values.number(1, 10_000, whole=True),
    "since": values.day,
    "hosts": values.hosts,
    "ca_file": values.text,
    "legacy_tls": values.flag,
    "timeout": values.number(0.1, 3600),
    "retries": values.number(0, 10, whole=True),
    "delay": values.number(0, 600),
    "max_mb": values.number(0.000001, 2000),
}
_COMMON = {"name", "kind", "enabled", "optional"}
_FETCHED = {"url", "hosts", "ca_file", "legacy_tls", "timeout", "retries", "delay", "max_mb"}
_LISTED = _FETCHED | {"match", "limit", "since"}
KINDS = {
    "file": _FETCHED | {"path", "series"},
    "wpi": _FETCHED | {"series"},
    "mospi": _FETCHED,
    "cerc": _LISTED,
    "merc": _LISTED,
    "links": _LISTED | {"series"},
    "inbox": {"path", "series"},
    "reference": set(),
}
_OTHER_WORDS = {"type": "kind", "address": "url", "link": "url", "folder": "path"}
_OTHER_WORDS |= {"pattern": "match", "verify": "ca_file", "insecure": "ca_file"}


def read_plan(file: Path | None, home: Path) -> Plan:
    """The plan of a sources file, or the built-in one."""
    if file is None:
        return _plan(_builtin(home), None, "the built-in sources")
    try:
        data = file.read_bytes()
    except OSError as error:
        raise Refused(str(file), f"cannot be read: {error.strerror}") from None
    top = _known_keys(read_toml(data, str(file)), ("source", "builtin", "webhook"), str(file), "")
    webhook = _read(values.address, top, "webhook", str(file), "")
    tables = _builtin(home) if _read(values.flag, top, "builtin", str(file), "") else {}
    for name, table in _tables(top, str(file), file.absolute().parent).items():
        inherited = tables.get(name, {})
        if table.keys() & {"url", "path"}:
            inherited = {k: v for k, v in inherited.items() if k not in ("url", "path")}
        if table.get("kind", inherited.get("kind")) != inherited.get("kind"):
            inherited = {}
        tables[name] = inherited | table
    if not tables:
        raise Refused(str(file), "lists no source; begin each with a line [[source]]")
    plan = _plan(tables, webhook, str(file))
    return Plan(tuple(replace(s, listed_in=file.absolute()) for s in plan.sources), webhook)


def _builtin(home: Path) -> dict[str, dict[str, Any]]:
    data = files("flows.sources").joinpath("builtin.toml").read_bytes()
    return _tables(read_toml(data, "builtin.toml"), "builtin.toml", home)


def _plan(tables: Mapping[str, dict[str, Any]], webhook: str | None, file: str) -> Plan:
    wanted = (table for table in tables.values() if table.get("enabled", True))
    return Plan(tuple(_source(table, file) for table in wanted), webhook)


def _tables(top: Mapping[str, Any], file: str, folder: Path) -> dict[str, dict[str, Any]]:
    """Each source's keys with their values read, by name."""
    listed = top.get("source", [])
    listed = [listed] if isinstance(listed, dict) else listed
    if not isinstance(listed, list) or not all(isinstance(raw, dict) for raw in listed):
        raise Refused(file, "begin each source with a line [[source]]")
    tables: dict[str, dict[str, Any]] = {}
    for number, raw in enumerate(listed, 1):
        where = f"source {raw.get('name') or number!r}: "
        raw = _local_address(_known_keys(raw, _READERS, file, where))
        table = {key: _read(_READERS[key], raw, key, file, where) for key in raw}
        if "name" not in table:
            raise Refused(file, f"{where}it needs a name")
        if table["name"] in tables:
            raise Refused(file, f"{where}two sources have this name")
        for key in table.keys() & {"path", "ca_file"}:
            table[key] = folder / Path(table[key].replace("\\", "/")).expanduser()
        tables[table["name"]] = table
    return tables


def _local_address(raw: dict[str, Any]) -> dict[str, Any]:
    """A `url` may name a file on this machine, as the argument of `add` may."""
    url = raw.get("url")
    if not isinstance(url, str) or "path" in raw or not (url := url.strip()):
        return raw
    if url.lower().startswith("file:"):
        url = url2pathname(urlsplit(url).path)
    elif "://" in url or re.match(r"www\.|https?\b|[\w-]+(\.[\w-]+)+(:\d+)?/", url, re.I):
        return raw
    return {key: value for key, value in raw.items() if key != "url"} | {"path": url}


def _known_keys(
    raw: Mapping[str, Any], known: Collection[str], file: str, where: str
) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for written, value in raw.items():
        key = re.sub(r"[\s-]+", "_", written.strip().lower())
        if key not in known:
            if where and key in ("builtin", "webhook"):
                hint = "put it at the top, before the first [[source]]"
            elif not where and key in _READERS:
                hint = "begin each source with a line [[source]]"
            else:
                hint = _suggestion(_OTHER_WORDS.get(key, key), known)
            raise Refused(file, f"{where}unknown key {written!r}; {hint}")
        if key in table:
            raise Refused(file, f"{where}{key} is given twice, in different spellings")
        table[key] = value
    return table


def _suggestion(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"use one of {', '.join(known)}"


def _read(reader: values.Reader, table: Mapping[str, Any], key: str, file: str, where: str) -> Any:
    try:
        return reader(table[key]) if key in table else None
    except ValueError as error:
        raise Refused(file, f"{where}{key} {error}") from None


def _source(table: Mapping[str, Any], file: str) -> Source:
    if fault := _fault(table):
        raise Refused(file, f"source {table['name']!r}: {fault}")
    policy = {key: table[key] for key in table.keys() & _FETCHED - {"url", "max_mb"}}
    if "max_mb" in table:
        policy["max_bytes"] = round(table["max_mb"] * 1e6)
    own = {key: table[key] for key in table.keys() - _FETCHED - {"enabled"}}
    return Source(url=table.get("url", ""), policy=Policy(**policy), **own)


def _fault(table: Mapping[str, Any]) -> str | None:
    kind = table.get("kind")
    if kind is None:
        return f"it needs a kind, one of {', '.join(KINDS)}"
    if kind not in KINDS:
        return f"unknown kind {kind!r}; {_suggestion(kind, KINDS)}"
    places = [key for key in ("url", "path") if key in KINDS[kind]]
    if places and sum(key in table for key in places) != 1:
        either = "a url or a path, not both" if len(places) > 1 else f"a {places[0]}"
        return f"kind {kind!r} needs {either.replace('a url', 'an http(s) url')}"
    if extra := sorted(table.keys() - _COMMON - KINDS[kind]):
        return f"kind {kind!r} takes no key {extra[0]!r}"
    if "ca_file" in table and not table["ca_file"].exists():
        return f"ca_file {table['ca_file']} does not exist"
    return None
