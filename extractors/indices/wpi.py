"""The Economic Adviser's WPI workbooks: a row for each commodity, a column for each month."""

import re
from datetime import date

from extractors.errors import Refused
from extractors.indices import cells, names
from extractors.indices.source import Source, Unnamed, column
from extractors.tabular.grid import Row
from extractors.text.decoding import keyword

# A workbook does not name its base, but each base has its own weight for primary articles.
_PRIMARY_ARTICLES = "1100000000"
_WEIGHTS = {"2004-05": 20.11815, "2011-12": 22.61756, "2022-23": 22.7573}
_FIRST_MONTHS = {
    "2004-05": date(2004, 4, 1),
    "2011-12": date(2011, 4, 1),
    "2022-23": date(2022, 4, 1),
}
_FOOD_INDEX = "2000000000"  # its code in base 2011-12; base 2022-23 gives it none


def read_workbook(source: Source) -> bool:
    grid = source.grid
    for index, header in source.headers():
        code_at = column(header, "comm_code", "commodity_code")
        name_at = column(header, "comm_name", "commodity_name")
        if code_at is None or (name_at is None and not re.search(r"\d\d", header[-1])):
            continue
        titles = [*source.titles(index), grid.name.replace("\\", "/").rsplit("/")[-1]]
        if any(re.search(r"(^|_)([ois]?ppis?|producer_price)(_|$)", keyword(x)) for x in titles):
            raise Refused(grid.name, "it holds a producer price index, not the WPI")
        months = _months(source, grid.rows[index])
        rows = _coded_rows(source, index, code_at, name_at, months)
        weight_at = column(header, "comm_wt", "commodity_weight")
        weights = [row.at(weight_at) for code, row in rows if code == _PRIMARY_ARTICLES]
        weight = cells.number(weights[0]) if weights else None
        base = _base(source, index, weight, sorted(months.values()), "comm_code" in header)
        for code, row in rows:
            series = f"wpi/{base}/{code}"
            for at, month in months.items():
                source.add(row, series, month, row.cells[at])
        return True
    return False


def _months(source: Source, header: Row) -> dict[int, date]:
    texts = [re.sub(r"(?i)^INDE?X(\d\d)(\d{4})$", r"\2-\1", cell) for cell in header.cells]
    texts = [re.sub(r"\s*(\([PF]\)|\*)$", "", text) for text in texts]
    dated = {at: text for at, text in enumerate(texts) if cells.any_date(text)}
    if not dated:
        cause = "no column is headed by a month; take the monthly workbook, not the yearly one"
        raise source.grid.refuse(header, cause)
    for text in texts[min(dated) : max(dated)] + texts[max(dated) + 1 :]:
        if re.search(r"\d", text) and not cells.any_date(text):
            raise source.grid.refuse(header, f"the heading {text[:40]!r} is not a month")
    days = source.days(dated.values(), monthly=True)
    return {at: source.day(header, text, days, "wpi/") for at, text in dated.items()}


def _coded_rows(
    source: Source, header: int, code_at: int, name_at: int | None, months: dict[int, date]
) -> list[tuple[str, Row]]:
    grid, coded = source.grid, []
    width = len(grid.rows[header].cells)
    for row in grid.rows[header + 1 :]:
        code = row.at(code_at).removesuffix(".0")
        if not code and keyword(row.at(name_at)).endswith("food_index"):
            code = _FOOD_INDEX
        if not re.search(r"\d", code):  # a footnote, or a heading between groups
            continue
        if not re.fullmatch(r"[0-9]{10}", code):
            cause = f"{code[:40]!r} is not a commodity code of ten digits"
            raise grid.refuse(row, f"{cause}; a spreadsheet may have shortened it")
        if len(row.cells) <= max(months) or any(row.cells[width:]):
            raise grid.refuse(row, f"it has {len(row.cells)} cells under {width} headings")
        coded.append((code, row))
    return coded


def _base(
    source: Source, header: int, weight: float | None, months: list[date], old_layout: bool
) -> str:
    stated = next((base for line in source.titles(header) if (base := names.base_year(line))), "")
    if weight is not None:
        base = next((base for base, own in _WEIGHTS.items() if abs(own - weight) < 0.006), stated)
    elif old_layout and months[0] < date(2012, 4, 1):
        base = stated or ("2004-05" if months[0] >= _FIRST_MONTHS["2004-05"] else "")
    elif old_layout:
        base = stated or ("2011-12" if months[-1] > date(2017, 3, 1) else "")
    else:
        base = stated or ("2022-23" if months[0] == date(2023, 4, 1) else "")
    if not base and not source.given.startswith("wpi/"):
        cause = "its base year cannot be told from its weights or its months"
        raise Unnamed(source.grid.name, f"{cause}; name it with --series, as in wpi/2011-12")
    base = base or source.given.split("/")[1]
    if months[0] < _FIRST_MONTHS.get(base, date.min):
        raise Refused(source.grid.name, f"base {base} has no value for {months[0]:%B %Y}")
    return base
