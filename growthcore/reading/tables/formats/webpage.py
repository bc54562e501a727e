"""The tables of a web page, which farm software often exports as .xls."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

from growthcore.errors import DataError
from growthcore.reading.tables.formats.cells import Cells
from growthcore.reading.tables.formats.markup import Attributes, counts_from_1904
from growthcore.reading.tables.formats.sheet import Merge, Sheet, unused_name
from growthcore.reading.tables.formats.values import Percent, Value, kind_of, value_of_number
from growthcore.reading.tables.grid import UNCALCULATED
from growthcore.text import say

_BREAKS = ("br", "p", "div", "li")
_SECTIONS = ("thead", "tbody", "tfoot")
# A class of a style sheet, and its styles.
_RULE = re.compile(r"\.([\w-]++)\s*+\{([^{}]*+)\}")
_NOT_SHOWN = re.compile(r"display\s*:\s*none|visibility\s*:\s*collapse", re.IGNORECASE)
_FORMAT = re.compile(r"""mso-number-format\s*:\s*(?P<code>"[^"]*"|'[^']*'|[^;]*)""")
_ESCAPE = re.compile(r"\\(?:(?P<hexadecimal>[0-9A-F]{4})|(?P<character>.))")
_FIGURES = re.compile(r"[-+−(]?[\d.,' ]+(?:e[-+]?\d+)?\)?|#+", re.IGNORECASE)
# These show that figures are a date: the text 15.03.2023, or a format such as yyyymmdd.
_DATE_IN_FIGURES = re.compile(r"\d{1,4}\. ?\d{1,2}\. ?(?:\d\d|\d{4})\.?")
_DATE_CODE = re.compile(r"dd|mm|yy|d\W+m", re.IGNORECASE)
# The most that browsers honour.
_MOST_COLUMNS_SPANNED = 1_000
_MOST_ROWS_SPANNED = 65_534


class _RowSpan(NamedTuple):
    """A cell that reaches into the rows below it."""

    first_row: int
    last_row: int
    width: int


class WebPage:
    """Each table is a sheet, named by its caption or its number."""

    def __init__(self, text: str) -> None:
        page = _Page(counts_from_1904(text))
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
        """Lay out the table that has this name."""
        return self._sheets[name].sheet()


class _Table:
    """Gathers one table's cells. HTML lets the next tag close a row or a cell."""

    def __init__(self, from_1904: bool) -> None:
        self._from_1904 = from_1904
        self.cells = Cells()
        self.caption: list[str] = []
        self.pieces: list[str] | None = None
        """Where text goes: to the open cell or caption."""
        self._cell: Attributes | None = None
        self._row = -1
        self._in_row = False
        self._column = 0
        self._next_column = 0
        self._spans: dict[int, _RowSpan] = {}
        """By their first column."""

    def add_columns(self, attributes: Attributes) -> None:
        """Move past the columns that a <col> describes, and note if they are hidden."""
        first = self._next_column
        self._next_column += _span(attributes.get("span"), _MOST_COLUMNS_SPANNED)
        if _is_hidden(attributes):
            self.cells.layout.hidden_columns.append(range(first, self._next_column))

    def start_row(self, attributes: Attributes) -> None:
        """Open the next row, and note if it is hidden."""
        self.end_cell()
        self._row = self._row + 1
        self._in_row = True
        self._next_column = 0
        if _is_hidden(attributes):
            self.cells.layout.hidden_rows.append(range(self._row, self._row + 1))

    def start_cell(self, attributes: Attributes) -> None:
        """Open a cell in the next column that no cell from above reaches into."""
        self.end_cell()
        if not self._in_row:
            self.start_row({})
        column = self._next_column
        while (span := self._spans.get(column)) and span.last_row >= self._row:
            column += span.width
        width = _span(attributes.get("colspan"), _MOST_COLUMNS_SPANNED)
        self._cell = attributes
        self.pieces = []
        self._column = column
        self._next_column = column + width
        rowspan = attributes.get("rowspan")
        # A span of 0 reaches to the end of its section.
        height = _MOST_ROWS_SPANNED if rowspan == "0" else _span(rowspan, _MOST_ROWS_SPANNED)
        if height > 1:
            self._end_span(column)
            self._spans[column] = _RowSpan(self._row, self._row + height - 1, width)
        if attributes and _is_hidden(attributes) and not self._is_row_hidden():
            self.cells.layout.hidden_columns.append(range(column, column + width))

    def end_cell(self) -> None:
        """Keep the open cell, if there is one."""
        if self._cell is not None:
            text = " ".join("".join(self.pieces or ()).split())
            self.cells.add(self._row, self._column, _value(text, self._cell, self._from_1904))
        self._cell = None
        self.pieces = None

    def end_row(self) -> None:
        """Close the open row, with its last cell."""
        self.end_cell()
        self._in_row = False

    def end_section(self) -> None:
        """Close the head, body or foot of the table. No cell spans from one into the next."""
        self.end_row()
        for column in list(self._spans):
            self._end_span(column)

    def _end_span(self, column: int) -> None:
        """Record a cell that spans rows as merged, down to the present row at most."""
        if span := self._spans.pop(column, None):
            last_row = min(span.last_row, self._row)
            self.cells.layout.merges.append(Merge(column, span.first_row, last_row))

    def _is_row_hidden(self) -> bool:
        """Whether the present row is hidden."""
        hidden_rows = self.cells.layout.hidden_rows
        return bool(hidden_rows) and self._row in hidden_rows[-1]


class _Page(HTMLParser):
    """Gathers the tables of a page, which may lie inside one another."""

    def __init__(self, from_1904: bool) -> None:
        super().__init__()
        self._from_1904 = from_1904
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._classes: dict[str, str] = {}
        self._code: str | None = None
        """Whether the text is that of a "script" or a "style"."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Take an opening tag."""
        if tag in ("script", "style"):
            self._code = tag
        elif tag == "table":
            self.tables.append(_Table(self._from_1904))
            self._open.append(self.tables[-1])
        elif self._open:
            self._start_in(self._open[-1], tag, self._attributes(attrs))

    def _attributes(self, attrs: list[tuple[str, str | None]]) -> Attributes:
        """Give a tag's attributes, with the styles of its classes added to its style."""
        attributes = {name: value or "" for name, value in attrs}
        for name in attributes.get("class", "").split():
            attributes["style"] = f"{attributes.get('style', '')};{self._classes.get(name, '')}"
        return attributes

    def _start_in(self, table: _Table, tag: str, attributes: Attributes) -> None:
        """Pass an opening tag on to the innermost open table."""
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
        """Take a closing tag."""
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
        """Take text between tags: that of a style sheet, a cell or a caption."""
        if self._code == "style":
            self._classes.update(_RULE.findall(data))
        elif not self._code and self._open and (pieces := self._open[-1].pieces) is not None:
            pieces.append(data)

    def close(self) -> None:
        """Finish the page, and any tables that it left open."""
        super().close()
        for table in self._open:
            table.end_section()


def _span(text: str | None, most: int) -> int:
    """Read how many rows or columns a cell spans, from 1 to `most`."""
    digits = re.match(r"\s*(?P<count>[0-9]{1,9})", text) if text else None
    return min(max(int(digits["count"]), 1), most) if digits else 1


def _is_hidden(attributes: Attributes) -> bool:
    """Whether an element is hidden, by an attribute or by its style."""
    return "hidden" in attributes or bool(_NOT_SHOWN.search(attributes.get("style", "")))


def _value(text: str, cell: Attributes, from_1904: bool) -> Value:
    """Give a cell's value. Excel and LibreOffice keep the number beside the rounded text."""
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
    if kind_of(_format(cell)) == "duration":
        return value_of_number(number, "duration")
    if _shows_a_date(text, _format(cell)):
        return value_of_number(number, "date", from_1904)
    if text.endswith("%"):
        # A % in quotation marks or after a backslash is only shown, and does not scale the number.
        is_only_shown = re.search(r'"\s*%|\\%', _format(cell))
        return number if is_only_shown else Percent(number)
    return number if _FIGURES.fullmatch(text) else text


def _shows_a_date(text: str, code: str) -> bool:
    """Whether a cell with this text and this format holds a date or a time of day."""
    if _DATE_IN_FIGURES.fullmatch(text):
        return True
    if kind_of(code) != "date":
        return False
    # A format's name in another language, such as Estándar, has a date's letters by chance.
    return not _FIGURES.fullmatch(text) or bool(_DATE_CODE.search(code))


def _format(cell: Attributes) -> str:
    """Give a cell's number format, as LibreOffice or Excel wrote it."""
    if "sdnum" in cell:
        # Two codes for languages come before the format.
        return cell["sdnum"].split(";", maxsplit=2)[-1]
    declared = _FORMAT.search(cell.get("style", ""))
    if not declared:
        return ""
    return _ESCAPE.sub(_escaped_character, declared["code"].strip("\"' "))


def _escaped_character(escape: re.Match[str]) -> str:
    """Give the character that a backslash and what follows it stand for in a style."""
    if escape["hexadecimal"]:
        return chr(int(escape["hexadecimal"], 16))
    return escape["character"]
