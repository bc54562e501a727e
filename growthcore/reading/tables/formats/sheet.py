"""A sheet as any reader gives it, and the grid that it becomes."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field
from itertools import chain, count
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from growthcore.reading.tables.formats.values import NUMBERS, as_text
from growthcore.reading.tables.grid import Grid, column_letter, tidy_cells
from growthcore.text import Text, first_few, say_plural

Places = NDArray[np.int64]
"""Rows or columns, counted from 0."""

# A note names this many places, and counts the rest.
_MOST_NAMED = 6


class ProtectedError(Exception):
    """The workbook is encrypted."""


class Merge(NamedTuple):
    """The first column of a merged range."""

    column: int
    first_row: int
    last_row: int


@dataclass
class Layout:
    """How a sheet shows its cells."""

    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


@dataclass(frozen=True)
class Extent:
    """The rows and columns that are read, and the stray cells beyond them."""

    rows: range
    columns: range
    strays: tuple[str, ...] = ()

    def holds(self, rows: Places, columns: Places) -> NDArray[np.bool_]:
        """Mark the filled cells that are read, and so are no strays."""
        return (rows < self.rows.stop) & (columns < self.columns.stop)

    def area(self, rows: range, columns: range) -> tuple[slice, slice]:
        """Give the place of these rows and columns of the sheet in the array of its values."""
        top = self.rows.start
        left = self.columns.start
        return np.s_[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left]

    def offsets(self, rows: Places, columns: Places) -> tuple[Places, Places]:
        """Give the places of single cells of the sheet in the array of its values."""
        return rows - self.rows.start, columns - self.columns.start

    def blank(self) -> NDArray[np.object_]:
        """Make an array with a blank for each cell."""
        return np.full((len(self.rows), len(self.columns)), "", dtype=object)


@dataclass(frozen=True, eq=False)
class Sheet:
    """One sheet's values, where they lie, and how they are shown."""

    values: NDArray[np.object_]
    """A `Value` for each cell of the extent. Blank is ''."""
    extent: Extent
    layout: Layout


class Reader(Protocol):
    """What the class for each file format provides."""

    is_hidden: dict[str, bool]
    """For each worksheet, in the file's order."""

    def sheet(self, name: str) -> Sheet:
        """Read the worksheet that has this name."""


def unused_name(name: str, taken: Container[str]) -> str:
    """Number a name if it is taken. Exports can give two sheets the same one."""
    numbered = (f"{name} ({number})" for number in count(2))
    return next(free for free in chain([name], numbered) if free not in taken)


def grid_of(sheet: Sheet) -> Grid:
    """Write a sheet's values as text, and mark which were numbers and which were merged."""
    values = sheet.values
    extent = sheet.extent
    merged = _repeat_merged(sheet)
    index = pd.RangeIndex(extent.rows.start + 1, extent.rows.stop + 1)
    stored = np.zeros(values.shape, dtype=bool)
    texts = {}
    for offset, position in enumerate(extent.columns):
        column = values[:, offset].tolist()
        stored[:, offset] = [type(value) in NUMBERS for value in column]
        texts[position] = _tidy(list(map(as_text, column)))
    cells = pd.DataFrame(texts, index)
    return Grid(
        cells,
        stored_numbers=pd.DataFrame(stored, index, cells.columns),
        merged=pd.DataFrame(merged, index, cells.columns) if merged.any() else None,
        notes=_notes(sheet, cells),
    )


def _tidy(texts: list[str]) -> pd.api.extensions.ExtensionArray:
    """Tidy a column. Most are plain ASCII without quotation marks, and need nothing."""
    cells = pd.array(texts, dtype="str")
    whole = "".join(texts)
    is_plain = whole.isascii() and '"' not in whole and "'" not in whole
    return cells if is_plain else tidy_cells(pd.Series(cells)).array


def _repeat_merged(sheet: Sheet) -> NDArray[np.bool_]:
    """Copy each cell that is merged downwards into the rows that it spans, and mark the copies."""
    values = sheet.values
    rows = sheet.extent.rows
    columns = sheet.extent.columns
    merged = np.zeros(values.shape, dtype=bool)
    for column, first, last in sheet.layout.merges:
        if first in rows and column in columns and last > first:
            top = first - rows.start
            offset = column - columns.start
            below = slice(top + 1, last - rows.start + 1)
            if as_text(values[top, offset]):
                values[below, offset] = values[top : top + 1, offset]
                merged[below, offset] = True
    return merged


def _notes(sheet: Sheet, cells: pd.DataFrame) -> tuple[Text, ...]:
    """Tell the user of hidden rows and columns that are read, and of stray cells that are not."""
    layout = sheet.layout
    extent = sheet.extent
    notes = []
    if layout.hidden_rows or layout.hidden_columns:
        filled = cells != ""
        if runs := _hidden_runs(layout.hidden_rows, extent.rows, filled.any(axis="columns")):
            notes.append(
                say_plural(
                    "Row {rows} is hidden in the sheet, and is used like any other.",
                    "Rows {rows} are hidden in the sheet, and are used like any other.",
                    sum(map(len, runs)),
                    rows=_named_runs(runs, lambda row: str(row + 1)),
                )
            )
        if runs := _hidden_runs(layout.hidden_columns, extent.columns, filled.any()):
            notes.append(
                say_plural(
                    "Column {columns} is hidden in the sheet, and is used like any other.",
                    "Columns {columns} are hidden in the sheet, and are used like any other.",
                    sum(map(len, runs)),
                    columns=_named_runs(runs, column_letter),
                )
            )
    if strays := extent.strays:
        notes.append(
            say_plural(
                "Cell {cells} lies far from the table, and was passed over.",
                "Cells {cells} lie far from the table, and were passed over.",
                len(strays),
                cells=first_few(strays[:_MOST_NAMED], len(strays)),
            )
        )
    return tuple(notes)


def _hidden_runs(spans: list[range], within: range, filled: pd.Series) -> list[range]:
    """Find each run of hidden rows, or columns, that hold something."""
    hidden = np.zeros(len(within), dtype=bool)
    for span in spans:
        hidden[max(span.start - within.start, 0) : max(span.stop - within.start, 0)] = True
    hidden &= filled.to_numpy(dtype=bool)
    edges = np.flatnonzero(np.diff(hidden, prepend=False, append=False)) + within.start
    return [range(start, stop) for start, stop in edges.reshape(-1, 2)]


def _named_runs(runs: list[range], name_of: Callable[[int], str]) -> Text:
    """List runs of rows or columns: '3–5 and 9'."""
    names = [
        name_of(run[0]) if len(run) == 1 else f"{name_of(run[0])}–{name_of(run[-1])}"
        for run in runs[:_MOST_NAMED]
    ]
    return first_few(names, len(runs))
