"""Turns the statements of a paragraph into figures."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.audit.rates.schema import LOOSE, QUOTED, rate_quantity, spread_quantity
from extractors.layout.model import Block, Paragraph
from extractors.orders.document import Document
from extractors.orders.rates.benchmark import Benchmarks
from extractors.orders.rates.sentence import Sentence, Statement
from extractors.orders.rates.wording import Span, sentences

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
    for offset, text in sentences(paragraph.text):
        so_far = paragraph.text[: offset + len(text)]
        for statement in Sentence(text, benchmarks).statements():
            if statement.spread and not _about_interest(statement, text, so_far, benchmarks):
                continue
            if statement.spread or statement.result:
                statement.purpose = statement.purpose or purpose_from(so_far, before, benchmarks)
            item = _Placed(
                statement, offset, f"rate {at}.{len(placed)}", wording.says("aside", text)
            )
            if _join(item, placed, text, document.identity.kind == "generic"):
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
    if interest and (in_points or (statement.benchmark and statement.result)):
        return True
    return (in_points or interest) and bool(benchmarks.mentions(so_far))


def _join(item: _Placed, placed: list[_Placed], text: str, generic: bool) -> bool:
    """Ties a statement to what the paragraph has already said. False: there is nothing to check."""
    new = item.statement
    quoted = next((p for p in reversed(placed) if p.statement.benchmark), None)
    if new.benchmark and new.spread and not new.period and quoted:
        old = quoted.statement
        if old.benchmark and old.benchmark.value == new.benchmark.value:
            new.period, new.terms = old.period, old.terms or new.terms
            new.loose_benchmark = old.loose_benchmark
    elif (
        new.spread and not new.benchmark and quoted and new.period in ("", quoted.statement.period)
    ):
        # "The MCLR is 8.65%. With 350 basis points added, the rate is 12.15%."
        sharing = [p.statement for p in placed if p.group == quoted.group]
        if all(not old.spread or old.purpose != new.purpose for old in sharing):
            item.group = quoted.group
            new.loose_result |= len({p.statement.benchmark for p in placed} - {None}) > 1
    elif not new.spread and new.result:
        open_ = [p for p in placed if p.statement.spread and not p.statement.result]
        if not generic and open_ and open_[-1].statement.purpose == new.purpose:
            item.group = open_[-1].group
            new.loose_result |= not any(cue in text for cue in ("works out", "comes to"))
            return True
        return generic and new.purpose in ("loan", "working_capital") and not item.aside
    elif not new.spread:
        if new.terms.get("benchmark", "other") == "other":
            return False
        # "Adding 200 basis points to the MCLR of 8.70%": the spread came first.
        waiting = [p for p in placed if p.offset == item.offset and not p.statement.benchmark]
        if len(waiting) == 1:
            item.group = waiting[0].group
        return bool(new.period or "window" in new.terms or waiting)
    return True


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
