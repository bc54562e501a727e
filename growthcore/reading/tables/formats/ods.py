"""OpenDocument's .ods."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from growthcore.reading.tables.formats.archive import Archive
from growthcore.reading.tables.formats.cells import Cells
from growthcore.reading.tables.formats.markup import Attributes, is_true, parse
from growthcore.reading.tables.formats.sheet import Merge, ProtectedError, Sheet
from growthcore.reading.tables.formats.values import OTHER_ERROR, Percent, Value
from growthcore.reading.tables.grid import UNCALCULATED
from growthcore.reading.tables.limits import MAX_COLUMNS

_TABLE = re.compile(rb"""<(/?)table:table(?=[\s>/])(?:[^>"']|"[^"]*"|'[^']*')*+>""")
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPAN = re.compile(r"(-?)P(?:0Y)?(?:0M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_HIDDEN = ("collapse", "filter")
_DAY = timedelta(days=1)


class Ods:
    def __init__(self, archive: Archive) -> None:
        if b"encryption-data" in archive.read_if_present("META-INF/manifest.xml"):
            raise ProtectedError
        self._xml = archive.read("content.xml")
        tables = list(_tables(self._xml))
        self._styles = _Styles()
        if common := archive.read_if_present("styles.xml"):
            parse(common, self._styles.start)
        parse(self._xml[: tables[0][1].start], self._styles.start, whole=False)
        self.is_hidden: dict[str, bool] = {}
        self._places: dict[str, slice] = {}
        for attributes, place in tables:
            name = attributes.get("table:name", f"Sheet{len(self._places) + 1}")
            self.is_hidden[name] = attributes.get("table:style-name") in self._styles.hidden
            self._places[name] = place

    def sheet(self, name: str) -> Sheet:
        table = _Table(self._styles)
        parse(self._xml[self._places[name]], table.start, table.end, table.text)
        return table.cells.sheet()


def _tables(xml: bytes) -> Iterator[tuple[Attributes, slice]]:
    """The attributes of each outermost table, and where it lies."""
    depth = start = 0
    opened: list[Attributes] = []
    for tag in _TABLE.finditer(xml):
        if not tag[1] and not depth:
            start = tag.start()
            parse(tag[0], lambda _, attributes: opened.append(attributes), whole=False)
        depth += -1 if tag[1] else not tag[0].endswith(b"/>")
        if not depth:
            yield opened[-1], slice(start, tag.end())
    if depth:
        raise ValueError("a table is cut short")


class _Styles:
    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self._elapsed: set[str] = set()
        self._formats: dict[str, str] = {}
        self._parents: dict[str, str] = {}
        self._name = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "style:style":
            self._name = attributes.get("style:name", "")
            self._formats[self._name] = attributes.get("style:data-style-name", "")
            self._parents[self._name] = attributes.get("style:parent-style-name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden.add(self._name)
        elif attributes.get("number:truncate-on-overflow") == "false":
            self._elapsed.add(attributes.get("style:name", ""))

    def shows_duration(self, style: str) -> bool:
        inherited = self._formats.get(self._parents.get(style, ""))
        return (self._formats.get(style) or inherited) in self._elapsed


class _Table:
    """Gathers one table's cells as it is parsed."""

    def __init__(self, styles: _Styles) -> None:
        self.cells = Cells()
        self._styles = styles
        self._rows = range(0)
        self._column = 0
        self._row_style = ""
        self._column_styles: list[tuple[range, str]] = []
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._depth = 0
        """How deep the parser is within a cell, which is itself 1."""
        self._in_paragraph = self._has_paragraph = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._depth:
            self._depth += 1
            # Deeper paragraphs belong to comments and drawings.
            if self._depth == 2 and tag in ("text:p", "text:h"):
                if self._has_paragraph:
                    self._pieces.append("\n")
                self._in_paragraph = self._has_paragraph = True
            elif self._in_paragraph and tag in _SPACES:
                self._pieces.append(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 100))
        elif tag in _CELLS:
            self._cell = attributes
            self._pieces = []
            self._depth = 1
            self._has_paragraph = False
        elif tag == "table:table-row":
            times = int(attributes.get("table:number-rows-repeated", 1))
            self._rows = range(self._rows.stop, self._rows.stop + times)
            self._column = 0
            self._row_style = attributes.get("table:default-cell-style-name", "")
            if attributes.get("table:visibility") in _HIDDEN:
                self.cells.layout.hidden_rows.append(self._rows)
        elif tag == "table:table-column":
            columns = self._next_columns(attributes)
            if columns.start < MAX_COLUMNS:
                style = attributes.get("table:default-cell-style-name", "")
                self._column_styles.append((columns, style))
            if attributes.get("table:visibility") in _HIDDEN:
                self.cells.layout.hidden_columns.append(columns)

    def text(self, text: str) -> None:
        if self._in_paragraph:
            self._pieces.append(text)

    def end(self, _: str) -> None:
        if self._depth == 2:
            self._in_paragraph = False
        elif self._depth == 1:
            self._end_cell()
        self._depth = max(self._depth - 1, 0)

    def _next_columns(self, attributes: Attributes) -> range:
        first = self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        return range(first, self._column)

    def _end_cell(self) -> None:
        rows = self._rows
        columns = self._next_columns(self._cell)
        if (value := self._value(columns)) == "":
            return
        if len(rows) == len(columns) == 1:
            self.cells.add(rows.start, columns.start, value)
        else:
            self.cells.repeat(rows, columns, value)
        if (spanned := int(self._cell.get("table:number-rows-spanned", 1))) > 1:
            self.cells.layout.merges.append(Merge(columns[0], rows[0], rows[0] + spanned - 1))

    def _value(self, columns: range) -> Value:
        cell = self._cell
        shown = "".join(self._pieces)
        kind = cell.get("office:value-type")
        is_formula = "table:formula" in cell
        # Excel and older versions of LibreOffice give an error the value 0, or no text.
        if cell.get("calcext:value-type") == "error" or (
            is_formula and re.fullmatch(r"#[^\s#]+[!?]|#N/A|Err:\d+", shown)
        ):
            return shown if shown.startswith("#") else OTHER_ERROR
        if kind == "string":
            return cell.get("office:string-value") or shown
        if stored := cell.get("office:value"):
            return Percent(stored) if kind == "percentage" else float(stored)
        if stored := cell.get("office:date-value"):
            try:
                return datetime.fromisoformat(stored).replace(tzinfo=None)
            except ValueError:
                return stored
        if stored := cell.get("office:time-value"):
            return self._time(stored, columns)
        if stored := cell.get("office:boolean-value"):
            return is_true(stored.lower())
        # A result of empty text has no type either, but it has an empty paragraph.
        return UNCALCULATED if is_formula and not self._has_paragraph else shown

    def _time(self, stored: str, columns: range) -> Value:
        if not (parts := _SPAN.fullmatch(stored)):
            return stored
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        span = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds, 3))
        style = self._cell.get("table:style-name") or self._row_style
        style = style or next((s for at, s in self._column_styles if columns.start in at), "")
        if not self._styles.shows_duration(style):
            if span < _DAY and not parts[1]:
                return (datetime.min + span).time()
            self.cells.past_a_day.update(columns[:MAX_COLUMNS])
        return -span if parts[1] else span
