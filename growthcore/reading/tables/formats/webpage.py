"""The tables of a web page, which farm software often exports as .xls."""

import re
from html.parser import HTMLParser

from growthcore.errors import DataError
from growthcore.reading.tables.formats.cells import Cells
from growthcore.reading.tables.formats.markup import Attributes
from growthcore.reading.tables.formats.sheet import Merge, Sheet, unused_name
from growthcore.reading.tables.formats.values import Percent, Value, formatted, kind_of
from growthcore.reading.tables.grid import UNCALCULATED
from growthcore.text import say

_BREAKS = ("br", "p", "div", "li")
_SECTIONS = ("thead", "tbody", "tfoot")
_RULE = re.compile(r"\.([\w-]++)\s*+\{([^{}]*+)\}")
_NOT_SHOWN = re.compile(r"display\s*:\s*none|visibility\s*:\s*collapse", re.IGNORECASE)
_FORMAT = re.compile(r"""mso-number-format\s*:\s*("[^"]*"|'[^']*'|[^;]*)""")
_ESCAPE = re.compile(r"\\([0-9A-F]{4}|.)")
_FIGURES = re.compile(r"[-+−(]?[\d.,' ]+(?:e[-+]?\d+)?\)?|#+", re.IGNORECASE)
# The most that browsers honour.
_MOST_COLUMNS_SPANNED, _MOST_ROWS_SPANNED = 1_000, 65_534


class WebPage:
    """Each table is a sheet, named by its caption or its number."""

    def __init__(self, text: str) -> None:
        page = _Page()
        page.feed(text)
        page.close()
        self._sheets: dict[str, Cells] = {}
        for table in page.tables:
            if table.cells:
                name = " ".join("".join(table.caption).split()) or f"Table {len(self._sheets) + 1}"
                self._sheets[unused_name(name, self._sheets)] = table.cells
        if not self._sheets:
            raise DataError(
                say(
                    "This is a web page with no table in it. Open it in a spreadsheet program and "
                    "save it as .xlsx or .csv."
                )
            )
        self.is_hidden = dict.fromkeys(self._sheets, False)

    def sheet(self, name: str) -> Sheet:
        return self._sheets[name].sheet()


class _Table:
    """Gathers one table's cells. HTML lets the next tag close a row or a cell."""

    def __init__(self) -> None:
        self.cells = Cells()
        self.caption: list[str] = []
        self.pieces: list[str] | None = None
        """Where text goes: to the open cell or caption."""
        self._cell: Attributes | None = None
        self._row = -1
        self._in_row = False
        self._column = self._next_column = 0
        self._spans: dict[int, tuple[int, int, int]] = {}
        """By their first column: the first row, last row and width of cells that span rows."""

    def add_columns(self, attributes: Attributes) -> None:
        first = self._next_column
        self._next_column += _span(attributes.get("span"), _MOST_COLUMNS_SPANNED)
        if _is_hidden(attributes):
            self.cells.layout.hidden_columns.append(range(first, self._next_column))

    def start_row(self, attributes: Attributes) -> None:
        self.end_cell()
        self._row = self._row + 1
        self._in_row = True
        self._next_column = 0
        if _is_hidden(attributes):
            self.cells.layout.hidden_rows.append(range(self._row, self._row + 1))

    def start_cell(self, attributes: Attributes) -> None:
        self.end_cell()
        if not self._in_row:
            self.start_row({})
        column = self._next_column
        while (span := self._spans.get(column)) and span[1] >= self._row:
            column += span[2]
        width = _span(attributes.get("colspan"), _MOST_COLUMNS_SPANNED)
        self._cell = attributes
        self.pieces = []
        self._column = column
        self._next_column = column + width
        rowspan = attributes.get("rowspan")
        height = _MOST_ROWS_SPANNED if rowspan == "0" else _span(rowspan, _MOST_ROWS_SPANNED)
        if height > 1:
            self._end_span(column)
            self._spans[column] = (self._row, self._row + height - 1, width)
        if attributes and _is_hidden(attributes) and not self._is_row_hidden():
            self.cells.layout.hidden_columns.append(range(column, column + width))

    def end_cell(self) -> None:
        if self._cell is not None:
            text = " ".join("".join(self.pieces or ()).split())
            self.cells.add(self._row, self._column, _value(text, self._cell))
        self._cell = self.pieces = None

    def end_row(self) -> None:
        self.end_cell()
        self._in_row = False

    def end_section(self) -> None:
        """No cell spans from the head of a table into its body."""
        self.end_row()
        for column in list(self._spans):
            self._end_span(column)

    def _end_span(self, column: int) -> None:
        if span := self._spans.pop(column, None):
            self.cells.layout.merges.append(Merge(column, span[0], min(span[1], self._row)))

    def _is_row_hidden(self) -> bool:
        return any(self._row in rows for rows in self.cells.layout.hidden_rows[-1:])


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._classes: dict[str, str] = {}
        self._code: str | None = None
        """Whether the text is that of a "script" or a "style"."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("script", "style"):
            self._code = tag
        elif tag == "table":
            self.tables.append(_Table())
            self._open.append(self.tables[-1])
        elif self._open:
            self._start_in(self._open[-1], tag, self._attributes(attrs))

    def _attributes(self, attrs: list[tuple[str, str | None]]) -> Attributes:
        attributes = {name: value or "" for name, value in attrs}
        for name in attributes.get("class", "").split():
            attributes["style"] = f"{attributes.get('style', '')};{self._classes.get(name, '')}"
        return attributes

    def _start_in(self, table: _Table, tag: str, attributes: Attributes) -> None:
        if tag in ("td", "th"):
            table.start_cell(attributes)
        elif tag == "tr":
            table.start_row(attributes)
        elif tag == "col":
            table.add_columns(attributes)
        elif tag == "caption":
            table.end_cell()
            table.pieces = table.caption
        elif tag in _SECTIONS:
            table.end_section()
        elif tag in _BREAKS:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._code = None
        if not self._open:
            return
        if tag in ("td", "th", "caption"):
            self._open[-1].end_cell()
        elif tag == "tr":
            self._open[-1].end_row()
        elif tag in _SECTIONS:
            self._open[-1].end_section()
        elif tag == "table":
            self._open.pop().end_section()

    def handle_data(self, data: str) -> None:
        if self._code == "style":
            self._classes.update(_RULE.findall(data))
        elif not self._code and self._open and (pieces := self._open[-1].pieces) is not None:
            pieces.append(data)

    def close(self) -> None:
        super().close()
        for table in self._open:
            table.end_section()


def _span(text: str | None, most: int) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", text) if text else None
    return min(max(int(digits[1]), 1), most) if digits else 1


def _is_hidden(attributes: Attributes) -> bool:
    return "hidden" in attributes or bool(_NOT_SHOWN.search(attributes.get("style", "")))


def _value(text: str, cell: Attributes) -> Value:
    """Excel and LibreOffice keep the number and its format beside the rounded text."""
    if not text:
        return UNCALCULATED if "x:fmla" in cell and "x:str" not in cell else ""
    stored = cell.get("x:num", cell.get("sdval"))
    if stored is None:
        return text
    try:
        number = float(stored or text)
    except ValueError:
        return text
    if not stored:
        return number
    kind = kind_of(_format(cell))
    if kind == "duration" or (kind == "date" and not _FIGURES.fullmatch(text)):
        return formatted(number, kind)
    if text.endswith("%"):
        return number if re.search(r'"\s*%|\\%', _format(cell)) else Percent(number)
    return number if _FIGURES.fullmatch(text) else text


def _format(cell: Attributes) -> str:
    if "sdnum" in cell:
        return cell["sdnum"].split(";", 2)[-1]
    found = _FORMAT.search(cell.get("style", ""))
    code = found[1].strip("\"' ") if found else ""
    return _ESCAPE.sub(lambda part: chr(int(part[1], 16)) if len(part[1]) > 1 else part[1], code)
