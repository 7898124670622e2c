"""Which relations are shown to people, and count toward coverage."""

from collections.abc import Container

from calc.diagnosis.web import Web
from calc.evidence.link import Link
from calc.evidence.sameness import is_by_digits
from calc.scoring.evidence import ADMITTED


def admitted(web: Web, found: Container[Link], asked: Container[Link]) -> list[Link]:
    """The relations to show. `found` has those in findings, and `asked` those in questions."""

    def is_admitted(link: Link) -> bool:
        if link.held:
            return link.support >= ADMITTED and not (link.is_copy and is_by_digits(link.relation))
        if link in found:
            return link.holds or link.support >= 0
        # A mismatch that comes to nothing is still shown, if its formula is likely the author's.
        is_likely = link.support > 0 and max(link.support, link.relation.pattern) >= ADMITTED
        return link in asked or (is_likely and not link.is_copy)

    return list(filter(is_admitted, web.links))
