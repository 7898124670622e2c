"""Where the data folder is, and whether fetching is allowed.

Both live in the environment, where `--home` and `--offline` also put them, so that the Python
API and the processes that a command starts see the same values.
"""

import os
from pathlib import Path

HOME_VARIABLE = "TARIFF_AUDIT_HOME"
OFFLINE_VARIABLE = "TARIFF_AUDIT_OFFLINE"


def home() -> Path:
    """The data folder. It need not exist yet."""
    return Path(os.environ.get(HOME_VARIABLE) or "data").expanduser().absolute()


def offline() -> bool:
    value = os.environ.get(OFFLINE_VARIABLE, "").strip().casefold()
    return value not in ("", "0", "false", "no", "off")


def webhook() -> str | None:
    return os.environ.get("TARIFF_AUDIT_WEBHOOK") or None
