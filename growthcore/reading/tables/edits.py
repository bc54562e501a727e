"""Cells that the user typed, laid over a file that stays as it was."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.tables.grid import Grid, column_letter, positions
from growthcore.reading.tables.limits import require_small_text
from growthcore.text import Text, quoted, say, verbatim


@dataclass(frozen=True)
class Edit:
    """One cell that the user changed."""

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
    def cell(self) -> Text:
        """The cell's address, with its sheet and its file, as messages name it."""
        place = verbatim(f"{column_letter(self.column)}{self.row}")
        for name in (self.sheet, self.file):
            if name:
                place = say("{cell} of {sheet}", cell=place, sheet=quoted(name))
        return place


def with_edits(grid: Grid, edits: Sequence[Edit]) -> Grid:
    """Lay edits over a grid, which grows to hold them. Raise a DataError if one does not fit."""
    if any(edit.row < 1 or edit.column < 0 for edit in edits):
        raise DataError(say("An edit names a cell that no sheet has."))
    rows = grid.cells.index.union(pd.Index([edit.row for edit in edits]).unique())
    width = max(edit.column for edit in edits) + 1
    require_small_text(len(rows), max(width, grid.cells.shape[1]))
    columns = sorted({*positions(grid.cells), *range(min(edit.column for edit in edits), width)})

    cells = grid.cells.reindex(index=rows, columns=columns, fill_value="").astype("str")
    for edit in edits:
        in_file = str(cells.at[edit.row, edit.column])
        if in_file != edit.old:
            raise DataError(
                say(
                    "Cell {cell} was edited from {old}, but this file has {other} there. Use the "
                    "file that the edits were made on.",
                    cell=edit.cell,
                    old=quoted(edit.old),
                    other=quoted(in_file),
                )
            )
        cells.at[edit.row, edit.column] = edit.new

    widths = grid.widths
    if widths is not None:
        # A row that was typed in is as wide as the table, whatever its separators were.
        usual = int(widths.mode().max())
        widths = widths.reindex(rows, fill_value=usual)
        widths = widths.mask(widths.index.isin([edit.row for edit in edits]), usual)
        widths += max(width - usual, 0)
    return replace(
        grid,
        cells=cells,
        stored_numbers=_marks_after_edits(grid.stored_numbers, cells, edits),
        merged=_marks_after_edits(grid.merged, cells, edits),
        widths=widths,
    )


def _marks_after_edits(
    marks: pd.DataFrame | None, cells: pd.DataFrame, edits: Sequence[Edit]
) -> pd.DataFrame | None:
    """Grow a grid's marks to cover `cells`, and clear them on the edited ones."""
    if marks is None:
        return None
    marks = marks.reindex(index=cells.index, columns=cells.columns, fill_value=False)
    for edit in edits:
        marks.at[edit.row, edit.column] = False
    return marks
