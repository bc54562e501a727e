"""How large a file may be. Each limit is checked before the memory is spent."""

import io
import re
import zipfile
from collections.abc import Iterator

from growthcore.errors import DataError
from growthcore.tables.grid import column_letter

MAX_BYTES = 100 * 2**20
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 30_000_000
MAX_SHEET_CELLS = 6_000_000
"""Lower, since a workbook's cells each become a Python object."""
MAX_UNPACKED = 300 * 2**20

_CHUNK = 2**22
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})([0-9]{1,8})"[^>/]*>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)( [^>]*|/?)>")
_ODS_REPEAT = re.compile(rb'-repeated="([0-9]{1,12})"')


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


def require_small_archive(content: bytes) -> None:
    """The reader lays out every cell up to the farthest, so that is looked for first."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise DataError(
                f"The workbook unpacks to more than {MAX_UNPACKED // 2**20} MB. Save the sheet "
                "with the measurements as .csv."
            )
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                _check_xlsx_sheet(_chunks(archive, name))
            elif name == "content.xml":
                _check_ods(_chunks(archive, name))


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """The member in pieces that each end between two tags."""
    rest = b""
    with archive.open(name) as member:
        while piece := member.read(_CHUNK):
            whole, _, tail = (rest + piece).rpartition(b">")
            rest = tail[-_CHUNK:]
            yield whole + b">"


def _check_xlsx_sheet(chunks: Iterator[bytes]) -> None:
    rows = columns = 0
    for chunk in chunks:
        if cells := _XLSX_CELL.findall(chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
            require_small_sheet(rows, columns)


def _check_ods(chunks: Iterator[bytes]) -> None:
    """A few bytes can repeat a row a million times, which is harmless only if it is blank."""
    row = column = widest = 0
    for chunk in chunks:
        for tag, attributes in _ODS_TAG.findall(chunk):
            times = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
            if tag == b"table":
                row = widest = 0
            elif tag == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"office:" in attributes:
                    widest = max(widest, column)
                    require_small_sheet(row, widest)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
