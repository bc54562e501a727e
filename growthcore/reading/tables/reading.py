"""`read_table`: a file's table as a DataFrame."""

import os
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.tables.book import Book
from growthcore.reading.tables.columns import labels, unreadable
from growthcore.reading.tables.dates import DateOrder
from growthcore.reading.tables.grid import UNCALCULATED, matches
from growthcore.reading.tables.limits import MAX_BYTES
from growthcore.reading.tables.markers import names_a_place, names_a_time
from growthcore.reading.tables.numbers import Decimal, spreads_in
from growthcore.reading.tables.parsing import NOT_CALCULATED
from growthcore.reading.tables.table import Column
from growthcore.text import count, quoted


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
    book = Book(file_content(path_or_bytes))
    table = book.table(sheet, decimal, date_order)
    remarks = [f"Row {row} was left out. {reason}." for row, reason in table.reasons.items()][:10]
    if len(table.reasons) > len(remarks):
        remarks.append(f"In all, {count(len(table.reasons), 'row')} were left out.")
    remarks += book.grid(table.sheet).notes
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


def _for_frame(column: Column) -> tuple[pd.Series, list[str]]:
    """A column's values for a DataFrame, which cannot hold doubts, and what to warn of."""
    name = quoted(column.name)
    if (column.cells == UNCALCULATED).any():
        column = replace(column, notes=(*column.notes, f"{name} is incomplete. {NOT_CALCULATED}"))
    if column.kind == "text" or spreads_in(column.cells) is not None:
        return labels(column.cells), list(column.notes)
    if column.kind == "number" and not (names_a_time(column.name) or names_a_place(column.name)):
        column = column.once()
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
