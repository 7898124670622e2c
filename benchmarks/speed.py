"""Times `tariff-audit add` beside plain pdfplumber: `python -m benchmarks.speed FOLDER`.

Each PDF is added to an empty data folder by a new process, from its start to the published
warehouse; then added again unchanged. The longest is also added with its pages ten times over.
It is set beside pdfplumber's search for tables, and beside the least that any reader must do:
reading the text with pypdfium2.
Memory is the peak of the resident memory of the process and all its children, summed.
"""

import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import NamedTuple

import click
import psutil
import pypdfium2 as pdfium

_SAMPLE_SECONDS = 0.1
_ADD = "from tariffaudit.cli import main; main()"
# Closing each page is the kind way to run it: left open, a page keeps 7 MB.
_PDFPLUMBER = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_tables()
        page.close()
"""
_TEXT = """
import sys, pypdfium2
for page in pypdfium2.PdfDocument(sys.argv[1]):
    page.get_textpage().get_text_range()
    page.close()
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(code: str, *arguments: object) -> Cost:
    """Runs Python code in a process of its own."""
    with tempfile.TemporaryFile() as output, ThreadPoolExecutor(1) as thread:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(
            [sys.executable, "-c", code, *map(str, arguments)],
            stdout=output,
            stderr=subprocess.STDOUT,
            env=os.environ | {"TARIFF_AUDIT_OFFLINE": "1"},
        )
        ended = thread.submit(lambda: (process.wait(), time.perf_counter()))
        while not ended.done():
            peak = max(peak, _resident(process.pid))
            wait([ended], _SAMPLE_SECONDS)
        status, end = ended.result()
        if status:
            output.seek(0)
            raise click.ClickException(output.read().decode(errors="replace")[-2000:])
    return Cost(end - start, peak / 1e6)


def _resident(pid: int) -> int:
    total = 0
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
    return total


def _middle(costs: Sequence[Cost]) -> Cost:
    return Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs))


def add_twice(path: Path, repeats: int) -> tuple[Cost, Cost]:
    first, again = [], []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as home:
            first.append(measure(_ADD, "--home", home, "add", path))
            again.append(measure(_ADD, "--home", home, "add", path))
    return _middle(first), _middle(again)


def page_count(path: Path) -> int:
    with contextlib.closing(pdfium.PdfDocument(path)) as document:
        return len(document)


def lengthen(path: Path, times: int, out: Path) -> None:
    source, longer = pdfium.PdfDocument(path), pdfium.PdfDocument.new()
    for _ in range(times):
        longer.import_pages(source)
    longer.save(out)


def _line(what: str, cost: Cost, remark: str = "") -> None:
    click.echo(f"  {what:<28}{cost.seconds:8.2f} s{cost.megabytes:7.0f} MB  {remark}".rstrip())


def _ratios(cost: Cost, peer: Cost, text: Cost) -> str:
    return (
        f"{peer.seconds / cost.seconds:.1f} times as fast as pdfplumber, "
        f"{cost.seconds / text.seconds:.1f} times as long as the text"
    )


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--repeats", default=3, type=click.IntRange(1), help="Runs of `add`; the median counts."
)
@click.option(
    "--times", default=10, type=click.IntRange(1), help="How many times the pages; 1 skips."
)
def main(folder: Path, repeats: int, times: int) -> None:
    files = [folder] if folder.is_file() else sorted(folder.iterdir())
    pages = {path: page_count(path) for path in files if path.suffix.lower() == ".pdf"}
    if not pages:
        raise click.UsageError(f"{folder} has no PDFs")
    longest = max(pages, key=pages.__getitem__)
    click.echo(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}")
    for path, count in pages.items():
        click.echo(f"{path.name}, {count} pages")
        peer = measure(_PDFPLUMBER, path)
        _line("pdfplumber extract_tables()", peer)
        text = _middle([measure(_TEXT, path) for _ in range(repeats)])
        _line("pypdfium2, the text alone", text)
        first, again = add_twice(path, repeats)
        _line("add", first, _ratios(first, peer, text))
        _line("add again, unchanged", again, _ratios(again, peer, text))
        if path == longest and times > 1:
            with tempfile.TemporaryDirectory() as scratch:
                lengthen(path, times, Path(scratch, path.name))
                long, _ = add_twice(Path(scratch, path.name), 1)
            growth = long.seconds / first.seconds, long.megabytes / first.megabytes
            remark = f"{growth[0]:.1f} times the time, {growth[1]:.1f} times the memory"
            _line(f"add, {count * times} pages", long, remark)


if __name__ == "__main__":
    main()
