"""What calamine does not tell of an xlsx sheet, found in its XML without parsing all of it."""

import re
from collections.abc import Collection, Iterator
from html import unescape

import numpy as np

from growthcore.reading.tables.formats.cells import uncalculated_formulas
from growthcore.reading.tables.formats.sheet import Layout, Merge, Places
from growthcore.reading.tables.formats.values import OTHER_ERROR
from growthcore.reading.tables.grid import column_letter

# The XML is searched in pieces of about this many bytes.
_CHUNK = 2**22
# The closing tag lies within this many bytes of the end.
_TAIL = 2_000
_LETTERS_IN_ALPHABET = 26
_BEFORE_A = ord("A") - 1
_ZERO = ord("0")

# The parts of the patterns below. A cell is written <c r="B7" s="1"><f>A7*2</f><v>14</v></c>, with
# its address, its style, any formula, and its value. `*+` and `++` never step back, which is fast.
_ADDRESS = rb"[A-Z]{1,3}+[1-9][0-9]{0,6}+"
_CELL = rb'<c r="(?P<address>' + _ADDRESS + rb')"'
_OPENED = rb"[^>]*+(?<!/)>\s*+"
_FORMULA = rb"<f\b[^>]*+(?:(?<=/)>|>[^<]*+</f>)\s*+"

_FILLED = re.compile(_CELL + _OPENED + rb"(?!</c>)")
_ERROR = re.compile(
    _CELL + rb'(?=[^>]*?\st="e")' + _OPENED + rb"(?:" + _FORMULA + rb")?<v\b[^>]*+>([^<]++)"
)
_HAS_FORMULA = re.compile(rb"<f[\s>/]")
# An empty value is a true result only in a cell of type "str".
_EMPTY_VALUE = rb'(?![^>]*?\st="str")' + _OPENED + _FORMULA + rb"(?:<v\s*/>|<v>\s*</v>)"
_NO_VALUE = _OPENED + _FORMULA + rb"</c>"
_NO_RESULT = re.compile(_CELL + rb"(?:%b|%b)" % (_EMPTY_VALUE, _NO_VALUE))
_ZERO_RESULT = re.compile(_CELL + _OPENED + _FORMULA + rb"<v>0</v>")
_OTHER_RESULT = re.compile(_CELL + _OPENED + _FORMULA + rb"<v>(?!0?</v>)")
_ARRAY = re.compile(
    rb'<f(?=[^>]*?\st="array")[^>]*?\sref="(%b):(%b)"' % (_ADDRESS, _ADDRESS),
)
_MERGE = re.compile(rb"""<mergeCell\s[^>]*?\bref=["'](%b):(%b)""" % (_ADDRESS, _ADDRESS))
_HIDDEN = re.compile(rb"""<(row|col)(?=[^>]*?\shidden=["'](?:1|true))(\s[^>]*)>""")

_END = re.compile(rb"worksheet(?:\s*|\s[^>]*/|/)>")
_IRREGULAR = (
    re.compile(rb'<c(?! r="' + _ADDRESS + rb'")[\s>/]'),
    re.compile(rb'<row(?! r=")[\s>/]'),
    re.compile(rb":c[\s>/]"),
)
_PREFIX = re.compile(rb"(</?)[\w.-]+:")
_ROW_OR_CELL = re.compile(rb"<(?P<name>row|c)(?P<attributes>\s[^>]*?)?(?P<slash>/?)>")
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*["']([^"']*)""")


def regular(xml: bytes) -> bytes:
    """Write XML as Excel does: no prefixes, and each row and cell opens with its address."""
    if not any(pattern.search(xml) for pattern in _IRREGULAR):
        return xml
    row = 0
    column = 0

    def with_address_first(tag: re.Match[bytes]) -> bytes:
        """Put the address first in a tag. A row or cell without one follows the last."""
        nonlocal row, column
        attributes = dict(_ATTRIBUTE.findall(tag["attributes"] or b""))
        address = attributes.pop(b"r", b"").upper()
        if tag["name"] == b"row":
            row = int(address or row + 1)
            column = 0
            address = b"%d" % row
        else:
            address = address or b"%b%d" % (column_letter(column).encode(), row)
            if not re.fullmatch(_ADDRESS, address):
                raise ValueError("a cell's address is impossible")
            column = _column_number(address.rstrip(b"0123456789"))
        rest = b"".join(b' %b="%b"' % pair for pair in attributes.items())
        return b'<%b r="%b"%b%b>' % (tag["name"], address, rest, tag["slash"])

    return _ROW_OR_CELL.sub(with_address_first, _PREFIX.sub(rb"\1", xml))


def is_whole(xml: bytes) -> bool:
    """Whether a sheet has its closing tag, and so was not cut short."""
    return _END.search(xml.rstrip()[-_TAIL:]) is not None


def filled_places(xml: bytes) -> tuple[Places, Places]:
    """Find the rows and columns of the cells that hold something."""
    return _find(_FILLED, xml)


def places_with_styles(xml: bytes, styles: Collection[int]) -> tuple[Places, Places]:
    """Find the filled cells that have one of these styles."""
    has_style = rb'(?=[^>]*?\ss="(?:%b)")' % b"|".join(b"%d" % style for style in styles)
    if 0 in styles:
        # A cell that names no style has the first.
        has_style += rb'|(?![^>]*?\ss=")'
    return _find(re.compile(_CELL + b"(?:%b)" % has_style + _OPENED + b"(?!</c>)"), xml)


def errors(xml: bytes) -> dict[str, str]:
    """Give the code in each error cell, by its address."""
    if b't="e"' not in xml:
        return {}
    codes = {}
    for address, stored in _ERROR.findall(xml):
        code = unescape(stored.decode()).strip()
        codes[address.decode()] = code if code.startswith("#") else OTHER_ERROR
    return codes


def uncalculated_areas(xml: bytes, awaits_calculation: bool) -> Iterator[tuple[range, range]]:
    """Find the rows and columns of each formula that has no stored result."""
    if not _HAS_FORMULA.search(xml):
        return
    formulas = _pairs(*_find(_NO_RESULT, xml))
    if awaits_calculation and (zeros := _pairs(*_find(_ZERO_RESULT, xml))):
        _, calculated_columns = _find(_OTHER_RESULT, xml)
        formulas += uncalculated_formulas(zeros, set(calculated_columns.tolist()))
    if not formulas:
        return
    # An array formula is written in its first cell alone.
    last_cells = dict(_ranges(_ARRAY, xml))
    for row, column in formulas:
        last_row, last_column = last_cells.get((row, column), (row, column))
        yield range(row, last_row + 1), range(column, last_column + 1)


def layout(xml: bytes) -> Layout:
    """Find the merged cells, and the hidden rows and columns."""
    merges = [
        Merge(column, first_row, last_row)
        for (first_row, column), (last_row, _) in _ranges(_MERGE, xml)
    ]
    if b"hidden=" not in xml:
        return Layout(merges)
    hidden_rows = []
    hidden_columns = []
    for tag, text in _HIDDEN.findall(xml):
        attributes = dict(_ATTRIBUTE.findall(text))
        if tag == b"row":
            hidden_rows.append(range(int(attributes[b"r"]) - 1, int(attributes[b"r"])))
        elif b"min" in attributes and b"max" in attributes:
            hidden_columns.append(range(int(attributes[b"min"]) - 1, int(attributes[b"max"])))
    return Layout(merges, hidden_rows, hidden_columns)


def without(xml: bytes, addresses: Collection[str]) -> bytes:
    """Remove the cells at these addresses."""
    unwanted = {address.encode() for address in addresses}
    whole_cell = re.compile(_CELL + _OPENED + rb".*?</c>", re.DOTALL)
    return whole_cell.sub(lambda cell: b"" if cell["address"] in unwanted else cell.group(), xml)


def places(addresses: list[bytes]) -> tuple[Places, Places]:
    """Give the rows and columns of addresses such as B7, counted from 0."""
    rows, columns = np.zeros((2, len(addresses)), dtype=np.int64)
    packed = np.array(addresses, dtype="S")
    # For speed, each turn takes one character of every address. Short ones end in zero bytes.
    for characters in packed.view(np.uint8).reshape(-1, packed.itemsize).T:
        is_letter = characters > _BEFORE_A
        is_digit = ~is_letter & (characters > 0)
        columns = np.where(
            is_letter, columns * _LETTERS_IN_ALPHABET + characters - _BEFORE_A, columns
        )
        rows = np.where(is_digit, rows * 10 + characters - _ZERO, rows)
    return rows - 1, columns - 1


def _find(pattern: re.Pattern[bytes], xml: bytes) -> tuple[Places, Places]:
    """Find the rows and columns of the cells that match a pattern.

    It goes in pieces, since a list of every address would take more memory than the XML.
    """
    pieces = [places(pattern.findall(xml, start, stop)) for start, stop in _pieces(xml)]
    rows, columns = np.concatenate(pieces, axis=1)
    return rows, columns


def _pieces(xml: bytes) -> Iterator[tuple[int, int]]:
    """Give the start and the stop of each piece of the XML. No cell is cut in two."""
    start = 0
    while (next_cell := xml.find(b'<c r="', start + _CHUNK)) != -1:
        yield start, next_cell
        start = next_cell
    yield start, len(xml)


def _ranges(
    pattern: re.Pattern[bytes], xml: bytes
) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    """Give the first and the last cell of each range, such as B2:B7, that a pattern finds."""
    corners = _pairs(*places([address for pair in pattern.findall(xml) for address in pair]))
    return zip(corners[::2], corners[1::2], strict=True)


def _pairs(rows: Places, columns: Places) -> list[tuple[int, int]]:
    """List each cell's row and column together."""
    return list(zip(rows.tolist(), columns.tolist(), strict=True))


def _column_number(letters: bytes) -> int:
    """Give 1 for column A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = number * _LETTERS_IN_ALPHABET + letter - _BEFORE_A
    return number
