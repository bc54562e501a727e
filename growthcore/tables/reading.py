"""From a file to its table."""

import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.tables import workbook
from growthcore.tables.blocks import filled_down
from growthcore.tables.body import require_aligned, rows_to_set_aside
from growthcore.tables.columns import labels, type_columns, unreadable
from growthcore.tables.dates import ORDERS, DateOrder
from growthcore.tables.delimited import split_text
from growthcore.tables.encodings import decode
from growthcore.tables.grid import Grid, matches, positions, quoted
from growthcore.tables.header import Header, find_header, unique_names
from growthcore.tables.languages import english, is_german
from growthcore.tables.limits import MAX_BYTES, require_small_file
from growthcore.tables.markers import names_a_time
from growthcore.tables.numbers import Decimal
from growthcore.tables.table import Column, Table
from growthcore.text import count, listed

_EMPTY = "There is nothing to read. The table needs a header row, then a row for each measurement."


def read_table(
    path_or_bytes: str | os.PathLike[str] | bytes,
    sheet: str | None = None,
    *,
    decimal: Decimal | None = None,
    date_order: DateOrder | None = None,
) -> pd.DataFrame:
    """The table in a text file or a workbook, with its numbers and dates typed.

    The index is the file's own row numbers. `sheet` defaults to the first that holds a table.
    A column that can be read in two ways (1,250; 03/04/2025) stays text, with a warning, until
    `decimal` ("point" or "comma") or `date_order` ("dmy", "mdy" or "ymd") settles it. Totals rows
    are left out, and unreadable cells become missing, each with a warning.
    """
    table = parse_table(file_content(path_or_bytes), sheet, decimal, date_order)
    remarks = [f"Row {row} was left out. {reason}." for row, reason in table.reasons.items()][:10]
    if len(table.reasons) > len(remarks):
        remarks.append(f"In all, {count(len(table.reasons), 'row')} were left out.")
    values = {}
    for name, column in table.columns.items():
        values[name], said = _for_frame(column)
        remarks += said
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    return pd.DataFrame(values).rename_axis("row")


def file_content(path_or_bytes: str | os.PathLike[str] | bytes) -> bytes:
    if isinstance(path_or_bytes, bytes | bytearray | memoryview):
        return bytes(path_or_bytes)
    try:
        with Path(path_or_bytes).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise DataError(
            f"Cannot open {path_or_bytes}: {str(error.strerror).lower()}. Check the file's name."
        ) from None


def sheets_of(content: bytes) -> tuple[str, ...]:
    """A workbook's sheets, or none for a text file."""
    return workbook.sheet_names(content) if workbook.is_workbook(content) else ()


def parse_table(
    content: bytes,
    sheet: str | None = None,
    decimal: Decimal | None = None,
    date_order: DateOrder | None = None,
) -> Table:
    return next(tables_in(content, sheet, decimal, date_order))


def tables_in(
    content: bytes, sheet: str | None, decimal: Decimal | None, date_order: DateOrder | None
) -> Iterator[Table]:
    """The table on `sheet`, or else on each sheet that has one. There is one, or a DataError."""
    if decimal not in (None, *get_args(Decimal)) or date_order not in (None, *ORDERS):
        raise DataError("The decimal mark is 'point' or 'comma'; the order 'dmy', 'mdy' or 'ymd'.")
    require_small_file(content)
    if not workbook.is_workbook(content):
        if sheet is not None:
            raise DataError("This is a text file, which has no sheets. Leave the sheet out.")
        text, note = decode(content)
        table = _table(split_text(text), decimal, date_order)
        yield replace(table, notes=(*table.notes, note)) if note else table
        return
    sheets = workbook.sheet_names(content)
    if sheet is not None and sheet not in sheets:
        choices = listed(map(quoted, sheets), "or") if sheets else "another file"
        raise DataError(f"The workbook has no sheet {quoted(str(sheet))}. Choose {choices}.")
    names = sheets if sheet is None else (sheet,)
    errors, lists = [], []
    for name in names:
        try:
            table = replace(
                _table(workbook.read_sheet(content, name), decimal, date_order), sheet=name
            )
        except DataError as error:
            errors.append(error)
            continue
        # A cover sheet often has one column with a date or two in it.
        if len(table.with_values()) < 2:
            lists.append(table)
        else:
            yield table
    yield from lists
    if len(errors) == len(names):
        raise errors[0] if errors else DataError(_EMPTY)


def _table(grid: Grid, decimal: Decimal | None, date_order: DateOrder | None) -> Table:
    filled = grid.cells != ""
    cells = grid.cells.loc[filled.any(axis="columns"), filled.any()]
    if cells.empty:
        raise DataError(_EMPTY)
    header = find_header(cells)
    body = cells.loc[header.last_row + 1 :]
    if body.empty:
        raise DataError(_EMPTY)
    has_row_names = _has_row_names(grid, body, header)
    if has_row_names:
        header = replace(header, names={p + 1: name for p, name in header.names.items()})
    reasons = rows_to_set_aside(body, header)
    rows = body.drop(index=reasons.index) if len(reasons) else body
    if rows.empty:
        raise DataError(_EMPTY)
    if not has_row_names:
        require_aligned(grid, rows, header)
    used = [p for p in positions(body) if p in header.names or (body[p] != "").any()]
    names = unique_names(header, used)
    stored = grid.stored_numbers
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
    set_aside = body.loc[reasons.index, used].rename(columns=names)
    for position, name in names.items():
        if position not in header.names or (columns[name].kind == "text" and names_a_time(name)):
            columns[name] = replace(columns[name], says=_named_by_cells(columns[name]))
        elif name.lower() == "tag" and is_german(list(columns)):
            columns[name] = replace(columns[name], says="day")
    title = " ".join(cells.loc[: (header.row or 0) - 1].iloc[-1:].to_numpy().ravel()).strip()
    notes = _layout_notes(cells, header)
    return Table(filled_down(columns), set_aside, reasons, notes=notes, title=title)


def _named_by_cells(column: Column) -> str | None:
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


def _for_frame(column: Column) -> tuple[pd.Series, list[str]]:
    """A column's values for a DataFrame, which cannot hold doubts, and what to warn of."""
    if column.kind == "text":
        return column.values, list(column.notes)
    name = quoted(column.name)
    if doubt := column.doubt:
        ways = (f"{doubt.option}={value!r} for {means}" for value, means in doubt.answers.items())
        return labels(column.cells), [
            f"{doubt.question} It stays text until you give {', or '.join(ways)}."
        ]
    strays = unreadable(column)
    values = column.values
    if column.kind == "number":
        whole = not (values > np.floor(values)).any()
        # Leading zeros, more digits than a float holds, and 4A beside 4 are the marks of ids.
        if whole and (
            matches(column.cells, r"0[0-9]+|[0-9]{16,}").any()
            or matches(strays, r"[a-z]{0,3}-?[0-9]+-?[a-z]{0,2}").any()
        ):
            return labels(column.cells), []
        if column.cell_units is not None and column.cell_units.nunique() > 1:
            return labels(column.cells), [
                f"{name} mixes units, so it stays text. Write it in one unit."
            ]
        if whole and values.notna().all() and values.abs().max() < 2**53:
            values = values.astype(int)
    remarks = list(column.notes)
    if len(strays):
        remarks.append(
            f"{name} has {count(len(strays), 'cell')} that cannot be read as a {column.kind}, now "
            f"missing. The first is {quoted(strays.iloc[0])} in row {strays.index[0]}."
        )
    return values, remarks
