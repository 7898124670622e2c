"""The head, licensee and category of each cell of a table.

The head stands in the row, as in a summary; or in the column or the caption, and then the rows are
categories or licensees.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import permutations

from calc.facts.coordinates import tariff_year
from calc.facts.fact import CATEGORY, FIT, HEAD, LICENSEE, MONEY, OTHER, unit_of, value_of
from calc.facts.statement import REQUIREMENTS
from calc.records.figures import Figure, Line
from extractors.orders.document import Document
from extractors.orders.heads.catalogue import Catalogue, Naming
from extractors.orders.heads.owners import is_of_others, licensees_of, title_of
from extractors.orders.heads.rates import rate_of_working

Terms = dict[str, str]
_OF_CONSUMERS = ("sales", "average_billing_rate")
_BESIDE_CONSUMERS = {
    *("distribution_loss", "td_loss", "energy_input"),
    *("average_cost_of_supply", "revenue", *REQUIREMENTS),
}
_FEWEST_CATEGORIES = 3  # with so many known ones, the other rows are categories too
_SALES = {HEAD: "sales"}  # in all, and plainly so
_BY_SHORT_NAME = re.compile(r"\bby (?:the )?[A-Z&]{3,}\b")
_NOWHERE = Line(0)


class TableTagger:
    def __init__(self, catalogue: Catalogue, document: Document) -> None:
        self._catalogue, self._document = catalogue, document
        self._patterns = catalogue.patterns

    def terms(self, cells: Sequence[Figure]) -> dict[str, Terms]:
        """By the figure's id."""
        if is_of_others(cells[0], self._document, self._patterns["several"]):
            return {}
        rows = {figure.row.at: figure.row for figure in cells if figure.row}
        heads = {at: self._of_row(row, MONEY) for at, row in sorted(rows.items())}
        in_caption = self._catalogue.named(title_of(cells[0]), MONEY)
        last = rows[max(rows)]
        if in_caption and "total" in last.roles and not self._catalogue.other_words(last.label):
            heads[last.at] = heads[last.at] or in_caption._replace(is_plain=True)
        subjects = {at: naming.head for at, naming in heads.items() if naming}
        repeated = Counter(row.label for row in rows.values())
        categories = sum(bool(self._patterns["category"].search(label)) for label in repeated)
        is_of_consumers = categories >= _FEWEST_CATEGORIES
        columns = {figure.column or _NOWHERE for figure in cells}
        wholes = {column for column in columns if self._is_whole_amount(" ".join(column.texts))}
        found = {}
        for figure in cells:
            row, column, unit = figure.row or _NOWHERE, figure.column or _NOWHERE, unit_of(figure)
            if column not in wholes:
                continue
            is_repeated = repeated[row.label] > 1
            # "Revenue realisation" is a sum of money, though a realisation is mostly a ratio.
            roles = {*column.roles, *(() if heads[row.at] else row.roles)}
            if unit == MONEY or not (unit or {"rate", "ratio"} & roles):
                covered = [heads.get(row.at + down) for down in range(figure.span[0])]
                terms = self._of_cell(covered) or ({HEAD: OTHER} if subjects else {})
            elif unit == "%" and not self._of_row(row, unit):
                below = [head for at, head in subjects.items() if at > row.at]
                below += [in_caption.head] if in_caption else []
                rate = rate_of_working(row.label, below, self._catalogue)
                terms = {HEAD: rate} if rate else self._measure(figure, is_repeated, False)
            else:
                terms = self._measure(figure, is_repeated, is_of_consumers)
            if terms:
                found[figure.id] = self._with_business(figure, terms)
        found = self._borne_out(_without_subtotals(found, cells), cells)
        if not found or len(self._document.licensees.names) < 2:
            return found
        owners = licensees_of(cells, self._document)
        return {at: own | {LICENSEE: owners[at]} for at, own in found.items() if at in owners}

    def _is_whole_amount(self, heading: str) -> bool:
        patterns = self._patterns
        is_part_year = patterns["month"].search(heading) and not patterns["cited"].search(heading)
        return not (is_part_year or patterns["no_fact"].search(heading))

    def _borne_out(self, found: dict[str, Terms], cells: Sequence[Figure]) -> dict[str, Terms]:
        """Stations too have sales and an average tariff. Consumers' stand in a table of consumers,
        or beside the losses or the cost of supply."""
        heads = {terms[HEAD] for terms in found.values()}
        labels = {f.row.label for f in cells if f.row and unit_of(f) in ("MU", "Rs/kWh")}
        categories = sum(bool(self._patterns["category"].search(label)) for label in labels)
        if categories > 1 or heads & _BESIDE_CONSUMERS:
            return found
        kept = {at: terms for at, terms in found.items() if terms[HEAD] not in _OF_CONSUMERS}
        # A bare row of sales for the year whose tariff is set is the licensee's, failing a better.
        identity = self._document.identity
        year = tariff_year(identity) if identity.kind == "retail" else None
        rows = (f for f in cells if f.row and f.period == year and self._of_row(f.row, "MU"))
        return kept | {f.id: _SALES | {FIT: "stated"} for f in rows if found.get(f.id) == _SALES}

    def _of_cell(self, rows: Sequence[Naming | None]) -> Terms:
        """A cell that is merged over all the parts of a head is that head; over two heads, none."""
        if len({row.head for row in rows if row}) == 1:
            return _terms(rows[0])
        parents = self._catalogue.parents
        whole = parents[rows[0].head] if rows[0] else ""
        parts = {head for head, parent in parents.items() if parent == whole}
        return {HEAD: whole} if whole and parts == {row and row.head for row in rows} else {}

    def _of_row(self, row: Line, unit: str) -> Naming | None:
        """A sub-row may need its title: "On project loans" under "Interest"."""
        own = self._catalogue.named(row.label, unit)
        if own or not row.section or not row.label.casefold().startswith(("on ", "for ")):
            return own
        both = self._catalogue.named(f"{row.section} {row.label}", unit)
        return both if both and both != self._catalogue.named(row.section, unit) else None

    def _measure(self, figure: Figure, is_repeated: bool, is_of_consumers: bool) -> Terms:
        row, column, unit = figure.row or _NOWHERE, figure.column or _NOWHERE, unit_of(figure)
        heading = " ".join(column.texts)
        if self._patterns["existing"].search(heading):
            return {}
        if naming := self._of_row(row, unit):
            category = self._catalogue.category_in(row.label) or self._category_around(figure)
            rest = self._patterns["category"].sub(" ", self._own_words(row))
            terms = _terms(self._catalogue.named(rest, unit) or naming)
            return terms | ({CATEGORY: category} if category else {})
        naming = self._of_column(column, unit) or self._of_caption(figure)
        if not naming:
            return {}
        terms = _terms(naming)
        if self._patterns["payable"].search(f"{heading} {figure.caption}") and FIT not in terms:
            terms[FIT] = "payable"
        if figure.span[0] > 1:
            return terms  # one value for all the categories
        label = self._own_words(row)
        label = label.removeprefix(figure.period.removeprefix("FY ")).strip()
        if self._patterns["category"].search(f"{label} {row.section}") and label:
            prefix = self._document.licensees.without(row.section) if is_repeated else ""
            return terms | {CATEGORY: f"{prefix} {label}".strip()}
        if self._catalogue.other_words(label):
            is_category = unit == "Rs/kWh" and _is_tariff(naming)
            is_consumer = is_of_consumers and label[:1].isalpha() and not row.is_result
            is_consumer &= not self._patterns["balance"].search(label)
            is_category |= naming.head == "sales" and is_consumer
            return terms | {CATEGORY: label} if is_category else {}
        category = self._category_around(figure)
        return terms | ({CATEGORY: category} if category else {})

    def _of_column(self, column: Line, unit: str) -> Naming | None:
        """The lowest heading that names a head. Those above it only group the columns."""
        for text in reversed(column.texts):
            if naming := self._catalogue.named(self._patterns["category"].sub(" ", text), unit):
                return naming._replace(is_plain=True)
        return None

    def _of_caption(self, figure: Figure) -> Naming | None:
        """Only if the column names no more than a year, a stage or a licensee."""
        heading = self._document.licensees.without(figure.column.label if figure.column else "")
        if self._catalogue.other_words(_BY_SHORT_NAME.sub("", heading)):
            return None
        naming = self._catalogue.named(title_of(figure), unit_of(figure))
        return naming and naming._replace(is_plain=True)

    def _own_words(self, row: Line) -> str:
        """Its label without the licensee's name, which may stand in a cell of its own."""
        licensees, label = self._document.licensees, row.label
        for text in row.texts[:-1]:
            label = label if licensees.without(text) else label.removeprefix(text)
        return licensees.without(label.strip())

    def _category_around(self, figure: Figure) -> str:
        """That of the column, or else of a table that is on one kind of consumer."""
        heading = " ".join((figure.column or _NOWHERE).texts)
        in_title = set(self._patterns["category"].findall(title_of(figure)))
        return self._catalogue.category_in(heading) or (
            in_title.pop() if len(in_title) == 1 else ""
        )

    def _with_business(self, figure: Figure, terms: Terms) -> Terms:
        column = figure.column or _NOWHERE
        part = self._patterns["business"].search(f"{column.label} {title_of(figure)}")
        if business := figure.entity or (
            part[0] if part and unit_of(figure) in (MONEY, "") else ""
        ):
            terms = terms | {CATEGORY: ": ".join(filter(None, (business, terms.get(CATEGORY))))}
        return terms


def _without_subtotals(found: dict[str, Terms], cells: Sequence[Figure]) -> dict[str, Terms]:
    """Of several totals of sales in a column, only the largest is the whole."""
    wholes = [f for f in cells if found.get(f.id) == _SALES and f.row and f.row.is_result]
    parts = {
        part.id
        for part, whole in permutations(wholes, 2)
        if (part.column, part.period, part.stage) == (whole.column, whole.period, whole.stage)
        and value_of(part) < value_of(whole)
        and part.row
        and part.row.label.casefold() in ("total", "sub-total", "sub total")
    }
    return {at: terms for at, terms in found.items() if at not in parts}


def _is_tariff(naming: Naming) -> bool:
    return naming.head != "average_cost_of_supply"


def _terms(naming: Naming | None) -> Terms:
    if naming is None:
        return {}
    return {HEAD: naming.head} if naming.is_plain else {HEAD: naming.head, FIT: "loose"}
