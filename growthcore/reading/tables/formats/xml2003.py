"""Excel 2003's XML spreadsheet, which farm software often exports as .xls."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

from growthcore.reading.tables.formats.cells import Cells
from growthcore.reading.tables.formats.markup import (
    Attributes,
    counts_from_1904,
    is_true,
    local,
    parse,
    without_prefixes,
)
from growthcore.reading.tables.formats.sheet import Merge, Sheet, unused_name
from growthcore.reading.tables.formats.values import (
    DAY_ZERO,
    DAY_ZERO_BEFORE_MARCH_1900,
    DAY_ZERO_OF_OLD_MACS,
    OTHER_ERROR,
    Kind,
    Value,
    kind_of,
    value_of_number,
)
from growthcore.reading.tables.grid import UNCALCULATED

# LibreOffice lets the hours of a duration run past 23.
_LONG_TIME = re.compile(r"1899-12-31T(2[4-9]|[3-9]\d|\d{3,7}):(\d\d):(\d\d(?:\.\d*)?)")
_NAMED_FORMATS: dict[str, Kind] = {
    "Percent": "percent",
    **dict.fromkeys(("General Number", "Fixed", "Standard", "Scientific"), "plain"),
    **dict.fromkeys(("Currency", "Euro Currency", "Yes/No", "True/False", "On/Off"), "plain"),
}
# A moment before Excel's first day is a time of day or a duration.
_FIRST_DAY = datetime(1900, 1, 1)
_MARCH_1900 = datetime(1900, 3, 1)


class _MergedDown(NamedTuple):
    """A cell that reaches into the rows below it."""

    columns: range
    last_row: int


class Xml2003:
    """The reader of Excel 2003's XML. It parses all the sheets at once."""

    def __init__(self, text: str) -> None:
        self.is_hidden: dict[str, bool] = {}
        self._sheets: dict[str, Cells] = {}
        self._kinds: dict[str, Kind] = {}
        self._path: list[str] = []
        """The tags that are open, from the outermost."""
        self._name = ""
        self._style = ""
        self._table_style = ""
        self._row_style = ""
        self._column_styles: list[tuple[range, str]] = []
        self._cells = Cells()
        self._rows = range(0)
        self._columns = range(0)
        self._merged: dict[int, _MergedDown] = {}
        """By their first column."""
        self._cell: Attributes = {}
        self._type: str | None = None
        self._pieces: list[str] = []
        self._in_data = False
        self._from_1904 = counts_from_1904(text)
        parse(text.strip(), self._start, self._end, self._text)

    def sheet(self, name: str) -> Sheet:
        """Lay out the worksheet that has this name."""
        return self._sheets[name].sheet()

    def _start(self, tag: str, attributes: Attributes) -> None:
        """Take an opening tag, whose meaning depends on the tag that it lies in."""
        parent = self._path[-1] if self._path else ""
        tag = local(tag)
        self._path.append(tag)
        attributes = without_prefixes(attributes)
        match parent, tag:
            case "Row", "Cell":
                self._pass_merged()
                self._columns = _next(self._columns, attributes, "MergeAcross")
                self._cell = attributes
                self._type = None
                self._pieces = []
            case "Cell", "Data":
                self._type = attributes.get("Type", "String")
                self._in_data = True
            case "Table", "Row":
                self._rows = _next(self._rows, attributes, "Span")
                self._columns = range(0)
                self._row_style = attributes.get("StyleID", "")
                if is_true(attributes.get("Hidden")):
                    self._cells.layout.hidden_rows.append(self._rows)
            case "Table", "Column":
                self._columns = _next(self._columns, attributes, "Span")
                if style := attributes.get("StyleID"):
                    self._column_styles.append((self._columns, style))
                if is_true(attributes.get("Hidden")):
                    self._cells.layout.hidden_columns.append(self._columns)
            case "Worksheet", "Table":
                self._rows = range(0)
                self._columns = range(0)
                self._merged = {}
                self._table_style = attributes.get("StyleID", "Default")
                self._column_styles = []
            case "Workbook", "Worksheet":
                self._name = unused_name(attributes.get("Name") or "Sheet", self._sheets)
                self._cells = Cells()
                self._sheets[self._name] = self._cells
                self.is_hidden[self._name] = False
            case "Styles", "Style":
                self._style = attributes.get("ID", "")
                self._kinds[self._style] = self._kinds.get(attributes.get("Parent", ""), "plain")
            case "Style", "NumberFormat":
                code = attributes.get("Format", "")
                self._kinds[self._style] = _NAMED_FORMATS.get(code) or kind_of(code)

    def _pass_merged(self) -> None:
        """Move past cells that are merged from above, which a row may leave out unannounced."""
        while merged := self._merged.get(self._columns.stop):
            if merged.last_row < self._rows.start:
                break
            self._columns = merged.columns

    def _text(self, text: str) -> None:
        """Take text between tags: a cell's value, or the word that hides a sheet."""
        if self._in_data:
            self._pieces.append(text)
        elif self._path[-2:] == ["WorksheetOptions", "Visible"] and "Hidden" in text:
            self.is_hidden[self._name] = True

    def _end(self, _: str) -> None:
        """Take a closing tag, and keep the cell if it closes one."""
        match self._path.pop():
            case "Data":
                self._in_data = False
            case "Cell":
                row = self._rows.start
                column = self._columns.start
                self._cells.add(row, column, self._value())
                if (down := int(self._cell.get("MergeDown") or 0)) > 0:
                    self._cells.layout.merges.append(Merge(column, row, row + down))
                    self._merged[column] = _MergedDown(self._columns, row + down)

    def _value(self) -> Value:
        """Give the open cell's value. It stays text if it is not what its type says."""
        text = "".join(self._pieces).strip()
        if not text:
            return UNCALCULATED if "Formula" in self._cell and self._type != "String" else ""
        try:
            match self._type:
                case "Number":
                    return value_of_number(float(text), self._kind(), self._from_1904)
                case "DateTime" if long_time := _LONG_TIME.fullmatch(text):
                    self._cells.past_a_day.add(self._columns.start)
                    hours, minutes, seconds = map(float, long_time.groups())
                    return timedelta(hours=hours, minutes=minutes, seconds=seconds)
                case "DateTime":
                    moment = datetime.fromisoformat(text).replace(tzinfo=None)
                    return _moment(moment, self._kind(), self._from_1904)
                case "Boolean":
                    return is_true(text.lower())
                case "Error" if not text.startswith("#"):
                    return OTHER_ERROR
        except ValueError:
            # Exports call a whole column Number, its "n/a" and its "1,5" included.
            pass
        return text

    def _kind(self) -> Kind:
        """Tell the kind of format of the open cell, or else of its row, column or table."""
        style = self._cell.get("StyleID") or self._row_style
        column = self._columns.start
        in_column = (name for columns, name in self._column_styles if column in columns)
        return self._kinds.get(style or next(in_column, self._table_style), "plain")


def _next(last: range, attributes: Attributes, count_attribute: str) -> range:
    """Give the rows or columns of an element, which follows the last unless it has an index.

    The attribute named by `count_attribute` says how many it covers beyond its first.
    """
    first = int(attributes.get("Index") or last.stop + 1) - 1
    further = max(int(attributes.get(count_attribute) or 0), 0)
    return range(first, first + 1 + further)


def _moment(moment: datetime, kind: Kind, from_1904: bool) -> Value:
    """Tell a date from a duration or a time of day, which are written as dates from 1899 on.

    A workbook that counts from 1904 may write them from that year on.
    """
    if from_1904 and moment >= DAY_ZERO_OF_OLD_MACS:
        days = (moment - DAY_ZERO_OF_OLD_MACS) / timedelta(days=1)
        return value_of_number(days, kind if kind == "duration" else "date", from_1904)
    if kind != "duration" and moment >= _FIRST_DAY:
        return moment
    is_early = DAY_ZERO_BEFORE_MARCH_1900 <= moment < _MARCH_1900
    day_zero = DAY_ZERO_BEFORE_MARCH_1900 if is_early else DAY_ZERO
    days = (moment - day_zero) / timedelta(days=1)
    if kind == "duration":
        return value_of_number(days, kind)
    return moment.time() if 0 <= days < 1 else moment
