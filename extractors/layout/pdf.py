"""Shares a PDF's pages out among worker processes, within the limits."""

import itertools
import re
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from queue import SimpleQueue

from extractors.errors import Refused
from extractors.layout import ocr_available
from extractors.layout.assemble import Packed, assemble
from extractors.layout.job import Job
from extractors.layout.model import Layout
from extractors.layout.workers import Worker, borrowed, cores

Progress = Callable[[int, int], None]
_PAGES_PER_WORKER = 60  # fewer are read before another process has started
_MOST_OCR_WORKERS = 4  # each holds the model and a page's picture


def read_pdf(
    job: Job,
    all_pages: bool,
    wanted: Collection[int] | None,
    workers: int | None,
    progress: Progress | None,
    meanwhile: Callable[[], object],
) -> Layout:
    _check_whole(job)
    most = max(workers or cores(), 1)
    with borrowed() as first:
        count = job.open(first)
        if count > job.limits.pages:
            raise Refused(job.name, job.limits.passed("pages", f"it has {count} pages"))
        job.call(first, "unpacking it", "check_unpacked", job.limits)
        numbers = [n for n in range(1, count + 1) if wanted is None or n in wanted]
        pages: dict[int, Packed] = {}

        ocr, finished = ocr_available(), itertools.count(1)

        def keep(packed: Packed) -> None:
            pages[packed.page.number] = packed
            if progress and not (ocr and packed.page.scanned):
                progress(next(finished), len(numbers))

        team = min(most, 1 + len(numbers) // _PAGES_PER_WORKER)
        first.reusable = len(numbers) < _PAGES_PER_WORKER  # or its memory is worth more
        _share(job, first, team, numbers, ("text", all_pages), keep, meanwhile)
        scans = [number for number in numbers if pages[number].page.scanned]
        if scans and ocr:
            first.reusable = False  # it would go on holding the model
            team = min(most, len(scans), _MOST_OCR_WORKERS)
            _share(job, first, team, scans, ("ocr", min(most // team, 4)), keep)
    return assemble([pages[number] for number in numbers], count)


def _check_whole(job: Job) -> None:
    """PDFium would open what there is of a broken download, and say nothing of the rest."""
    end = job.data.rfind(b"%%EOF")
    if end < 0 or re.search(rb"\d+ \d+ obj", job.data[end : end + 4096]):
        raise Refused(job.name, "the PDF is truncated: its end is missing; download it again")


def _share(
    job: Job,
    first: Worker,
    team: int,
    numbers: Sequence[int],
    task: tuple[str, object],
    keep: Callable[[Packed], None],
    meanwhile: Callable[[], object] = lambda: None,
) -> None:
    """Has `first` and the rest of a team of workers read the pages. `keep` runs in this thread."""
    free: SimpleQueue[Worker] = SimpleQueue()
    opened = {first}

    def read(number: int) -> Packed:
        worker = free.get()
        try:
            if worker not in opened:
                job.open(worker)
                opened.add(worker)
            return job.call(worker, f"reading page {number}", task[0], number, task[1])
        finally:
            free.put(worker)

    with ExitStack() as stack:
        members = [first, *(stack.enter_context(borrowed()) for _ in range(team - 1))]
        for worker in members:
            worker.reusable = first.reusable
            free.put(worker)
        threads = stack.enter_context(ThreadPoolExecutor(team))
        try:
            futures = [threads.submit(read, number) for number in numbers]
            meanwhile()
            for done in as_completed(futures):
                keep(done.result())
        except BaseException:
            threads.shutdown(wait=False, cancel_futures=True)
            for worker in members:
                worker.kill()
            raise
