"""Rulebooks: the norms that a regulation fixes, one TOML file a regulation.

    title = "Example Tariff Regulations, 2024"
    regulator = "XERC"
    kinds = ["generic"]          # of order; leave out for all
    first_day = 2024-04-01       # of the orders that it governs; both may be left out
    last_day = 2027-03-31

    [norms]
    loan_spread = { value = 200, unit = "bps", clause = "Regulation 16.2" }

    [yearly_norms]               # of fixed charges, for each year from first_day to last_day
    om_bay_400kv = { value = [29.53, 31.08, 32.71], unit = "Rs lakh", clause = "Regulation 36" }

    [clauses]                    # that findings cite for the formulas of fixed charges
    loan = "Regulation 32"

A loaded norm's value is in base units (0.02 here), and its clause names the regulation.
"""

from pathlib import Path

from calc.records.rulebook import Rulebook
from extractors.errors import Refused
from extractors.rulebooks.parse import parse_rulebook

_BUILT_IN = Path(__file__).parent


def load_rulebooks(user_folder: Path | None = None) -> tuple[Rulebook, ...]:
    """The built-in rulebooks, then those of `user_folder`, whose norms therefore win."""
    paths = sorted(_BUILT_IN.glob("*.toml"))
    if user_folder:
        paths += sorted(
            path
            for path in Path(user_folder).glob("*")
            if path.suffix.casefold() == ".toml" and not path.name.startswith(".")
        )
    return tuple(_load(path) for path in paths)


def _load(path: Path) -> Rulebook:
    try:
        return parse_rulebook(path.read_bytes(), path.name)
    except OSError as error:
        raise Refused(path.name, f"the rulebook cannot be read: {error.strerror}") from error
