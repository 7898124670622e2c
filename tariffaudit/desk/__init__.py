"""The auditor's desk: a local web page for reading orders and reviewing their findings.

The server renders fragments of HTML, and a few scripts put them in place.
"""
