"""Cells that the user typed, laid over a file that stays as it was."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.tables.grid import Grid, column_letter, positions, tidied
from growthcore.reading.tables.limits import require_small_text
from growthcore.text import quoted


@dataclass(frozen=True)
class Edit:
    row: int
    """As the file numbers it, from 1."""
    column: int
    """From 0."""
    old: str
    new: str
    step: int = 1
    """Those that were made together are undone together."""
    sheet: str | None = None
    file: str | None = None
    """None for the file of the measurements."""

    @property
    def cell(self) -> str:
        within = (quoted(name) for name in (self.sheet, self.file) if name)
        return " of ".join([f"{column_letter(self.column)}{self.row}", *within])


def edited(grid: Grid, edits: Sequence[Edit]) -> Grid:
    if any(edit.row < 1 or edit.column < 0 for edit in edits):
        raise DataError("An edit names a cell that no sheet has.")
    rows = grid.cells.index.union(pd.Index([edit.row for edit in edits]).unique())
    width = max(edit.column for edit in edits) + 1
    require_small_text(len(rows), max(width, grid.cells.shape[1]))
    columns = sorted({*positions(grid.cells), *range(min(edit.column for edit in edits), width)})
    cells = grid.cells.reindex(index=rows, columns=columns, fill_value="").astype("str")
    stored, merged = (
        None if mask is None else mask.reindex(index=rows, columns=columns, fill_value=False)
        for mask in (grid.stored_numbers, grid.merged)
    )
    for edit in edits:
        if (found := str(cells.at[edit.row, edit.column])) != edit.old:
            raise DataError(
                f"Cell {edit.cell} was edited from {quoted(edit.old)}, but this file has "
                f"{quoted(found)} there. Use the file that the edits were made on."
            )
        cells.at[edit.row, edit.column] = edit.new
        for mask in (stored, merged):
            if mask is not None:
                mask.at[edit.row, edit.column] = False
    widths = grid.widths
    if widths is not None:
        # A row that was typed in is as wide as the table, whatever its separators were.
        usual = int(widths.mode().max())
        widths = widths.reindex(rows, fill_value=usual)
        widths = widths.mask(widths.index.isin([edit.row for edit in edits]), usual) + max(
            width - usual, 0
        )
    return replace(grid, cells=cells, stored_numbers=stored, merged=merged, widths=widths)


def as_typed(text: object) -> str:
    return "" if not isinstance(text, str) else str(tidied(pd.Series([text], dtype="str")).iloc[0])
