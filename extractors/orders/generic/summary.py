"""Tables of approved tariffs: which case each row is, and which rows have no annexure."""

import re
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from calc.models.generic.quantities import MOST_LEVY
from extractors.orders.generic.draft_figures import Draft
from extractors.orders.generic.prose import Said
from extractors.orders.generic.scope import Cases
from extractors.orders.generic.sections import Setting
from extractors.orders.generic.traits import traits_of
from extractors.orders.words import Vocabulary
from extractors.text.dates import find_financial_years, is_calendar_year

_LONGEST_CAPTION = 200
Printed = dict[tuple[str, str], Draft]  # what each case's annexure prints, by case and quantity


def summary_drafts(
    results: list[tuple[Draft, str]],
    setting: Setting,
    cases: Cases,
    printed: Printed,
    premiums: list[Said],
) -> list[Draft]:
    """`results` are one table's tariffs and benefits, each with the words that name its case."""
    ordered = groupby(sorted(results, key=lambda result: result[1]), lambda result: result[1])
    lines = [(about, [draft for draft, _ in group]) for about, group in ordered]
    lines.sort(key=lambda line: line[1][0].at)
    has_tariffs = any(draft.quantity == "levelised_tariff" for draft, _ in results)
    table = _Summary(setting, cases, printed, has_tariffs, has_several=len(lines) > 1)
    for about, drafts in lines:
        if premium := _premium(about, premiums, cases):
            table.found += _with_premium(about.split(" | ")[0], drafts, premium, cases, setting)
        else:
            table.offer(about, drafts)
    # A column that gives one annexure's figure gives the others' too, whatever its heading.
    proven = {
        draft.label
        for case, row in table.nearest.items()
        for draft in row.drafts
        if (own := printed.get((case, draft.quantity))) and draft.agrees(own)
    }
    for draft, _ in results:
        if draft.label in proven and draft.doubt != "scope":
            draft.doubt = ""
    for case, row in table.nearest.items():
        table.settle(case, row)
    return table.found


class _Row(NamedTuple):
    distance: float  # from its annexure
    label: str
    drafts: list[Draft]


@dataclass(slots=True)
class _Summary:
    setting: Setting
    cases: Cases
    printed: Printed
    has_tariffs: bool
    has_several: bool  # rows
    found: list[Draft] = field(default_factory=list)
    nearest: dict[str, _Row] = field(default_factory=dict)  # of the rows that fit each case
    contested: set[str] = field(default_factory=set)  # cases that rows of several variants fit

    def offer(self, about: str, drafts: list[Draft]) -> None:
        """Gives a row to the nearest annexure that its headings fit, unless another is nearer."""
        caption, vocabulary = self.setting.caption, self.cases.vocabulary
        title = caption * (len(caption) < _LONGEST_CAPTION and not caption.endswith((".", ":")))
        titled = traits_of(title, vocabulary)
        label = _with_headings(about, title * bool(titled.variants or titled.states), vocabulary)
        fitting = _fitting(label, self.cases, self.setting)
        if not fitting:
            name = _with_headings(about, title, vocabulary)
            self._apart(name, drafts, traits_of(name, vocabulary).says_something)
            return
        case = min(fitting, key=lambda name: _distance(drafts, name, self.printed))
        if self.has_tariffs and all(draft.quantity != "levelised_tariff" for draft in drafts):
            _realign(drafts, case, self.printed)
        rows = self.nearest.get(case), _Row(_distance(drafts, case, self.printed), label, drafts)
        self.nearest[case], *rest = sorted(filter(None, rows), key=lambda row: row.distance)
        # Further rows for one case are those of other variants, or of earlier years.
        for row in rest:
            if traits_of(row.label, vocabulary).adds_to(self.cases.traits[case]):
                self.contested.add(case)
                self._apart(row.label, row.drafts, is_ruling=True)
            else:
                self._apart(f"{case}, {row.label}", _like(case, row.drafts), _is_dated(row.label))

    def settle(self, case: str, row: _Row) -> None:
        """The nearest row is the annexure's, unless it differs and its words leave a doubt."""
        cases, (distance, label, drafts) = self.cases, row
        dated = _is_dated(label) or self._is_aside(label)
        # Rows that do not name the case, as in a list of other states' tariffs.
        unnamed = (
            self.has_several
            and not traits_of(label, cases.vocabulary).says_something
            and cases.traits[case].says_something
            and cases.named(label, ()) != (case,)
        )
        compared = self._is_aside(self._lead_in, *(draft.label for draft in drafts))
        if case in self.contested and not _mostly_agree(drafts, _of_case(case, self.printed)):
            self._apart(label, drafts, is_ruling=True)
        elif distance > 0 and (dated or unnamed or compared):
            name = f"{case}, {label if dated or unnamed else 'as compared'}"
            self._apart(name, _like(case, drafts), _is_dated(label))
        else:
            self.found += _placed(_one_each(drafts, case, self.printed), case)

    def _apart(self, name: str, drafts: list[Draft], is_ruling: bool) -> None:
        """Makes a case of a row that has no annexure. It may be no tariff of this order."""
        for draft in drafts:
            if not is_ruling or self._is_aside(self._lead_in, draft.label):
                draft.doubt = "scope"
        name = f"{name}, other" if name in self.cases.names else name
        self.found += _placed(drafts, name or "Unnamed row")

    @property
    def _lead_in(self) -> str:
        return self.setting.caption.split(". ")[-1]

    def _is_aside(self, *texts: str) -> bool:
        return any(self.cases.vocabulary.matches("aside", text) for text in texts)


def told_apart(drafts: list[Draft], annexures: Container[str]) -> list[Draft]:
    """Rows of one name in two tables are one case only if most of their figures agree."""
    rows: dict[str, dict[int, list[Draft]]] = defaultdict(lambda: defaultdict(list))
    for draft in drafts:
        if draft.place == "summary" and draft.cases[0] not in annexures:
            rows[draft.cases[0]][id(draft.block)].append(draft)
    for name, printings in rows.items():
        first, *later = printings.values()
        for number, row in enumerate(later, 2):
            if not _mostly_agree(row, first):
                _placed(row, f"{name} ({number})")
    return drafts


def _mostly_agree(row: list[Draft], other: list[Draft]) -> bool:
    same = [a.agrees(b) for a in row for b in other if a.quantity == b.quantity]
    return 2 * sum(same) >= len(same)


def _is_dated(label: str) -> bool:
    return bool(find_financial_years(label)) or any(
        map(is_calendar_year, re.findall(r"\d+", label))
    )


def _of_case(case: str, printed: Printed) -> list[Draft]:
    return [draft for (name, _), draft in printed.items() if name == case]


def _with_headings(about: str, caption: str, vocabulary: Vocabulary) -> str:
    """A row's label, after those of its title row and its caption that say more of its case."""
    label, *headings = about.split(" | ")
    for heading in (*headings, caption):
        own, theirs = traits_of(label, vocabulary), traits_of(heading, vocabulary)
        is_other = own.technologies and theirs.technologies - own.technologies
        says_more = theirs.adds_to(own) or (theirs.technologies and not own.technologies)
        if says_more and not is_other:
            label = f"{heading}, {label}"
    return label


def _fitting(text: str, cases: Cases, setting: Setting) -> tuple[str, ...]:
    said, captioned = traits_of(text, cases.vocabulary), cases.of_technology(setting.caption) or ()
    within = tuple(name for name in setting.cases if name in captioned) or setting.cases
    # A summary after the last annexure is about all cases, not that one.
    fitting = cases.named(text, within) or cases.named(text, cases.names) * bool(setting.annexure)
    vague = not said.says_something and len(fitting) > 1 and not setting.named
    return () if vague else fitting


def _like(case: str, drafts: list[Draft]) -> list[Draft]:
    """Plants of earlier years keep their fixed charge, but burn fuel at this year's price."""
    for draft in drafts:
        if draft.quantity == "variable_charge":
            draft.base_case = case
    return drafts


def _placed(drafts: list[Draft], case: str) -> list[Draft]:
    for draft in drafts:
        draft.cases, draft.place = (case,), "summary"
    return drafts


def _distance(drafts: list[Draft], case: str, printed: Printed) -> float:
    """How far a row is from an annexure, on the figure that is nearest."""
    gaps = [
        0.0 if draft.agrees(own) else abs(draft.base - own.base)
        for draft in drafts
        if draft.quantity != "variable_charge" and (own := printed.get((case, draft.quantity)))
    ]
    return sum(gaps) / len(gaps) if gaps else 0.0


def _one_each(drafts: list[Draft], case: str, printed: Printed) -> list[Draft]:
    """Of two tariffs in a row, such as last year's and this year's, the annexure's is meant."""
    best: dict[str, Draft] = {}
    for draft in sorted(
        drafts, key=lambda f: (bool(f.doubt), _distance([f], case, printed), -f.at[1])
    ):
        best.setdefault(draft.quantity, draft)
    tariff = best.get("levelised_tariff")
    for draft in drafts:
        # A second tariff a few paise above the first is that with a levy.
        second = tariff and draft.quantity == tariff.quantity and draft.at > tariff.at
        if tariff and second and 0 < draft.base - tariff.base <= MOST_LEVY:
            draft.quantity = "approved_tariff"
            best.setdefault(draft.quantity, draft)
    return [draft for draft in drafts if best[draft.quantity] is draft]


def _realign(drafts: list[Draft], case: str, printed: Printed) -> None:
    """In a row that has lost cells, a number may have slipped into its neighbour's column."""
    values = {q: own.base for (name, q), own in printed.items() if name == case}
    if "levelised_tariff" in values and "depreciation_benefit" in values:
        values["net_tariff"] = values["levelised_tariff"] - values["depreciation_benefit"]
    for draft in drafts:
        if draft.quantity in values and not draft.near(values[draft.quantity], 0.25):
            others = ("levelised_tariff", "depreciation_benefit", "net_tariff")
            fitting = [q for q in others if q in values and draft.near(values[q], 0)]
            if fitting:
                draft.quantity, draft.damage = fitting[0], ""
            else:
                draft.damage = "its row has lost cells"


def _premium(about: str, premiums: list[Said], cases: Cases) -> Said | None:
    """The sentence that sets this row's tariff a fixed sum above another's."""
    row = traits_of(about, cases.vocabulary)
    for said in premiums:
        subject = traits_of(said.before, cases.vocabulary)
        if row.sizes and subject.sizes:
            if row.sizes == subject.sizes and row.technologies <= subject.technologies:
                return said
        elif subject.technologies and row.technologies == subject.technologies:
            kinds = {"mini", "micro"}
            if not cases.of_technology(about) or row.words & subject.words & kinds:
                return said
    return None


def _with_premium(
    label: str, drafts: list[Draft], premium: Said, cases: Cases, setting: Setting
) -> list[Draft]:
    than = premium.sentence[len(premium.before) :]
    bases = cases.named(than, setting.cases, strict=False)
    technology = traits_of(label, cases.vocabulary).technologies
    name = label if technology or not bases else f"{_kind(premium, bases[0])} {label}"
    if len(bases) != 1:
        return _placed(drafts, name)
    adder = premium.draft
    found = list(drafts)
    if adder.quantity == "premium":  # the first table that uses it
        adder.quantity = "adder"
        adder.move_to(name, bases[0])
        found.append(adder)
    _placed(drafts, adder.cases[0])
    return found


def _kind(premium: Said, base: str) -> str:
    words = premium.before.casefold()
    return next((f"{k.title()} hydro," for k in ("micro", "mini") if k in words), f"As {base},")
