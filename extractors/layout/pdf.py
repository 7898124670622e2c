"""Shares a PDF's pages out among worker processes, within the limits."""

import itertools
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from queue import SimpleQueue

from extractors.errors import Refused
from extractors.layout import ocr_available
from extractors.layout.assemble import Leaf, assemble
from extractors.layout.job import Job
from extractors.layout.model import Layout
from extractors.layout.workers import Worker, borrowed, cores

Progress = Callable[[int, int], None]
_PAGES_PER_WORKER = 60  # fewer are read before another process has started
_LONGEST_BATCH = 24  # pages
_MOST_OCR_WORKERS = 4  # each holds the model and a page's picture


def read_pdf(
    job: Job,
    all_pages: bool,
    wanted: Collection[int] | None,
    workers: int | None,
    progress: Progress | None,
    meanwhile: Callable[[], object],
    ocr_progress: Progress | None,
) -> Layout:
    _check_whole(job)
    most = max(workers or cores(), 1)
    with borrowed() as first:
        count = job.open(first)
        if count > job.limits.pages:
            raise Refused(job.name, job.limits.passed("pages", f"it has {count} pages"))
        job.call(first, "unpacking it", "check_unpacked", job.limits)
        numbers = [n for n in range(1, count + 1) if wanted is None or n in wanted]
        pages: dict[int, Leaf] = {}

        ocr, finished = ocr_available(), itertools.count(1)

        def keep(leaf: Leaf) -> None:
            pages[leaf.page.number] = leaf
            if progress and not (ocr and leaf.page.scanned):
                progress(next(finished), len(numbers))

        team = min(most, 1 + len(numbers) // _PAGES_PER_WORKER)
        first.reusable = len(numbers) < _PAGES_PER_WORKER  # or its memory is worth more
        _share(job, first, team, numbers, ("text", all_pages), keep, meanwhile)
        scans = [number for number in numbers if pages[number].page.scanned]
        if scans and ocr:
            first.reusable = False  # it would go on holding the model
            team, begun = min(most, len(scans), _MOST_OCR_WORKERS), itertools.count(2)

            def keep_scan(leaf: Leaf) -> None:
                if ocr_progress:
                    pages[leaf.page.number] = leaf
                    ocr_progress(min(next(begun), len(scans)), len(scans))
                else:
                    keep(leaf)

            if ocr_progress:
                ocr_progress(1, len(scans))
            _share(job, first, team, scans, ("ocr", min(most // team, 4)), keep_scan)
    return assemble([pages.pop(number) for number in numbers], count)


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
    keep: Callable[[Leaf], None],
    meanwhile: Callable[[], object] = lambda: None,
) -> None:
    """Has `first` and the rest of a team of workers read the pages. `keep` runs in this thread."""
    method, setting = task
    batches = iter(list(_batches(numbers, team)))  # threads can share a list's iterator
    results: SimpleQueue[Leaf | BaseException] = SimpleQueue()

    def read(worker: Worker) -> None:
        try:
            if worker is not first:
                job.open(worker)
            for batch in batches:
                tasks = [(f"reading page {number}", (number, setting)) for number in batch]
                for leaf in job.calls(worker, method, tasks):
                    results.put(leaf)
        except BaseException as error:
            worker.reusable = False
            results.put(error)

    with ExitStack() as stack:
        members = [first, *(stack.enter_context(borrowed()) for _ in range(team - 1))]
        for worker in members:
            worker.reusable = first.reusable
        threads = stack.enter_context(ThreadPoolExecutor(team))
        try:
            for worker in members:
                threads.submit(read, worker)
            meanwhile()
            for _ in numbers:
                if isinstance(result := results.get(), BaseException):
                    raise result
                keep(result)
        except BaseException:
            for worker in members:
                worker.kill()
            raise


def _batches(numbers: Sequence[int], team: int) -> Iterator[Sequence[int]]:
    """They get shorter, so that the workers end together."""
    start = 0
    while start < len(numbers):
        size = min(1 + (len(numbers) - start) // (3 * team), _LONGEST_BATCH)
        yield numbers[start : start + size]
        start += size
