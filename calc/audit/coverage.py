"""How much of an order is verified, and what is tied to nothing: silence is no approval."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from calc.audit.result import Audit
from calc.records.checks import PASSING
from calc.records.figures import Figure, Gap, Reading

_LEAST_AMOUNTS = 3
_MANY_AMOUNTS = 30  # a table this full is worth a mention, whatever its labels say
_LONGEST_NAME = 80
_WORKS_OUT = re.compile(r"\d%? ?=|\b(?:work(?:s|ed)? out|computed as|arrived at|comes to)\b")


def with_counts(audit: Audit, reading: Reading) -> Audit:
    """Counts the amounts, and those verified and in no doubt, as the view `amounts` does."""
    verdicts = {check.figure.id: check for check in audit.checks}
    wrong = {name for name, c in verdicts.items() if c.verdict == "discrepancy" and c.pinned}
    tied = {check.figure.id for check in audit.checks if check.verdict in PASSING}
    doubted = {c.figure.id for c in audit.checks if c.verdict in ("discrepancy", "unreadable")}
    doubted |= {suspect.figure.id for check in audit.checks for suspect in check.suspects}
    doubted |= {question.figure.id for question in audit.questions}
    for tie in audit.ties:
        # A broken relation ties its other figures once a slip in one of them accounts for it.
        if tie.holds or not wrong.isdisjoint(tie.figure_ids):
            tied.update(tie.figure_ids)
        result = verdicts.get(tie.figure_ids[0])
        if not tie.holds and result and result.verdict == "unchecked":
            doubted.add(result.figure.id)
    amounts = {figure.id for figure in reading.figures if figure.value != 0}
    return replace(audit, amounts=len(amounts), amounts_tied=len(amounts & (tied - doubted)))


def untied(audit: Audit, reading: Reading) -> Iterator[Gap]:
    """The tables and calculations whose figures are mostly in no relation and in no working."""
    tied = {name for tie in audit.ties for name in tie.figure_ids}
    tied |= {step.figure_id for step in audit.steps if step.figure_id and step.value is not None}
    tied |= {c.figure.id for c in audit.checks if c.verdict not in ("unchecked", "unreadable")}
    tables, sentences = defaultdict(list), defaultdict(list)
    for figure in reading.figures:
        if figure.value != 0 and figure.row:
            tables[figure.row.table].append(figure)
        elif figure.value and figure.mention and _WORKS_OUT.search(figure.mention.sentence):
            sentences[figure.mention.at].append(figure)
    found: dict[tuple[int | None, int | None], dict[str, None]] = defaultdict(dict)
    for figures in tables.values():
        loose = [figure for figure in figures if figure.id not in tied]
        if 2 * len(loose) > len(figures) >= _LEAST_AMOUNTS and _is_worked(figures):
            what = ("" if len(loose) == len(figures) else "most of ") + _named(figures[0])
            for figure in loose:
                found[figure.page, None if figure.page else figures[0].line][what] = None
    for first, *others in sentences.values():
        if len(others) + 1 >= _LEAST_AMOUNTS and not all(f.id in tied for f in (first, *others)):
            line = None if first.page else first.line
            found[first.page, line]["a calculation in the text"] = None
    reported = {(gap.page, gap.line) for gap in reading.gaps if gap.kind == "not understood"}
    for page, line in sorted(found.keys() - reported, key=lambda at: at[0] or at[1] or 0):
        yield Gap(page, "not understood", f"not checked: {'; '.join(found[page, line])}", line)


def _is_worked(figures: list[Figure]) -> bool:
    lines = (line for figure in figures for line in (figure.row, figure.column) if line)
    return len(figures) >= _MANY_AMOUNTS or any(line.is_result for line in lines)


def _named(first: Figure) -> str:
    if first.paragraph and not first.paragraph.startswith("para"):
        return first.paragraph
    label = first.row.label[:_LONGEST_NAME] if first.row else ""
    return f"a table that begins “{label}”" if label else "a table"
