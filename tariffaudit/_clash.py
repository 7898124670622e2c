"""Our packages have common names, and Python looks in the user's own folder first."""

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("calc", "extractors", "flows", "warehouse")


def refuse_clashes() -> None:
    root = Path(__file__).resolve().parents[1]
    for name in _PACKAGES:
        found = _place(name)
        if found and found.resolve() != (root / name).resolve():
            raise ImportError(
                f"{found} hides tariff-audit's own package '{name}'. Rename it, or work from "
                f"another folder. A program that imports tariffaudit can't have modules of its own "
                f"named {', '.join(_PACKAGES[:-1])} or {_PACKAGES[-1]}.",
                name=name,
                path=str(found),
            )


def _place(name: str) -> Path | None:
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
    places = spec and [*(spec.submodule_search_locations or ()), spec.origin]
    return Path(places[0]) if places and places[0] else None
