"""The audit of one document: its figures in, checks out."""
