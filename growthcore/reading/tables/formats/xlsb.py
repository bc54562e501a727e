"""Excel's binary .xlsb. The record numbers and layouts are those of [MS-XLSB]."""

from collections.abc import Iterator
from struct import Struct, unpack_from

from growthcore.reading.tables.formats.archive import Archive, part_path
from growthcore.reading.tables.formats.cells import Cells, placeholders
from growthcore.reading.tables.formats.sheet import Layout, Merge, Sheet
from growthcore.reading.tables.formats.values import (
    ERRORS,
    OTHER_ERROR,
    Kind,
    Value,
    formatted,
    kind_of_format,
)

_ROW, _BLANK, _RK, _ERROR, _BOOLEAN, _REAL, _TEXT, _SHARED_TEXT = range(8)
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _BOOLEAN, 11: _ERROR}
_SHORT_CELLS = range(12, 19)
"""The records from _BLANK to _SHARED_TEXT again, for the column after the last."""
_STRING, _FORMAT, _STYLE, _COLUMNS, _RICH_TEXT = 19, 44, 47, 60, 62
_END_OF_CELLS, _PROPERTIES, _SHEET, _CALCULATION, _MERGE = 146, 153, 156, 157, 176
_CELL_STYLES, _END_OF_CELL_STYLES = 617, 618
_NOT_WORKSHEETS = ("chartsheet", "dialogsheet", "macrosheet")

_WORD, _SIGNED, _DOUBLE = Struct("<I"), Struct("<i"), Struct("<d")


class Xlsb:
    def __init__(self, archive: Archive, path: str) -> None:
        self._archive = archive
        links = archive.links(path)
        self._kinds = _kinds(archive.read_if_present(part_path(path, links, "styles")))
        strings = archive.read_if_present(part_path(path, links, "sharedStrings"))
        self._strings = [_text(body, 1) for record, body in _records(strings) if record == _STRING]
        self._from_1904 = self._awaits_calculation = False
        self.is_hidden: dict[str, bool] = {}
        self._paths: dict[str, str] = {}
        for record, body in _records(archive.read(path)):
            if record == _PROPERTIES:
                self._from_1904 = bool(body[0] & 1)
            elif record == _CALCULATION and len(body) > 24:
                self._awaits_calculation = bool(body[24] & 1)
            elif record == _SHEET and (link_id := _text(body, 8)):
                link = links[link_id]
                name = _text(body, 12 + 2 * len(link_id))
                if not any(other in link.path.lower() for other in _NOT_WORKSHEETS):
                    self.is_hidden[name] = bool(body[0])
                    self._paths[name] = link.path

    def sheet(self, name: str) -> Sheet:
        cells = Cells()
        row = 0
        column = -1
        is_whole = False
        zeros = []
        calculated = set()
        for record, body in _records(self._archive.read(self._paths[name])):
            if record == _ROW:
                row = _WORD.unpack_from(body)[0]
                column = -1
                if body[11] & 0x10:
                    cells.layout.hidden_rows.append(range(row, row + 1))
            elif record in _SHORT_CELLS:
                column += 1
                cells.add(row, column, self._value(record - _SHORT_CELLS.start + _BLANK, body))
            elif record < _SHORT_CELLS.start or record == _RICH_TEXT:
                column = _WORD.unpack_from(body)[0]
                stored = _FORMULAS.get(record, record)
                cells.add(row, column, self._value(stored, body[4:]))
                if self._awaits_calculation and record in _FORMULAS:
                    if stored == _REAL and not any(body[8:16]):
                        zeros.append((row, column))
                    else:
                        calculated.add(column)
            else:
                is_whole |= record == _END_OF_CELLS
                _note_layout(record, body, cells.layout)
        if not is_whole:
            raise ValueError("the sheet is cut short")
        cells.mark_uncalculated(placeholders(zeros, calculated))
        return cells.sheet()

    def _value(self, record: int, body: bytes) -> Value:
        """`body` is the cell's style, then its value."""
        if record in (_REAL, _RK):
            number = _DOUBLE.unpack_from(body, 4)[0] if record == _REAL else _unpacked(body)
            kind = self._kinds.get(_WORD.unpack_from(body)[0] & 0xFFFFFF, "plain")
            return formatted(number, kind, self._from_1904)
        if record == _SHARED_TEXT:
            return self._strings[int(_WORD.unpack_from(body, 4)[0])]
        if record in (_TEXT, _RICH_TEXT):
            return _text(body, 4 if record == _TEXT else 5)
        if record == _ERROR:
            return ERRORS.get(body[4], OTHER_ERROR)
        return bool(body[4]) if record == _BOOLEAN else ""


def _note_layout(record: int, body: bytes, layout: Layout) -> None:
    if record == _MERGE:
        first_row, last_row, column = unpack_from("<3I", body)
        layout.merges.append(Merge(column, first_row, last_row))
    elif record == _COLUMNS and body[16] & 1:
        first, last = unpack_from("<2I", body)
        layout.hidden_columns.append(range(first, last + 1))


def _kinds(styles: bytes) -> dict[int, Kind]:
    codes: dict[int, str] = {}
    formats: list[int] = []
    for_cells = False
    for record, body in _records(styles):
        if record == _FORMAT:
            codes[unpack_from("<H", body)[0]] = _text(body, 2)
        elif record in (_CELL_STYLES, _END_OF_CELL_STYLES):
            for_cells = record == _CELL_STYLES
        elif record == _STYLE and for_cells:
            formats.append(unpack_from("<H", body, 2)[0])
    return {style: kind_of_format(number, codes) for style, number in enumerate(formats)}


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record opens with its number and its size, written seven bits to a byte."""
    at = 0
    while at < len(data):
        record = data[at]
        size = data[at + 1]
        if record < 0x80 and size < 0x80:
            at += 2
        else:
            record, at = _seven_bit(data, at)
            size, at = _seven_bit(data, at)
        yield record, data[at : at + size]
        at += size


def _seven_bit(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for place in range(4):
        number |= (data[at + place] & 0x7F) << 7 * place
        if data[at + place] < 0x80:
            break
    return number, at + place + 1


def _text(body: bytes, at: int) -> str:
    length = max(_SIGNED.unpack_from(body, at)[0], 0)
    return body[at + 4 : at + 4 + 2 * length].decode("utf-16-le", "replace")


def _unpacked(body: bytes) -> float:
    """An RK number: an integer or the top of a double, and perhaps a hundred times too large."""
    bits = _SIGNED.unpack_from(body, 4)[0]
    number = float(bits >> 2 if bits & 2 else _DOUBLE.unpack(bytes(4) + _SIGNED.pack(bits & ~3))[0])
    return number / 100 if bits & 1 else number
