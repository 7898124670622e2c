"""Finds the figures in an order."""
