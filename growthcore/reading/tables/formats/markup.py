"""Markup: telling its kind, decoding it, and parsing XML without expanding entities."""

import codecs
import re
from collections.abc import Callable
from typing import Literal
from xml.parsers import expat

from growthcore.errors import DataError
from growthcore.reading.tables.encodings import decode
from growthcore.text import Text, say

Attributes = dict[str, str]

# A file shows its kind and declares its encoding within this many bytes.
_HEAD = 2**14
_OPENS_A_TAG = re.compile(rb"[\s\xef\xbb\xbf\xfe\xff]*<(?!na>)[?!a-z]", re.IGNORECASE)
_WORKBOOK = re.compile(rb"<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet")
_TABLE = re.compile(rb"<table[\s>]", re.IGNORECASE)
_CELL = re.compile(rb"<t[dh][\s>]", re.IGNORECASE)
_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?(?P<name>[\w-]+)""", re.IGNORECASE)
# Programs that declare the first write the second, which has more characters.
_SUPERSETS = {"iso8859-1": "cp1252", "gb2312": "gb18030", "tis-620": "cp874"}
# The tag is usually empty, and a web page has it inside a comment.
_DATE_1904 = re.compile(r"<(?:\w+:)?Date1904\b[^>]*>(?!\s*(?:0|false))", re.IGNORECASE)


def markup_kind(content: bytes) -> Literal["html", "xml2003"] | None:
    """Tell whether a file is a web page with a table, Excel 2003's XML, or neither."""
    # Without their zero bytes, the tags of UTF-16 and UTF-32 read like any others.
    head = content[:_HEAD].replace(b"\0", b"")
    if not _OPENS_A_TAG.match(head):
        return None
    if _WORKBOOK.search(head):
        return "xml2003"
    whole = content.replace(b"\0", b"")
    table = _TABLE.search(whole)
    return "html" if table and _CELL.search(whole, table.end()) else None


def decode_markup(content: bytes) -> tuple[str, tuple[Text, ...]]:
    """Give the text, and a note if its encoding had to be guessed."""
    text, guessed = decode(content)
    if not guessed:
        return text, ()
    if declared := _DECLARED.search(content, 0, _HEAD):
        try:
            name = codecs.lookup(declared["name"].decode().replace("windows-874", "cp874")).name
            if not name.startswith("utf"):
                return content.decode(_SUPERSETS.get(name, name)), ()
        except (LookupError, UnicodeError):
            pass
    return text, (guessed,)


def parse(
    xml: bytes | str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
    *,
    whole: bool = True,
) -> None:
    """Go through XML, calling `start` and `end` at each tag and `text` for what lies between.

    Names keep their prefixes. Unless it is `whole`, the XML may stop short of its end.
    """
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = _refuse_entity
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.Parse(xml, whole)


def _refuse_entity(*_: object) -> None:
    """Raise a DataError, since a few nested entities can expand to fill the memory."""
    raise DataError(
        say(
            "The file defines XML entities, which a workbook has no need of. Open it in a "
            "spreadsheet program and save it as .xlsx or .csv."
        )
    )


def local(name: str) -> str:
    """Drop the prefix of a name: "ss:Row" gives "Row"."""
    return name.rpartition(":")[2]


def without_prefixes(attributes: Attributes) -> Attributes:
    """Drop the prefix of each attribute's name."""
    return {local(name): value for name, value in attributes.items()}


def elements(xml: bytes) -> list[tuple[str, Attributes]]:
    """List the tag and attributes of each element of a small document, without prefixes."""
    tags: list[tuple[str, Attributes]] = []
    if xml:
        parse(xml, lambda tag, attributes: tags.append((local(tag), without_prefixes(attributes))))
    return tags


def is_true(flag: str | None) -> bool:
    """Whether an attribute's value is one of XML's two ways to say yes."""
    return flag in ("1", "true")


def counts_from_1904(text: str) -> bool:
    """Whether Excel's XML or web page says that its dates count from 1904, as on old Macs."""
    return _DATE_1904.search(text) is not None
