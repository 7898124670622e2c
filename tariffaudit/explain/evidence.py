"""What the warehouse holds of one document, arranged for following a derivation."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from math import isclose

from calc.records import units
from calc.records.checks import Step
from warehouse.read import Record, Warehouse, records


def year_of(step: Step) -> int | None:
    year = step.key.rpartition("|")[2]
    return int(year) if year.isdecimal() else None


def row_of(step: Step) -> str:
    """The same for all the years of one row of a schedule."""
    return step.key.rpartition("|")[0]


def row_label(step: Step) -> str:
    return step.label.removesuffix(f" in year {year_of(step)}")


def holds(step: Step, value: float, unit: str) -> bool:
    """Whether this is the step's value. A table's own cells are worked without converting them."""
    if step.value is None:
        return False
    converted = step.value * units.scale(step.unit) / units.scale(unit)
    return isclose(value, converted, abs_tol=1e-12) or isclose(value, step.value)


class Evidence:
    """Reads each part when it is first needed, so use it while the warehouse is open."""

    def __init__(self, warehouse: Warehouse, name: str) -> None:
        self.warehouse, self.name = warehouse, name
        self._vintages: dict[str, dict[tuple[object, int], Record]] = {}
        self._printed: dict[str, Record] = {}
        self._others: dict[str, Evidence] = {name: self}

    def select(self, columns: str, relation: str, rest: str = "") -> list[Record]:
        """This document's rows. The arguments are SQL, and never a user's text."""
        sql = f"SELECT {columns} FROM {relation} WHERE document = ? {rest}"
        return records(self.warehouse.execute(sql, self.name))

    @cached_property
    def document(self) -> Record:
        return self.select("*", "documents")[0]

    @cached_property
    def steps(self) -> dict[str, Step]:
        return self.warehouse.steps(self.name)

    @cached_property
    def figures(self) -> dict[str, Record]:
        columns = "figure_id, check_id, value, decimals, unit, page, line, damage"
        return {row["figure_id"]: row for row in self.select(columns, "figures")}

    @cached_property
    def verdicts(self) -> dict[str, list[Record]]:
        """By step: a value may be printed in several places."""
        found = defaultdict(list)
        for row in self.select("step, verdict, recomputed, unit, reason, page, line", "verdicts"):
            found[row["step"]].append(row)
        return dict(found)

    @cached_property
    def amounts(self) -> list[tuple[str, int, str]]:
        """Each one's figure id, page and state."""
        sql = "SELECT figure_id, page, state FROM amounts WHERE document = ?"
        return self.warehouse.execute(sql, self.name).fetchall()

    @cached_property
    def corrections(self) -> dict[str, Record]:
        rows = self.select("*", "reviews", "AND state = 'applies' AND decision = 'corrected'")
        return {row["check_id"]: row for row in rows}

    @cached_property
    def reviews(self) -> dict[str, list[Record]]:
        """Those in force, by check, in the order made."""
        found = defaultdict(list)
        in_force = "AND state = 'applies' AND decision <> 'withdrawn' ORDER BY review_id"
        for row in self.select("*", "reviews", in_force):
            found[row["check_id"]].append(row)
        return dict(found)

    @cached_property
    def first_flagged(self) -> dict[str, int]:
        """For each flag in force, by check: the review that first made it."""
        rows = self.select(
            "check_id, min(review_id) AS first",
            "reviews",
            "AND decision = 'flagged' GROUP BY check_id HAVING bool_or(state = 'applies')",
        )
        return {row["check_id"]: row["first"] for row in rows}

    @cached_property
    def questions(self) -> dict[str, Record]:
        """By check, the most pressing first."""
        return {row["check_id"]: row for row in self.select("*", "questions", "ORDER BY rank")}

    @cached_property
    def consequences(self) -> dict[tuple[str, bool], dict[str, float]]:
        """By finding and whether its blame is moved, then by figure: the value without the slip."""
        found: dict[tuple[str, bool], dict[str, float]] = defaultdict(dict)
        for row in self.select("*", "consequences"):
            found[row["check_id"], row["is_blamed"]][row["figure_id"]] = row["would_be"]
        return dict(found)

    @cached_property
    def blame_prices(self) -> dict[str, Record]:
        return {row["check_id"]: row for row in self.select("*", "blame_prices")}

    def of(self, document: str) -> "Evidence":
        """The same of another document, such as an earlier order."""
        if document not in self._others:
            self._others[document] = Evidence(self.warehouse, document)
        return self._others[document]

    def checks(self, column: str, value: str) -> list[Record]:
        sql = f"FROM checks WHERE document = ? AND {column} = ? ORDER BY page, line, year, check_id"
        return self.warehouse.records(sql, self.name, value)

    def printed(self, figure_ids: Iterable[str]) -> list[Record]:
        """Whole rows of `figures`, with the auditors' corrections. Unknown ids are left out."""
        wanted = list(dict.fromkeys(figure_ids))
        if missing := [each for each in wanted if each not in self._printed]:
            self.where("figure_id IN (SELECT unnest(?::VARCHAR[]))", missing)
        return [self._printed[each] for each in wanted if each in self._printed]

    def where(self, condition: str, *parameters: object) -> list[Record]:
        """The same for the figures that meet a condition, which is SQL and never a user's text."""
        sql = f"FROM figures WHERE document = ? AND {condition} ORDER BY position"
        rows = self.warehouse.records(sql, self.name, *parameters)
        for row in rows:
            if review := self.corrections.get(row["check_id"]):
                row["value"] = review["corrected_value"]
                own = len(f"{row['value']:.6f}".rstrip("0").partition(".")[2])
                row["decimals"] = max(row["decimals"], own)
            for column in ("row_heading", "column_heading", "mention"):
                row[column] = row[column] and json.loads(row[column])
            row["box"] = row["box"] and tuple(row["box"])
            self._printed[row["figure_id"]] = row
        return rows

    def figure(self, step: Step) -> Record | None:
        return self.figures.get(step.figure_id) if step.figure_id else None

    def vintage(self, step: Step) -> Record | None:
        """The row of `index_vintages` behind an official value."""
        series = step.series or ""
        if series not in self._vintages:
            rows = self.warehouse.records("FROM index_vintages WHERE series = ?", series)
            self._vintages[series] = {(row["date"], row["vintage"]): row for row in rows}
        return self._vintages[series].get((step.date, step.vintage or 0))

    def inputs(self, step: Step) -> list[Step]:
        found = (self.unaliased(self.steps[key]) for key in step.inputs if key in self.steps)
        return list({each.key: each for each in found}.values())

    def unaliased(self, step: Step) -> Step:
        """A case's loan rate is just the order's loan rate: that is no step worth showing."""
        while len(step.inputs) == 1 and step.formula == step.label:
            target = self.steps.get(step.inputs[0])
            if target is None or target is step:
                break
            step = target
        return step

    def name_of(self, check: Record) -> str:
        """What a check's figure is, without its year."""
        step = self.steps.get(check["step"])
        return row_label(step) if step else str(check["quantity"]).replace("_", " ")
