"""The evidence for one check, gathered once for the terminal, JSON and the reports."""

USUAL_DEPTH = 3  # levels of a working that are shown
