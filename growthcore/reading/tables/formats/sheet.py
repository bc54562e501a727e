"""A sheet as any reader gives it, and the grid that it becomes."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from growthcore.reading.tables.formats.values import NUMBERS, as_text
from growthcore.reading.tables.grid import Grid, column_letter, tidied
from growthcore.text import listed

Places = NDArray[np.int64]
"""Rows or columns, counted from 0."""

_NAMED = 6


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
        return (rows < self.rows.stop) & (columns < self.columns.stop)

    def blank(self) -> NDArray[np.object_]:
        return np.full((len(self.rows), len(self.columns)), "", dtype=object)


@dataclass(frozen=True, eq=False)
class Sheet:
    values: NDArray[np.object_]
    """A `Value` for each cell of the extent. Blank is ''."""
    extent: Extent
    layout: Layout


class Reader(Protocol):
    is_hidden: dict[str, bool]
    """For each worksheet, in the file's order."""

    def sheet(self, name: str) -> Sheet: ...


def unused_name(name: str, taken: Container[str]) -> str:
    """Exports can give two sheets one name, which no spreadsheet program would."""
    numbered = (f"{name} ({number})" for number in count(2))
    return next(free for free in chain([name], numbered) if free not in taken)


def grid_of(sheet: Sheet) -> Grid:
    values, extent = sheet.values, sheet.extent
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
    cells, whole = pd.array(texts, dtype="str"), "".join(texts)
    is_plain = whole.isascii() and '"' not in whole and "'" not in whole
    return cells if is_plain else tidied(pd.Series(cells)).array


def _repeat_merged(sheet: Sheet) -> NDArray[np.bool_]:
    """A cell merged downwards shows its value beside every row that it spans."""
    values, rows, columns = sheet.values, sheet.extent.rows, sheet.extent.columns
    merged = np.zeros(values.shape, dtype=bool)
    for column, first, last in sheet.layout.merges:
        if first in rows and column in columns and last > first:
            top, offset = first - rows.start, column - columns.start
            below = slice(top + 1, last - rows.start + 1)
            if as_text(values[top, offset]):
                values[below, offset] = values[top : top + 1, offset]
                merged[below, offset] = True
    return merged


def _notes(sheet: Sheet, cells: pd.DataFrame) -> tuple[str, ...]:
    layout, extent, notes = sheet.layout, sheet.extent, []
    if layout.hidden_rows or layout.hidden_columns:
        filled = cells != ""
        rows = _hidden(layout.hidden_rows, extent.rows, filled.any(axis="columns"))
        columns = _hidden(layout.hidden_columns, extent.columns, filled.any())
        notes += _hidden_note("row", [(str(a + 1), str(b + 1)) for a, b in rows])
        notes += _hidden_note("column", [(column_letter(a), column_letter(b)) for a, b in columns])
    if len(extent.strays) == 1:
        notes.append(f"Cell {extent.strays[0]} lies far from the table, and was passed over.")
    elif extent.strays:
        notes.append(f"Cells {_some(extent.strays)} lie far from the table, and were passed over.")
    return tuple(notes)


def _hidden(spans: list[range], within: range, filled: pd.Series) -> list[tuple[int, int]]:
    """The first and last of each run of hidden rows, or columns, that hold something."""
    hidden = np.zeros(len(within), dtype=bool)
    for span in spans:
        hidden[max(span.start - within.start, 0) : max(span.stop - within.start, 0)] = True
    hidden &= filled.to_numpy(dtype=bool)
    edges = np.flatnonzero(np.diff(hidden, prepend=False, append=False)) + within.start
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def _hidden_note(noun: str, runs: list[tuple[str, str]]) -> list[str]:
    if not runs:
        return []
    names = _some([first if first == last else f"{first}–{last}" for first, last in runs])
    if len(runs) == 1 and runs[0][0] == runs[0][1]:
        return [f"{noun.title()} {names} is hidden in the sheet, and is used like any other."]
    return [f"{noun.title()}s {names} are hidden in the sheet, and are used like any other."]


def _some(names: Sequence[str]) -> str:
    return listed(names if len(names) <= _NAMED else [*names[:_NAMED], "others"])
