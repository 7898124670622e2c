"""Quotes a document's words so that no phrase is cut in the middle."""

import re

from warehouse.read import Record

_SHORT_SENTENCE, _LONG_SENTENCE = 120, 420  # characters
_FEWEST_WORDS = 5  # before the amount, to say what it is
_CLAUSE_START = re.compile(r"(?<!\d)[,;:]\s+|\s(?=(?:that|whereas|while|but|however)\s)", re.I)
_CLAUSE_END = re.compile(
    r"[,;]\s|\s(?=\(|(?:and|which|whereas|while|but|as against|against|compared|considering)\s)"
)
_TITLE_PART = re.compile(r",\s|;\s|\s(?:read with|along with|including|in respect of|under|for)\s")
_ITEM_MARK = re.compile(r"^\(?(?:[a-z]|[ivx]+)[.)]\s+|^\d{1,3}(?:\.\d{1,3})*\.\s*(?=[A-Z])")
_CUT_QUOTATION = r"“[^“”]*…[^“”]*”"


def clause(mention: Record) -> str:
    """The clause in which an amount stands, in quotation marks; a short sentence whole."""
    sentence = mention["sentence"]
    if len(sentence) <= _SHORT_SENTENCE:
        return _quoted(sentence)
    before = sentence[: mention["start"]]
    starts = [
        found.end()
        for found in _CLAUSE_START.finditer(before)
        if len(before[found.end() :].split()) >= _FEWEST_WORDS
        and not _is_in_brackets(sentence, found.end())
    ]
    ends = (found.start() for found in _CLAUSE_END.finditer(sentence, mention["end"]))
    end = next((at for at in ends if not _is_in_brackets(sentence, at)), len(sentence))
    start = starts[-1] if starts else 0
    return _quoted(f"{'… ' * bool(start)}{sentence[start:end]}{' …' * (end < len(sentence))}")


def sentence_of(mention: Record) -> str:
    """The whole sentence in quotation marks, unless it is very long."""
    sentence = mention["sentence"]
    return _quoted(sentence) if len(sentence) <= _LONG_SENTENCE else clause(mention)


def whole_title(title: str) -> str:
    """A title that was cut short goes back to the end of its last whole part.

    >>> whole_title("Tariff for FY 2025-26 read with relevant … (East Ltd)")
    'Tariff for FY 2025-26, etc. (East Ltd)'
    """
    kept, cut, rest = title.partition(" …")
    ends = [m.start() for m in _TITLE_PART.finditer(kept) if not _is_in_brackets(kept, m.start())]
    return f"{kept[: ends[-1]]}, etc.{rest}" if cut and ends else title


def without_cut_quotations(text: str) -> str:
    """The audit names an amount in a sentence by the few words around it. This leaves them out."""
    text = re.sub(rf"\b([Tt]he amount) in {_CUT_QUOTATION}", r"\1", text)
    return re.sub(rf" in {_CUT_QUOTATION}", "", text)


def _quoted(text: str) -> str:
    return f"“{_ITEM_MARK.sub('', text)}”"


def _is_in_brackets(text: str, at: int) -> bool:
    return text.count("(", 0, at) > text.count(")", 0, at)
