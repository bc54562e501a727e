"""From a grid of cells to its table."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.tables.body import require_aligned, rows_to_set_aside
from growthcore.reading.tables.columns import type_columns
from growthcore.reading.tables.dates import DateOrder
from growthcore.reading.tables.filling import filled_down
from growthcore.reading.tables.grid import UNCALCULATED, Grid, positions
from growthcore.reading.tables.header import Header, find_header, unique_names
from growthcore.reading.tables.markers import names_a_time
from growthcore.reading.tables.numbers import Decimal
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english, is_german, version_1
from growthcore.text import count

_DITTOS = ['"', "''", "〃", "”", "„", "ditto", "idem"]
EMPTY = "There is nothing to read. The table needs a header row, then a row for each measurement."
NOT_CALCULATED = (
    "The workbook has formulas but not their results. Open and save the file in a spreadsheet "
    "program, and try again."
)


def table_of(grid: Grid, decimal: Decimal | None, date_order: DateOrder | None) -> Table:
    filled = grid.cells != ""
    cells = grid.cells.loc[filled.any(axis="columns"), filled.any()]
    if cells.empty:
        raise DataError(EMPTY)
    try:
        return _table(grid, cells, decimal, date_order)
    except DataError:
        require_calculated(cells)
        raise


def _without_dittos(rows: pd.DataFrame) -> pd.DataFrame:
    """A ditto mark stands for the cell above it."""
    head = rows.iloc[:200].to_numpy(dtype=object)
    for position in rows.columns[np.flatnonzero(np.isin(head, _DITTOS).any(axis=0))]:
        rows = rows.copy()
        rows[position] = rows[position].mask(rows[position].isin(_DITTOS)).ffill().fillna("")
    return rows


def require_calculated(cells: pd.DataFrame) -> None:
    if (cells == UNCALCULATED).any(axis=None):
        raise DataError(NOT_CALCULATED)


def _table(
    grid: Grid, cells: pd.DataFrame, decimal: Decimal | None, date_order: DateOrder | None
) -> Table:
    header = find_header(cells)
    body = cells.loc[header.last_row + 1 :]
    if body.empty:
        raise DataError(EMPTY)
    has_row_names = _has_row_names(grid, body, header)
    if has_row_names:
        header = replace(header, names={p + 1: name for p, name in header.names.items()})
    reasons = rows_to_set_aside(body, header)
    rows = body.drop(index=reasons.index) if len(reasons) else body
    if rows.empty:
        raise DataError(EMPTY)
    if not has_row_names:
        require_aligned(grid, rows, header)
    used = [p for p in positions(body) if p in header.names or (body[p] != "").any()]
    names = unique_names(header, used)
    stored, rows = grid.stored_numbers, rows if version_1.in_use() else _without_dittos(rows)
    columns = type_columns(
        {name: rows[position] for position, name in names.items()},
        {} if stored is None else {name: stored[p][rows.index] for p, name in names.items()},
        grid.separator == ",",
        decimal,
        date_order,
    )
    for position, unit in header.units.items():
        if position in names:
            columns[names[position]] = replace(columns[names[position]], unit=unit)
    for position, name in names.items():
        merged = None if grid.merged is None else grid.merged[position][rows.index]
        merged = merged if merged is not None and merged.any() else None
        columns[name] = replace(columns[name], merged=merged, span=header.spans.get(position))
    set_aside = body.loc[reasons.index, used].rename(columns=names)
    for position, name in names.items():
        if position not in header.names or (columns[name].kind == "text" and names_a_time(name)):
            columns[name] = replace(columns[name], says=named_by_cells(columns[name]))
        elif name.lower() == "tag" and is_german(list(columns)):
            columns[name] = replace(columns[name], says="day")
    title = " ".join(cells.loc[: (header.row or 0) - 1].iloc[-1:].to_numpy().ravel()).strip()
    notes = (*_layout_notes(cells, header), *grid.notes)
    return Table(filled_down(columns), set_aside, reasons, notes=notes, title=title)


def named_by_cells(column: Column) -> str | None:
    """A column of "Pond 1" and "Pond 2" needs no header."""
    cells = column.values.dropna().iloc[:200] if column.kind == "text" else ()
    fronts = {re.sub(r"[ _-]*(?:\d+\w?|\b\w)$", "", cell) for cell in cells}
    return english(fronts.pop()) if len(fronts) == 1 else None


def _has_row_names(grid: Grid, body: pd.DataFrame, header: Header) -> bool:
    """R's write.table numbers the rows, and gives those numbers no cell in the header."""
    if grid.widths is None or header.row is None or 0 not in body or grid.separator == ",":
        return False
    if grid.widths[body.index[0]] != grid.widths[header.row] + 1:
        return False
    return body[0].tolist() == [str(n) for n in range(1, len(body) + 1)] and bool(
        (body[body.columns[-1]] != "").all() and body.columns[-1] == grid.widths[header.row]
    )


def _layout_notes(cells: pd.DataFrame, header: Header) -> tuple[str, ...]:
    notes = []
    if header.row is None:
        notes.append("No header row was found, so the columns are named by their letters.")
    start = header.row or header.last_row + 1
    if above := len(cells.loc[: start - 1]):
        notes.append(f"The table starts at row {start}, under {count(above, 'row')} of titles.")
    return tuple(notes)
