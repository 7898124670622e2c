"""What stops a mismatch from being an accusation: our own reading, or the order's footnote."""

import re

from calc.diagnosis.finding import Finding
from calc.diagnosis.web import Web
from calc.evidence.relation import scale
from calc.formulas.misreading import misreading
from calc.records.checks import Check, Verdict

# A note that only gives a source or a date cannot change a sum.
_ADJUSTS = re.compile(
    r"includ|inclusive|exclu|adjust|net of|pro.?rat|deduct|restrict|limit|capped|round|"
    r"not (?:been )?(?:consider|add|count|taken)|\bless\b|after\b|\bonly\b|\bdays\b|"
    r"settled|accounted|pertain",
    re.I,
)
# What an item includes is in its printed amount, so only a note that names an amount can matter.
_CONTENTS = re.compile(r"^(?:this |it )?(?:includ\w+|inclusive)(?!\s+in\b)\D*$", re.I)


def reservation(web: Web, finding: Finding, garbled: bool) -> tuple[Verdict, str] | None:
    """The verdict in place of `discrepancy`, and why. `garbled` says that the text is damaged."""
    best, root = finding.best, web.figures[finding.root]
    if any(link.relation.chain for link in best.mends):  # it hands over no doubtful reading
        return None
    involved = [web.figures[at] for at in finding.link.at]
    if damage := web.figures[best.root].damage:
        return "unreadable", damage if best.root == finding.root else f"of one input, {damage}"
    # A misreading is never worked with, so a slip that is carried on is the author's.
    if len(best.changes) == 1:
        one_digit = any(each.slip for each, _ in finding.candidates)
        if (root.method == "ocr" and one_digit) or (garbled and root.method != "entered"):
            return "unreadable", "a machine has retyped the page, and a digit may be misread"
        lines = [line for line in (involved[0].row, involved[0].column) if line]
        is_unnamed = finding.link.relation.source == "arithmetic" and not any(
            line.is_result for line in lines
        )
        if root.method == "conversion" and lines and is_unnamed:
            return "unreadable", "no label calls for that sum, and a conversion may shift cells"
        right = (best.roots.get(finding.root) or finding.link.printed).mid / scale(root)
        check = Check(root, "", "discrepancy", right)
        if reason := misreading(check, root.method == "conversion"):
            return "unreadable", reason
    if len(best.mends) == 1 or not finding.pinned:
        for figure in involved:
            is_term = figure is not involved[0] and finding.link.relation.source == "arithmetic"
            if _ADJUSTS.search(_CONTENTS.sub("", figure.footnote) if is_term else figure.footnote):
                return (
                    "unchecked",
                    f"the note on {figure.raw} may account for it: “{figure.footnote}”",
                )
    return None
