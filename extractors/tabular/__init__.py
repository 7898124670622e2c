"""Files as people save them: text, TOML settings, and grids from CSV, workbooks and HTML."""
