"""Chooses among the stored parts of an explanation, by their roles."""

import json

from calc.records.checks import Part, Role
from warehouse.read import Record

# What bears a statement out. The suspects, the figures reached and the worth are shown apart.
REASONS: tuple[Role, ...] = (
    "witness",
    "working",
    "convention",
    "slip",
    "claimant",
    "source",
    "noted",
)


def parts_of(row: Record, *roles: Role) -> list[Part]:
    """Of a finding or a question. What an earlier release worded is all one statement."""
    stored = json.loads(row["parts"]) if row["parts"] else [("statement", row["explanation"])]
    return [Part(role, text) for role, text in stored if role in roles]


def said(row: Record, *roles: Role) -> str:
    return " ".join(part.text for part in parts_of(row, *roles))
