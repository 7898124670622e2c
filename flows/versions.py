"""A step's code version: a hash of its module and of all that it imports from this project.

Nobody has to remember to raise a number, and a change to the audit does not read documents again.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(rb"\nfrom ((?:calc|extractors)[\w.]*) import (\([^)]*\)|.*)")
_INDENTED_IMPORT = re.compile(rb"    from ((?:calc|extractors)[\w.]*) import (\([^)]*\)|.*)")


@cache
def code_version(*modules: str, root: Path = _ROOT) -> str:
    sources: dict[str, bytes] = {}
    queue = list(modules)
    while queue:
        module = queue.pop()
        if module in sources:
            continue
        sources[module] = source = _source(root, module)
        for package, names in _IMPORT.findall(b"\n" + source) + _INDENTED_IMPORT.findall(source):
            queue.append(package.decode())
            if root.joinpath(*queue[-1].split(".")).is_dir():
                queue += [(package + b"." + name).decode() for name in re.findall(rb"\w+", names)]
    digest = hashlib.sha256()
    for module in sorted(sources):
        digest.update(sources[module].replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def _source(root: Path, module: str) -> bytes:
    """Empty for an imported name that is no module."""
    path = root.joinpath(*module.split("."))
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""
