"""Which of an order's licensees a heading, a row's label or a caption names."""

import re
from collections.abc import Sequence
from functools import lru_cache

from calc.facts.fact import ALL
from extractors.orders.licensees.register import Aliases, register
from extractors.orders.words import Vocabulary, tokens
from extractors.text.phrases import any_of

_BRACKETS = re.compile(r"\([^()]*\)")


class Licensees:
    def __init__(self, names: Sequence[str], opening: str, vocabulary: Vocabulary) -> None:
        """`opening` is the text in which an order introduces them with their short forms."""
        self.names = tuple(names)
        known, words = register(vocabulary).aliases, vocabulary.phrases("licensee_word")
        aliases = {name: [*known.get(name, ()), *_short_forms(name, opening)] for name in names}
        labels = {name: _own_words(name, names) if name not in known else [] for name in names}
        for name in names:
            for label in vocabulary.phrases("licensee_label").get(name, ()):
                # "East" alone may begin any label; "East DISCOM" and "EZ" are sure anywhere.
                (labels if label.istitle() and " " not in label else aliases)[name].append(label)
        self._anywhere, self._alone = Aliases(aliases), Aliases(labels)
        stages = [phrase for each in vocabulary.phrases("stage").values() for phrase in each]
        self._filler = set(tokens(" ".join((*words["filler"], *stages))))
        states = [place for each in vocabulary.phrases("regulator").values() for place in each]
        self._all = set(tokens(" ".join((*words["all"], *states)))) - {"central", "west"}
        self._all_anywhere = any_of(words["all_anywhere"])
        self.named = lru_cache(maxsize=None)(self._named)
        self.without = lru_cache(maxsize=None)(self._without)

    def _named(self, text: str) -> str:
        """One licensee's name, "all" for the total of several, or "" if the text does not say."""
        found = {each.name for each in self._anywhere.within(text)}
        if len(found) == 1:
            return found.pop()
        if len(self.names) < 2 or found:
            return ALL if found and found == set(self.names) else ""
        words = tokens(_BRACKETS.sub(" ", text))
        words = [word for word in words if word.isalpha() and word not in self._filler]
        if name := self._alone.whole(" ".join(words)):
            return name
        is_all = (words and self._all.issuperset(words)) or self._all_anywhere.search(text)
        return ALL if is_all else ""

    def _without(self, text: str) -> str:
        """The text less the licensees' names; nothing is left of a label such as "East"."""
        found = list(self._anywhere.within(text))
        if not found and self.named(text):
            return self._all_anywhere.sub("", text) if self._all_anywhere.search(text) else ""
        for each in reversed(found):
            text = text[: each.start] + text[each.end :]
        return " ".join(text.split())

    def along(self, lines: Sequence[Sequence[str]]) -> list[str]:
        """The same for all the columns, or all the rows, of a table, each given as its texts.

        "Total" is of all licensees only beside lines that name them: elsewhere it sums up items.
        """
        names = [next(filter(None, map(self.named, texts)), "") for texts in lines]
        has_peers = len(set(names) - {"", ALL}) > 1
        return [
            name if name != ALL or has_peers or not _is_bare_total(texts) else ""
            for name, texts in zip(names, lines, strict=True)
        ]


def _is_bare_total(texts: Sequence[str]) -> bool:
    return any(
        {word for word in tokens(_BRACKETS.sub(" ", text)) if word.isalpha()} - {"grand", "fy"}
        in ({"total"}, {"overall"}, {"all"}, {"combined"})
        for text in texts
    )


def _short_forms(name: str, opening: str) -> list[str]:
    """As in 'North Son Power Limited (hereinafter "NSPL")'."""
    brackets = re.findall(rf"{re.escape(name)}\.? ?\(([^()]{{2,80}})\)", opening, re.I)
    return [short for text in brackets for short in re.findall(r"\b[A-Z][A-Za-z]?[A-Z-]{2,}", text)]


def _own_words(name: str, names: Sequence[str]) -> list[str]:
    """The words of a name that none of the others has."""
    others = {word for other in names if other != name for word in tokens(other)}
    return [word for word in tokens(name) if word not in others]
