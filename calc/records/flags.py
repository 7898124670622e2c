"""What an auditor holds to be wrong in a document, for the audit to follow and to price."""

from typing import NamedTuple


class Flag(NamedTuple):
    figure_id: str
    should_be: float | None  # in the figure's own unit; None if the auditor does not say
    moved_from: str = ""  # the figure of the finding whose blame the auditor moved here
