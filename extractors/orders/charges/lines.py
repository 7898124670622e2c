"""What kind of working a table is, and what each of its rows means."""

import re
from collections.abc import Sequence

from calc.facts.fixed_charges.quantities import RESULTS
from extractors.orders.words import Vocabulary

# A table is of the first kind of whose telling lines it has enough.
_TELLING = {
    "summary": (
        4,
        {"depreciation", "loan_interest", "return_on_equity", "om", "working_capital_interest"},
    ),
    "working_capital": (2, {"spares", "receivables"}),
    "receivables": (3, {"energy_receivables", "fixed_receivables", "receivables"}),
    "loan": (2, {"gross_loan", "repaid_before", "repayment", "loan_interest"}),
    "equity": (3, {"opening_equity", "closing_equity", "average_equity", "return_on_equity"}),
    "depreciation": (
        2,
        {"opening_block", "closing_block", "average_block", "depreciation", "depreciable_value"},
    ),
}
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


class Lines:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary

    def kind(self, labels: Sequence[str]) -> str:
        """Empty if it is none of the workings that are told by their rows."""
        words = {word for label in labels for word in self._vocabulary.words(label)}
        for kind, (needed, telling) in _TELLING.items():
            if kind == "equity" and not words & {"equity", "roe"}:
                continue
            if kind == "receivables" and "span" not in self.marks(" ".join(labels)):
                continue
            found = telling.intersection(self.name(kind, label) for label in labels)
            # A summary leaves out the loan of an asset that has none.
            if len(found) >= needed - (kind == "summary" and "loan_interest" not in found):
                return kind
        return ""

    def name(self, kind: str, label: str) -> str:
        """A remark in brackets may name other lines: "Repayment (equal to depreciation)"."""
        section = f"charges_{kind}"
        whole, bare = (self._first(section, text) for text in (label, _REMARK.sub(" ", label)))
        if whole in ("aside", "salvaged_assets", "it_assets", "post_tax_roe"):
            return bare if bare == RESULTS.get(kind) and whole == "aside" else whole
        return bare or whole

    def marks(self, text: str) -> set[str]:
        return {match.name for match in self._vocabulary.matches("charges_mark", text)}

    def _first(self, section: str, text: str) -> str:
        found = {match.name for match in self._vocabulary.matches(section, text)}
        return next((name for name in self._vocabulary.phrases(section) if name in found), "")
