"""Audit Indian electricity tariff orders, and ask what if.

import tariffaudit

plant = tariffaudit.load_case("examples/mangdechhu.toml")
plant.set(cost_overrun="55%").summary()
plant.sweep(discount_rate="10%:16%:2%")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tariffaudit._clash import refuse_clashes

refuse_clashes()

if TYPE_CHECKING:
    from extractors.errors import Refused
    from tariffaudit.frames import compare, facts, heads
    from tariffaudit.removal import remove
    from tariffaudit.whatif.case_file import load_case
    from tariffaudit.whatif.charges import Charges
    from tariffaudit.whatif.chart import sensitivity_svg
    from tariffaudit.whatif.project import Project
    from tariffaudit.whatif.requirement import Requirement
    from tariffaudit.whatif.stored import as_of, stored_case, stored_cases

__all__ = [
    "Charges",
    "Project",
    "Refused",
    "Requirement",
    "as_of",
    "compare",
    "facts",
    "heads",
    "load_case",
    "remove",
    "sensitivity_svg",
    "stored_case",
    "stored_cases",
]

# Every command imports this package, so pandas must wait until the API is used.
_HOMES = {
    "Charges": "tariffaudit.whatif.charges",
    "Project": "tariffaudit.whatif.project",
    "Refused": "extractors.errors",
    "Requirement": "tariffaudit.whatif.requirement",
    "as_of": "tariffaudit.whatif.stored",
    "compare": "tariffaudit.frames",
    "facts": "tariffaudit.frames",
    "heads": "tariffaudit.frames",
    "load_case": "tariffaudit.whatif.case_file",
    "remove": "tariffaudit.removal",
    "sensitivity_svg": "tariffaudit.whatif.chart",
    "stored_case": "tariffaudit.whatif.stored",
    "stored_cases": "tariffaudit.whatif.stored",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tariffaudit' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
