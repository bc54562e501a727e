"""What calamine does not tell of an xlsx sheet, found in its XML without parsing all of it."""

import re
from collections.abc import Collection, Iterator
from html import unescape

import numpy as np

from growthcore.reading.tables.formats.cells import placeholders
from growthcore.reading.tables.formats.sheet import Layout, Merge, Places
from growthcore.reading.tables.formats.values import OTHER_ERROR
from growthcore.reading.tables.grid import column_letter

_CHUNK = 2**22
_ADDRESS = rb"[A-Z]{1,3}+[1-9][0-9]{0,6}+"
_CELL = rb'<c r="(' + _ADDRESS + rb')"'
_OPENED = rb"[^>]*+(?<!/)>\s*+"
_FORMULA = rb"<f\b[^>]*+(?:(?<=/)>|>[^<]*+</f>)\s*+"

_FILLED = re.compile(_CELL + _OPENED + rb"(?!</c>)")
_ERROR = re.compile(
    _CELL + rb'(?=[^>]*?\st="e")' + _OPENED + rb"(?:" + _FORMULA + rb")?<v\b[^>]*+>([^<]++)"
)
_HAS_FORMULA = re.compile(rb"<f[\s>/]")
# An empty value is a true result only in a cell of type "str".
_NO_RESULT = re.compile(
    _CELL
    + rb'(?:(?![^>]*?\st="str")%b%b(?:<v\s*/>|<v>\s*</v>)|%b%b</c>)' % ((_OPENED, _FORMULA) * 2)
)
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
_ROW_OR_CELL = re.compile(rb"<(row|c)(\s[^>]*?)?(/?)>")
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*["']([^"']*)""")


def regular(xml: bytes) -> bytes:
    """The XML as Excel writes it: no prefixes, and each row and cell opens with its address."""
    if not any(pattern.search(xml) for pattern in _IRREGULAR):
        return xml
    row = column = 0

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        attributes = dict(_ATTRIBUTE.findall(tag[2] or b""))
        address = attributes.pop(b"r", b"").upper()
        if tag[1] == b"row":
            row = int(address or row + 1)
            column = 0
            address = b"%d" % row
        else:
            address = address or b"%b%d" % (column_letter(column).encode(), row)
            if not re.fullmatch(_ADDRESS, address):
                raise ValueError("a cell's address is impossible")
            column = _column_number(address.rstrip(b"0123456789"))
        rest = b"".join(b' %b="%b"' % pair for pair in attributes.items())
        return b'<%b r="%b"%b%b>' % (tag[1], address, rest, tag[3])

    return _ROW_OR_CELL.sub(addressed, _PREFIX.sub(rb"\1", xml))


def is_whole(xml: bytes) -> bool:
    return _END.search(xml.rstrip()[-2_000:]) is not None


def filled(xml: bytes) -> tuple[Places, Places]:
    return _find(_FILLED, xml)


def styled(xml: bytes, styles: Collection[int]) -> tuple[Places, Places]:
    """The filled cells that have one of these styles."""
    named = rb'(?=[^>]*?\ss="(?:%b)")' % b"|".join(b"%d" % style for style in styles)
    by_default = rb'|(?![^>]*?\ss=")' if 0 in styles else b""
    return _find(re.compile(_CELL + b"(?:%b%b)" % (named, by_default) + _OPENED + b"(?!</c>)"), xml)


def errors(xml: bytes) -> dict[str, str]:
    """The code in each error cell, by its address."""
    found = _ERROR.findall(xml) if b't="e"' in xml else []
    codes = {address.decode(): unescape(code.decode()).strip() for address, code in found}
    return {at: code if code.startswith("#") else OTHER_ERROR for at, code in codes.items()}


def uncalculated(xml: bytes, awaits_calculation: bool) -> Iterator[tuple[range, range]]:
    """The rows and columns of each formula that has no stored result."""
    if not _HAS_FORMULA.search(xml):
        return
    found = _pairs(*_find(_NO_RESULT, xml))
    if awaits_calculation and (zeros := _pairs(*_find(_ZERO_RESULT, xml))):
        found += placeholders(zeros, set(_find(_OTHER_RESULT, xml)[1].tolist()))
    # An array formula is written in its first cell alone.
    arrays = dict(_ranges(_ARRAY, xml)) if found else {}
    for row, column in found:
        last_row, last_column = arrays.get((row, column), (row, column))
        yield range(row, last_row + 1), range(column, last_column + 1)


def layout(xml: bytes) -> Layout:
    found = Layout([Merge(column, a, b) for (a, column), (b, _) in _ranges(_MERGE, xml)])
    for tag, text in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        attributes = dict(_ATTRIBUTE.findall(text))
        if tag == b"row":
            found.hidden_rows.append(range(int(attributes[b"r"]) - 1, int(attributes[b"r"])))
        elif b"min" in attributes and b"max" in attributes:
            found.hidden_columns.append(range(int(attributes[b"min"]) - 1, int(attributes[b"max"])))
    return found


def without(xml: bytes, addresses: Collection[str]) -> bytes:
    unwanted = {address.encode() for address in addresses}
    cell = re.compile(_CELL + _OPENED + rb".*?</c>", re.DOTALL)
    return cell.sub(lambda found: b"" if found[1] in unwanted else found[0], xml)


def places(addresses: list[bytes]) -> tuple[Places, Places]:
    """The rows and columns of addresses such as B7."""
    rows, columns = np.zeros((2, len(addresses)), dtype=np.int64)
    packed = np.array(addresses, dtype="S")
    for byte in packed.view(np.uint8).reshape(-1, packed.itemsize).T:
        is_letter = byte > 64
        columns = np.where(is_letter, columns * 26 + byte - 64, columns)
        rows = np.where(~is_letter & (byte > 0), rows * 10 + byte - 48, rows)
    return rows - 1, columns - 1


def _find(pattern: re.Pattern[bytes], xml: bytes) -> tuple[Places, Places]:
    """Goes in pieces, since a list of every address would take more memory than the XML."""
    pieces: list[tuple[Places, Places]] = []
    start = 0
    while not pieces or start < len(xml):
        stop = xml.find(b'<c r="', start + _CHUNK) % (len(xml) + 1)
        pieces.append(places(pattern.findall(xml, start, stop)))
        start = stop
    rows, columns = np.concatenate(pieces, axis=1)
    return rows, columns


def _ranges(
    pattern: re.Pattern[bytes], xml: bytes
) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    corners = _pairs(*places([address for pair in pattern.findall(xml) for address in pair]))
    return zip(corners[::2], corners[1::2], strict=True)


def _pairs(rows: Places, columns: Places) -> list[tuple[int, int]]:
    return list(zip(rows.tolist(), columns.tolist(), strict=True))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
