"""A picture of the place where a figure is printed."""

from calc.figures import Box
from extractors.errors import Refused
from extractors.layout.job import Job
from extractors.layout.limits import current_limits
from extractors.layout.read import is_pdf
from extractors.layout.workers import borrowed


def crop_png(data: bytes, page: int, box: Box | None, name: str = "the document") -> bytes:
    """The surroundings of `box`, upright, with the box marked; the whole page without one.

    Raises `Refused` if `data` is no PDF or has no such page.
    """
    if not is_pdf(data):
        raise Refused(name, "it is not a PDF, so it has no page to show")
    job = Job(data, name, current_limits())
    with borrowed() as worker:
        job.open(worker)
        return bytes(job.call(worker, f"drawing page {page}", "crop", page, box))
