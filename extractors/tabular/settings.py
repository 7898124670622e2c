"""TOML as people type and save it."""

import re
import tomllib
from typing import Any

from extractors.errors import Refused
from extractors.limits.sizes import check_size
from extractors.text.decoding import decode_text, plain, without_fence

_STRAIGHT = str.maketrans(dict.fromkeys("“”„″", '"') | dict.fromkeys("‘’", "'") | {"−": "-"})
# In double quotes, the \t and \n of C:\temp\new would be a tab and a line end.
_WINDOWS_PATH = re.compile(r"""(?<=[=\[,\s])"((?:[A-Za-z]:|\.\.?)\\(?!\\)[^"'\n]*)"(?!")""")
_BACKSLASHES = re.compile(r'"([^"\'\n]*\\[^"\'\n]*)"')
_BOOLEAN = re.compile(r"(?<==)\s*(?:true|false)\b(?=\s*(?:#|$))", re.IGNORECASE)
_MOST_MENDS = 500
_HINTS = (
    (r"^[^=]*=\s*(#|$)", "give it a value, or delete the line"),
    (r"=\s*-?\d+(,\d+)+", "write numbers with a decimal point and no commas"),
    (r"=\s*\d\d?[-/.]\d\d?[-/.]\d", "write dates as 2024-04-01"),
    (r"=\s*-?[\d.]+\s*[%A-Za-z]", "leave the unit out, or put the value in quotes"),
    (r"""=\s*(?!true|false)[A-Za-z/.]""", "put text in quotes"),
    (r"^\s*[\w-]+\s*:", "write key = value"),
    (r"^\s*(//|;)", "a comment begins with #"),
    (r"^\s*\w+ +\w[\w ]*=", "join the words of a key with _"),
)


def read_toml(data: bytes, name: str) -> dict[str, Any]:
    """Mends only the lines that TOML rejects, so a valid file keeps its curly quotes."""
    check_size(name, data)
    text = _WINDOWS_PATH.sub(r"'\1'", without_fence(decode_text(data, name)))
    lines = text.split("\n")
    for _ in range(_MOST_MENDS):
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise Refused(name, "it is nested too deeply to be a settings file") from None
        except ValueError as error:
            at = re.search(r"at line (\d+)", str(error))
            number = int(at[1]) if at else len(text.rstrip().split("\n"))
            line = lines[number - 1]
            if (mended := _mend(line)) == line:
                raise Refused(name, _complaint(number, line, error)) from None
            lines[number - 1] = mended
    raise Refused(name, "it is not valid TOML; save it from a plain text editor")


def _mend(line: str) -> str:
    """The line after the first mend that changes it."""
    mends = (
        line.translate(_STRAIGHT),
        _BOOLEAN.sub(lambda found: found[0].lower(), line),
        line if line.isascii() else plain(line),
        _BACKSLASHES.sub(r"'\1'", line),
    )
    return next((mended for mended in mends if mended != line), line)


def _complaint(number: int, line: str, error: ValueError) -> str:
    cause = str(error).split(" (at ")[0]
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "")
    if "overwrite" in cause or "twice" in cause:
        hint = "it is given twice"
    return f"line {number} is not valid TOML: {line.strip()[:80]!r}; {hint or cause}"
