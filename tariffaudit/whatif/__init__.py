"""What-if: a project from a case file or a stored order, and the questions to ask of it."""
