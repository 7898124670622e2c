"""Strips the Markdown, HTML and LaTeX that converters leave in a line, and what they strike out."""

import html
import re

_TAGS = (
    "a|b|big|blockquote|body|br|center|code|del|div|em|font|h[1-6]|hr|html|i|img|ins|li|mark|math|"
    "ol|p|pre|s|small|span|strong|sub|sup|table|tbody|td|tfoot|th|thead|tr|u|ul"
)
_TAG = re.compile(rf"</?({_TAGS})(?:\s[^<>]{{0,500}})?/?>", re.IGNORECASE)
_BREAKS = {"br", "p", "div", "li", "td", "th", "tr", "hr"}
_SUPERSCRIPT = re.compile(r"\s?<sup>\s*([^<>]{1,12}?)\s*</sup>", re.IGNORECASE)
_STRUCK = re.compile(r"(?i)~~[^~\s][^~]{0,500}~~|<(del|s|strike)>.{0,500}?</\1>")
_MATH = re.compile(r"\$\$(.{1,2000}?)\$\$|(?<![\\A-Za-z])\$([^$]{1,2000}?)(?<!\\)\$(?!\d)")
_TEX_POWER = re.compile(r"\^(?:\{([^{}]{0,40})\}|(\S))")
_TEX_NOISE = re.compile(
    r"\\(?:label|tag|end|hspace|vspace)\{[^{}]*\}|\\begin\{[^{}]*\}(?:\{[lcr| ]+\})?|\\!"
)
_TEX_FRACTION = re.compile(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}")
_TEX_SIGNS = {
    "times": " × ",
    "cdot": " × ",
    "div": " ÷ ",
    "pm": "±",
    "le": "≤",
    "leq": "≤",
    "ge": "≥",
    "geq": "≥",
    "approx": "≈",
    "dagger": "†",
    "ddagger": "‡",
    "ast": "*",
    "quad": " ",
    "qquad": " ",
}
_EMPHASIS = re.compile(r"(?<![\w*\\)%])(\*{1,3}|_{2,3})(?=[^\s*_])(.{1,2000}?)(?<=[^\s\\])\1(?!\w)")
_LINK = re.compile(r"!?\[([^\[\]]{0,300})\]\((?:https?:|#|[\w./-]+\.(?:png|jpe?g))[^()\s]*\)")
_RAISED = str.maketrans("0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")


def raised(text: str) -> str:
    """A superscript in a form that cannot be taken for more digits of the number before it."""
    if re.fullmatch(r"[0-9(),]+", text):
        return text.translate(_RAISED)
    letter = text.strip("()")
    return f"[{letter}]" if len(letter) == 1 and letter.isalpha() else text


def plain(text: str) -> str:
    """`text` as it was printed, on one line."""
    if "<" in text or "~~" in text:
        text = _STRUCK.sub("", text)
        text = _SUPERSCRIPT.sub(lambda found: raised(found[1]), text)
        text = _TAG.sub(lambda found: " " if found[1].lower() in _BREAKS else "", text)
        text = re.sub(r"<!--.{0,500}?-->", "", text)
        text = re.sub(r"<(https?://[^<>\s]+)>", r"\1", text)
    if "*" in text or "__" in text:
        text = _EMPHASIS.sub(r"\2", _EMPHASIS.sub(r"\2", text))
    if "$" in text:
        text = _MATH.sub(_from_math, text)
    if "^{" in text:
        text = re.sub(r"\^\{([^{}]{1,4})\}", lambda found: raised(found[1]), text)
    if "](" in text:
        text = _LINK.sub(r"\1", text)
    if "\\" in text:
        text = re.sub(r"\\([$*_%&#|\[\]().+<>~-])", r"\1", text)
    if "&" in text:
        text = re.sub(r"&#?\w{2,8};", lambda found: html.unescape(found[0]), text)
    return " ".join(re.sub("[\u200b\ufeff\xad]", "", text).split())


def _from_math(found: re.Match[str]) -> str:
    tex = found[1] or found[2]
    # "$5 to $10" is money.
    if not found[1] and not re.search(r"[\\^_={]", tex) and tex != tex.strip():
        return found[0]
    tex = _TEX_NOISE.sub("", tex).replace("{,}", ",").replace("{.}", ".")
    tex = re.sub(r"\\(?:text|math)[a-z]*\{([^{}]*)\}", r"\1", tex)
    tex = _TEX_FRACTION.sub(r"(\1)/(\2)", _TEX_POWER.sub(_power, tex))
    tex = re.sub(r"\\\\|\\[ ,;:]|(?<!\\)&|~", " ", tex)
    tex = re.sub(r"\\([A-Za-z]+)", lambda command: _TEX_SIGNS.get(command[1], ""), tex)
    return re.sub(r"(?<!\\)[{}_]", "", tex)


def _power(found: re.Match[str]) -> str:
    text = (found[1] or found[2] or "").strip()
    if re.fullmatch(r"\d+|\[?\\?[*#@†‡$]+\]?|st|nd|rd|th|\\d?dagger", text):
        return raised(text)
    return f"^({text})" if len(text) > 1 else f"^{text}"
