"""Turns the statements of a paragraph into figures."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.models.rates.schema import LOOSE, PURPOSES, QUOTED, rate_quantity, spread_quantity
from extractors.layout.model import Block, Paragraph
from extractors.orders.document import Document
from extractors.orders.rates.benchmark import Benchmarks
from extractors.orders.rates.parts import Statement
from extractors.orders.rates.sentence import Sentence
from extractors.orders.rates.wording import Span
from extractors.text.sentences import sentences

_CONTEXT_BLOCKS = 3


@dataclass(slots=True)
class _Placed:
    statement: Statement
    offset: int  # of its sentence
    group: str
    aside: bool


def read_paragraph(
    document: Document,
    paragraph: Paragraph,
    benchmarks: Benchmarks,
    before: Sequence[Block],
    at: int,
) -> None:
    """`before` holds the blocks that lead up to the paragraph; `at` is its place in the order."""
    wording, placed = benchmarks.wording, list[_Placed]()
    generic = document.identity.kind == "generic"
    for offset, text in sentences(paragraph.text):
        so_far = paragraph.text[: offset + len(text)]
        for statement in Sentence(text, benchmarks).statements():
            # In a generic order, a spread on the loan can be nothing else.
            plainly = generic and statement.purpose in PURPOSES[:2]
            if statement.spread and not (
                plainly or _about_interest(statement, text, so_far, benchmarks)
            ):
                continue
            if statement.spread or statement.result:
                statement.purpose = statement.purpose or purpose_from(so_far, before, benchmarks)
            item = _Placed(
                statement, offset, f"rate {at}.{len(placed)}", wording.says("aside", text)
            )
            if _join(item, placed, text, generic):
                placed.append(item)
    for item in placed:
        _emit(document, paragraph, item)


def purpose_from(text: str, before: Sequence[Block], benchmarks: Benchmarks) -> str:
    """What the rate is charged on, by the last words that say so."""
    earlier = [block.text for block in before[-_CONTEXT_BLOCKS:] if isinstance(block, Paragraph)]
    for words in reversed([*earlier, text]):
        if found := benchmarks.wording.mentions("rate_purpose", words):
            return found[-1].name
    return ""


def _about_interest(statement: Statement, text: str, so_far: str, benchmarks: Benchmarks) -> bool:
    if benchmarks.mentions(text):
        return True
    in_points = statement.spread is not None and statement.spread.unit == "bps"
    if benchmarks.wording.has("equity_return", "roe", text):
        return False
    interest = benchmarks.wording.says("interest", text)
    whole_sum = statement.benchmark is not None and statement.result is not None
    return sum((interest, in_points or whole_sum, bool(benchmarks.mentions(so_far)))) >= 2


def _join(item: _Placed, placed: list[_Placed], text: str, generic: bool) -> bool:
    """Ties a statement to what the paragraph has already said. False: there is nothing to check."""
    new = item.statement
    if new.spread and new.benchmark:
        _date_from_before(item, placed)
    elif new.spread:
        _benchmark_from_before(item, placed)
    elif new.result:
        return _join_rate(item, placed, text, generic)
    else:
        return _join_quotation(item, placed, generic)
    return True


def _date_from_before(item: _Placed, placed: list[_Placed]) -> None:
    """A sum may repeat a value, or spell out a rule, whose date has just been given."""
    new = item.statement
    for earlier in reversed(placed) if not new.period else ():
        old = earlier.statement
        if old.benchmark and new.benchmark:
            same = old.benchmark.value == new.benchmark.value
        elif old.spread and new.spread and not old.result and earlier.offset == item.offset:
            same = old.spread.points == new.spread.points
        else:
            continue
        if same:
            new.period, new.terms = old.period, old.terms or new.terms
            new.loose_benchmark = old.loose_benchmark
        return


def _benchmark_from_before(item: _Placed, placed: list[_Placed]) -> None:
    """As in: The MCLR is 8.65%. With 350 basis points added, the rate is 12.15%."""
    new, quoting = item.statement, [p for p in placed if p.statement.benchmark]
    if not quoting or new.period not in ("", quoting[-1].statement.period):
        return
    sharing = [p.statement for p in placed if p.group == quoting[-1].group]
    if all(not old.spread or old.purpose != new.purpose for old in sharing):
        item.group = quoting[-1].group
        new.loose_result |= len(quoting) > 1


def _join_rate(item: _Placed, placed: list[_Placed], text: str, generic: bool) -> bool:
    new = item.statement
    open_ = [p for p in placed if p.statement.spread and not p.statement.result]
    follows = bool(open_) and open_[-1].statement.purpose == new.purpose and not item.aside
    if generic:
        new.loose_result &= not (follows and "respectively" not in text)
        return new.purpose in PURPOSES[:2] and not item.aside
    if follows:
        item.group = open_[-1].group
        new.loose_result |= not any(cue in text for cue in ("works out", "comes to"))
    return follows


def _join_quotation(item: _Placed, placed: list[_Placed], generic: bool) -> bool:
    new = item.statement
    if new.terms.get("benchmark", "" if generic else "other") == "other":
        return False
    # "The MCLR plus 200 basis points is allowed, the MCLR being 8.70%."
    waiting = [p for p in placed if p.offset == item.offset and not p.statement.benchmark]
    if len(waiting) == 1:
        item.group = waiting[0].group
        waiting[0].statement.loose_result = True
    elif not waiting and placed and _gives_value_for(new, placed[-1].statement):
        item.group = placed[-1].group
    dated = new.period or "window" in new.terms
    return bool(generic or dated or waiting or Benchmarks.is_rbis(new.terms))


def _gives_value_for(new: Statement, old: Statement) -> bool:
    """As in: It is 10.50%, the MCLR plus two per cent. The MCLR on 1 April was 8.50%."""
    lacks = old.spread and old.result and not old.benchmark and old.period in ("", new.period)
    return bool(lacks and new.period and not new.loose_benchmark and old.terms == new.terms)


def _emit(document: Document, paragraph: Paragraph, item: _Placed) -> None:
    statement = item.statement

    def add(number: Span, quantity: str, period: str, terms: dict[str, str]) -> None:
        document.add_span(
            paragraph,
            item.offset + number.start,
            item.offset + number.end,
            quantity,
            value=number.value,
            decimals=number.decimals,
            unit=number.unit,
            period=period,
            group=item.group,
            terms=terms | ({"aside": "yes"} if item.aside else {}),
        )

    described = statement.terms | (LOOSE if statement.loose_benchmark else {})
    if statement.benchmark:
        add(statement.benchmark, QUOTED, statement.period, described)
    if statement.spread:
        # Where no value is printed for the benchmark, the spread carries its description.
        period, terms = ("", {}) if statement.benchmark else (statement.period, described)
        add(statement.spread, spread_quantity(statement.purpose), period, terms)
    if statement.result:
        terms = LOOSE if statement.loose_result else {}
        add(statement.result, rate_quantity(statement.purpose), statement.year, terms)
