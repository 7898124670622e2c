"""Turns what the diagnosis and the pricing found into sentences, each with its role.

Every output chooses among these parts by role, and none matches or rewrites their words.
"""
