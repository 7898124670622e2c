"""Step 4, for assets: keeps `current_charges` on the latest MCLR, with its history."""

import json
from collections.abc import Iterator, Mapping

from flows.faults import Faults, fault_of
from flows.index_news import NONE, IndexNews, cause_columns
from warehouse.audits import same
from warehouse.draft import Draft, Row, among

_BATCH_DOCUMENTS = 200


def solve_assets(
    draft: Draft, run_id: int, news: IndexNews, causes: Mapping[str, str], faults: Faults
) -> int:
    """Solves the documents' assets that are new or whose MCLR changed, and gives their number.

    `causes` says why a document was audited in this run, where index values were not the reason.
    """
    faults.retry("charges")  # An asset that failed has no rows, and so is due.
    rows = draft.execute(
        "SELECT DISTINCT document, questions, answers"
        " FROM assets LEFT JOIN solved_charges USING (document, case_name)"
    ).fetchall()
    due = sorted({name for name, asked, got in rows if asked is None or news.outdates(asked, got)})
    count = 0
    for start in range(0, len(due), _BATCH_DOCUMENTS):
        batch = due[start : start + _BATCH_DOCUMENTS]
        assets = draft.records(f"FROM assets WHERE {among(batch)} ORDER BY document, position")
        solved = [year for asset in assets for year in _solved(asset, news, faults)]
        history = list(yearly_history(draft, batch, solved, news, causes))
        draft.remove(["solved_charges"], batch)
        draft.add("solved_charges", solved)
        draft.add("tariff_history", [{**row, "run_id": run_id} for row in history])
        count += len(assets)
    return count


def _solved(asset: Row, news: IndexNews, faults: Faults) -> list[Row]:
    try:
        return list(_years(asset, news))
    except Exception as error:
        cause = f"its current charges were not solved: {fault_of(error)}"
        faults.record(asset["document"], "charges", cause)
        news.basis()  # What it had asked must not count as the next asset's.
        return []


def _years(row: Row, news: IndexNews) -> Iterator[Row]:
    from calc.facts.fixed_charges.quantities import CHARGES, RATE
    from calc.formulas.expr import Ref  # a run with nothing due never needs the model
    from calc.models.fixed_charges.asset import Asset
    from calc.models.fixed_charges.current import at_rates, years_rate
    from calc.records.prices import year_name

    asset = Asset.from_dict(json.loads(row["model"]))
    rates, bases = {}, {}
    for year in asset.years:
        rates[year] = years_rate(asset, news.indices, year)
        bases[year] = news.basis()
    ordered, values = asset.charges(), at_rates(asset, rates).solve()
    for year, rate in rates.items():
        yield {
            "document": row["document"],
            "case_name": row["case_name"],
            "period": year_name(year),
            "published": asset.published.get(year),
            "recomputed": values[Ref(CHARGES, year)],
            "as_of": rate.as_of,
            "at_order_date": ordered[year],
            "working_capital_rate": round(values[Ref(RATE, year)] * 100, 8),
            "note": rate.note,
            **bases[year],
        }


def yearly_history(
    draft: Draft, batch: list[str], solved: list[Row], news: IndexNews, causes: Mapping[str, str]
) -> Iterator[Row]:
    """Rows for `tariff_history`, of the years whose value is new or has moved."""
    rows = draft.execute(
        "SELECT document, case_name, period, arg_max(recomputed, run_id) FROM tariff_history"
        f" WHERE {among(batch)} AND period IS NOT NULL GROUP BY ALL"
    ).fetchall()
    last = {tuple(key): charges for *key, charges in rows}
    for row in solved:
        before = last.get((row["document"], row["case_name"], row["period"]))
        if not same(before, row["recomputed"]):
            why = causes.get(row["document"])
            changes = NONE if why else news.concerning(row["questions"])
            kept = ("document", "case_name", "period", "recomputed", "as_of")
            yield {name: row[name] for name in kept} | {
                "previous_recomputed": before,
                **cause_columns(changes, why or "index values changed"),
            }
