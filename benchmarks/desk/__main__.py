"""How soon the desk shows a page, in Chromium: `python -m benchmarks.desk [ORDER.pdf]`.

With no file, the order is an invented one of 300 pages. A page has appeared when its picture is
decoded and its marks are in place. Pages are taken far apart, so that none is cached or fetched
ahead, and the desk is started anew after the audit. Exits 1 if any took a second or more.
"""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import click

from benchmarks.desk.browser import Browser, open_browser
from benchmarks.desk.order import true_up
from benchmarks.desk.process import Desk, running_desk
from tariffaudit.terminal.output import print_rows

_SAMPLES = 20
_SHOWN = """[...document.querySelectorAll(".sheet img[alt^='Page {} ']")]
    .some(picture => picture.complete && picture.naturalWidth)"""


def _timed(browser: Browser, act: Callable[[], object], condition: str) -> float:
    start = time.perf_counter()
    act()
    browser.until(condition)
    return time.perf_counter() - start


def page_times(desk: Desk, browser: Browser, document: str) -> Iterator[tuple[str, float]]:
    browser.open(desk.origin, 1400)  # as a user comes to it
    opening = f"location = {desk.order(document, '#page=1')!r}"
    yield "open the order", _timed(browser, lambda: browser.run(opening), _SHOWN.format(1))
    pages = int(browser.texts("#page-count")[0])
    for page in range(3, pages + 1, max(pages // _SAMPLES, 2)):
        turn = partial(browser.click, f'[data-page="{page}"]')
        yield "turn to a page", _timed(browser, turn, _SHOWN.format(page))
        if amount := browser.run("document.querySelector('.amount')?.dataset.id"):
            shown = f"document.querySelector('article[data-figure={amount}]')"
            yield "click an amount", _timed(browser, lambda: browser.point(".amount"), shown)


@click.command()
@click.argument("file", required=False, type=click.Path(exists=True, path_type=Path))
@click.option("--pages", default=300, show_default=True, help="Of the invented order.")
def main(file: Path | None, pages: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch, "data")
        with running_desk(home) as desk:
            job = desk.upload("order.pdf", file.read_bytes() if file else true_up(pages))
        if job["state"] != "done":
            raise click.ClickException(job["message"])
        with running_desk(home) as desk, open_browser(Path(scratch, "profile")) as browser:
            times = list(page_times(desk, browser, job["document"]))
            click.echo("Amounts: " + ", ".join(browser.texts(".totals li")))
    rows = []
    for step in dict(times):
        seconds = [taken for name, taken in times if name == step]
        rows.append(
            (step, len(seconds), f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}")
        )
    print_rows(["step", "times", "median seconds", "slowest"], rows, "table")
    raise SystemExit(max(taken for _, taken in times) >= 1)


if __name__ == "__main__":
    main()
