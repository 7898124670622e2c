"""The one correction that puts several figures of a column back in their own rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calc.diagnosis.corrections import Correction, Corrections
from calc.diagnosis.slips import MOST_COINCIDENCE, rarity
from calc.evidence.link import Link
from calc.evidence.relation import DISPLACED

_SLIP = "the column's figures standing in one another's rows"
_COPY_IS_RIGHT = 6.0  # a table is seldom the wrong one of two if the other is copied from it


def displaced_rows(corrections: Corrections, broken: Sequence[Link]) -> Iterator[Correction]:
    """For the later table, and less likely for the earlier. The largest figure heads each."""
    web, families = corrections.web, defaultdict(list)
    for link in broken:
        family = link.relation.family
        if isinstance(family, tuple) and family[0] == DISPLACED:
            families[family].append(link)
    for links in (links for links in families.values() if len(links) > 2):
        for wrong, right, cost in ((0, 1, 0.0), (1, 0, _COPY_IS_RIGHT)):
            sizes = {link: abs(web.values[link.at[wrong]].mid) for link in links}
            ordered = sorted(links, key=sizes.__getitem__, reverse=True)
            roots = {link.at[wrong]: web.values[link.at[right]] for link in ordered}
            others = (e for at in roots for e in web.uses[at] if not (e.holds or e.spent))
            mends = dict.fromkeys([*ordered, *(e for e in others if web.holds(e, roots))])
            score = rarity(ordered[0].relation.result) + ordered[0].relation.evidence - cost
            score += MOST_COINCIDENCE * (len(links) - 1)
            yield corrections.carried(Correction(roots, list(mends), score, _SLIP))
