"""Puts a document's brief together from its facts and its findings."""

from collections.abc import Iterator

from calc.facts.fact import ALL
from calc.facts.statement import REQUIREMENTS
from extractors.errors import Refused
from tariffaudit.briefing import tables
from tariffaudit.briefing.decision import decision
from tariffaudit.briefing.facts import Facts
from tariffaudit.briefing.model import Brief, Entry, Section
from tariffaudit.briefing.requirement import by_head, summary_lines, widest_requirement
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.finding import findings
from tariffaudit.terminal.text import counted
from warehouse.read import Record, Warehouse

_MOST_FINDINGS = 5
_MOST_QUESTIONS = 3


def brief_of(warehouse: Warehouse, name: str, licensee: str = "", period: str = "") -> Brief:
    """By default on the order's total over its licensees, and on the year whose tariff it sets."""
    evidence = Evidence(warehouse, name)
    document, facts = evidence.document, Facts(evidence.select("*", "facts"))
    stages = ("earlier", "claimed") if document["kind"] == "petition" else ("claimed", "allowed")
    # It may also quote last year's summary.
    first_year = str(document["period"] or "").split("/")[0]
    own = facts.where(stage=stages[1], category="").rows
    summarised = Facts(r for r in own if r["head"] in REQUIREMENTS and r["period"] >= first_year)
    if summarised.rows:
        licensee = _chosen(name, licensee, summarised.distinct("licensee"), ALL)
        years = sorted(summarised.where(licensee=licensee).distinct("period"))
        period = _chosen(name, period, years, years[0 if document["kind"] == "multi-year" else -1])
        parents = {row["head"]: row["parent"] for row in warehouse.records("FROM heads")}
        sections = list(_distribution(facts, licensee, period, stages, parents))
    else:
        sections = list(_without_summary(facts, period or first_year, stages))
    about = words.citation(document), document["licensee"], _period(document)
    return Brief(
        name, words.title(document), "; ".join(filter(None, about)), [*sections, *_audit(evidence)]
    )


def _period(document: Record) -> str:
    return str(document["period"] or "").replace("/", " to ")


def _chosen(document: str, wanted: str, held: list[str], usual: str) -> str:
    if not wanted:
        return usual if usual in held else held[0]
    found = [each for each in held if wanted.casefold() in each.casefold()]
    if len(found) != 1:
        raise Refused(document, f"'{wanted}' must be one of: {', '.join(held)}")
    return found[0]


def _distribution(
    facts: Facts, licensee: str, period: str, stages: tuple[str, str], parents: dict[str, str]
) -> Iterator[Section]:
    year = facts.where(period=period)
    own = year.where(licensee=licensee)
    before, after = (own.where(stage=stage) for stage in stages)
    if not widest_requirement(before, after):
        before = Facts([], facts.money)
    # The parts of a business have summaries of their own, whose lines are not the whole's.
    parts = tuple(row["category"] for row in own.rows if row["head"] in REQUIREMENTS)
    before, after = (_without(side, tuple(filter(None, parts))) for side in (before, after))
    lines, is_petition = summary_lines(before, after, parents), stages[1] == "claimed"
    whose = "all licensees, " if licensee == ALL else f"{licensee}, "
    whose = whose if len(facts.distinct("licensee")) > 1 else ""
    heading = f"What {'is asked' if is_petition else 'was decided'} for {whose}{period}"
    yield Section(heading, decision(before, after, lines, is_petition))
    yield by_head(before, after, lines, stages)
    yield from tables.overview(year, "licensee", stages)
    yield from tables.overview(facts.where(licensee=licensee), "period", stages)
    yield from tables.cross_subsidy(own.where(stage=stages[1]))
    # An order may set a charge or a rate for each licensee, and none over all.
    heads = own.where(stage=stages[1]).distinct("head")
    each = (row for row in year.rows if licensee == ALL != row["licensee"])
    wanted = Facts([*own.rows, *(row for row in each if row["head"] not in heads)], facts.money)
    yield from tables.open_access(year if licensee == ALL else own, stages)
    yield from tables.rates(wanted, stages)


def _without_summary(facts: Facts, period: str, stages: tuple[str, str]) -> Iterator[Section]:
    """An order on assets or generic tariffs, or one that sets a year's tariff and nothing else."""
    if results := list(tables.results(facts, stages)):
        yield from (*results, *tables.rates(facts, stages))
        return
    year = Facts((row for row in facts.rows if period in row["period"]), facts.money)
    unknown = Entry("We found no summary of a requirement that we could read with confidence.")
    yield Section(f"What was decided for {period}".removesuffix(" for "), [unknown])
    if len(year.distinct("licensee")) == len(year.distinct("period")) == 1:
        yield from tables.cross_subsidy(year.where(stage=stages[1]))
    yield from tables.open_access(year, stages)
    yield from tables.rates(year, stages)


def _without(facts: Facts, parts: tuple[str, ...]) -> Facts:
    return Facts((row for row in facts.rows if not row["category"].startswith(parts)), facts.money)


def _audit(evidence: Evidence) -> Iterator[Section]:
    (coverage,) = evidence.select("*", "coverage")
    matter = [f for f in findings(evidence) if not f.dismissed and not f.check["aside"]]
    listed = [
        Entry(f"Finding {f.number}. {f.statement} {f.worth_in_words}", f.figure["page"], f.id)
        for f in matter[:_MOST_FINDINGS]
    ]
    if more := len(matter[_MOST_FINDINGS:]):
        listed.append(Entry(f"And {counted(more, 'more finding')}."))
    tied, amounts = coverage["amounts_tied"] or 0, coverage["amounts"] or 0
    checked = f"Of its {counted(amounts, 'amount')}, {tied:,} could be tied; the rest were not"
    checked += " checked." if tied else " checked, so that nothing in it is vouched for."
    if unread := coverage["unread_pages"]:
        checked += f" {words.capital(words.spans(unread, 'page'))} could not be read."
    listed = listed or [Entry("No finding matters.")] * bool(tied)
    yield Section("Findings that matter", [*listed, Entry(checked)], is_list=True)
    asked = [row for row in evidence.select("*", "questions") if row["review"] != "dismissed"]
    if asked:
        entries = [Entry(q["explanation"], q["page"], q["check_id"]) for q in asked]
        yield Section("Questions", entries[:_MOST_QUESTIONS], is_list=True)
