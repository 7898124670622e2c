"""Reads one rulebook, and refuses whatever it does not understand."""

import datetime
import difflib
import math
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from calc.models.cost_plus.quantities import SINGLE
from calc.models.fixed_charges import norms as charges
from calc.records import benchmarks, units
from calc.records.prices import financial_year_of
from calc.records.rulebook import Norm, Rulebook, yearly_key
from extractors.errors import Refused
from extractors.tabular.settings import read_toml
from extractors.text.dates import parse_date

_KEYS = ("title", "regulator", "kinds", "first_day", "last_day", "norms", "yearly_norms", "clauses")
_NORM_KEYS = ("value", "unit", "clause")
_CHOICES: dict[str, Collection[str]] = {
    "benchmark": benchmarks.NAMES,
    "base_rate_means": benchmarks.NAMES,
    "benchmark_window": ("monthly_mean", "day_weighted", "first_of_april", "latest"),
}
# Each number's usual unit. Any input of the cost-plus model may be a norm.
_NUMBERS = {name: quantity.unit for name, quantity in SINGLE.items()} | {
    "benchmark_months": "months",
    "wpi_weight": "%",
    "cpi_weight": "%",
    "efficiency_factor": "%",
}


def parse_rulebook(data: bytes, name: str) -> Rulebook:
    content = read_toml(data, name)
    try:
        return _rulebook(content)
    except ValueError as error:
        raise Refused(name, str(error)) from error


def _rulebook(given: Mapping[str, Any]) -> Rulebook:
    content = _known(given, _KEYS, "key")
    title, regulator = _text(content, "title"), _text(content, "regulator").rstrip(".")
    kinds = content.get("kinds", [])
    kinds = [kinds] if isinstance(kinds, str) else kinds
    if not isinstance(kinds, list) or not all(isinstance(kind, str) for kind in kinds):
        raise ValueError('kinds must be a list such as ["generic"]')
    first, last = _day(content, "first_day"), _day(content, "last_day")
    if first and last and last < first:
        raise ValueError("last_day is before first_day")
    sections = [content[key] for key in ("norms", "yearly_norms") if key in content]
    if not sections or not all(isinstance(section, dict) for section in sections):
        raise ValueError("it has no [norms] section")
    entries = _known(content.get("norms", {}), [*_CHOICES, *_NUMBERS], "norm")
    norms = {key: _norm(key, entry, title, _NUMBERS) for key, entry in entries.items()}
    yearly = dict(_yearly(content.get("yearly_norms", {}), title, first, last))
    yearly |= _clauses(content.get("clauses", {}), title, first, last)
    kinds = tuple(kind.strip().lower() for kind in kinds)
    return Rulebook(title, regulator, norms, kinds, first, last, yearly)


def _yearly(
    section: Mapping[str, Any], title: str, first: datetime.date | None, last: datetime.date | None
) -> Iterator[tuple[str, Norm]]:
    """A value is one number for all the years, or a list with one for each."""
    for key, given in _known(section, charges.UNITS, "yearly norm").items():
        years = _years("yearly_norms", first, last)
        values = given.get("value") if isinstance(given, dict) else None
        if isinstance(values, list) and len(values) != len(years):
            raise ValueError(f"{key} has {len(values)} values for {len(years)} years")
        for at, year in enumerate(years):
            entry = given | {"value": values[at]} if isinstance(values, list) else given
            yield yearly_key(key, year), _norm(key, entry, title, charges.UNITS)


def _clauses(
    section: Any, title: str, first: datetime.date | None, last: datetime.date | None
) -> Iterator[tuple[str, Norm]]:
    """The clause that gives each working of fixed charges its formula, for findings to cite."""
    if not isinstance(section, dict):
        raise ValueError('write [clauses] as a section, with lines such as loan = "Regulation 32"')
    given = _known(section, charges.CLAUSES, "clause")
    for key in given:
        clause = _text(given, key, "[clauses]")
        for year in _years("clauses", first, last):
            yield charges.clause_key(key, year), Norm(clause, "", f"{title}, {clause}")


def _years(section: str, first: datetime.date | None, last: datetime.date | None) -> range:
    if not first or not last:
        raise ValueError(f"[{section}] needs first_day and last_day")
    return range(financial_year_of(first), financial_year_of(last) + 1)


def _known(given: Mapping[str, Any], allowed: Collection[str], what: str) -> dict[str, Any]:
    content = {key.strip().lower(): value for key, value in given.items()}
    for key in content:
        if key not in allowed:
            raise ValueError(f"unknown {what} '{key}'{_suggestion(key, allowed)}")
    return content


def _suggestion(word: str, allowed: Collection[str]) -> str:
    close = difflib.get_close_matches(word, list(allowed), 1)
    if close:
        return f"; did you mean '{close[0]}'?"
    return f"; use one of {', '.join(allowed)}" if len(allowed) <= 10 else ""


def _text(content: Mapping[str, Any], key: str, owner: str = "it") -> str:
    value = content.get(key)
    if not isinstance(value, str) or not value.strip():
        raise ValueError(f"{owner} needs a {key}, in quotes")
    return " ".join(unicodedata.normalize("NFKC", value).split())


def _day(content: Mapping[str, Any], key: str) -> datetime.date | None:
    value = content.get(key)
    if isinstance(value, datetime.datetime):
        return value.date()
    if value is None or isinstance(value, datetime.date):
        return value
    if day := parse_date(str(value)):
        return day
    raise ValueError(f"{key} must be a date such as 2024-04-01")


def _norm(key: str, given: Any, title: str, usual_units: Mapping[str, str]) -> Norm:
    if not isinstance(given, dict):
        raise ValueError(f'write {key} = {{ value = ..., clause = "..." }}')
    entry = _known(given, _NORM_KEYS, f"key in {key}:")
    clause = f"{title}, {_text(entry, 'clause', key)}"
    if key in _CHOICES:
        choice = _text(entry, "value", key).lower()
        if choice not in _CHOICES[key]:
            raise ValueError(f"{key} cannot be '{choice}'{_suggestion(choice, _CHOICES[key])}")
        return Norm(choice, "", clause)
    value = entry.get("value")
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(f"{key} needs a value that is a number")
    # 2 could be per cent or basis points, so the unit is never assumed.
    written, wanted = _text(entry, "unit", key), units.dimension(usual_units[key])
    fitting = {u.casefold(): u for u, unit in units.UNITS.items() if unit.dimension == wanted}
    if (unit := fitting.get(written.casefold())) is None:
        raise ValueError(f"{key} cannot be in '{written}'; use {', '.join(fitting.values())}")
    amount = value * units.scale(unit)
    if amount < 0 or (wanted == "ratio" and amount > 1):
        raise ValueError(f"{key} cannot be {units.with_unit(str(value), unit)}")
    return Norm(amount, unit, clause)
