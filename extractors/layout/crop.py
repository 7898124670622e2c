"""Pictures of a PDF's pages, and a marked copy of it. A worker makes each, within the limits.

All raise `Refused` if `data` is no PDF or has no such page.
"""

from collections.abc import Sequence
from typing import Any

from calc.records.figures import Box
from extractors.errors import Refused
from extractors.layout.job import Job
from extractors.layout.model import Framing, Note, PageView
from extractors.layout.read import is_pdf
from extractors.layout.workers import borrowed
from extractors.limits import current_limits


def crop_png(
    data: bytes,
    page: int,
    box: Box | None,
    name: str = "the document",
    framing: Framing | None = None,
) -> bytes:
    """The surroundings of `box`, upright, with the box marked; the whole page without one."""
    return _call(data, name, f"drawing page {page}", "crop", page, box, framing or Framing())


def page_jpeg(data: bytes, page: int, name: str) -> bytes:
    return _call(data, name, f"drawing page {page}", "picture", page)


def view_of(data: bytes, page: int, boxes: Sequence[Box], name: str) -> PageView:
    return _call(data, name, f"reading page {page}", "view", page, boxes)


def highlighted(data: bytes, notes: Sequence[Note], name: str) -> bytes:
    return _call(data, name, "marking it", "highlight", notes)


def _call(data: bytes, name: str, doing: str, method: str, *arguments: object) -> Any:
    if not is_pdf(data):
        raise Refused(name, "it is not a PDF, so it has no page to show")
    job = Job(data, name, current_limits())
    with borrowed() as worker:
        job.open(worker)
        return job.call(worker, doing, method, *arguments)
