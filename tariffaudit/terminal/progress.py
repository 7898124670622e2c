"""Shows long work on standard error, and stays silent about quick work."""

import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tariffaudit.terminal.text import plain

_TERMINAL_SECONDS = 0.1
_LOG_SECONDS = 5.0


@contextmanager
def show_progress() -> Iterator[Callable[[str], None]]:
    """Gives a function to call with what is being done, as often as convenient.

    A terminal gets one line that is rewritten; a log gets a line every few seconds.
    """
    terminal = sys.stderr.isatty()
    pause = _TERMINAL_SECONDS if terminal else _LOG_SECONDS
    due, shown = time.monotonic() + (0 if terminal else pause), ""

    def report(message: str) -> None:
        nonlocal due, shown
        # A wait is shown at once, and only once. So is a new step on a terminal, as it may be slow.
        is_new = terminal and re.sub(r"\d", "", message) != re.sub(r"\d", "", shown)
        is_urgent = is_new or message.startswith("Waiting")
        if message == shown or (time.monotonic() < due and not is_urgent):
            return
        due, shown = time.monotonic() + pause, message
        if terminal:
            width = shutil.get_terminal_size().columns - 1
            sys.stderr.write(f"\r{plain(message)[:width]:<{width}}\r")
        else:
            sys.stderr.write(f"{plain(message)}\n")
        sys.stderr.flush()

    try:
        yield report
    finally:
        if terminal:
            sys.stderr.write(f"\r{' ' * (shutil.get_terminal_size().columns - 1)}\r")
            sys.stderr.flush()
