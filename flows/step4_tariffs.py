"""Step 4: keeps `current_tariffs` on the latest indices, with its history."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from flows.faults import Faults, fault_of
from flows.index_news import NONE, IndexNews, cause_columns
from warehouse.audits import same
from warehouse.draft import Draft, Row, among

_BATCH_DOCUMENTS = 200


def solve_cases(
    draft: Draft,
    run_id: int,
    news: IndexNews,
    causes: Mapping[str, str],
    progress: Callable[[str], None],
    faults: Faults,
) -> int:
    """Solves the cases that are new or whose index values changed, and gives their number.

    `causes` says why a document was audited in this run, where index values were not the reason.
    """
    due: dict[str, set[str]] = {}
    failed = faults.retry("tariffs")
    for document, case_name, questions, answers in draft.execute(
        "SELECT document, case_name, questions, answers"
        " FROM cases LEFT JOIN solved_cases USING (document, case_name) ORDER BY document"
    ).fetchall():
        if questions is None or document in failed or news.outdates(questions, answers):
            due.setdefault(document, set()).add(case_name)

    documents = list(due)
    for start in range(0, len(documents), _BATCH_DOCUMENTS):
        progress(f"Recomputing current tariffs ({start + 1} of {len(documents)} documents)")
        batch = documents[start : start + _BATCH_DOCUMENTS]
        solved, history = [], []
        for row in _stored(draft, batch):
            document, case_name = row["document"], row["case_name"]
            new = _solve(row, news, faults) if case_name in due[document] else {}
            solved.append({name: row[name] for name in _SOLVED} | new)
            if new and _differs(row, new):
                changes = NONE if document in causes else news.concerning(new["questions"])
                cause = cause_columns(changes, causes.get(document, "index values changed"))
                history.append(_history_row(row, new) | cause | {"run_id": run_id})
        draft.remove(["solved_cases"], batch)
        draft.add("solved_cases", solved)
        draft.add("tariff_history", history)
    return sum(map(len, due.values()))


_SOLVED = ("document", "case_name", "tariff", "as_of", "note", "questions", "answers")


def _stored(draft: Draft, documents: list[str]) -> list[dict[str, Any]]:
    return draft.records(
        f"""WITH last AS (
            SELECT document, case_name, run_id, recomputed AS last_tariff, as_of AS last_as_of
            FROM tariff_history WHERE {among(documents)} AND period IS NULL
            QUALIFY row_number() OVER (PARTITION BY document, case_name ORDER BY run_id DESC) = 1
        )
        FROM cases LEFT JOIN solved_cases USING (document, case_name)
        LEFT JOIN last USING (document, case_name)
        WHERE {among(documents)} ORDER BY document, position"""
    )


def _solve(row: Row, news: IndexNews, faults: Faults) -> dict[str, Any]:
    from calc.models.cost_plus.current import current_tariff
    from calc.records.case import Case  # a run with nothing due never needs the model

    try:
        current = current_tariff(Case.from_dict(json.loads(row["model"])), news.indices)
        found = {"tariff": float(current.tariff), "as_of": current.as_of, "note": current.note}
    except Exception as error:
        cause = fault_of(error)
        faults.record(row["document"], "tariffs", f"a current tariff was not solved: {cause}")
        found = {"tariff": None, "as_of": None, "note": f"Not solved: {cause}."}
    return found | news.basis()


def _differs(row: Row, new: Row) -> bool:
    unchanged = same(row["last_tariff"], new["tariff"]) and row["last_as_of"] == new["as_of"]
    return row["run_id"] is None or not unchanged


def _history_row(row: Row, new: Row) -> dict[str, Any]:
    return {
        "document": row["document"],
        "case_name": row["case_name"],
        "recomputed": new["tariff"],
        "previous_recomputed": row["last_tariff"],
        "as_of": new["as_of"],
    }
