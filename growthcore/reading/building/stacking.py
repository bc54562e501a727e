"""Putting columns under one another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.columns import size_unit, stated_unit, time_unit
from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.limits import MAX_CELLS, MAX_ROWS
from growthcore.reading.tables.table import Column, Table
from growthcore.records.rows import PART

_CLOCKS = ("Time", "Time′")


def constant(name: str, text: str, index: pd.Index) -> Column:
    cells = pd.Series(text, index, dtype="str")
    return Column(name, "text", cells, cells)


def stacked(table: Table, parts: Sequence[Mapping[str, Column]], note: str) -> Table:
    """The parts' rows, one part after another. Each row's number still shows where it came from."""
    indexes, offset = [], 0
    for part in parts:
        index = next(iter(part.values())).cells.index
        indexes.append(index + offset)
        offset = (int(index.max() + offset) // PART + 1) * PART
    names = list(dict.fromkeys(name for part in parts for name in part))
    require_room(sum(map(len, indexes)), len(names))
    columns = {name: joined(name, [part.get(name) for part in parts], indexes) for name in names}
    return replace(table, columns=columns, notes=(note, *table.notes))


def require_room(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise DataError(
            f"That makes {rows:,} rows of {columns:,} columns, and the limit is {MAX_ROWS:,} "
            f"rows and {MAX_CELLS:,} cells. Split the table, or delete the unused columns."
        )


def joined(name: str, pieces: list[Column | None], indexes: list[pd.Index]) -> Column:
    """The pieces under one another, with blanks where there is none."""
    present = [
        (piece, index)
        for piece, index in zip(pieces, indexes, strict=True)
        if piece is not None and (piece.kind != "text" or piece.values.notna().any())
    ]
    whole = indexes[0].append(indexes[1:])
    if not present:
        return Column(name, "text", pd.Series("", whole, "str"), pd.Series(None, whole, "str"))

    filled = present[0][1].append([index for _, index in present[1:]])

    def gathered(series: list[pd.Series]) -> pd.Series:
        together: pd.Series = pd.concat(series, ignore_index=True).set_axis(filled)
        return together if len(filled) == len(whole) else together.reindex(whole)

    columns = [piece for piece, _ in present]
    first, cells = columns[0], gathered([c.cells for c in columns]).fillna("")
    if any(column.kind != first.kind for column in columns):
        return Column(name, "text", cells, labels(cells), says=first.says)
    units = [size_unit(column) or stated_unit(column) for column in columns]
    if name in _CLOCKS:
        units = [time_unit(column) for column in columns]
    merged = None
    if any(column.merged is not None for column in columns):
        masks = [c.cells.isna() if c.merged is None else c.merged for c in columns]
        merged = gathered(masks).eq(True)
    same = len(set(units) - {None}) <= 1 and all(c.cell_units is None for c in columns)
    return Column(
        name,
        first.kind,
        cells,
        gathered([column.values for column in columns]),
        unit=next(filter(None, units), None),
        cell_units=None if same else gathered(list(map(_unit_of_each, columns, units))),
        doubt=next((column.doubt for column in columns if column.doubt), None),
        notes=tuple(dict.fromkeys(note for column in columns for note in column.notes))[:3],
        says=first.says,
        merged=merged,
    )


def _unit_of_each(column: Column, unit: str | None) -> pd.Series:
    usual = pd.Series(unit, column.cells.index, dtype=object)
    return usual if column.cell_units is None else column.cell_units.astype(object).fillna(usual)
