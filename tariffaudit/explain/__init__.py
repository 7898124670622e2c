"""The evidence for one check, gathered once for the terminal, JSON and the reports."""
