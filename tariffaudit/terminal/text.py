"""Keeps text from documents and users as text, in a terminal and in a spreadsheet."""

import re

# Control characters start escape sequences; the bidirectional marks reorder what is shown.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_CONTROL_BUT_SPACE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_SIGNED_NUMBER = re.compile(r"[+-][\d,]*\.?\d*%?")


def _escaped(match: re.Match[str]) -> str:
    return " " if match[0] in "\t\n\r" else ascii(match[0])[1:-1]


def plain(text: object) -> str:
    """On one line, with control characters written out, such as `\\x1b`."""
    return _CONTROL.sub(_escaped, str(text))


def spreadsheet_text(text: str) -> str:
    """For a CSV cell: what a spreadsheet would run as a formula gets a leading apostrophe."""
    text = _CONTROL_BUT_SPACE.sub(_escaped, text)
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky and not _SIGNED_NUMBER.fullmatch(text) else text


def counted(number: int, noun: str, plural: str = "") -> str:
    """`counted(2, "page")` is "2 pages"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
