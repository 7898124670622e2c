"""Drives the desk in a real browser: for its benchmark, its tests and the manual's pictures."""
