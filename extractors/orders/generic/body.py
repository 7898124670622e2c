"""Gathers what the body of a generic order states, and the cases that each statement is for."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from calc.models.generic.quantities import UNLABELLED
from extractors.layout.model import Paragraph
from extractors.orders.generic.draft_figures import Draft
from extractors.orders.generic.indexation import weight_rows
from extractors.orders.generic.meaning import meanings
from extractors.orders.generic.prose import Said, said_in
from extractors.orders.generic.scope import Cases
from extractors.orders.generic.sections import Setting
from extractors.orders.generic.tables import Listed
from extractors.orders.generic.traits import EXCEPTION
from extractors.orders.generic.yearly import RESULTS
from extractors.text.numbers import parse_number
from extractors.text.units import measures, unit_of

_LINE_LENGTH = 110  # of a paragraph that is a label and a value, not a sentence
# Elsewhere a capacity is the State's, and the rates are the rates reader's.
_ONLY_AMONG_ASSUMPTIONS = (UNLABELLED, "capacity", "loan_rate", "working_capital_rate")
_FOR = re.compile(
    r"\s*(?:p\.a\.?\s*)?\(?(?:for|in (?:the )?case of|in respect of|except)\b", re.IGNORECASE
)


@dataclass(slots=True)
class Body:
    cases: Cases
    own: dict[str, list[Draft]]  # what each annexure prints
    said: list[Draft] = field(default_factory=list)
    premiums: list[Said] = field(default_factory=list)
    summaries: list[tuple[list[tuple[Draft, str]], Setting]] = field(default_factory=list)
    mentioned: set[tuple[float, str]] = field(default_factory=set)

    def paragraph(self, paragraph: Paragraph, setting: Setting) -> None:
        if not re.search(r"\d|\b(?:month|year|day)s?\b", paragraph.text):
            return
        annexure = setting.annexure
        if annexure is None:
            self._mention(paragraph.text)
        elif result := self._result_below_its_label(paragraph, setting.caption):
            self.own[annexure.name].append(result)
        for said in said_in(paragraph, setting.heading, self.cases.vocabulary):
            draft = said.draft
            if draft.quantity == "premium":
                self.premiums.append(said)
            elif annexure and self._is_own(said, paragraph, annexure.name):
                draft.place = "schedule" if draft.quantity in RESULTS else "assumptions"
                draft.doubt = "label" if draft.unsure else draft.doubt
                self.own[annexure.name].append(draft)
            else:
                self._scope(said, replace(setting, cases=self.cases.names) if annexure else setting)
                self.said.append(draft)

    def table(self, table: Listed, setting: Setting) -> None:
        drafts = weight_rows(table.table) or table.drafts
        if setting.annexure and not self._is_for_several(drafts, setting):
            for draft in _in_main_column([draft for draft, _ in drafts]):
                draft.place = "schedule" if draft.quantity in RESULTS else "assumptions"
                self.own[setting.annexure.name].append(draft)
            return
        if setting.annexure:
            setting = replace(setting, cases=self.cases.names, named=False)
        else:
            self._mention(" | ".join(map(" | ".join, table.table.texts())), bare=True)
        results = [(draft, about) for draft, about in drafts if draft.quantity in RESULTS]
        if results:
            self.summaries.append((results, setting))
        is_assumptions = len(table.inputs) >= 6
        within = self.cases.named(table.grid.lead_in, setting.cases, strict=False)
        within = within if set(within) <= set(setting.cases) else setting.cases
        aside = bool(self.cases.vocabulary.matches("aside", setting.caption.split(". ")[-1]))
        for draft, about in drafts:
            theirs = draft.quantity in _ONLY_AMONG_ASSUMPTIONS
            if draft.quantity in RESULTS or (theirs and not is_assumptions):
                continue
            draft.cases = self.cases.named(about, within)
            draft.named = setting.named or draft.cases != self.cases.names or is_assumptions
            draft.aside = aside or bool(self.cases.vocabulary.matches("aside", about))
            draft.quantity = (
                "post_tax_roe" if draft.quantity == "roe" and not is_assumptions else draft.quantity
            )
            if is_assumptions and not draft.aside:
                draft.place = "assumptions"
            if draft.place == "assumptions" and len(draft.cases) == 1:
                self.own[draft.cases[0]].append(draft)
            elif draft.quantity != UNLABELLED:
                self.said.append(draft)

    def _is_for_several(self, drafts: list[tuple[Draft, str]], setting: Setting) -> bool:
        """Whether a table in an annexure has rows or columns for other cases."""
        named = [
            self.cases.named(about, setting.cases)
            for draft, about in drafts
            if draft.quantity != UNLABELLED and self.cases.of_technology(about) is not None
        ]
        others = sum(setting.cases[0] not in cases for cases in named)
        return others > len(drafts) / 5

    def _is_own(self, said: Said, paragraph: Paragraph, case: str) -> bool:
        named = self.cases.of_technology(said.sentence)
        short = len(paragraph.text) < _LINE_LENGTH or said.draft.quantity in RESULTS
        return short and (named is None or case in named) and not said.draft.aside

    def _result_below_its_label(self, paragraph: Paragraph, label: str) -> Draft | None:
        number = parse_number(paragraph.text)
        if not number or len(label) > _LINE_LENGTH or re.search(r"\d", label):
            return None
        found = meanings(self.cases.vocabulary, label, "", number.value, unit_of(label))
        if not found or found[0].quantity not in RESULTS or not unit_of(label):
            return None
        at, (quantity, unit, *_) = (0, len(paragraph.text)), found[0]
        return Draft(
            quantity, paragraph, at, number.value, number.decimals, unit, label, "schedule"
        )

    def _scope(self, said: Said, setting: Setting) -> None:
        """The cases named right after a number, else nearest before it, else by the heading."""
        texts = [said.after] if _FOR.match(said.after) else []
        texts += [_last_words(said.before, size) for size in (10, 20, 40, 200)] + [said.sentence]
        for position, text in enumerate(texts):
            if self.cases.of_technology(text) is not None:
                # The nearest words may have cut a name short.
                wider = texts[min(position + 1, len(texts) - 1)]
                if text != said.after and self.cases.of_technology(wider) == (
                    self.cases.of_technology(text)
                ):
                    text = wider
                cases = self.cases.named(text, setting.cases, strict=False)
                # In its own section, a mention of another technology is only a reference.
                foreign = setting.named and not set(cases) & set(setting.cases)
                said.draft.cases = setting.cases if foreign and not setting.annexure else cases
                said.draft.named = True
                return
        said.draft.cases, said.draft.named = setting.cases, setting.named and not setting.annexure

    def _mention(self, text: str, bare: bool = False) -> None:
        """In a table a number's unit stands elsewhere; in prose a small one counts paragraphs."""
        amounts = (m for m in measures(text) if m.unit or bare or m.decimals or m.value >= 100)
        self.mentioned.update((m.value, m.unit) for m in amounts)


def _last_words(text: str, count: int) -> str:
    """The end of a text, without parting an "except" from what it excepts."""
    start = min((word.start() for word in list(re.finditer(r"\S+", text))[-count:]), default=0)
    cut = (found.start() for found in EXCEPTION.finditer(text) if found.end() > start)
    return text[min(start, next(cut, start)) :]


def _in_main_column(drafts: list[Draft]) -> list[Draft]:
    """One case has one value a row; other numbers beside it are notes, or a conversion's litter."""
    counts = Counter(draft.at[1] for draft in drafts)
    best: dict[tuple[int, str], int] = {}
    for draft in sorted(drafts, key=lambda draft: -counts[draft.at[1]]):
        best.setdefault((draft.at[0], draft.label), draft.at[1])
    return [draft for draft in drafts if best[draft.at[0], draft.label] == draft.at[1]]
