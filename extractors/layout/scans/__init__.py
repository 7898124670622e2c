"""Reads scanned pages. Needs the `ocr` extra."""
