"""The reference set: printed figures of a few documents, and the index values that they need.

It lets a first run show real findings with no network. It holds inputs and printed figures, never
verdicts, and goes through the same steps as any user's files. The bank rate and the repo rate,
from 2012 to December 2025, are from RBI's table of major monetary policy rates.
"""

from pathlib import Path

FIGURES_SUFFIX = ".figures.csv"
_FOLDER = Path(__file__).parent


def reference_files() -> list[tuple[str, bytes]]:
    """Each file's name and bytes, index values first."""
    paths = [*_FOLDER.glob("indices.csv"), *sorted(_FOLDER.glob(f"*{FIGURES_SUFFIX}"))]
    return [(path.name, path.read_bytes()) for path in paths]
