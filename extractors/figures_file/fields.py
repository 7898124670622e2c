"""The cells of one line of a figures file, read and written. A mistake raises ValueError.

Text after an apostrophe is taken as it stands. The writer uses that for whatever the reader
would otherwise tidy, and for text that a spreadsheet would run as a formula.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from typing import Any, get_args

from calc.models.cost_plus.quantities import QUANTITIES, SINGLE, YEARLY
from calc.records.figures import Figure, Method, Party, Place, Stage
from calc.records.sizes import with_sizes_named
from calc.records.units import UNITS
from calc.records.written_terms import read_terms, written_terms
from extractors.figures_file.context import read_context, write_context
from extractors.tabular.grid import suggestion
from extractors.text.dates import find_financial_years, parse_date, parse_month
from extractors.text.decoding import keyword, plain
from extractors.text.numbers import Number, parse_number

UNREADABLE = "?"
_LONGEST_RUN = 200
_UNIT_WORDS = {"inr": "rs", "rupees": "rs", "percent": "%", "per": "/", "unit": "kwh"}
_UNIT_WORDS |= {"year": "years", "month": "months", "mus": "mu", "mt": "t", "tonne": "t", "in": ""}
_RESULTS = ("levelised_tariff", "approved_tariff", "net_tariff", "depreciation_benefit")
_KINDS = (
    "generic",
    "true-up",
    "retail",
    "multi-year",
    "generation",
    "transmission",
    "paper",
    "other",
)


def read_run(cells: Mapping[str, str]) -> list[dict[str, Any]]:
    """The arguments of `Collector.add` for each figure on a line."""

    def cell(key: str, read: Callable[[str], Any] = str) -> Any:
        text = cells.get(key, "")
        return text[1:] if text.startswith("'") else read(text)

    quantity = cell("quantity", _quantity)
    numbers, years = _numbers(cell("value")), _years(cell("year"))
    if len(numbers) == 1:
        numbers *= len(years)
    if len(numbers) != len(years):
        cause = f"{len(numbers)} values need as many years, written like 1..{len(numbers)}"
        raise ValueError(f"{cause}; the year is {cell('year')!r}")
    shared = {key: cell(key) for key in ("damage", "group", "label", "entity", "paragraph")} | {
        "stage": _choice("stage", cell("stage"), get_args(Stage)[1:]),
        "case": cell("case", _case),
        "quantity": quantity,
        "unit": _unit_of(quantity, cells.get("unit", ""), numbers),
        "period": cell("period", _period),
        "page": whole_number("page", cell("page")),
        "line": whole_number("line", cell("line")),
        "place": _choice("place", cell("place"), get_args(Place)) or _place(quantity, years[0]),
        "party": _choice("party", cell("party"), get_args(Party)) or "commission",
        "method": _choice("method", cell("method"), get_args(Method)) or "entered",
    }
    shared |= read_context(cell("context"))
    shared["terms"], shared["qualifiers"] = read_terms(
        _terms(cell("terms")), str(shared["case"]), years[0]
    )
    if quantity in YEARLY and years == [None] and not cells.get("place") and not shared["period"]:
        raise ValueError(f"{quantity} has a value for each year; give the year of operation")
    raws, decimals = iter(_split(cell("raw"), "|")), whole_number("decimals", cell("decimals"))
    figures = []
    for year, (text, number) in zip(years, numbers, strict=True):
        own = number.decimals if number else 0
        value, raw = (number.value, text) if number else (None, next(raws, ""))
        places = own if decimals is None else decimals
        figures.append(shared | {"value": value, "decimals": places, "year": year, "raw": raw})
    return figures


def write_run(run: list[Figure]) -> dict[str, str]:
    first, last = run[0], run[-1]
    as_they_are = (
        "page",
        "line",
        "place",
        "damage",
        "group",
        "entity",
        "stage",
        "paragraph",
        "label",
    )
    terms = (f"{key}={value}" for key, value in written_terms(first).items())
    values = " ".join(map(_printed, run))
    own_unit = first.unit not in UNITS and (first.unit or _default_unit(first.quantity))
    return {key: quoted(getattr(first, key)) for key in as_they_are} | {
        "context": write_context(first),
        "quantity": quoted(first.quantity, _quantity),
        "case": quoted(first.case, _case),
        "value": quoted(values) if len(run) > 1 else values,
        "unit": f"[{first.unit}]" if own_unit else first.unit,
        "year": f"{first.year}..{last.year}" if len(run) > 1 else quoted(first.year),
        "period": quoted(first.period, _period),
        "party": "" if first.party == "commission" else first.party,
        "method": "" if first.method == "entered" else first.method,
        "terms": quoted(_join(terms, ";")),
        "raw": quoted(_join((figure.raw for figure in run if figure.value is None), "|")),
        "decimals": "" if shows_its_decimals(first) else str(first.decimals),
    }


def quoted(value: object, read: Callable[[str], object] = str) -> str:
    text = "" if value is None else str(value)
    with suppress(ValueError):
        if not re.match(r"['=+@#\s-]", text) and (not text or read(text) == text):
            return text
    return f"'{text}"


def unquoted(text: str) -> str:
    return text.removeprefix("'")


def shows_its_decimals(figure: Figure) -> bool:
    """False where a reader worked the value out, as for a fraction in words."""
    if figure.value is None:
        return figure.decimals == 0
    return figure.decimals >= 0 and float(f"{figure.value:.{figure.decimals}f}") == figure.value


def whole_number(key: str, text: str) -> int | None:
    if text and not re.fullmatch(r"-?[0-9]{1,7}(\.0+)?", plain(text)):
        raise ValueError(f"the {key} {text[:40]!r} is not a whole number")
    return int(float(plain(text))) if text else None


def read_identity(key: str, text: str) -> object:
    if key == "pages":
        return whole_number("number of pages", text)
    if key == "date":
        if day := parse_date(plain(text)):
            return day
        raise ValueError(f"{text[:40]!r} is not a date with the day first; write YYYY-MM-DD")
    if key == "stage":
        return _choice(key, text, ("draft", "final"))
    if key == "kind":
        near = get_close_matches(text.casefold(), _KINDS, n=1, cutoff=0.8)
        return _choice(key, text, _KINDS) if near else unquoted(text)
    return unquoted(text)


def _printed(figure: Figure) -> str:
    if figure.value is None:
        return UNREADABLE
    if shows_its_decimals(figure):
        return f"{figure.value:.{figure.decimals}f}"
    return f"{Decimal(repr(figure.value)):f}"


def _numbers(text: str) -> list[tuple[str, Number | None]]:
    if not text:
        raise ValueError(f"the value is empty; write {UNREADABLE} for one that cannot be read")
    text = plain(text)
    words = [text] if parse_number(text) else text.split()
    return [(word, None if word == UNREADABLE else _number(word)) for word in words]


def _number(word: str) -> Number:
    if re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]{1,17})?[eE][-+]?[0-9]{1,2}", word):
        word = f"{Decimal(word).normalize():f}"
    if number := parse_number(word):
        return number
    hint = "use a decimal point" if "," in word else "the unit has a column of its own"
    raise ValueError(f"the value {word[:40]!r} is not a number; {hint}")


def _years(text: str) -> list[int | None]:
    run = re.fullmatch(r"(-?[0-9]{1,4}) ?(?:\.\.\.?|…|-|–|to) ?(-?[0-9]{1,4})", plain(text))
    if run and 0 <= int(run[2]) - int(run[1]) < _LONGEST_RUN:
        return list(range(int(run[1]), int(run[2]) + 1))
    try:
        return [whole_number("year", text)]
    except ValueError:
        cause = f"{text[:40]!r} is not a year of operation, like 3, or a run, like 1..35"
        raise ValueError(f"{cause}; a financial year goes under period") from None


@cache
def _quantity(text: str) -> str:
    """Other parts of the audit have names of their own, so only a near miss is refused."""
    name = keyword(text.replace("O&M", "om").replace("o&m", "om"))
    name = re.sub("levell?i[sz]ed", "levelised", name)
    if not name or name == "total":
        raise ValueError("the line names no quantity")
    near = [] if name in QUANTITIES else get_close_matches(name, QUANTITIES, n=1, cutoff=0.9)
    if near:
        raise ValueError(f"unknown quantity {text[:60]!r}; did you mean {near[0]}?")
    return name


def _case(text: str) -> str:
    return unicodedata.normalize("NFC", plain(text))


def _default_unit(quantity: str) -> str:
    return QUANTITIES[quantity].unit if quantity in QUANTITIES else ""


def _unit_of(quantity: str, text: str, numbers: list[tuple[str, Number | None]]) -> str:
    if text.startswith("[") and text.endswith("]"):
        return text[1:-1]
    read = [number for _, number in numbers if number]
    unit = _unit(text) if text else ""
    if any(number.percent for number in read):
        if unit not in ("", "%"):
            raise ValueError(f"the value is in per cent, but the unit is {unit}")
        return "%"
    if not unit and _default_unit(quantity) == "%" and any(0 < n.value <= 1 for n in read):
        raise ValueError(f"say whether the unit of {quantity} is % or fraction")
    return unit or _default_unit(quantity)


@cache
def _unit(text: str) -> str:
    spelt = {_unit_key(name): name for name in UNITS}
    key = _unit_key(text)
    if unit := text if text in UNITS else spelt.get(key) or spelt.get(f"rs{key}"):
        return unit
    hint = f"{suggestion(text, UNITS)} (a document's own unit goes in square brackets)"
    raise ValueError(f"unknown unit {text[:40]!r}; {hint}")


def _unit_key(text: str) -> str:
    text = with_sizes_named(plain(text)).casefold().replace("₹", " rs ").replace("per cent", "%")
    return "".join(_UNIT_WORDS.get(word, word) for word in re.findall(r"[^\s./()]+|/", text))


def _period(text: str) -> str:
    """In the audit's spelling, as a spreadsheet turns 2015-06 into Jun-15. Else as it stands."""
    if re.fullmatch(r"\d{4}-(0[1-9]|1[012])", text):
        return text
    years = find_financial_years(text)
    if years and (years[0].start, years[0].end) == (0, len(text)):
        return years[0].period
    ends = [parse_date(end) for end in re.split(r" to |(?<=\d{4}-\d\d-\d\d) ?/ ?", text)]
    if all(ends):
        return "/".join(map(str, ends))
    month = parse_month(text)
    return f"{month:%Y-%m}" if month else text


def _place(quantity: str, year: int | None) -> str:
    if year is not None:
        return "schedule"
    if quantity in _RESULTS:
        return "summary"
    return "assumptions" if quantity in SINGLE else "table"


def _choice(key: str, text: str, allowed: tuple[str, ...]) -> str:
    found = next((word for word in allowed if keyword(word) == keyword(text)), "")
    if text and not found:
        raise ValueError(f"unknown {key} {text[:40]!r}; {suggestion(text, allowed)}")
    return found


def _terms(text: str) -> dict[str, str]:
    terms = {}
    for term in filter(None, _split(text, ";")):
        key, equals, value = term.partition("=")
        if not equals:
            raise ValueError(f"the term {term[:40]!r} is not written as name=value")
        terms[key.strip()] = value.strip()
    return terms


def _join(items: Iterable[str], separator: str) -> str:
    escaped = (re.sub(rf"([\\{separator}])", r"\\\1", item) for item in items)
    return f"{separator} ".join(escaped)


def _split(text: str, separator: str) -> list[str]:
    items = re.findall(rf"((?:\\.|\\$|[^\\{separator}])*)\{separator}?", text, re.DOTALL)[:-1]
    return [re.sub(rf"\\([\\{separator}])", r"\1", item.strip()) for item in items]
