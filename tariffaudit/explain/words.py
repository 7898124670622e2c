"""Numbers, places and verdicts, worded the same way wherever they are shown."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from itertools import groupby

from calc.diagnosis.wording.worth import NO_EFFECT as NO_EFFECT
from calc.diagnosis.wording.worth import Worth
from calc.records import units
from calc.records.checks import Effect
from calc.records.earlier_orders import numbered_case
from calc.records.writing import amount_in_prose as amount_in_prose
from calc.records.writing import capital as capital
from calc.records.writing import digits as digits
from calc.records.writing import money as money
from calc.records.writing import rupees as rupees
from tariffaudit.explain.quoting import whole_title
from tariffaudit.explain.series_names import plain_name
from warehouse.read import Record

MEANINGS = {
    "agrees": "The recomputed value rounds to the printed one.",
    "rounding": "The rounding of the printed inputs covers the difference.",
    "explained": "A named convention, a stated adjustment or an earlier index value gives it.",
    "discrepancy": "Neither rounding nor a known convention gives the printed value.",
    "unreadable": "The text is damaged or our reading is in doubt. Nobody is accused.",
    "unchecked": "An input is missing or a formula is in doubt. It may be right or wrong.",
}
UNDECIDED = ("unreadable", "unchecked")
# A year before "Rs lakh" is a heading and its unit, and no sum of money.
_MONEY = re.compile(r"(?<![\w.,-])(?!(?:19|20)\d\d )(-?\d+(?:,\d+)*(?:\.\d+)?) Rs\b(?!\.? ?\d|\. )")
_SERIES = re.compile(r"\b(?:sbi|rbi|wpi|cpi|cpi_iw)/[\w/-]*\w", re.I)
_DAY = re.compile(r"\b(?:19|20)\d\d-(?:0[1-9]|1[0-2])-[0-3]\d\b")


def amount(value: float | None, unit: str, decimals: int | None = None) -> str:
    """`value` is in `unit` already."""
    return "not known" if value is None else units.with_unit(digits(value, decimals), unit)


def printed(check: Record) -> str:
    if check["published"] is None:
        return f"“{check['raw'] or '?'}”"
    return amount(check["published"], check["unit"], check["decimals"])


def recomputed(check: Record) -> str:
    return amount(check["recomputed"], check["unit"], check["decimals"] + 2)


def right(check: Record) -> str:
    """The recomputed value as the document should have it."""
    value, unit = check["recomputed"], check["unit"]
    return amount(value, unit, units.right_decimals(value or 0.0, check["decimals"], unit))


def grouped(value: float, sign: str = "-") -> str:
    """With its own decimals, two at least, and with commas as in 1,32,659.50."""
    whole, _, fraction = f"{round(value, 6) + 0.0:{sign if value else '-'}.6f}".partition(".")
    fraction = fraction.rstrip("0").ljust(2, "0")
    return re.sub(r"(?<=\d)(?=(\d\d)*\d{3}$)", ",", whole) + f".{fraction}"


def spans(numbers: Iterable[int], noun: str, most: int = 6) -> str:
    """Such as "years 1-12, 15"."""
    ordered = sorted(set(numbers))
    runs = [[n for _, n in run] for _, run in groupby(enumerate(ordered), lambda p: p[1] - p[0])]
    text = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:most])
    rest = sum(map(len, runs[most:]))
    more = f" and {rest} more" if rest else ""
    return f"{noun}{'s' * (len(ordered) > 1)} {text}{more}" if ordered else ""


def place(*figures: Record, most: int = 6) -> str:
    """The pages, and in a conversion the lines, where figures stand."""
    found = (spans((f[n] for f in figures if f[n]), n, most) for n in ("page", "line"))
    return ", ".join(filter(None, found))


def tally(checks: Iterable[Record]) -> str:
    """Such as "33 agrees, 2 rounding"; a lone verdict has no count."""
    counts = Counter(check["verdict"] for check in checks)
    if len(counts) == 1:
        return str(next(iter(counts)))
    return ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in MEANINGS if counts[verdict])


def citation(document: Record) -> str:
    """Who issued a document and when, as far as it says."""
    stage = "draft" if document["stage"] == "draft" else ""
    parts = document["regulator"], document["case_number"], stage, document["date"]
    return ", ".join(str(part) for part in parts if part)


def worth_of(question: Record) -> str:
    return Worth(False, Effect(cost=question["worth"])).briefly


def formal(text: str) -> str:
    """With sums of money as a letter has them: Rs 12.50 lakh, for 12.50 Rs lakh."""
    return _MONEY.sub(r"Rs \1", text)


def shown(figure: Record, value: float | None = None) -> str:
    """A row of `figures` as printed, or another value in its unit and to its decimals."""
    unit, decimals = figure["unit"], figure["decimals"]
    if value is not None:
        return amount_in_prose(value, unit, units.right_decimals(value, decimals, unit))
    if figure["value"] is None:
        return f"“{figure['raw'] or '?'}”"
    return amount_in_prose(figure["value"], unit, decimals)


def right_digits(figure: Record, value: float) -> str:
    """Another value of a figure, without its unit."""
    return digits(value, units.right_decimals(value, figure["decimals"], figure["unit"]))


def cited(figure: Record) -> str:
    """Where a figure stands, by the order's own numbering first: "Table 5.3, page 18"."""
    own = figure["paragraph"] or ""
    # A cell's address, or a paragraph's in Word, leaves nothing to add.
    exact = not figure["page"] and ("!" in own or own.startswith(("paragraph ", "table ", "foot")))
    return own if exact else ", ".join(filter(None, (own, place(figure))))


def title(document: Record) -> str:
    """The order's own title; failing that its case, or the name of its file."""
    case = document["case_number"] and f"{document['regulator']} {document['case_number']}".strip()
    return str(whole_title(document["title"] or "") or case or document["document"])


def order_named(document: Record) -> str:
    """Such as "the order dated 13 June 2024 in OP No. 5/2024"."""
    day, case = document["date"], document["case_number"]
    text = f"the order dated {long_date(day)}" if day else f"the order for {document['period']}"
    return f"{text} in {numbered_case(case)}" if case else text


def is_filing(document: Record) -> bool:
    return bool(document["kind"] == "petition" or document["content"] == "workbook")


def is_proposed(document: Record) -> bool:
    """Whether it approves nothing yet."""
    return is_filing(document) or bool(document["stage"] == "draft")


def in_plain_words(text: str) -> str:
    """With series by their names, and days as "1 April 2023"."""

    def day(found: re.Match[str]) -> str:
        try:
            return long_date(datetime.date.fromisoformat(found[0]))
        except ValueError:
            return found[0]

    return _DAY.sub(day, _SERIES.sub(lambda found: plain_name(found[0].lower()), text))


def long_date(day: datetime.date) -> str:
    return f"{day.day} {day:%B %Y}"


def without_commands(text: str) -> str:
    """For what is handed on: without the sentences that tell a user what to type."""
    parts = re.split(r"(?<=[.;:]) ", text)
    return " ".join(p for p in parts if not re.search(r"`|--\w|TARIFF_AUDIT", p)).rstrip(";:")


def sentences(text: str) -> list[str]:
    """A full stop within quotation marks, or after "Rs" or "No", ends none."""
    found = [""]
    for part in re.split(r"(?<=\.)(?<!\bRs\.)(?<!\bNo\.) (?=[A-Z“])", text):
        if found[-1].count("“") > found[-1].count("”"):
            found[-1] += f" {part}"
        else:
            found.append(part)
    return found[1:]
