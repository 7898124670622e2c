"""The state of a data folder: how fresh the indices are, and what needs a person's attention."""

from datetime import date

from extractors.indices.calendar import freshness
from extractors.indices.names import is_headline, is_rate
from flows.summary import LAPSED_REVIEWS, left_out_entries, not_among
from warehouse.read import Record, Warehouse

_LAST_RUNS = 5


def status(
    warehouse: Warehouse, today: date, *, with_reference: bool = False
) -> dict[str, list[Record]]:
    hidden = left_out_entries(warehouse, with_reference)
    return {
        "indices": series_held(warehouse, today),
        "sources": warehouse.records("SELECT * EXCLUDE (run_id) FROM sources"),
        "runs": warehouse.records(f"FROM runs ORDER BY run_id DESC LIMIT {_LAST_RUNS}"),
        "documents": warehouse.records(
            "SELECT status, count(*) AS documents, sum(figures_checked) AS figures_checked,"
            " sum(root_discrepancies) AS findings FROM documents"
            f" WHERE {not_among(hidden)} GROUP BY ALL ORDER BY status"
        ),
        "reference_left_out": [{"document": document} for document in sorted(hidden)],
        "failed_audits": warehouse.records("SELECT document, cause AS failure, step FROM failures"),
        "set_aside": warehouse.records("FROM set_aside"),
        "lapsed_reviews": warehouse.records(LAPSED_REVIEWS),
    }


def series_held(warehouse: Warehouse, today: date) -> list[Record]:
    """A row a series. A base's hundreds of commodities come with its headline, and are left out."""
    rows = warehouse.records(
        "SELECT series, min(date) AS first, max(date) AS latest, count(*) AS values,"
        " bool_and(is_reference) AS reference_only"
        " FROM observations WHERE is_latest GROUP BY series ORDER BY series"
    )
    headed = {row["series"].rpartition("/")[0] for row in rows if is_headline(row["series"])}
    shown = []
    for row in rows:
        series = row["series"]
        commodity = series.startswith("wpi/") and series.rpartition("/")[0] in headed
        if is_rate(series) or is_headline(series) or not commodity:
            shown.append(row | freshness(series, row["latest"], today)._asdict())
    return shown
