"""The head of a run's summary: what is wrong and what it is worth, and how much was checked."""

from collections.abc import Iterator, Sequence

from calc.records.checks import STATEMENT
from flows.summary import Record, Summary, has_worth
from tariffaudit.explain.parts import REASONS, parts_of, said
from tariffaudit.explain.words import NO_EFFECT, amount, money, spans
from tariffaudit.terminal.text import counted

_MOST_FINDINGS, _MOST_QUESTIONS = 5, 2
_MOST_DOCUMENTS = 12
_MOST_CHARACTERS = 300
_ASIDES = {"last digit": "of a last digit only", "noted": "that the order itself notes"}


def finding_lines(summary: Summary) -> Iterator[str]:
    count = summary.finding_count
    if not count:
        if any(row["figures_checked"] for row in summary.coverage):
            dismissed = any(row["root_discrepancies"] for row in summary.coverage)
            yield f"No {'open ' * dismissed}findings among the figures that were checked."
        return
    head = counted(count, "finding")
    yield f"{head}, {summary.pinned_count:,} pinned, largest first:" if count > 1 else f"{head}:"
    listed = [row for row in summary.findings if not row["aside"]][:_MOST_FINDINGS]
    for row in listed:
        state = _worth(row), "pinned" if row["pinned"] else "not pinned", row["review"]
        yield f"  {row['check_id']}  {_place(row)}: {', '.join(filter(None, state))}"
        yield f"      {_what(row)}"
    if more := count - len(listed) - sum(summary.aside_counts.values()):
        yield f"  and {more:,} more"
    if summary.aside_counts:
        kinds = (f"{number:,} {_ASIDES[why]}" for why, number in summary.aside_counts.items())
        yield f"  Not listed: {', and '.join(kinds)}."


def question_lines(summary: Summary) -> Iterator[str]:
    if count := summary.question_count:
        yield f"{counted(count, 'question')}, worth a look but not counted as errors:"
    for row in summary.questions[:_MOST_QUESTIONS]:
        worth = f": worth {money(row['worth'])}" if row["worth"] else ""
        yield f"  {row['check_id']}  {_place(row)}{worth}"
        yield f"      {_opening(row)}"
    if count > _MOST_QUESTIONS:
        yield f"  and {count - _MOST_QUESTIONS:,} more, in the view `questions`"


def _worth(row: Record) -> str:
    if abs(row["tariff_impact"] or 0) >= NO_EFFECT:
        return f"worth {abs(row['tariff_impact']):.4f} Rs/kWh"
    if has_worth(row):
        return f"worth {money(row['effect_rupees'])}"
    effect = (
        "effect unknown" if row["effect_rupees"] is row["tariff_impact"] is None else "no effect"
    )
    if row["difference_rupees"] and not row["blame_moved"]:
        return f"off by {money(row['difference_rupees'])}, {effect}"
    return effect


def _place(row: Record) -> str:
    page = f"page {row['page']}" if row["page"] else row["line"] and f"line {row['line']}"
    paragraph = row["paragraph"] or ""
    paragraph = "para " * paragraph[:1].isdigit() + paragraph
    return ", ".join(filter(None, (row["document"], page, paragraph, row.get("case_name"))))


def _what(row: Record) -> str:
    if not row["blame_moved"]:
        return _opening(row)
    printed, right = (amount(row[name], row["unit"]) for name in ("published", "recomputed"))
    return f"An auditor blames this figure. Printed: {printed}. Should be: {right}."


def _opening(row: Record) -> str:
    """The statement, and the reasons that fit with it in a few lines; `explain` has the rest."""
    text = said(row, *STATEMENT)
    for part in parts_of(row, *REASONS, "doubt"):
        if len(text) + len(part.text) >= _MOST_CHARACTERS:
            break
        text += f" {part.text}"
    return text


def coverage_lines(rows: Sequence[Record]) -> Iterator[str]:
    for row in rows[:_MOST_DOCUMENTS]:
        yield f"{row['document']}: {_checked(row)}"
    if rest := rows[_MOST_DOCUMENTS:]:
        silent = sum(not row["figures_checked"] for row in rest)
        checked = counted(sum(row["figures_checked"] for row in rest), "figure")
        parts = ", ".join([*_tied(rest), f"{checked} checked"])
        line = f"{counted(len(rest), 'more document')}: {parts}"
        yield f"{line}; in {silent:,} of them nothing could be checked" if silent else line


def _tied(rows: Sequence[Record]) -> Iterator[str]:
    """Rounded down, so that 100% means all."""
    tied, amounts = (sum(row[name] or 0 for row in rows) for name in ("amounts_tied", "amounts"))
    if amounts:
        yield f"{100 * tied // amounts}% of {counted(amounts, 'amount')} tied"


def _checked(row: Record) -> str:
    if row["failure"]:
        return f"NOT AUDITED: {row['failure']}"
    if row["figures_checked"]:
        parts = [*_tied([row]), f"{counted(row['figures_checked'], 'figure')} checked"]
        parts.append(counted(row["root_discrepancies"], "finding"))
    else:
        parts = ["NOTHING CHECKED (which does not mean that it is right)"]
    parts += [
        f"{row[verdict]:,} {verdict}" for verdict in ("unreadable", "unchecked") if row[verdict]
    ]
    text = ", ".join(parts)
    if row["gap_pages"]:
        text += f"; not understood: {spans(row['gap_pages'], 'page')}"
    elif row["gaps"]:
        text += f"; {counted(row['gaps'], 'place')} not understood"
    if unread := row["unread_pages"]:
        text += f"; {counted(len(unread), 'scanned page')} not read: {spans(unread, 'page')}"
    return text
