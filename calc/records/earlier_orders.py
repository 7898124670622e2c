"""Which orders an order is held against: the same licensee's, for its year or the one before."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from typing import NamedTuple

from calc.records.figures import Figure, Identity
from calc.records.periods import parse_period

_KINDS = ("true-up", "retail", "multi-year", "transmission", "generation", "petition", "other")
_MOST = 4
# A licensee keeps its name through changes of legal form and of spelling.
_NO_NAME = re.compile(
    r"\b(?:m/s|the|and|of|limited|ltd|private|pvt|company|co|corporation|corp|authority|trust)\b"
    r"|\(.*?\)|[^a-z0-9]"
)
_BUSINESS = re.compile(r"\b(?:generation|transmission|distribution|sldc|load d[ei]spatch)\b")
_TRUE_UP = re.compile(r"\btru(?:e|e?ing)[\s-]*up\b", re.I)


class Earlier(NamedTuple):
    document: str
    identity: Identity
    figures: tuple[Figure, ...]

    def cite(self, figure: Figure) -> str:
        place = f"page {figure.page}" if figure.page else ""
        where = ", ".join(filter(None, (figure.paragraph, place)))
        day, case = self.identity.date, self.identity.case_number
        text = f"the order for {self.identity.period}"
        text += f", dated {day.day} {day:%B %Y}" if day else ""
        text += f" in {numbered_case(case)}" if case else ""
        return f"{text} ({where})" if where else text


def numbered_case(number: str) -> str:
    """A case as it is cited.

    >>> [numbered_case(each) for each in ("OP 50/2024", "45 of 2016", "211/TT/2024")]
    ['OP No. 50/2024', 'Case No. 45 of 2016', 'Petition No. 211/TT/2024']
    """
    if series := re.fullmatch(r"([A-Z]{2}) (.+)", number):
        return f"{series[1]} No. {series[2]}"
    is_a_case = re.fullmatch(r"[\d ,&and]+ of \d{4}", number)
    return f"{'Case' if is_a_case else 'Petition'} No. {number}"


def keeps_accounts(identity: Identity) -> bool:
    """Whether it may be on a licensee's yearly accounts. CERC's orders are on single assets."""
    return identity.kind in _KINDS and identity.regulator != "CERC"


def earlier_orders(identities: Mapping[str, Identity]) -> dict[str, list[str]]:
    """For each document that has any, its earlier orders, the latest first."""
    by_licensee = defaultdict(list)
    for document, identity in identities.items():
        name = ";".join(sorted(_NO_NAME.sub("", each.casefold()) for each in identity.licensees))
        if name and identity.period and keeps_accounts(identity):
            regulator = identity.regulator or identity.commission
            by_licensee[regulator.casefold(), name].append(document)
    found = {}
    for documents in by_licensee.values():
        documents.sort(
            key=lambda d: (identities[d].period, str(identities[d].date), d), reverse=True
        )
        for later in documents:
            before = [d for d in documents if _precedes(identities[d], identities[later])]
            if before:
                found[later] = before[:_MOST]
    return found


def _precedes(earlier: Identity, later: Identity) -> bool:
    if earlier.kind == "petition" or earlier.stage == "draft":
        return False
    old, new = parse_period(earlier.period), parse_period(later.period)
    if not old or not new or old.first > new.first or old.last + timedelta(days=1) < new.first:
        return False
    # One company may hold a licence for each of several businesses.
    ours, theirs = (set(_BUSINESS.findall(each.title.casefold())) for each in (earlier, later))
    if ours and theirs and not ours & theirs:
        return False
    if old.first == new.first and not (_trues_up(later) and not _trues_up(earlier)):
        return False  # a copy, a review, or the order on this very petition
    return not (earlier.date and later.date) or earlier.date < later.date


def _trues_up(identity: Identity) -> bool:
    """Whether it settles its first year, or asks to. Only a petition's title tells which it is."""
    return identity.kind == "true-up" or bool(_TRUE_UP.search(identity.title))
