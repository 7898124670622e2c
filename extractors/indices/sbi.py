"""SBI's page of the current MCLR: a row for each tenor, and the date in a column or in prose."""

import re
from datetime import date

from extractors.errors import Refused
from extractors.indices import names
from extractors.indices.source import Source, column, is_aside
from extractors.text.dates import find_dates

_EFFECT = re.compile(r"(effect(ive)?( from| date)?|w\.? ?e\.? ?f)\W*(the )?$", re.IGNORECASE)


def read_current_mclr(source: Source) -> bool:
    grid = source.grid
    for index, header in source.headers():
        tenor_at = column(header, "tenor", "tenure", "tenors")
        if tenor_at is None:
            continue
        headings = [cell for cell in grid.rows[index].cells if "mclr" in cell.casefold()]
        lines = [*headings, *source.titles(index)]
        rates = [at for at, word in enumerate(header) if re.search("mclr|rate|value", word)]
        rates = [at for at in rates if not re.search("existing|old|previous", header[at])]
        if source.told(lines) != names.MCLR:
            continue
        if len(rates) != 1:
            raise grid.refuse(grid.rows[index], "no single column holds the revised MCLR")
        date_at = column(header, "effective_date", "effective_from", "date")
        rows = [
            row
            for row in grid.rows[index + 1 :]
            if names.tenor(row.at(tenor_at)) or not is_aside(row, "", [row.at(rates[0])])
        ]
        # A bare "Date" may be the day of the scrape, so the page's own words come before it.
        stated = _effective_date(lines) if date_at == column(header, "date") else None
        if date_at is None and stated is None:
            raise Refused(grid.name, "it does not say from which date its MCLR is in effect")
        days = source.days((row.at(date_at) for row in rows), monthly=False)
        for row in rows:
            if not (tenor := names.tenor(row.at(tenor_at))):
                raise grid.refuse(row, f"{row.at(tenor_at)[:40]!r} is not a tenor of the MCLR")
            series = f"{names.MCLR}/{tenor}"
            day = stated or source.day(row, row.at(date_at), days, series)
            source.add(row, series, day, row.at(rates[0]))
        return True
    return False


def _effective_date(lines: list[str]) -> date | None:
    """The nearest date that is called effective: the page also says when it was last updated."""
    text = " ".join(reversed(lines))
    days = [day for day, start, _ in find_dates(text) if _EFFECT.search(text[:start][-40:])]
    return days[-1] if days else None
