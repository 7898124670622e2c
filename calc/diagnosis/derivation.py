"""The working that people are shown: each check's steps down to its inputs, and each relation."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from calc.diagnosis.web import Web
from calc.evidence.citing import number
from calc.evidence.link import Link
from calc.evidence.relation import METHODS, scale
from calc.evidence.working import Working
from calc.formulas.notation import in_words, operand
from calc.records.checks import Origin, Step, Tie
from calc.records.figures import Figure
from calc.records.record import CACHE_SIZE

_DEEPEST = 30


class Derivation:
    def __init__(self, web: Web, chains: Iterable[Step]) -> None:
        self._web = web
        self.steps = {step.key: step for step in chains}
        self._open: set[int] = set()  # the figures that are being derived

    def printed(self, figure: Figure) -> str:
        """The key of the step that stands for a figure as it is printed."""
        key = f"printed|{figure.id}"
        if key not in self.steps:
            origin: Origin = "missing" if figure.value is None else "stated"
            source = "a readable value" if figure.value is None else ""
            what = _label(figure), figure.value, figure.unit
            self.steps[key] = Step(key, *what, origin, figure_id=figure.id, source=source)
        return key

    def of(self, link: Link) -> str:
        """The key of the step that works out a relation's result."""
        relation, result = link.relation, link.relation.result
        key = f"{relation.source}|{result.id}|{link.at[-1]}"
        if key in self.steps:
            return key
        # A method's relations are followed back to its inputs. Any other stands on what is printed.
        if relation.source in METHODS:
            self._open.add(link.at[0])
            inputs = tuple(map(self._input, dict.fromkeys(link.at[1:])))
            self._open.discard(link.at[0])
        else:
            inputs = tuple(dict.fromkeys(map(self.printed, relation.inputs)))
        what = _label(result), link.printed.mid / scale(result), result.unit
        if not inputs and relation.source in METHODS:
            step = Step(key, *what, "rulebook", figure_id=result.id, source=relation.basis)
        else:
            words = _spelt(link, map(_label, relation.inputs))
            step = Step(
                key, *what, "formula", words, worked(link), inputs, result.id, relation.basis
            )
        self.steps[key] = step
        return key

    def _input(self, at: int) -> str:
        if at not in self._open and len(self._open) < _DEEPEST:
            for link in self._web.uses[at]:
                is_method = link.relation.source in METHODS and link.relation.basis
                if link.at[0] == at and link.held and is_method and not self._open & set(link.at):
                    return self.of(link)
        return self.printed(self._web.figures[at])


def tie(web: Web, link: Link) -> Tie:
    """A relation as it is shown. If it is broken, it has each figure's value that would mend it.

    `web` must have the printed values.
    """
    figures = [web.figures[at] for at in link.at]
    solved = [] if link.held else [(web.figures[at], web.solve(link, at, {})) for at in link.at]
    would_be = tuple(value.mid / scale(figure) if value else None for figure, value in solved)
    ids = tuple(figure.id for figure in figures)
    source, cited = link.relation.source, link.relation.cited
    return Tie(source, ids, link.held, link.support, equation(link), would_be, link.rule, cited)


def equation(link: Link) -> str:
    """The formula with the numbers put in, and what it gives."""
    result = link.relation.result
    given = number(result, link.printed.mid / scale(result))
    working = worked(link) if link.relation.inputs else given
    return given if working == given else f"{working} = {given}"


def worked(link: Link, corrected: Mapping[int, float] = {}) -> str:
    """The formula with the numbers put in."""
    return _spelt(link, map(number, link.relation.inputs, map(corrected.get, link.at[1:])))


def _spelt(link: Link, inputs: Iterable[str]) -> str:
    return _template(link.working).format(*map(operand, inputs))


@lru_cache(CACHE_SIZE)
def _template(working: Working) -> str:
    return in_words(working.formula, lambda found: f"{{{found.year or 0}}}")


def _label(figure: Figure) -> str:
    return figure.label or figure.quantity
