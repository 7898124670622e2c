"""Hands the chains that are rebuilt from series and norms to the diagnosis, and takes its word."""
