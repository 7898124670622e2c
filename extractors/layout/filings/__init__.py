"""Workbooks and Word files as paragraphs and tables. Formulas and macros are never run."""
