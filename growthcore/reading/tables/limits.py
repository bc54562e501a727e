"""How large a file may be. Each limit is checked before the memory is spent."""

from growthcore.errors import DataError
from growthcore.reading.tables.grid import column_letter
from growthcore.text import say

_MEGABYTE = 2**20
MAX_BYTES = 100 * _MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 30_000_000
MAX_SHEET_CELLS = 6_000_000
"""Lower, since a workbook's cells each become a Python object."""
MAX_UNPACKED = 300 * _MEGABYTE


def require_small_file(content: bytes) -> None:
    """Raise a DataError if a file has too many bytes."""
    if len(content) > MAX_BYTES:
        raise DataError(
            say(
                "The file is over {limit} MB. Split it, or delete the unused columns.",
                limit=MAX_BYTES // _MEGABYTE,
            )
        )


def require_small_text(rows: int, columns: int) -> None:
    """Raise a DataError if a text table has too many rows, columns or cells."""
    if columns > MAX_COLUMNS:
        raise DataError(
            say(
                "A row has {cells} cells, and the limit is {limit}. Put each measurement on a row "
                "of its own.",
                cells=columns,
                limit=MAX_COLUMNS,
            )
        )
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise DataError(
            say(
                "The file has {rows} rows of up to {columns} cells. The limit is {most_rows} rows "
                "and {most_cells} cells. Split it, or delete the unused columns.",
                rows=rows,
                columns=columns,
                most_rows=MAX_ROWS,
                most_cells=MAX_CELLS,
            )
        )


def require_small_sheet(rows: int, columns: int) -> None:
    """Raise a DataError if a workbook's sheet reaches too far."""
    if columns > MAX_COLUMNS or rows * columns > MAX_SHEET_CELLS:
        raise DataError(
            say(
                "A sheet reaches to cell {cell}, and the limit is {most_cells} cells in "
                "{most_columns} columns. Delete any stray cells far from the table, or save the "
                "sheet as .csv.",
                cell=f"{column_letter(columns - 1)}{rows}",
                most_cells=MAX_SHEET_CELLS,
                most_columns=MAX_COLUMNS,
            )
        )


def require_small_unpacked(size: int) -> None:
    """Raise a DataError if a zipped workbook would unpack to too many bytes."""
    if size > MAX_UNPACKED:
        raise DataError(
            say(
                "The workbook unpacks to more than {limit} MB. Save the sheet with the "
                "measurements as .csv.",
                limit=MAX_UNPACKED // _MEGABYTE,
            )
        )
