"""The raw archive and the DuckDB warehouse."""
