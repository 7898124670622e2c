"""All that an auditor needs to defend one verdict."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calc.records.checks import Step
from tariffaudit.explain import USUAL_DEPTH, words
from tariffaudit.explain.derivation import Working, derivation, levelised_sums, units_note
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.finding import Finding
from tariffaudit.explain.links import is_a_relation, links, name_of
from tariffaudit.explain.sources import Source, sources
from warehouse.read import Record

_READ_BY = {
    "text": "read from the text layer",
    "ocr": "read by OCR",
    "conversion": "read from a text conversion",
    "entered": "entered in a figures file",
}
_PRIVATE = ("dismissed", "withdrawn")
_SHORTER_LIFE = re.compile(r"levelising over (\d+) of")


@dataclass(frozen=True, slots=True)
class Related:
    """Another check, or the checks of one row of a schedule, by the first of them."""

    check_ids: tuple[str, ...]
    name: str
    case_name: str
    where: str
    published: float | None
    recomputed: float | None
    unit: str
    tariff_impact: float | None
    comparison: str


@dataclass(frozen=True, slots=True)
class Explanation:
    check: Record
    document: Record
    name: str
    statement: str  # as it stands after review
    facts: dict[str, str]  # in words, by heading
    derivation: list[Working]
    units_note: str
    steps_left_out: int  # those just past the depth that was asked for
    sources: list[Source]
    root: Related | None
    consequences: list[Related]
    reviews: list[Record]
    suspects: list[Record]  # of a finding that is not pinned
    relations: list[Record]  # of the figure at issue, the broken ones first
    question: Record | None = None  # its row of `questions`
    clues: Sequence[tuple[str, float]] = ()  # what each added to the log odds of an error

    @property
    def standing(self) -> str:
        if self.question and self.check["verdict"] in words.UNDECIDED:
            return "Question"
        if self.check["verdict"] != "discrepancy":
            return words.capital(self.check["verdict"])
        if not self.check["is_root"]:
            return "Discrepancy, inherited"
        decided = self.check["review"] in ("confirmed", "dismissed", "flagged")
        return f"Finding, {self.check['review']}" if decided else "Finding"

    @property
    def meaning(self) -> str:
        if any(r["decision"] == "flagged" and r["state"] == "applies" for r in self.reviews):
            return "It is an auditor's own, and not the audit's."
        return words.MEANINGS[self.check["verdict"]]

    @property
    def right(self) -> str:
        return words.right(self.check)


def explain(evidence: Evidence, check: Record, depth: int | None = USUAL_DEPTH) -> Explanation:
    """With no `depth`, nothing is summarised or left out."""
    step = evidence.steps.get(check["step"])
    # A relation's step works out its result, which is not the figure when an input is blamed.
    if step and is_a_relation(step.key) and step.figure_id != check["figure_id"]:
        step = None
    top = evidence.unaliased(step) if step else None
    lines, left_out = derivation(evidence, top, depth) if top and top.inputs else ([], 0)
    root = evidence.checks("check_id", check["caused_by"]) if check["caused_by"] else []
    year = f" in year {check['year']}" if check["year"] else ""
    finding = Finding(evidence, check) if check["is_root"] else None
    (figure,) = evidence.printed([check["figure_id"]])
    asked = evidence.warehouse.records("FROM questions WHERE check_id = ?", check["check_id"])
    facts = [*_facts(evidence, check, top, finding), *(e for q in asked for e in _asked(q, check))]
    return Explanation(
        question=asked[0] if asked else None,
        clues=[(name, size) for name, size in json.loads(check["clues"] or "[]")],
        check=check,
        document=evidence.document,
        name=evidence.name_of(check) + year,
        statement=" ".join([finding.statement, *finding.reasons])
        if finding
        else check["explanation"],
        facts={heading: text for heading, text in facts if text},
        derivation=lines,
        units_note=units_note(evidence, lines),
        steps_left_out=left_out,
        sources=sources(evidence, top, every_year=depth is None) if top else [],
        root=_related(evidence, root) if root else None,
        consequences=consequences(evidence, check, every_year=depth is None),
        reviews=evidence.warehouse.records(
            "FROM reviews WHERE check_id = ? ORDER BY review_id", check["check_id"]
        ),
        suspects=[
            _listed(each.figure) | {"would_be": each.would_be, "text": str(each)}
            for each in (finding.suspects if finding else ())
        ],
        relations=[
            {"source": link.source, "holds": link.holds, "text": link.text}
            | {"figures": list(map(_listed, link.figures))}
            for link in (finding.links if finding else links(evidence, figure))
            if link.source != "worked"  # which the derivation has
        ],
    )


def _listed(figure: Record) -> Record:
    own = {name: figure[name] for name in ("check_id", "page", "paragraph", "unit")}
    return own | {"name": name_of(figure), "published": figure["value"]}


def _facts(
    evidence: Evidence, check: Record, top: Step | None, finding: Finding | None
) -> Iterator[tuple[str, str]]:
    yield "Printed", _printed(evidence, check)
    if check["recomputed"] is not None and check["verdict"] in words.UNDECIDED:
        yield "We expected", f"{words.recomputed(check)}, but draw no conclusion from it"
    elif finding and finding.flagged and check["should_be"] is not None:
        yield "Should be", finding.right
    elif check["recomputed"] is not None:
        yield "Recomputed", _recomputed(check)
        yield "Rounding", _rounding(check)
    yield "Convention", words.capital(check["convention"])
    yield "Likely slip", _slip(evidence, check, top)
    yield "Why", words.capital(check["reason"])
    if finding:
        yield "Blame", _blame(finding)
        yield "Effect", finding.worth_in_words.removesuffix(".")
    elif check["verdict"] == "discrepancy":
        yield "Effect", _inherited_effect(check)


def _asked(question: Record, check: Record) -> Iterator[tuple[str, str]]:
    if question["explanation"] != check["explanation"]:
        yield "Question", question["explanation"]
    yield "Clause", question["clause"]
    if question["worth"]:
        yield "Worth", words.capital(words.worth_of(question))


def _blame(finding: Finding) -> str:
    if finding.moved:
        where = ", ".join(filter(None, (finding.where, finding.figure["check_id"])))
        own = "The lines above, and the working below, are the audit's own"
        return f"Moved by an auditor to {finding.printed} ({where}). {own}"
    if finding.check["blamed_check_id"]:
        return "Put on this figure by an auditor"
    if finding.flagged:
        return "Flagged by an auditor"
    if finding.pinned:
        return "Pinned: the evidence singles out this figure"
    return "Not pinned: the figures disagree, and the evidence does not show which is the slip"


def _printed(evidence: Evidence, check: Record) -> str:
    text = words.printed(check)
    if check["paragraph"]:
        text += f" in {words.cited(check)}"
    elif place := words.place(check):
        text += f" on {place}"
    if check["period"]:
        text += f", for {check['period']}"
    if check["label"]:
        text += f", under “{check['label']}”"
    if check["party"] == "petitioner":
        text += "; the petitioner's figure"
    if review := evidence.corrections.get(check["check_id"]):
        read = review["original_text"] or words.digits(review["original_value"])
        return f"{text}; read as “{read}”, and corrected by {review['reviewer']}"
    if evidence.document["is_reference"]:
        return f"{text}; from the reference set"
    return f"{text}; {_READ_BY.get(check['method'], check['method'])}"


def _recomputed(check: Record) -> str:
    unit, decimals = check["unit"], check["decimals"]
    text, value = words.right(check), check["recomputed"]
    if abs(value - round(value, decimals + 1)) >= 1e-9:
        text = f"{words.recomputed(check)}, which rounds to {words.digits(value, decimals)}"
    typed = words.amount(check["from_printed"], unit, decimals + 2)
    if check["from_printed"] is not None and typed != words.recomputed(check):
        text += f". The printed figures that it is made from give {typed}"
    return text


def _rounding(check: Record) -> str:
    if None in (check["low"], check["high"], check["published"]):
        return ""
    unit, decimals = check["unit"], check["decimals"]
    low, high = (words.digits(check[end], decimals + 3) for end in ("low", "high"))
    allowed = f"The rounding of the inputs allows {low} to "
    allowed += words.amount(check["high"], unit, decimals + 3)
    if low == high:
        allowed = "The inputs leave no room for rounding"
    half = 0.5 * 10.0**-decimals
    least, most = check["published"] - half, check["published"] + half
    text = (
        f"{allowed}. The printed {words.digits(check['published'], decimals)} stands for "
        f"{words.digits(least, decimals + 1)} to {words.digits(most, decimals + 1)}"
    )
    apart = least > check["high"] or most < check["low"]
    if apart and check["verdict"] == "rounding":
        return f"{text}, and follows from working with the rounded figures as printed"
    wrong = apart and check["verdict"] == "discrepancy"
    return f"{text}, so rounding does not explain it" if wrong else text


def _slip(evidence: Evidence, check: Record, top: Step | None) -> str:
    if not check["hypothesis"]:
        return ""
    text = f"The printed {words.printed(check)} would follow from {check['hypothesis']}"
    shorter = _SHORTER_LIFE.match(check["hypothesis"])
    sums = levelised_sums(evidence, top, int(shorter[1])) if top and shorter else ""
    return f"{text}: {sums}" if sums else text


def _inherited_effect(check: Record) -> str:
    impact = check["tariff_impact"]
    if impact is None or abs(impact) < words.NO_EFFECT:
        return "Counted with the finding that it follows from"
    way = "high" if impact > 0 else "low"
    return f"The tariff is {abs(impact):.4f} Rs/kWh too {way}, by the finding that it follows from"


def consequences(evidence: Evidence, check: Record, *, every_year: bool = False) -> list[Related]:
    """The figures that inherit a finding: tariffs first, then in the order of the pages."""
    rows = defaultdict(list)
    for other in evidence.checks("caused_by", check["check_id"]) if check["is_root"] else ():
        in_row = other["year"] and not every_year
        rows[other["step"].rpartition("|")[0] if in_row else other["check_id"]].append(other)
    related = [_related(evidence, row) for row in rows.values()]
    return sorted(related, key=lambda each: each.tariff_impact is None)


def _related(evidence: Evidence, checks: Sequence[Record]) -> Related:
    first = min(checks, key=lambda check: check["year"] or 0)
    years = words.spans((check["year"] for check in checks if check["year"]), "year")
    ours = words.recomputed(first) if first["tariff_impact"] else words.right(first)
    comparison = f"printed {words.printed(first)}, recomputed {ours}"
    return Related(
        check_ids=tuple(dict.fromkeys(check["check_id"] for check in (first, *checks))),
        name=", ".join(filter(None, (evidence.name_of(first), years))),
        case_name=first["case_name"],
        where=words.place(*checks) if checks[1:] else words.cited(first),
        published=first["published"],
        recomputed=first["recomputed"],
        unit=first["unit"],
        tariff_impact=first["tariff_impact"],
        comparison=f"year {first['year']} {comparison}" if len(checks) > 1 else comparison,
    )


def review_line(review: Record, *, private: bool = True) -> str:
    """Without `private`, it has no reason for a dismissal, and no note that has ended."""
    what = "Last review taken back" if review["last_only"] else words.capital(review["decision"])
    if review["corrected_value"] is not None:
        what += f" to {review['corrected_value']:.12g}"
    text = f"{what} by {review['reviewer']} on {review['reviewed_at']:%Y-%m-%d}"
    is_public = review["state"] == "applies" and review["decision"] not in _PRIVATE
    if review["note"] and (private or is_public):
        text += f": “{review['note']}”"
    if review["state"] == "lapsed":
        return f"{text} (no longer applies: {review['lapsed_because']})"
    return f"{text} (replaced since)" if review["state"] == "replaced" else text
