"""Which cases a heading, a row or a sentence speaks of."""

from collections.abc import Sequence

from extractors.orders.generic.traits import traits_of
from extractors.orders.words import Vocabulary


class Cases:
    """The cases of an order, by name."""

    def __init__(self, names: Sequence[str], vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.names = tuple(names)
        self.traits = {name: traits_of(name, vocabulary) for name in names}

    def of_technology(self, text: str) -> tuple[str, ...] | None:
        """The cases of the technologies that a text names or does not except; None if neither."""
        said = traits_of(text, self.vocabulary)
        if not said.technologies and not said.excepted:
            return None
        return tuple(
            name
            for name, own in self.traits.items()
            if own.technologies.isdisjoint(said.excepted)
            if own.technologies & said.technologies or not (own.technologies and said.technologies)
        )

    def named(self, text: str, within: Sequence[str], strict: bool = True) -> tuple[str, ...]:
        """Those of `within` that fit a text; the technology that it names overrides `within`.

        A strict reading takes a class that no case has to mean no case. Prose is read loosely,
        since a sentence often names several classes.
        """
        said = traits_of(text, self.vocabulary)
        if same := [n for n in self.names if said.words and self.traits[n].words == said.words]:
            return tuple(same)
        by_technology = self.of_technology(text)
        left = list(within)
        if by_technology is not None:
            left = [name for name in by_technology if name in within] or list(by_technology)
        conflicts = {name: said.conflicts(self.traits[name]) for name in left}
        for trait in ("sizes", "classes", "variants", "states"):
            fitting = [name for name in left if trait not in conflicts[name]]
            if fitting or strict:
                left = fitting
        if len(left) > 1 and strict:
            common = frozenset.intersection(*(self.traits[name].words for name in left))
            shared = {name: len((self.traits[name].words - common) & said.words) for name in left}
            left = [name for name in left if shared[name] == max(shared.values())]
        return tuple(left)
