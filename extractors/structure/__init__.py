"""The shape of a document, settled once for every reader: its tables, sections and roles."""
