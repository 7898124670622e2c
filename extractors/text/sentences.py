"""Where sentences end. A point after an abbreviation or an initial ends none."""

import re
from collections.abc import Iterator

_ABBREVIATIONS = ("Rs", "Nu", "No", "Ltd", "Avg", "Tab", "viz", "para", "[A-Za-z]")
SENTENCE_END = re.compile(
    "[.?]"
    + "".join(rf"(?<!\b{word}.)" for word in _ABBREVIATIONS)
    + r"[”\"*]*\s+(?=[A-Z“\"*]|\((?:[a-z]{1,4}|\d\d?)\) |\d+\.[\d.]*\s+[A-Z])"
)


def sentences(text: str) -> Iterator[tuple[int, str]]:
    """Each sentence with its offset, and without its full stop unless it is the last."""
    start = 0
    for end in SENTENCE_END.finditer(text):
        yield start, text[start : end.start()]
        start = end.end()
    yield start, text[start:]
