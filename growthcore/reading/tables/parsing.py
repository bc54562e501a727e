"""From a grid of cells to its table."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.tables.body import require_aligned, rows_to_set_aside
from growthcore.reading.tables.columns import type_columns
from growthcore.reading.tables.dates import DateOrder
from growthcore.reading.tables.filling import fill_down_columns
from growthcore.reading.tables.grid import UNCALCULATED, Grid, positions
from growthcore.reading.tables.header import Header, find_header, unique_names
from growthcore.reading.tables.markers import names_a_time
from growthcore.reading.tables.numbers import Decimal
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english, is_german, version_1
from growthcore.text import Text, paragraph, quoted, say, say_plural

_DITTOS = ['"', "''", "〃", "”", "„", "ditto", "idem"]
# Ditto marks and numbered names show within this many rows, if a column has them.
_SAMPLE_ROWS = 200
# The end of "Pond 1", "Pond 1b" or "Pond A".
_NUMBERING = re.compile(r"[ _-]*(?:\d+\w?|\b\w)$")
EMPTY = say(
    "There is nothing to read. The table needs a header row, then a row for each measurement."
)
_NOT_CALCULATED = say(
    "The workbook has formulas but not their results. Open and save the file in a spreadsheet "
    "program, and try again."
)


def table_of(grid: Grid, decimal: Decimal | None, date_order: DateOrder | None) -> Table:
    """Find the header in a grid, and read the rows under it as typed columns."""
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
    """Replace each ditto mark with the cell above it."""
    head = rows.iloc[:_SAMPLE_ROWS].to_numpy(dtype=object)
    for position in rows.columns[np.flatnonzero(np.isin(head, _DITTOS).any(axis=0))]:
        rows = rows.copy()
        rows[position] = rows[position].mask(rows[position].isin(_DITTOS)).ffill().fillna("")
    return rows


def require_calculated(cells: pd.DataFrame) -> None:
    """Raise a DataError if any cell is a formula whose result the workbook does not hold."""
    if (cells == UNCALCULATED).any(axis=None):
        raise DataError(_NOT_CALCULATED)


def incomplete(column: Column) -> Text:
    """Explain a column that has formulas without their results."""
    return paragraph(say("{column} is incomplete.", column=quoted(column.name)), _NOT_CALCULATED)


def _table(
    grid: Grid, cells: pd.DataFrame, decimal: Decimal | None, date_order: DateOrder | None
) -> Table:
    """Read `cells`, which are the grid's without its blank rows and columns."""
    header = find_header(cells)
    body = cells.loc[header.last_row + 1 :]
    if body.empty:
        raise DataError(EMPTY)
    has_row_names = _has_row_names(grid, body, header)
    if has_row_names:
        header = replace(
            header, names={position + 1: name for position, name in header.names.items()}
        )

    reasons = rows_to_set_aside(body, header)
    rows = body.drop(index=reasons.index) if len(reasons) else body
    if rows.empty:
        raise DataError(EMPTY)
    if not has_row_names:
        require_aligned(grid, rows, header.row)
    if not version_1.in_use():
        rows = _without_dittos(rows)

    used = [
        position
        for position in positions(body)
        if position in header.names or (body[position] != "").any()
    ]
    names = unique_names(header, used)
    stored = {}
    if grid.stored_numbers is not None:
        stored = {
            name: grid.stored_numbers[position][rows.index] for position, name in names.items()
        }
    texts = {name: rows[position] for position, name in names.items()}
    typed = type_columns(texts, stored, grid.separator == ",", decimal, date_order)
    columns = {
        name: _with_context(typed[name], position, grid, header, list(typed))
        for position, name in names.items()
    }

    set_aside = body.loc[reasons.index, used].rename(columns=names)
    row_above = cells.loc[: (header.row or 0) - 1].iloc[-1:]
    title = " ".join(row_above.to_numpy().ravel()).strip()
    notes = (*_layout_notes(cells, header), *grid.notes)
    return Table(fill_down_columns(columns), set_aside, reasons, notes=notes, title=title)


def _with_context(
    column: Column, position: int, grid: Grid, header: Header, all_names: list[str]
) -> Column:
    """Add what the rest of the sheet says about a column: its unit, merged cells and meaning."""
    column = replace(column, unit=header.units.get(position), span=header.spans.get(position))
    if grid.merged is not None:
        merged = grid.merged[position][column.cells.index]
        if merged.any():
            column = replace(column, merged=merged)
    # A header such as "Day" over text belongs to the row of days beside it.
    if position not in header.names or (column.kind == "text" and names_a_time(column.name)):
        return replace(column, known_meaning=named_by_cells(column))
    if column.name.lower() == "tag" and is_german(all_names):
        return replace(column, known_meaning="day")
    return column


def named_by_cells(column: Column) -> str | None:
    """Name a column by the word that its cells share: "Pond 1" and "Pond 2" give "pond"."""
    if column.kind != "text":
        return None
    cells = column.values.dropna().iloc[:_SAMPLE_ROWS]
    prefixes = {_NUMBERING.sub("", cell) for cell in cells}
    return english(prefixes.pop()) if len(prefixes) == 1 else None


def _has_row_names(grid: Grid, body: pd.DataFrame, header: Header) -> bool:
    """Whether the rows are numbered in a first column that has no header, as R writes them."""
    if grid.widths is None or header.row is None or 0 not in body or grid.separator == ",":
        return False
    if grid.widths[body.index[0]] != grid.widths[header.row] + 1:
        return False
    is_numbered = body[0].tolist() == [str(n) for n in range(1, len(body) + 1)]
    last = body.columns[-1]
    return bool(is_numbered and (body[last] != "").all() and last == grid.widths[header.row])


def _layout_notes(cells: pd.DataFrame, header: Header) -> list[Text]:
    """Tell the user if the table has no header, or starts under titles."""
    notes = []
    if header.row is None:
        notes.append(say("No header row was found, so the columns are named by their letters."))
    start = header.row or header.last_row + 1
    if titles := len(cells.loc[: start - 1]):
        notes.append(
            say_plural(
                "The table starts at row {row}, under {n} row of titles.",
                "The table starts at row {row}, under {n} rows of titles.",
                titles,
                row=str(start),
            )
        )
    return notes
