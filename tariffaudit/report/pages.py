"""What can be said of each page, from its amounts. Nothing but a relation ties an amount."""

from collections import Counter, defaultdict

from tariffaudit.explain.evidence import Evidence

AMOUNT_STATES = {"wrong": "✕", "in doubt": "?", "tied": "✓", "unchecked": "◌"}
# Of several, a page shows the first.
PAGE_STATES = {
    "finding": "has a wrong figure",
    "doubt": "has a figure in doubt",
    "scanned": "scanned, and not read",
    "gap": "partly tied",
    "checked": "every amount tied",
    "untied": "no amount tied",
    "blank": "no amounts",
}
PAGE_SIGNS = {
    "finding": "✕",
    "doubt": "?",
    "scanned": "■",
    "gap": "◐",
    "checked": "✓",
    "untied": "◌",
}


def page_counts(evidence: Evidence) -> dict[int, Counter[str]]:
    """By page: its amounts in each state, and what was "scanned" or is a "gap"."""
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for _, page, state in evidence.amounts:
        counts[page][state] += 1
    for row in evidence.select("page, kind", "gaps"):
        counts[row["page"]]["scanned" if row["kind"] == "scanned" else "gap"] += 1
    for page in evidence.select("unread_pages", "coverage")[0]["unread_pages"]:
        counts[page]["scanned"] += 1
    # A printed zero is no amount, but may be a finding.
    for row in evidence.select("*", "discrepancies", "AND published = 0"):
        wrong = row["pinned"] and row["review"] != "dismissed" and not row["blamed_check_id"]
        counts[row["page"]]["wrong" if wrong else "in doubt"] += 1
    return counts


def page_state(counts: Counter[str]) -> str:
    for kind, state in (("wrong", "finding"), ("in doubt", "doubt"), ("scanned", "scanned")):
        if counts[kind]:
            return state
    left = counts["unchecked"] or counts["gap"]
    if counts["tied"]:
        return "gap" if left else "checked"
    return "untied" if left else "blank"
