"""Putting columns under one another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.columns import size_unit_of, stated_unit, time_unit_of
from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.limits import MAX_CELLS, MAX_ROWS
from growthcore.reading.tables.table import Column, Table
from growthcore.records.rows import PART
from growthcore.text import Text, say

# What wide layouts call the column of times that they make.
_TIME_COLUMNS = ("Time", "Time′")
# Each stacked column may bring notes, and a few show what they are like.
_MOST_NOTES = 3


def constant(name: str, text: str, index: pd.Index) -> Column:
    """Make a column that has the same text on every row."""
    cells = pd.Series(text, index, dtype="str")
    return Column(name, "text", cells, cells)


def index_of(columns: Mapping[str, Column]) -> pd.Index:
    """Give the row numbers that these columns share."""
    return next(iter(columns.values())).cells.index


def offset_after(index: pd.Index) -> int:
    """Give the first multiple of PART above these row numbers.

    Rows that are moved by it stay distinct from them, and still show their row in the file.
    """
    return (int(index.max()) // PART + 1) * PART


def stack_parts(table: Table, parts: Sequence[Mapping[str, Column]], note: Text) -> Table:
    """Replace a table's rows by those of the parts, one part after another."""
    indexes = []
    offset = 0
    for part in parts:
        indexes.append(index_of(part) + offset)
        offset = offset_after(indexes[-1])
    names = list(dict.fromkeys(name for part in parts for name in part))
    require_room(sum(map(len, indexes)), len(names))
    columns = {
        name: concatenate_columns(name, [part.get(name) for part in parts], indexes)
        for name in names
    }
    return replace(table, columns=columns, notes=(note, *table.notes))


def require_room(rows: int, columns: int) -> None:
    """Raise a DataError before a table that is too large is made."""
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise DataError(
            say(
                "That makes {rows} rows of {columns} columns, and the limit is {most_rows} rows "
                "and {most_cells} cells. Split the table, or delete the unused columns.",
                rows=rows,
                columns=columns,
                most_rows=MAX_ROWS,
                most_cells=MAX_CELLS,
            )
        )


def concatenate_columns(name: str, pieces: list[Column | None], indexes: list[pd.Index]) -> Column:
    """Put columns under one another, each at its new row numbers. None gives blank rows."""
    columns = []
    filled_indexes = []
    for piece, index in zip(pieces, indexes, strict=True):
        # An empty column counts as text, and would turn the others' numbers into text.
        if piece is not None and (piece.kind != "text" or piece.values.notna().any()):
            columns.append(piece)
            filled_indexes.append(index)
    all_rows = indexes[0].append(indexes[1:])
    if not columns:
        return Column(
            name, "text", pd.Series("", all_rows, "str"), pd.Series(None, all_rows, "str")
        )
    filled_rows = filled_indexes[0].append(filled_indexes[1:])

    def together(series: list[pd.Series]) -> pd.Series:
        whole: pd.Series = pd.concat(series, ignore_index=True).set_axis(filled_rows)
        return whole if len(filled_rows) == len(all_rows) else whole.reindex(all_rows)

    first = columns[0]
    cells = together([column.cells for column in columns]).fillna("")
    if any(column.kind != first.kind for column in columns):
        return Column(name, "text", cells, labels(cells), known_meaning=first.known_meaning)

    units = [_unit_of(column, is_time=name in _TIME_COLUMNS) for column in columns]
    cell_units = None
    if len(set(units) - {None}) > 1 or any(column.cell_units is not None for column in columns):
        cell_units = together(list(map(_unit_of_each_cell, columns, units)))
    merged = None
    if any(column.merged is not None for column in columns):
        merged = together(list(map(_is_merged, columns))).eq(True)
    stated_units = [unit for unit in units if unit]
    doubts = [column.doubt for column in columns if column.doubt]
    notes = dict.fromkeys(note for column in columns for note in column.notes)
    return Column(
        name,
        first.kind,
        cells,
        together([column.values for column in columns]),
        unit=stated_units[0] if stated_units else None,
        cell_units=cell_units,
        doubt=doubts[0] if doubts else None,
        notes=tuple(notes)[:_MOST_NOTES],
        known_meaning=first.known_meaning,
        merged=merged,
    )


def _unit_of(column: Column, is_time: bool) -> str | None:
    return time_unit_of(column) if is_time else size_unit_of(column) or stated_unit(column)


def _is_merged(column: Column) -> pd.Series:
    return pd.Series(False, column.cells.index) if column.merged is None else column.merged


def _unit_of_each_cell(column: Column, unit: str | None) -> pd.Series:
    """Give the unit that each cell states, or else the column's `unit`."""
    usual = pd.Series(unit, column.cells.index, dtype=object)
    return usual if column.cell_units is None else column.cell_units.astype(object).fillna(usual)
