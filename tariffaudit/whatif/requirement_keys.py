"""A requirement's keys and values as people type them: `"return_rate[East]"="15%"`."""

import re
from collections import Counter
from collections.abc import Callable
from math import inf

from calc.facts.fact import ALL
from calc.models.distribution.energy import LOSS, SALES
from calc.models.distribution.model import Entry, Line, Model, Statement
from calc.models.distribution.named_rates import INFLATION
from calc.records import units
from calc.records.benchmarks import BANK_RATE, EBLR, MCLR
from extractors.tabular.grid import suggestion
from extractors.text.decoding import keyword
from tariffaudit.whatif import values
from tariffaudit.whatif.values import BadValue

Change = Callable[[float], float]
_KEY = re.compile(r"([^\[\]]*?)\s*(?:\[\s*([^\[\]]+?)\s*\])?\s*")
_TIMES = re.compile(r"\s*[x×*]\s*(\d*\.?\d+)\s*", re.I)
_STEP = re.compile(r"\s*([-+−])\s*(.+)")
_BENCHMARKS = {"mclr": MCLR, "eblr": EBLR, "bank_rate": BANK_RATE}
_ALIASES = {
    **dict.fromkeys(("roe", "post_tax_roe", "return_on_equity", "rate_of_return"), "return_rate"),
    **dict.fromkeys(("loss", "losses"), LOSS),
    **dict.fromkeys(("escalation", "om_escalation"), INFLATION),
    "benchmark_rate": "mclr",
}
# A project's key of the same kind, whose reader of values serves here too.
_READ_AS = {"ratio": "loan_rate", "money": "project_cost", "energy": "saleable_energy"}
_RESULTS = ("gross_arr", "net_arr", "total_arr", "gap", "energy_required")


def entry_keys(model: Model, statement: Statement) -> dict[str, Entry]:
    """Each line goes by its head; by its own words if it has none, or shares it."""
    counts, found = Counter(entry.head for entry in statement.entries), dict[str, Entry]()
    for entry in statement.entries:
        is_own = counts[entry.head] == 1 and entry.head != "other"
        key = entry.head if is_own else keyword(model.lines[entry.line].name.replace("&", ""))
        key = key or entry.head
        while key in found or (not is_own and key in counts):
            key += "_"
        found[key] = entry
    return found


def input_lines(model: Model, statement: Statement) -> dict[str, list[int]]:
    """What can be set, by key: the rates and quantities first, then the summary's own lines."""
    found: dict[str, list[int]] = {}
    for at in sorted(model.behind((entry.line for entry in statement.entries), assumed=True)):
        line = model.lines[at]
        is_ours = statement.licensee == ALL or line.licensee in ("", ALL, statement.licensee)
        is_ours &= line.head not in (SALES, LOSS) or statement.licensee in (ALL, line.licensee)
        if line.head and is_ours and (line.period == statement.period or line.head == INFLATION):
            found.setdefault(line.head, []).append(at)
    ruled = [
        (at, rule.series) for ats in found.values() for at in ats if (rule := model.lines[at].rule)
    ]
    for key, series in _BENCHMARKS.items():
        if lines := [at for at, theirs in ruled if theirs == series]:
            found[key] = lines
    for key, entry in entry_keys(model, statement).items():
        if entry.head not in _RESULTS:
            found.setdefault(key, [entry.line])
    return found


def read_key(typed: str, model: Model, statement: Statement) -> tuple[str, list[int]]:
    """A part of a licensee's name or of a year, in brackets, picks out some of the key's lines."""
    parts, known = _KEY.fullmatch(typed), input_lines(model, statement)
    if not parts:
        raise BadValue("write a licensee or a year as in return_rate[East]")
    name = keyword(parts[1].replace("&", ""))
    name = name if name in known else _ALIASES.get(name, name)
    if name in _RESULTS:
        raise BadValue("it is worked out, and cannot be set")
    if name not in known:
        hint = suggestion(name, sorted(known))
        hint = hint if hint.endswith("?") else "--inputs lists those that it has"
        raise BadValue(f"this order shows no such input; {hint}")
    lines = [
        at for at in known[name] if (parts[2] or "").casefold() in whose(model.lines[at]).casefold()
    ]
    if not lines:
        there = "; ".join(dict.fromkeys(whose(model.lines[at]) for at in known[name]))
        raise BadValue(f"the order has it for {there or 'the whole only'}")
    return name, lines


def whose(line: Line) -> str:
    return ", ".join(filter(None, (line.licensee, line.period)))


def spread_of(name: str, line: Line) -> float:
    """What is added to a benchmark to make the line."""
    return line.rule.spread if name in _BENCHMARKS and line.rule else 0.0


def read_change(typed: object, line: Line) -> Change:
    """A new value, a multiple (x1.05) or a step (-1%), as a function of the value in base units."""
    if times := _TIMES.fullmatch(str(typed)):
        return lambda now: now * float(times[1])
    if step := _STEP.fullmatch(typed) if isinstance(typed, str) else None:
        size = read_value(step[2], line) * (1 if step[1] == "+" else -1)
        return lambda now: now + size
    value = read_value(typed, line)
    return lambda now: value


def read_value(typed: object, line: Line) -> float:
    amount = values.read_amount(_read_as(line), typed)
    _check_currency(amount.unit)
    return amount.value


def read_series(typed: object, line: Line) -> list[float]:
    series, unit = values.read_series(_read_as(line), typed)
    _check_currency(unit)
    return series


def _read_as(line: Line) -> str:
    if units.dimension(line.unit) not in _READ_AS:
        raise BadValue("the order does not print its unit; give a multiple, such as x1.05")
    return _READ_AS[units.dimension(line.unit)]


def _check_currency(unit: str) -> None:
    if units.dimension(unit).startswith("dollar"):
        raise BadValue("the order is in rupees, and currencies are not converted")


def check_limits(name: str, line: Line, value: float) -> None:
    """`value` is in base units."""
    least = -1.0 if name == INFLATION else -inf if units.dimension(line.unit) == "money" else 0.0
    if value < least or (line.unit == "%" and value >= 1) or (name == SALES and not value):
        raise BadValue(f"{units.show(value, line.unit)} is impossible")
