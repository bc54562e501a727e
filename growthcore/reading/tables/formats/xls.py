"""Excel 95 to 2003's .xls, read by xlrd. The record numbers are those of [MS-XLS]."""

import io
from collections.abc import Iterator
from struct import unpack_from

import olefile
import xlrd

from growthcore.reading.tables.formats.cells import Cells, placeholders
from growthcore.reading.tables.formats.sheet import Layout, Merge, ProtectedError, Sheet
from growthcore.reading.tables.formats.values import (
    ERRORS,
    OTHER_ERROR,
    Value,
    formatted,
    kind_of_format,
)

_FORMULA, _END, _PASSWORD, _SHEET, _CALCULATED_BY = 0x06, 0x0A, 0x2F, 0x85, 0x1C1
_EMPTY_TEXT = (3, b"\xff\xff")


class Xls:
    def __init__(self, content: bytes) -> None:
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise ProtectedError
        # xlrd can open the container too, but a damaged one can send it round in a loop.
        with olefile.OleFileIO(io.BytesIO(content)) as container:
            name = "Workbook" if container.exists("Workbook") else "Book"
            self._stream: bytes = container.openstream(name).read()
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
        sheets = [unpack_from("<IBB", self._stream, at) for kind, at in opening if kind == _SHEET]
        worksheets = [(start, state) for start, state, kind in sheets if kind == 0]
        self.is_hidden: dict[str, bool] = {}
        self._starts: dict[str, int] = {}
        for name, (start, state) in zip(self._book.sheet_names(), worksheets, strict=True):
            self.is_hidden[name] = bool(state & 3)
            self._starts[name] = start

    def sheet(self, name: str) -> Sheet:
        read = self._book.sheet_by_name(name)
        cells = Cells()
        self._book.unload_sheet(name)
        for row in range(read.nrows):
            for column, kind in enumerate(read.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    cells.add(row, column, self._value(read, row, column, kind))
        cells.layout = Layout(
            [Merge(column, first, stop - 1) for first, stop, column, _ in read.merged_cells],
            [range(row, row + 1) for row, info in read.rowinfo_map.items() if info.hidden],
            [range(at, at + 1) for at, info in read.colinfo_map.items() if info.hidden],
        )
        if self._awaits_calculation:
            cells.mark_uncalculated(self._placeholders(name))
        return cells.sheet()

    def _value(self, read: xlrd.sheet.Sheet, row: int, column: int, kind: int) -> Value:
        value = read.cell_value(row, column)
        if kind == xlrd.XL_CELL_TEXT:
            return str(value)
        if kind == xlrd.XL_CELL_ERROR:
            return ERRORS.get(int(value), OTHER_ERROR)
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        shown_as = self._kinds.get(read.cell_xf_index(row, column), "plain")
        return formatted(float(value), shown_as, bool(self._book.datemode))

    def _placeholders(self, name: str) -> list[tuple[int, int]]:
        """Programs that cannot calculate give each formula the result 0, or empty text."""
        empty = []
        calculated = set()
        for record, at in _records(self._stream, self._starts[name]):
            if record == _FORMULA:
                row, column, _, result = unpack_from("<3H8s", self._stream, at)
                if not any(result) or (result[0], result[6:]) == _EMPTY_TEXT:
                    empty.append((row, column))
                else:
                    calculated.add(column)
        return placeholders(empty, calculated)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, int]]:
    """The number of each record in the part that starts here, and where its body begins."""
    record = 0
    while record != _END:
        record, size = unpack_from("<2H", stream, at)
        yield record, at + 4
        at += 4 + size
