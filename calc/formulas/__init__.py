"""The machinery that all checks share: formulas, rounding ranges and verdicts."""
