"""The vocabulary: which wordings mean which quantity.

Every `.toml` file in `vocabulary/`, and in a user's folder, adds to the same sections:

    [same]                       # wordings that are rewritten before anything is matched
    om = ["o&m", "operation and maintenance"]

    [assumption]                 # any other section: name = phrases
    loan_rate = ["interest loan", "interest rate -wc"]

A phrase matches a label that has all its words, in any order, and none of those marked `-`.
"""

import difflib
import hashlib
import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from calc.models.cost_plus.quantities import QUANTITIES
from extractors.errors import Refused
from extractors.tabular.grid import suggestion
from extractors.tabular.settings import read_toml

_BUILT_IN = Path(__file__).parent / "vocabulary"
_TOKEN = re.compile(r"[a-z]+|\d+(?:\.\d+)?|[%₹]")
_DOTTED = re.compile(r"\b(?:[a-z]\.){2,}(?:[a-z]\b)?")  # R.O.E.
# Sections of proper names, to which no label is respelt.
_NAMES = ("distribution_licensee", "transmission_licensee", "generating_company", "licensee_label")
# Sections in which a user makes up the names.
_OPEN = (
    *_NAMES,
    "same",
    "same_item",
    "table_unit",
    "head_same",
    "regulator",
    "joint_regulator",
    "technology",
    "variant",
    "state",
    "aside",
    "filler",
)
# Users' files may still have these, though nothing reads them.
_RETIRED = ("calculation",)
HEAD_SECTION = "heads."
_HEAD_FIELDS = ("meaning", "unit", "parent", "sign", "wordings")
_Files = tuple[tuple[str, bytes], ...]
Sections = Mapping[str, Mapping[str, tuple[str, ...]]]


class Match(NamedTuple):
    name: str
    size: int  # words of the phrase
    extra: frozenset[str]  # words of the label that the phrase does not account for


def tokens(text: str) -> list[str]:
    plain = text.casefold()
    if plain.count(".") > 1:
        plain = _DOTTED.sub(lambda found: found[0].replace(".", "") + " ", plain)
    return list(map(_spelt, _TOKEN.findall(plain.replace("&", " and "))))


@lru_cache(maxsize=16384)
def _spelt(word: str) -> str:
    return _singular(word).replace("iz", "is")


def _singular(word: str) -> str:
    if len(word) > 6 and word.endswith("ies"):
        return f"{word[:-3]}y"
    return word[:-1] if len(word) > 3 and word[-1] == "s" and word[-2] not in "sui" else word


class Rewrites(NamedTuple):
    by_words: Mapping[tuple[str, ...], tuple[str, ...]]
    longest: Mapping[str, int]  # of the wordings that begin with each word


def rewritten(words: list[str], rewrites: Rewrites) -> list[str]:
    """With the longest wording at each place replaced."""
    if rewrites.longest.keys().isdisjoint(words):
        return words
    result, at = list[str](), 0
    while at < len(words):
        for size in range(rewrites.longest.get(words[at], 0), 0, -1):
            if (wording := tuple(words[at : at + size])) in rewrites.by_words:
                result += rewrites.by_words[wording]
                at += len(wording)
                break
        else:
            result.append(words[at])
            at += 1
    return result


class Vocabulary:
    def __init__(self, sections: Sections) -> None:
        self.sections = sections
        self.digest = hashlib.sha256(repr(sections).encode()).hexdigest()
        self._same = self.rewrites("same")
        # The heads are matched by a vocabulary of their own, and must not respell other labels.
        unspelt = ("head_", HEAD_SECTION, "passage_", "table_role", "summary_row", *_NAMES)
        spelt = (s for name, s in sections.items() if not name.startswith(unspelt))
        known = (w for s in spelt for p in s.values() for t in p for w in tokens(t))
        self._known = {*known, *(word for words in self._same.by_words.values() for word in words)}
        self._spellings: dict[str, list[str]] = {}  # by first letter
        for word in (word for word in self._known if len(word) >= 5):
            self._spellings.setdefault(word[0], []).append(word)
        self._cache: dict[str, tuple[str, ...]] = {}
        self._corrected: dict[str, str] = {}
        self._compiled: dict[str, list[tuple[str, frozenset[str], frozenset[str]]]] = {}

    def phrases(self, section: str) -> Mapping[str, tuple[str, ...]]:
        """A section as written."""
        return self.sections.get(section, {})

    def rewrites(self, section: str) -> Rewrites:
        table = {
            tuple(tokens(wording)): tuple(name.split())
            for name, wordings in self.phrases(section).items()
            for wording in wordings
        }
        longest = {words[0]: len(words) for words in sorted(filter(None, table), key=len)}
        return Rewrites(table, longest)

    def words(self, text: str) -> tuple[str, ...]:
        """A label's words: singular, respelt where a letter slipped, and rewritten by `[same]`."""
        if text not in self._cache:
            words = rewritten([self._respelt(token) for token in tokens(text)], self._same)
            if len(self._cache) > 50_000:
                self._cache.clear()
            self._cache[text] = tuple(words)
        return self._cache[text]

    def matches(self, section: str, label: str) -> list[Match]:
        """What a label may mean, the most specific first."""
        words = frozenset(self.words(label))
        best: dict[str, Match] = {}
        for name, needed, barred in self._section(section):
            fits = needed <= words and barred.isdisjoint(words)
            if fits and (name not in best or len(needed) > best[name].size):
                best[name] = Match(name, len(needed), words - needed)
        return sorted(best.values(), key=lambda match: -match.size)

    def _section(self, section: str) -> list[tuple[str, frozenset[str], frozenset[str]]]:
        if section not in self._compiled:
            self._compiled[section] = []
            for name, phrases in self.phrases(section).items():
                for phrase in phrases:
                    wanted, *unwanted = phrase.split(" -")
                    barred = frozenset(w for text in unwanted for w in self.words(text))
                    self._compiled[section].append((name, frozenset(self.words(wanted)), barred))
        return self._compiled[section]

    def _respelt(self, word: str) -> str:
        if word in self._known or len(word) < 5 or not word.isalpha():
            return word
        if word not in self._corrected:
            from rapidfuzz.fuzz import ratio  # never below difflib's, and far quicker

            known = self._spellings.get(word[0], ())
            near = [k for k in known if ratio(word, k) > 86 and abs(len(k) - len(word)) <= 2]
            close = near and difflib.get_close_matches(word, near, 1, 0.87)
            self._corrected[word] = close[0] if close else word
        return self._corrected[word]


def load_vocabulary(user_folder: Path | None = None) -> Vocabulary:
    """The built-in vocabulary, with the `.toml` files of `user_folder` added."""
    return _parsed(_files(_BUILT_IN), _files(user_folder) if user_folder else ())


def _files(folder: Path) -> _Files:
    paths = sorted(path for path in folder.glob("*") if path.suffix.casefold() == ".toml")
    return tuple((path.name, path.read_bytes()) for path in paths)


def _flattened(content: Mapping[str, Any]) -> dict[str, Any]:
    """Each table within [heads] becomes a section of its own, such as "heads.employee"."""
    heads = content.get("heads")
    if not isinstance(heads, dict):
        return dict(content)
    rest = {section: entries for section, entries in content.items() if section != "heads"}
    return rest | {HEAD_SECTION + name: fields for name, fields in heads.items()}


def _refuse_slips(name: str, content: Mapping[str, Any], known: Sections) -> None:
    """A misspelt heading or name would be passed over in silence."""
    for section, entries in content.items():
        if not isinstance(entries, dict) or section in (*_OPEN, *_RETIRED):
            continue
        if section.startswith(HEAD_SECTION):
            known = {**known, section: dict.fromkeys(_HEAD_FIELDS, ())}
        if section not in known:
            raise Refused(name, f"unknown section [{section}]; {suggestion(section, known)}")
        for entry in entries:
            near = difflib.get_close_matches(entry, known[section], 1, 0.75)
            if near and entry not in known[section] and entry not in QUANTITIES:
                raise Refused(name, f"[{section}] has no {entry!r}; did you mean {near[0]}?")


@lru_cache(maxsize=4)
def _parsed(built_in: _Files, own: _Files) -> Vocabulary:
    sections: dict[str, dict[str, tuple[str, ...]]] = {}
    for number, (name, data) in enumerate((*built_in, *own)):
        content = _flattened(read_toml(data, name))
        if number >= len(built_in):
            _refuse_slips(name, content, sections)
        for section, entries in content.items():
            if not isinstance(entries, dict):
                raise Refused(name, f"'{section}' must stand under a [section] heading")
            for entry, given in entries.items():
                phrases = [given] if isinstance(given, str) else given
                if not isinstance(phrases, list) or not all(isinstance(p, str) for p in phrases):
                    raise Refused(name, f"[{section}] {entry} must be a list of quoted phrases")
                held = sections.setdefault(section, {})
                held[entry] = (*held.get(entry, ()), *phrases)
    return Vocabulary(sections)
