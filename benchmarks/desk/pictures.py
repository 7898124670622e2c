"""Takes the manual's pictures, of an invented order: `python -m benchmarks.desk.pictures`.

It needs Chromium, and LibreOffice to draw the letter. It also writes examples/true_up.pdf.
"""

import io
import subprocess
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image

from benchmarks.desk.browser import Browser, open_browser
from benchmarks.desk.order import true_up
from benchmarks.desk.process import running_desk

ROOT = Path(__file__).resolve().parents[2]
_WIDTH, _HEIGHT = 1280, 700


def _save(image: Image.Image, name: str) -> None:
    small = image.convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    small.save(ROOT / "docs" / "pictures" / f"{name}.png", optimize=True)


def _screen(browser: Browser) -> Image.Image:
    browser.until("[...document.querySelectorAll('.sheet img')].every(picture => picture.complete)")
    browser.run("document.querySelector('#toasts').replaceChildren()")
    return Image.open(io.BytesIO(browser.screenshot()))


def _pages(letter: Path) -> Image.Image:
    profile = f"-env:UserInstallation={(letter.parent / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", str(letter)]
    subprocess.run(command, cwd=letter.parent, check=True, capture_output=True)
    file = pypdfium2.PdfDocument(letter.with_suffix(".pdf"))
    left, right = (file[at].render(scale=1.07).to_pil() for at in (0, 1))
    spread = Image.new("RGB", (2 * left.width + 6, left.height + 4), "#c3cad5")
    spread.paste(left, (2, 2))
    spread.paste(right, (left.width + 4, 2))
    return spread


def main() -> None:
    order = ROOT / "examples" / "true_up.pdf"
    order.write_bytes(true_up())
    with (
        tempfile.TemporaryDirectory() as scratch,
        running_desk(Path(scratch, "data")) as desk,
        open_browser(Path(scratch, "profile")) as browser,
    ):
        browser.open(
            desk.order(desk.upload(order.name, order.read_bytes())["document"]), _WIDTH, _HEIGHT
        )
        browser.wait_for("#views [aria-current]")
        browser.press("j")
        browser.wait_for(".amount.chosen")
        browser.until("document.querySelector('.place img').naturalWidth")
        _save(_screen(browser), "finding")

        browser.press("c")
        browser.wait_for("#outline .tag", "confirmed")
        browser.wait_for(".amount.chosen", "1129.35")
        browser.press("b")
        browser.wait_for(".amount.proposed")
        browser.press("ArrowDown")
        browser.wait_for(".amount.proposed", "219.84")
        _save(_screen(browser), "blame")

        browser.point("#downloads summary")
        _save(_pages(browser.downloaded('[data-download="draft letter"]', Path(scratch))), "letter")


if __name__ == "__main__":
    main()
