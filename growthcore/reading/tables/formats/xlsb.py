"""Excel's binary .xlsb. The record numbers and layouts are those of [MS-XLSB]."""

from collections.abc import Iterator
from struct import Struct

from growthcore.reading.tables.formats.archive import Archive, Link, part_path
from growthcore.reading.tables.formats.cells import Cells, uncalculated_formulas
from growthcore.reading.tables.formats.sheet import Layout, Merge, Sheet
from growthcore.reading.tables.formats.values import (
    ERRORS,
    OTHER_ERROR,
    Kind,
    Value,
    kind_of_format,
    value_of_number,
)

# The numbers of the records that hold a row or a cell.
_ROW = 0
_BLANK = 1
_PACKED_NUMBER = 2
_ERROR = 3
_BOOLEAN = 4
_REAL = 5
_TEXT = 6
_SHARED_TEXT = 7
_RICH_TEXT = 62
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _BOOLEAN, 11: _ERROR}
"""The record of each kind of formula, and the kind of its result."""
_SHORT_CELLS = range(12, 19)
"""The records from _BLANK to _SHARED_TEXT again, for the column after the last."""

# The numbers of the other records.
_STRING = 19
_FORMAT = 44
_STYLE = 47
_COLUMNS = 60
_END_OF_CELLS = 146
_PROPERTIES = 153
_SHEET = 156
_CALCULATION = 157
_MERGE = 176
_CELL_STYLES = 617
_END_OF_CELL_STYLES = 618

# Where a field starts in its record, in bytes, and the bit that matters in a field of flags.
_PROPERTY_FLAGS_AT = 0
_COUNTS_FROM_1904 = 0x01
_CALCULATION_FLAGS_AT = 24
_CALCULATES_ON_OPENING = 0x01
_ROW_FLAGS_AT = 11
_ROW_IS_HIDDEN = 0x10
_COLUMN_FLAGS_AT = 16
_COLUMN_IS_HIDDEN = 0x01
_SHEET_VISIBILITY_AT = 0
_SHEET_LINK_AT = 8
_FORMAT_CODE_AT = 2
_STYLE_FORMAT_AT = 2
# A cell's record has its column, unless it is a short one. From there on, it has its style in three
# of four bytes, and then its value.
_COLUMN_BYTES = 4
_STYLE_BITS = 0xFFFFFF
_VALUE_AT = 4
# Rich text has a byte of flags before it.
_RICH_TEXT_AT = 1

# The two lowest bits of a packed number say how the other thirty are read.
_IS_IN_HUNDREDTHS = 0b01
_IS_AN_INTEGER = 0b10
_FLAG_BITS = 2
# A record's number and its size take seven bits of each byte. The eighth says that another follows.
_BITS_PER_BYTE = 7
_SEVEN_BITS = 0x7F
_CONTINUES = 0x80
_MOST_BYTES_IN_A_SIZE = 4

_SHORT = Struct("<H")
_UNSIGNED = Struct("<I")
_SIGNED = Struct("<i")
_DOUBLE = Struct("<d")
_TWO_UNSIGNED = Struct("<2I")
_THREE_UNSIGNED = Struct("<3I")
_BYTES_PER_CHARACTER = 2

_NOT_WORKSHEETS = ("chartsheet", "dialogsheet", "macrosheet")


class Xlsb:
    """The reader of .xlsb files."""

    def __init__(self, archive: Archive, path: str) -> None:
        self._archive = archive
        links = archive.links(path)
        self._kinds = _kinds(archive.read_if_present(part_path(path, links, "styles")))
        strings = archive.read_if_present(part_path(path, links, "sharedStrings"))
        self._strings = [
            _text(body, _RICH_TEXT_AT) for record, body in _records(strings) if record == _STRING
        ]
        self._from_1904 = False
        self._awaits_calculation = False
        self.is_hidden: dict[str, bool] = {}
        self._paths: dict[str, str] = {}
        for record, body in _records(archive.read(path)):
            if record == _PROPERTIES:
                self._from_1904 = bool(body[_PROPERTY_FLAGS_AT] & _COUNTS_FROM_1904)
            elif record == _CALCULATION and len(body) > _CALCULATION_FLAGS_AT:
                flags = body[_CALCULATION_FLAGS_AT]
                self._awaits_calculation = bool(flags & _CALCULATES_ON_OPENING)
            elif record == _SHEET:
                self._note_sheet(body, links)

    def _note_sheet(self, body: bytes, links: dict[str, Link]) -> None:
        """Keep the name and the path of a sheet in the workbook's list, if it is a worksheet."""
        link_id = _text(body, _SHEET_LINK_AT)
        if not link_id:
            return
        path = links[link_id].path
        name_at = _SHEET_LINK_AT + _SIGNED.size + _BYTES_PER_CHARACTER * len(link_id)
        name = _text(body, name_at)
        if not any(other in path.lower() for other in _NOT_WORKSHEETS):
            self.is_hidden[name] = bool(body[_SHEET_VISIBILITY_AT])
            self._paths[name] = path

    def sheet(self, name: str) -> Sheet:
        """Read the worksheet that has this name."""
        cells = Cells()
        row = 0
        column = -1
        is_whole = False
        zeros = []
        calculated = set()
        for record, body in _records(self._archive.read(self._paths[name])):
            if record == _ROW:
                (row,) = _UNSIGNED.unpack_from(body)
                column = -1
                if body[_ROW_FLAGS_AT] & _ROW_IS_HIDDEN:
                    cells.layout.hidden_rows.append(range(row, row + 1))
            elif record in _SHORT_CELLS:
                column += 1
                cells.add(row, column, self._value(record - _SHORT_CELLS.start + _BLANK, body))
            elif record < _SHORT_CELLS.start or record == _RICH_TEXT:
                (column,) = _UNSIGNED.unpack_from(body)
                cell = body[_COLUMN_BYTES:]
                stored = _FORMULAS.get(record, record)
                cells.add(row, column, self._value(stored, cell))
                if self._awaits_calculation and record in _FORMULAS:
                    if stored == _REAL and not any(cell[_VALUE_AT : _VALUE_AT + _DOUBLE.size]):
                        zeros.append((row, column))
                    else:
                        calculated.add(column)
            elif record == _END_OF_CELLS:
                is_whole = True
            else:
                _note_layout(record, body, cells.layout)
        if not is_whole:
            raise ValueError("the sheet is cut short")
        cells.mark_uncalculated(uncalculated_formulas(zeros, calculated))
        return cells.sheet()

    def _value(self, record: int, cell: bytes) -> Value:
        """Give the value of a cell, from the bytes of its style and its value."""
        if record in (_REAL, _PACKED_NUMBER):
            if record == _REAL:
                (number,) = _DOUBLE.unpack_from(cell, _VALUE_AT)
            else:
                number = _rk_number(cell)
            (style,) = _UNSIGNED.unpack_from(cell)
            return value_of_number(
                number, self._kinds.get(style & _STYLE_BITS, "plain"), self._from_1904
            )
        if record == _SHARED_TEXT:
            (position,) = _UNSIGNED.unpack_from(cell, _VALUE_AT)
            return self._strings[int(position)]
        if record == _TEXT:
            return _text(cell, _VALUE_AT)
        if record == _RICH_TEXT:
            return _text(cell, _VALUE_AT + _RICH_TEXT_AT)
        if record == _ERROR:
            return ERRORS.get(cell[_VALUE_AT], OTHER_ERROR)
        if record == _BOOLEAN:
            return bool(cell[_VALUE_AT])
        return ""


def _note_layout(record: int, body: bytes, layout: Layout) -> None:
    """Add to the layout, if a record is one of merged cells or of hidden columns."""
    if record == _MERGE:
        first_row, last_row, column = _THREE_UNSIGNED.unpack_from(body)
        layout.merges.append(Merge(column, first_row, last_row))
    elif record == _COLUMNS and body[_COLUMN_FLAGS_AT] & _COLUMN_IS_HIDDEN:
        first, last = _TWO_UNSIGNED.unpack_from(body)
        layout.hidden_columns.append(range(first, last + 1))


def _kinds(styles: bytes) -> dict[int, Kind]:
    """Tell for each cell style what its format makes of a number."""
    codes: dict[int, str] = {}
    formats: list[int] = []
    for_cells = False
    for record, body in _records(styles):
        if record == _FORMAT:
            (number,) = _SHORT.unpack_from(body)
            codes[number] = _text(body, _FORMAT_CODE_AT)
        elif record in (_CELL_STYLES, _END_OF_CELL_STYLES):
            for_cells = record == _CELL_STYLES
        elif record == _STYLE and for_cells:
            (number,) = _SHORT.unpack_from(body, _STYLE_FORMAT_AT)
            formats.append(number)
    return {style: kind_of_format(number, codes) for style, number in enumerate(formats)}


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Give the number and the body of each record. A record opens with its number and its size."""
    position = 0
    while position < len(data):
        record = data[position]
        size = data[position + 1]
        if record < _CONTINUES and size < _CONTINUES:
            # Both fit in a byte, as they do for nearly every cell.
            position += 2
        else:
            record, position = _seven_bit(data, position)
            size, position = _seven_bit(data, position)
        yield record, data[position : position + size]
        position += size


def _seven_bit(data: bytes, start: int) -> tuple[int, int]:
    """Read a number that is written seven bits to a byte. Also give the position after it."""
    number = 0
    for place in range(_MOST_BYTES_IN_A_SIZE):
        byte = data[start + place]
        number |= (byte & _SEVEN_BITS) << (_BITS_PER_BYTE * place)
        if byte < _CONTINUES:
            break
    return number, start + place + 1


def _text(body: bytes, start: int) -> str:
    """Read text, which opens with its count of characters. A count of −1 stands for no text."""
    (length,) = _SIGNED.unpack_from(body, start)
    first = start + _SIGNED.size
    stop = first + _BYTES_PER_CHARACTER * max(length, 0)
    return body[first:stop].decode("utf-16-le", "replace")


def _rk_number(cell: bytes) -> float:
    """Read a number that is packed into four bytes, which [MS-XLSB] calls an RK number."""
    (bits,) = _SIGNED.unpack_from(cell, _VALUE_AT)
    without_flags = bits >> _FLAG_BITS
    if bits & _IS_AN_INTEGER:
        number = float(without_flags)
    else:
        # The bits are the upper half of a double, whose lower half is all zeros.
        upper_half = _SIGNED.pack(without_flags << _FLAG_BITS)
        (number,) = _DOUBLE.unpack(bytes(_SIGNED.size) + upper_half)
    return number / 100 if bits & _IS_IN_HUNDREDTHS else number
