"""Whether two files are of one case before a commission, going by their covers."""

import re
from collections import defaultdict
from collections.abc import Mapping

from calc.records.figures import Identity


def same_case(first: Identity, second: Identity) -> bool | None:
    """None where the covers do not say. An order on several petitions may name only some."""
    regulators = {each.regulator.casefold() for each in (first, second) if each.regulator}
    if len(regulators) > 1:
        return False
    ours, theirs = (set(re.findall(r"[1-9]\d*", each.case_number)) for each in (first, second))
    return (ours <= theirs or theirs <= ours) if ours and theirs else None


def same_order(first: Identity, second: Identity) -> bool:
    """A case may have a petition, a draft and several orders, each of its own date."""
    alike = (first.date, first.stage, first.kind) == (second.date, second.stage, second.kind)
    return alike and bool(same_case(first, second))


def twins(identities: Mapping[str, Identity]) -> dict[str, str]:
    """For each document that repeats an earlier one's order, that earlier one."""
    by_date: dict[object, list[str]] = defaultdict(list)
    found = {}
    for document, identity in identities.items():
        earlier = by_date[identity.date]
        if twin := next((e for e in earlier if same_order(identities[e], identity)), None):
            found[document] = twin
        elif identity.case_number:
            earlier.append(document)
    return found
