"""Licensees: those that are known, those that an order is for, and the one that a label names."""
