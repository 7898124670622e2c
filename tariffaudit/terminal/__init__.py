"""What the commands share: safe text, tables, progress and the summary of a run."""
