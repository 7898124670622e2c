"""Clues, and the fitted weights that turn them into odds."""
