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

_TABLE = re.compile(rb"""<(?P<closing>/?)table:table(?=[\s>/])(?:[^>"']|"[^"]*"|'[^']*')*+>""")
_CELLS = ("table:table-cell", "table:covered-table-cell")
# A length of time, such as PT36H15M00S.
_SPAN = re.compile(
    r"(?P<minus>-?)P(?:0Y)?(?:0M)?(?:(?P<days>\d+)D)?"
    r"(?:T(?:(?P<hours>\d+)H)?(?:(?P<minutes>\d+)M)?(?:(?P<seconds>[\d.]+)S)?)?"
)
_SHOWN_ERROR = re.compile(r"#[^\s#]+[!?]|#N/A|Err:\d+")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_HIDDEN = ("collapse", "filter")
_DAY = timedelta(days=1)
# A few bytes can ask for any number of spaces, and no cell needs more than this.
_MOST_SPACES = 100
# How deep the parser is in a cell and in one of its paragraphs. Outside any cell, it is at 0.
_IN_CELL = 1
_IN_PARAGRAPH = 2
# A spreadsheet keeps times to the millisecond. Further digits are the noise of floats.
_SECOND_DECIMALS = 3


class Ods:
    """The reader of .ods files. A sheet is parsed only when it is asked for."""

    def __init__(self, archive: Archive) -> None:
        if b"encryption-data" in archive.read_if_present("META-INF/manifest.xml"):
            raise ProtectedError
        self._xml = archive.read("content.xml")
        tables = list(_tables(self._xml))
        self._styles = _Styles()
        if common := archive.read_if_present("styles.xml"):
            parse(common, self._styles.start)
        _, first_place = tables[0]
        parse(self._xml[: first_place.start], self._styles.start, whole=False)
        self.is_hidden: dict[str, bool] = {}
        self._places: dict[str, slice] = {}
        for attributes, place in tables:
            name = attributes.get("table:name", f"Sheet{len(self._places) + 1}")
            self.is_hidden[name] = attributes.get("table:style-name") in self._styles.hidden
            self._places[name] = place

    def sheet(self, name: str) -> Sheet:
        """Read the worksheet that has this name."""
        table = _Table(self._styles)
        parse(self._xml[self._places[name]], table.start, table.end, table.text)
        return table.cells.sheet()


def _tables(xml: bytes) -> Iterator[tuple[Attributes, slice]]:
    """Give the attributes of each outermost table, and where it lies."""
    depth = 0
    start = 0
    opened: list[Attributes] = []
    for tag in _TABLE.finditer(xml):
        if tag["closing"]:
            depth -= 1
        else:
            if not depth:
                start = tag.start()
                parse(tag.group(), lambda _, attributes: opened.append(attributes), whole=False)
            if not tag.group().endswith(b"/>"):
                depth += 1
        if not depth:
            yield opened[-1], slice(start, tag.end())
    if depth:
        raise ValueError("a table is cut short")


class _Styles:
    """Gathers which styles hide a sheet, and which show a duration."""

    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self._elapsed: set[str] = set()
        self._formats: dict[str, str] = {}
        self._parents: dict[str, str] = {}
        self._name = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take an opening tag."""
        if tag == "style:style":
            self._name = attributes.get("style:name", "")
            self._formats[self._name] = attributes.get("style:data-style-name", "")
            self._parents[self._name] = attributes.get("style:parent-style-name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden.add(self._name)
        elif attributes.get("number:truncate-on-overflow") == "false":
            self._elapsed.add(attributes.get("style:name", ""))

    def shows_duration(self, style: str) -> bool:
        """Whether a style's format, or else its parent's, lets the hours run past 23."""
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
        self._in_paragraph = False
        self._has_paragraph = False

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take an opening tag."""
        if self._depth:
            self._start_within_cell(tag, attributes)
        elif tag in _CELLS:
            self._cell = attributes
            self._pieces = []
            self._depth = _IN_CELL
            self._has_paragraph = False
        elif tag == "table:table-row":
            self._start_row(attributes)
        elif tag == "table:table-column":
            self._describe_columns(attributes)

    def _start_within_cell(self, tag: str, attributes: Attributes) -> None:
        """Begin a paragraph of the cell's text, or add the spaces that a tag stands for."""
        self._depth += 1
        # Deeper paragraphs belong to comments and drawings.
        if self._depth == _IN_PARAGRAPH and tag in ("text:p", "text:h"):
            if self._has_paragraph:
                self._pieces.append("\n")
            self._in_paragraph = True
            self._has_paragraph = True
        elif self._in_paragraph and tag in _SPACES:
            count = min(int(attributes.get("text:c", 1)), _MOST_SPACES)
            self._pieces.append(_SPACES[tag] * count)

    def _start_row(self, attributes: Attributes) -> None:
        """Move on to the next row, which may stand for several that are alike."""
        count = int(attributes.get("table:number-rows-repeated", 1))
        self._rows = range(self._rows.stop, self._rows.stop + count)
        self._column = 0
        self._row_style = attributes.get("table:default-cell-style-name", "")
        if attributes.get("table:visibility") in _HIDDEN:
            self.cells.layout.hidden_rows.append(self._rows)

    def _describe_columns(self, attributes: Attributes) -> None:
        """Note the style of the next columns, and whether they are hidden."""
        columns = self._next_columns(attributes)
        if columns.start < MAX_COLUMNS:
            style = attributes.get("table:default-cell-style-name", "")
            self._column_styles.append((columns, style))
        if attributes.get("table:visibility") in _HIDDEN:
            self.cells.layout.hidden_columns.append(columns)

    def text(self, text: str) -> None:
        """Take text between tags, if it is the cell's."""
        if self._in_paragraph:
            self._pieces.append(text)

    def end(self, _: str) -> None:
        """Take a closing tag."""
        if self._depth == _IN_PARAGRAPH:
            self._in_paragraph = False
        elif self._depth == _IN_CELL:
            self._end_cell()
        self._depth = max(self._depth - 1, 0)

    def _next_columns(self, attributes: Attributes) -> range:
        """Move past the columns that a cell or a description of columns covers, and give them."""
        first = self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        return range(first, self._column)

    def _end_cell(self) -> None:
        """Keep the cell that has just closed, with its repeats and its merged rows."""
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
        """Give the open cell's stored value, or else the text that it shows."""
        cell = self._cell
        shown = "".join(self._pieces)
        kind = cell.get("office:value-type")
        is_formula = "table:formula" in cell
        # Excel and older versions of LibreOffice give an error the value 0, or no text.
        if cell.get("calcext:value-type") == "error" or (
            is_formula and _SHOWN_ERROR.fullmatch(shown)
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
        """Read a time of day or a duration. Both are stored alike, and the style tells which."""
        parts = _SPAN.fullmatch(stored)
        if not parts:
            return stored
        span = timedelta(
            days=float(parts["days"] or 0),
            hours=float(parts["hours"] or 0),
            minutes=float(parts["minutes"] or 0),
            seconds=round(float(parts["seconds"] or 0), _SECOND_DECIMALS),
        )
        if not self._styles.shows_duration(self._style(columns.start)):
            if span < _DAY and not parts["minus"]:
                return (datetime.min + span).time()
            self.cells.past_a_day.update(columns[:MAX_COLUMNS])
        return -span if parts["minus"] else span

    def _style(self, column: int) -> str:
        """Name the style of the open cell, or else that of its row or its column."""
        if style := self._cell.get("table:style-name") or self._row_style:
            return style
        return next((style for columns, style in self._column_styles if column in columns), "")
