"""A step's version: a hash of its code, of the data files beside that code, and of its libraries.

Nobody has to remember to raise a number, and a change to the audit does not read documents again.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_FROM_IMPORT = re.compile(rb"from ((?:calc|extractors)[\w.]*) import (\([^)]*\)|.*)")
_PLAIN_IMPORT = re.compile(rb"import ((?:calc|extractors)\.[\w.]+)")

# The worker is started by its name, so no import leads to it.
READERS = ("extractors.intake", "extractors.layout.worker")
_LIBRARIES = {
    "pdf": ("pdfplumber", "pdfminer.six", "pypdfium2"),
    "workbook": ("python-calamine", "xlrd", "lxml"),
    "word": ("python-docx", "lxml"),
}


def reader_version(content: str) -> str:
    """Of what reads a document that came as "pdf", "text", "workbook", "word" or "figures"."""
    if content == "figures":
        return code_version("extractors.figures_file")
    return code_version(*READERS) + library_versions(*_LIBRARIES.get(content, ()))


def ocr_version() -> str:
    return library_versions("rapidocr", "onnxruntime")


def audit_version() -> str:
    return code_version(
        "calc.audit.run",
        "calc.models.cost_plus.current",
        "calc.models.fixed_charges.current",
        "calc.models.distribution.current",
    )


@cache
def library_versions(*names: str) -> str:
    return "".join(f" {name} {_installed(name)}" for name in names)


def _installed(library: str) -> str:
    from importlib import metadata

    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "absent"


@cache
def code_version(*modules: str, root: Path = _ROOT) -> str:
    digest = hashlib.sha256()
    for path in files_behind(modules, root):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def files_behind(modules: Iterable[str], root: Path = _ROOT) -> list[Path]:
    """The modules, all that they import from this project, and the data files in their folders."""
    found: set[Path] = set()
    seen, queue = set(), list(modules)
    while queue:
        if (module := queue.pop()) in seen:
            continue
        seen.add(module)
        path = root.joinpath(*module.split("."))
        path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        if path.is_file():  # An imported name may be no module.
            found.add(path)
            queue += _imported(path.read_bytes(), root)
    data = [file for folder in {path.parent for path in found} for file in _data_files(folder)]
    return sorted([*found, *data], key=Path.as_posix)


def _imported(source: bytes, root: Path) -> Iterator[str]:
    yield from (module.decode() for module in _PLAIN_IMPORT.findall(source))
    for package, names in _FROM_IMPORT.findall(source):
        yield package.decode()
        if root.joinpath(*package.decode().split(".")).is_dir():
            yield from ((package + b"." + name).decode() for name in re.findall(rb"\w+", names))


def _data_files(folder: Path) -> Iterator[Path]:
    """With those of its subfolders that are no packages."""
    for path in folder.iterdir():
        if path.suffix == ".py" or path.name.startswith((".", "__")):
            continue
        if path.is_file():
            yield path
        elif not (path / "__init__.py").exists():
            yield from _data_files(path)
