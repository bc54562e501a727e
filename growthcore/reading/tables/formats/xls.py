"""Excel 95 to 2003's .xls, read by xlrd. The record numbers are those of [MS-XLS]."""

import io
from collections.abc import Iterator
from struct import Struct
from typing import NamedTuple

import olefile
import xlrd

from growthcore.reading.tables.formats.cells import Cells, uncalculated_formulas
from growthcore.reading.tables.formats.sheet import Layout, Merge, ProtectedError, Sheet
from growthcore.reading.tables.formats.values import (
    ERRORS,
    OTHER_ERROR,
    Value,
    kind_of_format,
    value_of_number,
)

# The numbers of the records that xlrd does not tell enough about.
_FORMULA = 0x06
_END = 0x0A
_PASSWORD = 0x2F
_SHEET = 0x85
_CALCULATED_BY = 0x1C1

# Every record opens with its number and its size.
_RECORD_HEAD = Struct("<2H")
# A sheet's record opens with the fields of `_SheetEntry`.
_SHEET_FIELDS = Struct("<IBB")
_WORKSHEET = 0
_HIDDEN_BITS = 0b11
# A formula's record opens with its row, its column, its style and its result.
_FORMULA_FIELDS = Struct("<3H8s")
# A result that is no number starts with a code for its kind, and has this ending.
_NOT_A_NUMBER = b"\xff\xff"
_EMPTY_TEXT = b"\x03"


class _SheetEntry(NamedTuple):
    """What a workbook's list of sheets says about one of them."""

    start: int
    visibility: int
    kind: int


class Xls:
    """The reader of .xls files."""

    def __init__(self, content: bytes) -> None:
        self._stream = _workbook_stream(content)
        opening = list(_records(self._stream, 0))
        records = {record for record, _ in opening}
        if _PASSWORD in records:
            raise ProtectedError
        self._awaits_calculation = _CALCULATED_BY not in records
        self._book = xlrd.open_workbook(
            file_contents=self._stream,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        codes = {number: form.format_str for number, form in self._book.format_map.items()}
        self._kinds = {
            style: kind_of_format(form.format_key, codes)
            for style, form in enumerate(self._book.xf_list)
        }
        entries = [
            _SheetEntry(*_SHEET_FIELDS.unpack_from(self._stream, body_start))
            for record, body_start in opening
            if record == _SHEET
        ]
        worksheets = [entry for entry in entries if entry.kind == _WORKSHEET]
        self.is_hidden: dict[str, bool] = {}
        self._starts: dict[str, int] = {}
        for name, entry in zip(self._book.sheet_names(), worksheets, strict=True):
            self.is_hidden[name] = bool(entry.visibility & _HIDDEN_BITS)
            self._starts[name] = entry.start

    def sheet(self, name: str) -> Sheet:
        """Read the worksheet that has this name."""
        worksheet = self._book.sheet_by_name(name)
        cells = Cells()
        self._book.unload_sheet(name)
        for row in range(worksheet.nrows):
            for column, kind in enumerate(worksheet.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    cells.add(row, column, self._value(worksheet, row, column, kind))
        cells.layout = _layout(worksheet)
        if self._awaits_calculation:
            cells.mark_uncalculated(self._uncalculated_formulas(name))
        return cells.sheet()

    def _value(self, worksheet: xlrd.sheet.Sheet, row: int, column: int, kind: int) -> Value:
        """Give the value of a filled cell, whose `kind` is one of xlrd's."""
        value = worksheet.cell_value(row, column)
        if kind == xlrd.XL_CELL_TEXT:
            return str(value)
        if kind == xlrd.XL_CELL_ERROR:
            return ERRORS.get(int(value), OTHER_ERROR)
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        shown_as = self._kinds.get(worksheet.cell_xf_index(row, column), "plain")
        return value_of_number(float(value), shown_as, bool(self._book.datemode))

    def _uncalculated_formulas(self, name: str) -> list[tuple[int, int]]:
        """Find the formulas to which a program that cannot calculate gave 0, or empty text."""
        zero_or_blank = []
        columns_with_results = set()
        for record, body_start in _records(self._stream, self._starts[name]):
            if record == _FORMULA:
                row, column, _, result = _FORMULA_FIELDS.unpack_from(self._stream, body_start)
                is_zero = not any(result)
                if is_zero or (result.startswith(_EMPTY_TEXT) and result.endswith(_NOT_A_NUMBER)):
                    zero_or_blank.append((row, column))
                else:
                    columns_with_results.add(column)
        return uncalculated_formulas(zero_or_blank, columns_with_results)


def _workbook_stream(content: bytes) -> bytes:
    """Take the workbook's records out of the container that an .xls file is."""
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise ProtectedError
    # xlrd can open the container too, but a damaged one can send it round in a loop.
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        name = "Workbook" if container.exists("Workbook") else "Book"
        stream: bytes = container.openstream(name).read()
    return stream


def _layout(worksheet: xlrd.sheet.Sheet) -> Layout:
    """Give a sheet's merged cells, and its hidden rows and columns."""
    hidden_rows = [row for row, info in worksheet.rowinfo_map.items() if info.hidden]
    hidden_columns = [column for column, info in worksheet.colinfo_map.items() if info.hidden]
    return Layout(
        [Merge(column, first, stop - 1) for first, stop, column, _ in worksheet.merged_cells],
        [range(row, row + 1) for row in hidden_rows],
        [range(column, column + 1) for column in hidden_columns],
    )


def _records(stream: bytes, start: int) -> Iterator[tuple[int, int]]:
    """Give the number of each record in the part that starts here, and where its body begins."""
    record = None
    while record != _END:
        record, size = _RECORD_HEAD.unpack_from(stream, start)
        body_start = start + _RECORD_HEAD.size
        yield record, body_start
        start = body_start + size
