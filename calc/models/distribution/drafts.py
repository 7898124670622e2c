"""The figures of a draft that a correction should have changed, and has not."""

from collections.abc import Iterator, Sequence

from calc.evidence.working import value_of
from calc.models.distribution.model import Line, Model
from calc.records.figures import Figure

Changed = tuple[Figure | None, Figure | None]  # in the first version, and in the second


def not_reached(model: Model, changed: Sequence[Changed]) -> Iterator[tuple[Line, float]]:
    """Each such line with what it would be, by the order's own workings alone."""
    touched = {old.id: new for old, new in changed if old}
    values, moved = [line.printed for line in model.lines], set[int]()
    for at, line in enumerate(model.lines):
        if line.figure_id in touched:
            new = touched[line.figure_id]
            values[at] = value_of(new) if new and new.value is not None else line.printed
        elif line.formula and not line.assumption and not moved.isdisjoint(line.inputs):
            worked = model.worked(at, values)
            # A line that was out may be right now, if it was a misprint that has been put right.
            if abs(worked - line.printed) > (line.reach if line.is_broken else 0.0):
                values[at] = worked + line.rest
            if line.figure_id and abs(values[at] - line.printed) > 3 * line.half:
                yield line, values[at]
        if values[at] != line.printed:
            moved.add(at)
