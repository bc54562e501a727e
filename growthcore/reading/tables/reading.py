"""`read_table`: a file's table as a DataFrame."""

import os
import warnings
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
from growthcore.reading.tables.parsing import incomplete
from growthcore.reading.tables.table import Column, SetAside, Table
from growthcore.text import Text, paragraph, quoted, say, say_plural

# More warnings than this would bury the others.
_MOST_ROWS_NAMED = 10
# Leading zeros, more digits than a float holds, and 4A beside 4 are the marks of ids.
_DIGITS_OF_AN_ID = r"0[0-9]+|[0-9]{16,}"
_LETTERED_ID = r"[a-z]{0,3}-?[0-9]+-?[a-z]{0,2}"
_LARGEST_EXACT_FLOAT = 2**53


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
    remarks = [*_set_aside_remarks(table), *book.grid(table.sheet).notes]
    values = {}
    for name, column in table.columns.items():
        values[name], column_remarks = _for_frame(column)
        remarks += column_remarks
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    return pd.DataFrame(values).rename_axis("row")


def file_content(path_or_bytes: str | os.PathLike[str] | bytes) -> bytes:
    """Give a file's bytes. Of a file that is too large, only enough is read to show that."""
    if isinstance(path_or_bytes, bytes | bytearray | memoryview):
        return bytes(path_or_bytes)
    try:
        with Path(path_or_bytes).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        is_missing = isinstance(error, FileNotFoundError)
        raise DataError(
            say(
                "Cannot open {path}: {cause}. Check the file's name.",
                path=str(path_or_bytes),
                cause=say("no such file") if is_missing else str(error.strerror).lower(),
            )
        ) from None


def _set_aside_remarks(table: Table) -> list[Text]:
    """Name the first rows that are left out, and count them all if there are more."""
    remarks = []
    for row, code in table.reasons.iloc[:_MOST_ROWS_NAMED].items():
        if code == SetAside.SUMMARY:
            remarks.append(say("Row {row} was left out. It is a total or a summary.", row=str(row)))
        elif code == SetAside.FOOTER:
            remarks.append(
                say("Row {row} was left out. It is a signature or a remark.", row=str(row))
            )
        else:
            remarks.append(say("Row {row} was left out. It repeats the header.", row=str(row)))
    if len(table.reasons) > len(remarks):
        remarks.append(say("In all, {n} rows were left out.", n=len(table.reasons)))
    return remarks


def _for_frame(column: Column) -> tuple[pd.Series, list[Text]]:
    """Give a column's values for a DataFrame, and what to warn of. A column in doubt stays text."""
    remarks = list(column.notes)
    if (column.cells == UNCALCULATED).any():
        remarks.append(incomplete(column))
    if column.kind == "text" or spreads_in(column.cells) is not None:
        return labels(column.cells), remarks
    if column.kind == "number" and not (names_a_time(column.name) or names_a_place(column.name)):
        column = column.counted_once()
    if doubt := column.doubt:
        cure = say("It stays text until you give {answers}.", answers=doubt.as_keywords())
        return labels(column.cells), [paragraph(doubt.question, cure)]

    strays = unreadable(column)
    values = column.values
    if column.kind == "number":
        are_whole = not (values > np.floor(values)).any()
        if are_whole and (
            matches(column.cells, _DIGITS_OF_AN_ID).any() or matches(strays, _LETTERED_ID).any()
        ):
            return labels(column.cells), []
        if column.cell_units is not None and column.cell_units.nunique() > 1:
            remark = say(
                "{column} mixes units, so it stays text. Write it in one unit.",
                column=quoted(column.name),
            )
            return labels(column.cells), [remark]
        if are_whole and values.notna().all() and values.abs().max() < _LARGEST_EXACT_FLOAT:
            values = values.astype(int)
    if len(strays):
        remarks.append(_unreadable_remark(column, strays))
    return values, remarks


def _unreadable_remark(column: Column, strays: pd.Series) -> Text:
    """Say how many of a column's cells cannot be read, and quote the first."""
    name = quoted(column.name)
    if column.kind == "date":
        problem = say_plural(
            "{column} has {n} cell that cannot be read as a date, now missing.",
            "{column} has {n} cells that cannot be read as a date, now missing.",
            len(strays),
            column=name,
        )
    else:
        problem = say_plural(
            "{column} has {n} cell that cannot be read as a number, now missing.",
            "{column} has {n} cells that cannot be read as a number, now missing.",
            len(strays),
            column=name,
        )
    example = say(
        "The first is {cell} in row {row}.", cell=quoted(strays.iloc[0]), row=str(strays.index[0])
    )
    return paragraph(problem, example)
