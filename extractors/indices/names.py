"""The names of series, and how a file's own words point to one."""

import re
from difflib import get_close_matches

from extractors.text.dates import FULL_YEAR, find_financial_years
from extractors.text.decoding import keyword, plain

TENORS = ("on", "1m", "3m", "6m", "1y", "2y", "3y")
ALL_COMMODITIES = "1000000000"
MCLR = "sbi/mclr"
FOREIGN = "foreign"  # an index that shares a page or a layout with ours, and is none of them

_EXAMPLES = (
    *("sbi/base_rate", "sbi/eblr", *(f"{MCLR}/{tenor}" for tenor in TENORS)),
    *(f"wpi/{base}/{ALL_COMMODITIES}" for base in ("2004-05", "2011-12", "2022-23")),
    *("rbi/bank_rate", "rbi/repo_rate"),
    *("cpi_iw/2001", "cpi_iw/2016", "cpi/2012", "cpi/2024"),
)
_OFFICIAL = re.compile(
    rf"sbi/(base_rate|eblr|bplr|mclr/({'|'.join(TENORS)}))"
    r"|rbi/(bank|repo)_rate"
    r"|wpi/(1981-82|1993-94|2004-05|2011-12|2022-23|20[3-9]\d-\d\d)/\d{10}"
    r"|cpi_iw/(1960|1982|2001|2016|202[2-9]|20[3-9]\d)|cpi/(2010|2012|2024|202[7-9]|20[3-9]\d)"
)
_OWN = re.compile(r"(?!sbi|wpi|cpi)[a-z][a-z0-9_]*(/[a-z0-9_.-]+)+")
_FAMILIES = {  # the first that matches a line wins
    FOREIGN: r"cpi_(al|rl)|(agricultural|rural|farm)_labou?rers?|[oi]?ppi|sppis?|producer_price"
    r"|non_manual|inflation|growth|(?<!non_)deposits?",
    MCLR: r"mclr|marginal_cost",
    "sbi/eblr": r"eblr|ebr|external_benchmark",
    "sbi/bplr": r"bplr|prime_lending",
    "sbi/base_rate": r"base_?rates?",
    "rbi/bank_rate": r"(?<!state_)bank_rate",
    "rbi/repo_rate": r"(?<!reverse_)repo_rate(?!_linked)",
    "cpi_iw": r"cpi_?iw|industrial_workers?",
    "wpi": r"wpi|wholesale_price",
    "cpi": r"(cpi|consumer_price_index)_(\w+_)?combined",
}
_COUNTS = {"one": "1", "three": "3", "six": "6", "two": "2", "twelve": "12"}


def is_rate(series: str) -> bool:
    return series.startswith(("sbi/", "rbi/bank_rate", "rbi/repo_rate"))


def is_monthly(series: str) -> bool:
    return series.startswith(("wpi/", "cpi/", "cpi_iw/"))


def is_headline(series: str) -> bool:
    return is_monthly(series) and (series.startswith("cpi") or series.endswith(ALL_COMMODITIES))


def series_name(text: str) -> str:
    """The name as it is stored. Raises ValueError, with a suggestion, for a mistyped one."""
    name = re.sub(" ?/ ?", "/", plain(text).casefold()).rstrip(".").replace("–", "-")
    name = name.replace(" ", "_").replace("cpi-iw", "cpi_iw").replace("base-rate", "base_rate")
    name = name.replace("-rate", "_rate") if name.startswith("rbi/") else name
    if re.fullmatch(r"wpi/\d{4}-\d\d", name):
        name = f"{name}/{ALL_COMMODITIES}"
    if _OFFICIAL.fullmatch(name):
        return name
    if _OWN.fullmatch(name) and not get_close_matches(name, _EXAMPLES, cutoff=0.8):
        return name
    near = get_close_matches(name, _EXAMPLES, n=1, cutoff=0.4)
    hint = f"did you mean {near[0]}?" if near else "names look like sbi/mclr/1y or cpi_iw/2016"
    raise ValueError(f"{text[:60]!r} is not the name of a series; {hint}")


def tenor(text: str) -> str:
    """`1y` for "One Year", "1Y" or "MCLR 12 months (%)"; empty for anything else."""
    ignored = ("mclr", "sbi", "rate", "interest", "in", "p", "a")
    words = "".join(_COUNTS.get(w, w) for w in keyword(text).split("_") if w not in ignored)
    short = re.sub(r"(?<=\d)(?:(m)(?:onths?|ths?)|(y)(?:ears?|rs?))$", r"\1\2", words)
    short = {"overnight": "on", "12m": "1y"}.get(short, short)
    return short if short in TENORS else ""


def family(text: str) -> str:
    """The publisher's series that a heading speaks of, without its base or tenor."""
    words = keyword(text)
    found = [name for name, said in _FAMILIES.items() if re.search(f"(^|_)({said})(_|$)", words)]
    if len(found) > 1:  # SBI's pages say how its rates follow RBI's
        found = [name for name in found if not name.startswith("rbi/")]
    return found[0] if found and (found[0] == FOREIGN or len(found) == 1) else ""


def base_year(text: str) -> str:
    """`2011-12` for "Base: 2011-12 = 100", and `2001` for "Base Year: CPI-2001"."""
    year = rf"({FULL_YEAR}(?: ?[-–] ?\d\d(?:\d\d)?)?)"
    found = re.search(rf"{year} ?= ?100|\bbase(?! ?rate)\D{{0,16}}{year}", plain(text), re.I)
    if not found:
        return ""
    years = find_financial_years(found[1] or found[2])
    return years[0].period.removeprefix("FY ") if years else (found[1] or found[2])[:4]


def names_another_bank(text: str) -> bool:
    words = keyword(text)
    if re.search(r"(^|_)(sbi|state_bank)(_|$)", words):
        return False
    banks = "hdfc|icici|axis|kotak|pnb|canara|idbi|uco|bank_of_(baroda|maharashtra)"
    banks += "|(national|union|indian|overseas|central|federal|yes)_bank|(?<!reserve_)bank_of_india"
    return bool(re.search(f"(^|_)({banks})(_|$)", words))
