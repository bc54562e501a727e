"""Excel and OpenDocument workbooks to grids."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

import pandas as pd
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from growthcore.errors import DataError
from growthcore.tables.grid import Grid, tidied
from growthcore.tables.limits import require_small_archive, require_small_sheet

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_PROTECTED = "The workbook is protected by a password. Save a copy without one."
_DAMAGED = (
    "The file is damaged, cut short or not a workbook. Open it in a spreadsheet program and save "
    "it again as .xlsx or .csv."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


class Workbook:
    """A file of sheets."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self.sheets = sheet_names(content)

    def grid(self, name: str) -> Grid:
        return read_sheet(self._content, name)


def sheet_names(content: bytes) -> tuple[str, ...]:
    """The worksheets, with hidden ones last."""
    with _opened(content) as workbook:
        sheets = [s for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return tuple(sheet.name for sheet in sheets)


def read_sheet(content: bytes, name: str) -> Grid:
    with _opened(content) as workbook:
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        require_small_sheet(last_row + 1, last_column + 1)
        rows: list[list[object]] = [list(row) for row in sheet.to_python()]
        top, left = sheet.start or (0, 0)
        merged = sheet.merged_cell_ranges or []
    for (first_row, column), (last_row, _) in merged:
        # A cell merged downwards shows its value beside every row that it spans. A measurement
        # merged like that was still taken only once, so fractional numbers are not repeated.
        if 0 <= first_row - top < len(rows) and 0 <= column - left < len(rows[0]):
            value = rows[first_row - top][column - left]
            if not isinstance(value, float) or value.is_integer():
                for row in rows[first_row - top : last_row - top + 1]:
                    row[column - left] = value
    index = pd.RangeIndex(top + 1, top + 1 + len(rows))
    cells, stored = {}, {}
    for position, values in enumerate(zip(*rows, strict=True), left):
        cells[position] = tidied(pd.Series(list(map(_as_text, values)), index, dtype="str"))
        stored[position] = [isinstance(value, float) for value in values]
    return Grid(pd.DataFrame(cells, index), stored_numbers=pd.DataFrame(stored, index))


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


@contextmanager
def _opened(content: bytes) -> Iterator[CalamineWorkbook]:
    try:
        if content.startswith(_ZIP):
            require_small_archive(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            yield workbook
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    # Some damage makes the reader panic, and a panic is not an Exception.
    except BaseException as error:
        encrypted = "EncryptedPackage".encode("utf-16-le") in content
        protected = encrypted or isinstance(error, PasswordError)
        raise DataError(_PROTECTED if protected else _DAMAGED) from None
