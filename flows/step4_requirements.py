"""Step 4, for licensees: keeps `current_arr` on the latest indices, with its history."""

import json
from collections.abc import Iterator, Mapping

from flows.faults import Faults, fault_of
from flows.index_news import IndexNews
from flows.step4_charges import yearly_history
from warehouse.draft import Draft, Row, among

_BATCH_DOCUMENTS = 50


def solve_requirements(
    draft: Draft, run_id: int, news: IndexNews, causes: Mapping[str, str], faults: Faults
) -> int:
    """Solves the requirements that are new or whose index values changed, and gives their number.

    `causes` says why a document was audited in this run, where index values were not the reason.
    """
    faults.retry("requirements")  # One that failed has no rows, and so is due.
    rows = draft.execute(
        "SELECT DISTINCT document, questions, answers"
        " FROM requirements LEFT JOIN solved_requirements USING (document)"
    ).fetchall()
    due = sorted({name for name, asked, got in rows if asked is None or news.outdates(asked, got)})
    count = 0
    for start in range(0, len(due), _BATCH_DOCUMENTS):
        batch = due[start : start + _BATCH_DOCUMENTS]
        models = draft.records(f"FROM requirements WHERE {among(batch)} ORDER BY document")
        solved = [year for model in models for year in _solved(model, news, faults)]
        history = list(yearly_history(draft, batch, solved, news, causes))
        draft.remove(["solved_requirements"], batch)
        draft.add("solved_requirements", solved)
        draft.add(
            "tariff_history", [{**r, "run_id": run_id, "is_requirement": True} for r in history]
        )
        count += len(solved)
    return count


def _solved(stored: Row, news: IndexNews, faults: Faults) -> list[Row]:
    try:
        return list(_years(stored, news))
    except Exception as error:
        cause = f"its current requirement was not solved: {fault_of(error)}"
        faults.record(stored["document"], "requirements", cause)
        news.basis()  # What it had asked must not count as the next order's.
        return []


def _years(stored: Row, news: IndexNews) -> Iterator[Row]:
    from calc.models.distribution import current  # a run with nothing due never needs the model
    from calc.models.distribution.storage import from_dict

    model = from_dict(json.loads(stored["model"]))
    for statement in model.wholes:
        if not (entry := statement.requirement):
            continue
        rates = current.current_rates(model, model.behind([entry.line], assumed=True), news.indices)
        values = model.solve(current.changes(rates))
        yield {
            "document": stored["document"],
            "licensee": statement.licensee,
            "case_name": statement.who,
            "period": statement.period,
            "published": round(model.lines[entry.line].printed * entry.factor, 9),
            "recomputed": round(values[entry.line] * entry.factor, 9),
            "as_of": max((rate.as_of for rate in rates.values() if rate.as_of), default=None),
            "note": " ".join(current.notes(rates)),
            "on_workings": round(model.on_workings(statement), 4),
            **news.basis(),
        }
