"""The steps behind a check, for `explain`: down to printed figures, norms and index values."""

from calc.diagnosis import wording
from calc.diagnosis.web import Web
from calc.evidence.link import Link
from calc.evidence.relation import METHODS, scale
from calc.records.checks import Origin, Step
from calc.records.figures import Figure

_DEEPEST = 30


class Derivation:
    def __init__(self, web: Web) -> None:
        self._web = web
        self.steps: dict[str, Step] = {}
        self._open: set[int] = set()  # the figures that are being derived

    def printed(self, figure: Figure) -> str:
        key = f"printed|{figure.id}"
        if key not in self.steps:
            self.steps[key] = printed_step(figure)
        return key

    def of(self, link: Link) -> str:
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
        value = link.printed.mid / scale(result)
        if not inputs and relation.source in METHODS:
            step = Step(
                key,
                _label(result),
                value,
                result.unit,
                "rulebook",
                figure_id=result.id,
                source=relation.basis,
            )
        else:
            words = wording.spelt(link, list(map(_label, relation.inputs)))
            worked = wording.worked(link)
            step = Step(
                key,
                _label(result),
                value,
                result.unit,
                "formula",
                words,
                worked,
                inputs,
                result.id,
                relation.basis,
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


def printed_step(figure: Figure) -> Step:
    """The step that stands for a figure as it is printed."""
    origin: Origin = "missing" if figure.value is None else "stated"
    source = "a readable value" if figure.value is None else ""
    key, label = f"printed|{figure.id}", _label(figure)
    return Step(key, label, figure.value, figure.unit, origin, figure_id=figure.id, source=source)


def _label(figure: Figure) -> str:
    return figure.label or figure.quantity
