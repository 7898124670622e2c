"""Index series by the names that people use for them."""

from calc.records.benchmarks import TENORS
from extractors.indices.names import ALL_COMMODITIES

_RATES = {
    "sbi/base_rate": "SBI's base rate",
    "sbi/eblr": "SBI's external benchmark lending rate",
    "sbi/bplr": "SBI's benchmark prime lending rate",
    "rbi/bank_rate": "RBI's bank rate",
    "rbi/repo_rate": "RBI's repo rate",
}


def plain_name(series: str) -> str:
    """A user's own series keeps the name that they gave it.

    >>> plain_name("sbi/mclr/1y"), plain_name("cpi_iw/2016")
    ("SBI's one-year MCLR", 'CPI for industrial workers (base 2016)')
    """
    match series.split("/"):
        case ["sbi", "mclr", tenor] if tenor in TENORS:
            return f"SBI's {TENORS[tenor]} MCLR"
        case ["wpi", base, code]:
            item = "all commodities" if code == ALL_COMMODITIES else f"item {code}"
            return f"WPI for {item} (base {base})"
        case ["cpi_iw", base]:
            return f"CPI for industrial workers (base {base})"
        case ["cpi", base]:
            return f"CPI, combined (base {base})"
    return _RATES.get(series, series)
