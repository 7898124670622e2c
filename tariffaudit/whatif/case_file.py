"""A case file: TOML, or keys and values in two columns of a CSV file or a workbook."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any

from calc.records.case import IndexRule
from extractors.errors import Refused
from extractors.layout.job import in_worker
from extractors.tabular.grid import Grid, Row, suggestion
from extractors.tabular.read import read_grids
from extractors.tabular.settings import read_toml
from extractors.tabular.workbook import is_workbook
from extractors.text.decoding import decode_text, is_text, keyword, plain
from tariffaudit.whatif import values
from tariffaudit.whatif.project import Project

Entry = tuple[str, object]
_MOST_BYTES = 2_000_000
_ABOUT = ("name", "analysis")
_KEY_HEADINGS = ("key", "parameter", "input", "quantity", "particulars", "item", "assumption")
_RULE_TERMS = {
    "monthly_mean": ("series", "months"),
    "day_weighted": ("series",),
    "first_of_april": ("series",),
    "inflation": ("wpi_weight", "cpi_weight", "efficiency_factor", "years"),
}


def load_case(path: str | PathLike[str]) -> Project:
    """Raises `Refused`, with the file, the key and a suggestion, for what it cannot take."""
    file, source = Path(path).expanduser(), str(path)
    try:
        with file.open("rb") as stream:
            data = stream.read(_MOST_BYTES + 1)
    except OSError as error:
        raise Refused(source, error.strerror or "it cannot be read") from None
    if len(data) > _MOST_BYTES or not (is_text(data) or is_workbook(data)):
        cause = "it is no case file (TOML, CSV or .xlsx); for an order, `add` it and give its name"
        raise Refused(source, cause)

    rules: dict[str, IndexRule] = {}
    if is_text(data) and _is_toml(decode_text(data, source), file):
        content = read_toml(data, source)
        for section in [key for key in content if keyword(key) == "rules"]:
            rules |= _rules(content.pop(section), source)
        entries = list(_flattened(content))
    else:
        entries = _from_grids(in_worker(read_grids, data, source), source)

    about = {keyword(key): plain(str(value)) for key, value in entries if keyword(key) in _ABOUT}
    project = Project(about.get("name") or file.stem, source, rules=rules)
    for key, _ in entries:
        if not _is_key(key) and (near := get_close_matches(keyword(key), _ABOUT, 1, 0.75)):
            raise project.refusal(key, f"unknown key; did you mean {near[0]}?")
    project = project.with_entries(entry for entry in entries if keyword(entry[0]) not in _ABOUT)
    if not project.given:
        raise Refused(source, "it has no inputs; `tariff-audit tariff --keys` lists them")
    project.check_relations([key.quantity for key in project.given])
    for name in (name for name in rules if name not in {k.quantity for k in project.given}):
        raise project.refusal(f"rules.{name}", f"the case has no {name}; add it")
    if unused := ", ".join(key.quantity for key in project.unused()):
        project = replace(project, notes=(f"Not used, since other inputs settle it: {unused}.",))
    analysis: Any = keyword(about.get("analysis", "tariff")).replace("_", "-")
    return project.using(analysis)


def _is_toml(text: str, file: Path) -> bool:
    if file.suffix.casefold() in (".toml", ".csv", ".tsv"):
        return file.suffix.casefold() == ".toml"
    return bool(re.search(r"^\s*\w+\s*=", text.partition("sep=")[2] or text, re.MULTILINE))


def _is_key(text: str) -> bool:
    return keyword(text) in _ABOUT or values.known_key(text) is not None


def _flattened(table: Mapping[str, Any]) -> Iterator[Entry]:
    """Sections only group the keys for the reader, and may have any names."""
    for key, value in table.items():
        if not isinstance(value, dict):
            yield key, value
        elif set(value) == {"value", "unit"}:
            yield key, f"{value['value']} {value['unit']}"
        else:
            yield from _flattened(value)


def _rules(section: Any, source: str) -> dict[str, IndexRule]:
    if not isinstance(section, dict) or not all(isinstance(r, dict) for r in section.values()):
        raise Refused(source, "rules: put each under its own heading, as [rules.benchmark_rate]")
    rules = {}
    for key, table in section.items():
        try:
            rules[values.read_key(key)] = _rule({keyword(term): v for term, v in table.items()})
        except values.BadValue as error:
            raise Refused(source, f"rules.{key}: {error}") from None
    return rules


def _rule(table: dict[str, Any]) -> IndexRule:
    kind = keyword(str(table.pop("kind", "")))
    if kind not in _RULE_TERMS:
        raise values.BadValue(f"unknown kind {kind!r}; {suggestion(kind, _RULE_TERMS)}")
    known, terms = _RULE_TERMS[kind], dict[str, str | float]()
    for term, typed in table.items():
        if term not in known:
            raise values.BadValue(f"unknown key {term}; {suggestion(term, known)}")
        if term == "series":
            terms[term] = plain(str(typed)).casefold()
            continue
        like = "loan_years" if term in ("months", "years") else "debt_share"
        amount = values.read_amount(like, typed)
        if cause := values.out_of_limits(like, *amount):
            raise values.BadValue(f"{term}: {cause}")
        terms[term] = amount.value
    if not any(terms.get(term) for term in ("series", "wpi_weight", "cpi_weight")):
        raise values.BadValue(f"it needs {known[0]}")
    return IndexRule(kind, terms)


def _from_grids(grids: list[Grid], source: str) -> list[Entry]:
    keyed = [g for g in grids if any(_is_key(cell) for row in g.rows for cell in row.cells)]
    if not keyed:
        raise Refused(source, "it has no inputs; put keys in one column and values in the next")
    if len(keyed) > 1:
        raise Refused(source, "more than one sheet holds inputs; keep one case to a file")
    if keyed[0].form == "xls":  # its number formats are out of our reach: 12.5% would be 0.125
        raise Refused(source, "save the case as .xlsx or CSV")
    return list(_entries(keyed[0]))


def _entries(grid: Grid) -> Iterator[Entry]:
    rows = [row for row in grid.rows if not next(filter(None, row.cells)).startswith("#")]
    start, (key_at, value_at, unit_at), heading = _columns(rows)
    for row in rows[start:]:
        key, value, unit = row.at(key_at), row.at(value_at), row.at(unit_at)
        if heading and row.cells == heading.cells:
            continue
        if sum(map(bool, row.cells)) == 1 and not _is_key(key) and not re.search(r"\d", key):
            continue  # a heading for the rows below
        spare = [
            c
            for at, c in enumerate(row.cells)
            if c and not (heading.at(at) if heading else at <= unit_at)
        ]
        if spare:
            cause = f"{key}: it has a cell too many; put quotes round a value that holds a comma"
            raise grid.refuse(row, cause)
        doubled = unit and value.casefold().endswith(unit.casefold())
        yield key, value if doubled or not value else f"{value} {unit}".strip()


def _columns(rows: list[Row]) -> tuple[int, tuple[int, int, int], Row | None]:
    """Where the entries begin; the columns of key, value and unit; and the row of headings."""
    for index, row in enumerate(rows):
        words = [keyword(cell).removesuffix("s") for cell in row.cells]
        keys = [at for at, word in enumerate(words) if {word, f"{word}s"} & {*_KEY_HEADINGS}]
        if "value" in words and (keys or "name" in words):
            key_at = keys[0] if keys else words.index("name")
            unit_at = words.index("unit") if "unit" in words else 1000
            return index + 1, (key_at, words.index("value"), unit_at), row
        filled = [at for at, cell in enumerate(row.cells) if cell]
        # Titles come first. A misspelt first key is told from one by the number beside it.
        if _is_key(row.cells[filled[0]]) or re.match(r"\W*\d", row.at(filled[0] + 1)):
            if any(keyword(cell) == "value" for later in rows[index:] for cell in later.cells):
                continue
            return index, (filled[0], filled[0] + 1, filled[0] + 2), None
    return 0, (0, 1, 2), None
