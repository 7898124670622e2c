"""Regulators' lists of orders: a page in, entries out, newest first where dates are given."""
