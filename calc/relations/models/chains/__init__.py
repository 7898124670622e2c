"""Turns the chains that are rebuilt from series and norms into relations for the diagnosis."""
