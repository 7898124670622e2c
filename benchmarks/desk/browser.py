"""Headless Chromium, driven over its DevTools pipe: no driver to install, and no port opened."""

import base64
import json
import os
import select
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count, product
from pathlib import Path
from typing import Any

_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--hide-scrollbars"),
    *("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--remote-debugging-pipe"),
)
_PATIENCE = 120  # seconds
_KEY_CODES = {
    "Tab": 9,
    "Enter": 13,
    "Escape": 27,
    "ArrowLeft": 37,
    "ArrowUp": 38,
    "ArrowRight": 39,
    "ArrowDown": 40,
}


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def open_browser(profile: Path) -> Iterator["Browser"]:
    flags = [*_FLAGS, f"--user-data-dir={profile}"] + ["--no-sandbox"] * (os.geteuid() == 0)
    # Chromium reads commands on descriptor 3, and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(
        [*command, find_chromium() or "chromium", *flags], start_new_session=True, **pipes
    ) as process:
        try:
            yield Browser(process)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


class Browser:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin and process.stdout
        self._commands, self._answers = process.stdin, process.stdout
        self._ids, self._buffer = count(1), b""
        self._session: dict[str, str] = {}
        self.events: list[Any] = []
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.send(f"{domain}.enable")

    def send(self, method: str, **params: object) -> Any:
        message = {"id": next(self._ids), "method": method, "params": params} | self._session
        self._commands.write(json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != message["id"]:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def _receive(self) -> Any:
        while b"\0" not in self._buffer:
            assert select.select([self._answers], [], [], _PATIENCE)[0], "Chromium hangs"
            chunk = self._answers.read(1 << 20)
            assert chunk, "Chromium has ended"
            self._buffer += chunk
        text, self._buffer = self._buffer.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def open(self, place: Path | str, width: int = 1280, height: int = 900) -> None:
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.send("Emulation.setDeviceMetricsOverride", **size)
        self.send("Page.navigate", url="about:blank")  # or a new fragment alone would load nothing
        self.until("location.href == 'about:blank' && document.readyState == 'complete'")
        self.events.clear()
        self.send("Page.navigate", url=place if isinstance(place, str) else place.as_uri())
        while not self._seen("Page.loadEventFired"):
            self._receive()

    def _seen(self, method: str) -> list[Any]:
        return [event["params"] for event in self.events if event["method"] == method]

    def run(self, expression: str) -> Any:
        answer = self.send("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def until(self, condition: str) -> None:
        """Waits for it to be true, also across a change of page."""
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline:
            with suppress(AssertionError):
                if self.run(f"Boolean({condition})"):
                    return
            time.sleep(0.02)
        raise AssertionError(f"never: {condition}\n{self.texts('body')}\n{self.complaints()}")

    def wait_for(self, selector: str, text: str = "") -> None:
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        self.until(f"{found}.some(e => e.textContent.includes({json.dumps(text)}))")

    def press(self, *keys: str) -> None:
        for key in keys:
            typed = {"Enter": "\r"}.get(key, key if len(key) == 1 else "")
            code = {"windowsVirtualKeyCode": _KEY_CODES[key]} if key in _KEY_CODES else {}
            self.send("Input.dispatchKeyEvent", type="keyDown", key=key, text=typed, **code)
            self.send("Input.dispatchKeyEvent", type="keyUp", key=key, **code)

    def type(self, text: str) -> None:
        self.send("Input.insertText", text=text)

    def point(self, selector: str, clicks: int = 1) -> None:
        """Clicks with the mouse, so that whatever lies on top gets the click."""
        box = self.run(
            f"{{ const node = document.querySelector({json.dumps(selector)});"
            "node.scrollIntoView({block: 'center', inline: 'nearest'});"
            "node.getBoundingClientRect().toJSON(); }"
        )
        at = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for click, kind in product(range(1, clicks + 1), ("mousePressed", "mouseReleased")):
            self.send("Input.dispatchMouseEvent", type=kind, button="left", clickCount=click, **at)

    @contextmanager
    def replies_held(self) -> Iterator[None]:
        """The page gets no answer to what its scripts ask, until the block ends."""
        self.run(
            "{ const fetchNow = fetch, gate = new Promise((open) => (window.letThrough = open));"
            "window.fetch = (...asked) => fetchNow(...asked).then((r) => gate.then(() => r)); }"
        )
        yield
        self.run("letThrough()")

    def choose_files(self, selector: str, *paths: Path) -> None:
        field = self.send("Runtime.evaluate", expression=f"document.querySelector({selector!r})")
        files = list(map(str, paths))
        self.send("DOM.setFileInputFiles", files=files, objectId=field["result"]["objectId"])

    def downloaded(self, selector: str, folder: Path) -> Path:
        """Clicks, and gives the file that arrives."""
        self.send("Page.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        self.events = [event for event in self.events if "download" not in event["method"]]
        self.point(selector)
        while not any(
            event["state"] == "completed" for event in self._seen("Page.downloadProgress")
        ):
            self._receive()
        return folder / self._seen("Page.downloadWillBegin")[0]["suggestedFilename"]

    def texts(self, selector: str) -> list[str]:
        """Of the elements that can be seen."""
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.run(f"{found}.filter(e => e.checkVisibility()).map(e => e.innerText)")

    def enter(self, selector: str, value: str) -> None:
        self.run(
            f"{{ const field = document.querySelector({json.dumps(selector)});"
            f"field.value = {json.dumps(value)};"
            "field.dispatchEvent(new Event('input', {bubbles: true})); }"
        )

    def click(self, selector: str) -> None:
        self.run(f"document.querySelector({json.dumps(selector)}).click()")

    def requests(self) -> list[str]:
        urls = (event["request"]["url"] for event in self._seen("Network.requestWillBeSent"))
        return [url for url in urls if not url.startswith("data:")]

    def complaints(self) -> list[Any]:
        """Errors in the script, and whatever the page's security policy blocked."""
        return self._seen("Runtime.exceptionThrown") + self._seen("Log.entryAdded")

    def screenshot(self) -> bytes:
        return base64.b64decode(self.send("Page.captureScreenshot")["data"])

    def pdf(self) -> bytes:
        return base64.b64decode(self.send("Page.printToPDF", preferCSSPageSize=True)["data"])
