"""Reads and audits real orders, without a data folder."""

from collections.abc import Iterable
from pathlib import Path
from unittest.mock import patch

from calc.audit.result import Audit
from calc.audit.run import audit
from calc.records.figures import Reading
from calc.records.series import Indices
from calc.relations import sources
from calc.relations.models import distribution, fixed_charges
from extractors.indices.read import read_index_file
from extractors.layout.read import read_layout
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from extractors.reference import reference_files
from extractors.rulebooks import load_rulebooks


def orders_in(places: Iterable[Path]) -> list[Path]:
    return [each for p in places for each in (sorted(p.glob("*.pdf")) if p.is_dir() else [p])]


def indices_in(files: Iterable[Path]) -> Indices:
    """Without files, the reference set's values."""
    named = [(path.name, path.read_bytes()) for path in files] or reference_files()[:1]
    return Indices.of(value for name, data in named for value in read_index_file(data, name) or ())


def read(data: bytes, name: str) -> Reading:
    return read_order(read_layout(data, name), load_vocabulary())


def audited(reading: Reading, indices: Indices, without_models: bool = False) -> Audit:
    models = (fixed_charges.relate, distribution.relate) if without_models else ()
    with patch.object(sources, "SOURCES", tuple(s for s in sources.SOURCES if s not in models)):
        return audit(reading, indices, load_rulebooks())
