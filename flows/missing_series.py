"""Which official series a run's unchecked figures lack, and where a user gets each."""

import re
from collections import Counter
from typing import NamedTuple

from calc.records import benchmarks, prices
from warehouse.database import Database

RUN_REFRESH = "run `tariff-audit refresh`"
_FETCHED = RUN_REFRESH + ", or add the publisher's file ({})"
_RBI = 'add RBI\'s "Major Monetary Policy Rates" workbook (data.rbi.org.in)'
_HOW = {
    "sbi/eblr": f"add a CSV of series,date,value; or, for the repo rate that it follows, {_RBI}",
    "sbi/": _FETCHED.format("historical rates, sbi.bank.in"),
    "rbi/": _RBI,
    "wpi/": _FETCHED.format("monthly WPI, eaindustry.nic.in"),
    "cpi_iw/": _FETCHED.format("all-India index, labourbureau.gov.in"),
    "cpi/": _FETCHED.format("general index, esankhyiki.mospi.gov.in"),
}
_SERIES = {name: series for series, name in (benchmarks.NAMES | prices.NAMES).items()}
# As the checks word it: "we lack the SBI EBLR on 2023-04-01", "the WPI (base 2011-12) for ...".
_LACKED = re.compile(
    rf"(?:lack|;) the (?:mean )?({'|'.join(map(re.escape, _SERIES))})"
    r" (?:\(base ([\d-]+)\)|on\b|for\b)"
)


class Missing(NamedTuple):
    series: str
    figures: int  # that it leaves unchecked
    how: str  # to get it


def missing_series(database: Database, documents: str) -> list[Missing]:
    """`documents` is a condition in SQL. The series that most figures lack comes first."""
    lacking = Counter[tuple[str, str]]()
    for reason, count in database.execute(
        f"SELECT reason, count(*) FROM verdicts WHERE verdict = 'unchecked' AND {documents}"
        " GROUP BY ALL ORDER BY ALL"
    ).fetchall():
        for lacked in dict.fromkeys(_LACKED.findall(reason or "")):
            lacking[lacked] += count
    found = []
    for (name, base), count in lacking.most_common():
        series = _SERIES[name]
        if base:
            series = next(b for b in prices.BASES[series] if b.name == base).series[0]
        how = next((how for start, how in _HOW.items() if series.startswith(start)), "add it")
        found.append(Missing(series, count, how))
    return found
