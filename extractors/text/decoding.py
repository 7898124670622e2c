"""From bytes to text, whichever editor or spreadsheet saved them."""

import codecs
import re
import unicodedata

from extractors.errors import Refused

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FENCE = re.compile(r"\A(\s*)```[\w-]*[ \t]*(\n.*\n)```\s*\Z", re.DOTALL)
_ASCII = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
    | dict(zip("०१२३४५६७८९", "0123456789", strict=True))
    | dict.fromkeys("\xa0\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)


def decode_text(data: bytes, name: str) -> str:
    """The text of a file, with `\\n` line ends, composed accents and no byte-order mark."""
    if not is_text(data):
        raise Refused(name, "it is not a text file")
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise Refused(name, f"its {encoding.upper()} text is cut short or damaged") from None
    else:
        text = data.decode("utf-8", "surrogateescape")
        text = _STRAY_BYTES.sub(lambda run: _from_code_page(run, name), text)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text.replace("\0", ""))


def is_text(data: bytes) -> bool:
    head = data[:4096]
    if head.lstrip().startswith((b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return False
    return bool(_wide_encoding(head)) or len(_CONTROL.findall(head)) <= 2 + len(head) // 50


def without_fence(text: str) -> str:
    """Less the code fence that comes with text copied from a README. Lines keep their numbers."""
    return _FENCE.sub(r"\1\2", text)


def plain(text: str) -> str:
    """With ASCII for full-width letters, Devanagari digits and odd spaces, on one line."""
    return " ".join(text.translate(_ASCII).split())


def keyword(text: str) -> str:
    """A heading or keyword without its case and punctuation: `Comm. Code` is `comm_code`."""
    return "_".join(re.findall(r"[^\W_]+", plain(text).casefold()))


def _wide_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.02 * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _from_code_page(run: re.Match[str], name: str) -> str:
    """Bytes that are not UTF-8, as Windows writes them in India and the West (cp1252)."""
    text = run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
    # A whole word of accents and signs is another script, in a code page that we cannot tell.
    if len(set(text) - set("“”‘’–—…•·\xa0")) >= 3:
        line = run.string.count("\n", 0, run.start()) + 1
        raise Refused(name, f"line {line} is in an unknown text encoding; save the file as UTF-8")
    return text
