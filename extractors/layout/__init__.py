"""Turns a PDF or a text conversion into paragraphs and tables."""
