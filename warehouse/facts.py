"""Facts, and the heads that they may have, into rows."""

from collections.abc import Iterator, Sequence

from calc.facts.fact import Fact, Head
from warehouse.draft import Draft, Row
from warehouse.ids import digest
from warehouse.schema import get_meta, set_meta


def fact_rows(document: str, facts: Sequence[Fact]) -> Iterator[Row]:
    for fact in facts:
        yield {
            "document": document,
            **fact.key._asdict(),
            "value": fact.value,
            "unit": fact.unit,
            "figure_id": fact.figure.id,
            "part_of": fact.part_of or None,
            "sign": fact.sign,
            "printings": 1 + len(fact.printings),
        }


def store_heads(draft: Draft, heads: Sequence[Head]) -> bool:
    """True if they differ from those stored."""
    if get_meta(draft.connection, "heads") == digest(heads):
        return False
    draft.execute("DELETE FROM head_definitions")
    rows = (
        head._asdict() | {"head": head.name, "parent": head.parent or None, "position": position}
        for position, head in enumerate(heads)
    )
    draft.add("head_definitions", rows)
    set_meta(draft.connection, "heads", digest(heads))
    return True
