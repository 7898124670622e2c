"""Where a figure stands in its table or its sentence, as one cell of a figures file."""

import json
from typing import Any, get_args

from calc.records.figures import Figure, Line, Mention, Passage, TableRole

_PARTS = {"row": Line, "column": Line, "mention": Mention}
_PLAIN: dict[str, Any] = {"caption": "", "topic": (), "span": (1, 1), "footnote": ""}
_ROLES = {"passage": get_args(Passage), "table_role": get_args(TableRole)}
_PLAIN |= dict.fromkeys(_ROLES, "")
_EXAMPLES: dict[str, Any] = _PLAIN | {"row": Line(0), "mention": Mention(0, "", 0, 0)}


def write_context(figure: Figure) -> str:
    fields = {name: getattr(figure, name) for name in (*_PARTS, *_PLAIN)}
    given = {name: value for name, value in fields.items() if value != _PLAIN.get(name)}
    return json.dumps(given, ensure_ascii=False, separators=(",", ":")) if given else ""


def read_context(text: str) -> dict[str, Any]:
    """Fields of a `Figure`. Raises ValueError for anything that `write_context` would not write."""
    try:
        return {name: _field(name, value) for name, value in json.loads(text or "{}").items()}
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        raise ValueError(
            "the context is damaged; empty the cell, or write the file again"
        ) from None


def _field(name: str, value: Any) -> Any:
    value = _like(value, _EXAMPLES["row" if name == "column" else name])
    if name in _ROLES and value not in _ROLES[name]:
        raise ValueError(value)
    return _PARTS[name](*value) if name in _PARTS else value


def _like(value: Any, example: Any) -> Any:
    """With tuples for lists. An empty example stands for any number of words."""
    if isinstance(example, tuple) and isinstance(value, list):
        examples = example or [""] * len(value)
        return tuple(_like(*pair) for pair in zip(value, examples, strict=True))
    if type(value) is not type(example):
        raise TypeError(value)
    return value
