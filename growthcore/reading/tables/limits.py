"""How large a file may be. Each limit is checked before the memory is spent."""

from growthcore.errors import DataError
from growthcore.reading.tables.grid import column_letter

MAX_BYTES = 100 * 2**20
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 30_000_000
MAX_SHEET_CELLS = 6_000_000
"""Lower, since a workbook's cells each become a Python object."""
MAX_UNPACKED = 300 * 2**20


def require_small_file(content: bytes) -> None:
    if len(content) > MAX_BYTES:
        raise DataError(
            f"The file is over {MAX_BYTES // 2**20} MB. Split it, or delete the unused columns."
        )


def require_small_text(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise DataError(
            f"A row has {columns:,} cells, and the limit is {MAX_COLUMNS:,}. Put each measurement "
            "on a row of its own."
        )
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise DataError(
            f"The file has {rows:,} rows of up to {columns:,} cells. The limit is {MAX_ROWS:,} "
            f"rows and {MAX_CELLS:,} cells: split it, or delete the unused columns."
        )


def require_small_sheet(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_SHEET_CELLS:
        raise DataError(
            f"A sheet reaches to cell {column_letter(columns - 1)}{rows}, and the limit is "
            f"{MAX_SHEET_CELLS:,} cells in {MAX_COLUMNS:,} columns. Delete any stray cells far "
            "from the table, or save the sheet as .csv."
        )


def require_small_unpacked(size: int) -> None:
    if size > MAX_UNPACKED:
        raise DataError(
            f"The workbook unpacks to more than {MAX_UNPACKED // 2**20} MB. Save the sheet "
            "with the measurements as .csv."
        )
