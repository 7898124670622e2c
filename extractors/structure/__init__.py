"""The shape of a document, settled once for every reader: its tables, sections and roles."""

import re
from collections.abc import Mapping

from extractors.layout.model import Block, Layout, Table
from extractors.structure.grid import Grid
from extractors.structure.header import split, value_columns
from extractors.structure.joining import joined
from extractors.structure.passages import Passages
from extractors.structure.rows import row_tree
from extractors.structure.sections import Section, sections
from extractors.structure.table_roles import table_role
from extractors.text.phrases import any_of

# The vocabulary's sections, each with its names and their phrases.
Phrases = Mapping[str, Mapping[str, tuple[str, ...]]]


class Structure:
    def __init__(self, layout: Layout, phrases: Phrases) -> None:
        def patterns(section: str) -> dict[str, re.Pattern[str]]:
            return {name: any_of(wordings) for name, wordings in phrases[section].items()}

        blocks, total = layout.blocks, patterns("row_kind")["total"]
        captions, costs = patterns("table_role"), patterns("summary_row")
        self.grids: list[Grid] = []  # those that have columns of amounts, in reading order
        self._grids: dict[int, Grid] = {}
        for grid in joined(blocks):
            grid.value_columns = value_columns(grid.rows)
            grid.tree = row_tree(grid, total)
            self._grids |= {id(part): grid for part in grid.parts}
            if grid.value_columns:
                self.grids.append(grid)
                grid.number = len(self.grids)
                grid.role = table_role(grid, captions, costs)
        found = sections(blocks)
        self._sections = dict(zip(map(id, blocks), found, strict=True))
        self.passages = Passages(
            blocks, found, patterns("passage_heading"), patterns("passage_word")
        )

    def grid_of(self, table: Table) -> Grid:
        """The whole table of which this is a printed part, whether or not it has amounts."""
        if grid := self._grids.get(id(table)):
            return grid
        return Grid(*split(table), [table])  # it has one column

    def section_of(self, block: Block) -> Section:
        return self._sections[id(block)]
