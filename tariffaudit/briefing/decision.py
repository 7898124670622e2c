"""The sentences that say what was decided, or asked for, in one year."""

from collections.abc import Iterator

from tariffaudit.briefing.facts import Facts
from tariffaudit.briefing.model import Entry
from tariffaudit.briefing.requirement import Line, widest_requirement
from tariffaudit.terminal.text import counted
from warehouse.read import Record

_ROUNDING = 0.001  # of the revenue


def decision(before: Facts, after: Facts, lines: list[Line], is_petition: bool) -> list[Entry]:
    """`after` is the document's own stage, and `before` the one that it answers."""
    return [
        *_requirement(before, after, lines, is_petition),
        *_gap(after),
        *_tariff(after, is_petition),
    ]


def _on(row: Record, text: str) -> Entry:
    return Entry(text, row["page"], row["check_id"])


def _requirement(
    before: Facts, after: Facts, lines: list[Line], is_petition: bool
) -> Iterator[Entry]:
    head = widest_requirement(before, after) or widest_requirement(after)
    first, last = before.get(head), after.get(head)
    assert last
    what = "expenditure" if head == "gross_arr" else "a requirement"
    if not first:
        verb = "claims" if is_petition else "allows"
        yield _on(last, f"It {verb} {what} of {after.spoken(last)}.")
        return
    change = last["value"] - first["value"]
    apart = f"{after.spoken(last, change)} ({abs(change) / first['value']:.1%})"
    apart = f"{apart} {'more' if change > 0 else 'less'}" if change else "the same"
    if is_petition:
        text = f"It claims {what} of {after.spoken(last)}, against {after.spoken(first)} allowed"
        yield _on(last, f"{text} earlier: {apart}.")
        return
    text = f"{what.capitalize()} of {after.spoken(first)} was claimed and {after.spoken(last)}"
    yield _on(last, f"{text} allowed: {apart}.")
    costs = (line for line in lines if line.before and line.sign > 0 and line.head != "past_gaps")
    if above := [line for line in costs if round(line.change, 6) > 0 < line.before[0]["value"]]:
        names = "; ".join(f"{e.name}, by {after.spoken(last, e.change)}" for e in above)
        verb = "was" if len(above) == 1 else "were"
        yield Entry(f"{counted(len(above), 'head')} {verb} allowed above the claim: {names}.")


def _gap(facts: Facts) -> Iterator[Entry]:
    gap, revenue, own, total = map(facts.get, ("gap", "revenue", "net_arr", "total_arr"))
    if not gap:
        return
    requirement = total or own
    left = requirement["value"] - revenue["value"] if requirement and revenue else gap["value"]
    if revenue and abs(left - gap["value"]) > _ROUNDING * revenue["value"]:
        # Subsidies or other receipts come between, so the revenue does not explain the gap.
        yield _on(gap, f"The year ends with {_balance(facts, gap, gap['value'])}.")
    elif revenue and own and total:
        by_itself, past = own["value"] - revenue["value"], total["value"] - own["value"]
        text = f"With revenue of {facts.spoken(revenue)}, the year by itself has"
        yield _on(own, f"{text} {_balance(facts, own, by_itself)}.")
        verb = "add" if past > 0 else "take off"
        text = f"Past gaps and other adjustments {verb} {facts.spoken(total, past)}"
        past_gaps = facts.get("past_gaps")
        if past_gaps and facts.number(past, total) == facts.number(past_gaps["value"], total):
            text = f"Past gaps {verb} {facts.spoken(past_gaps)}"
        yield _on(gap, f"{text}, which leaves {_balance(facts, gap, gap['value'])}.")
    else:
        earned = revenue or facts.get("revenue_at_new_tariff")
        text = f"With revenue of {facts.spoken(earned)}, the" if earned else "The"
        yield _on(gap, f"{text} year ends with {_balance(facts, gap, gap['value'])}.")


def _balance(facts: Facts, like: Record, deficit: float) -> str:
    if not round(deficit, 6):
        return "no gap"
    return f"a {'deficit' if deficit > 0 else 'surplus'} of {facts.spoken(like, deficit)}"


def _tariff(facts: Facts, is_petition: bool) -> Iterator[Entry]:
    old, new, own, total = map(
        facts.get, ("revenue", "revenue_at_new_tariff", "net_arr", "total_arr")
    )
    if old and new and old["value"]:
        rise = new["value"] / old["value"] - 1
        which = "proposed" if is_petition else "new"
        text = f"The {which} tariff brings {facts.spoken(new)}"
        text += (
            f", a {'rise' if rise > 0 else 'fall'} of {abs(rise):.2%}" if rise else ", as before"
        )
        if rise > 0 and own and total and own["value"] <= old["value"] < total["value"]:
            text += ", all of which comes from past gaps"
        yield _on(new, f"{text}.")
    if cost := facts.get("average_cost_of_supply"):
        yield _on(cost, f"The average cost of supply is {facts.spoken(cost)}.")
