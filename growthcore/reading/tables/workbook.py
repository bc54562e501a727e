"""Workbooks of any format to grids."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from growthcore.errors import DataError
from growthcore.reading.tables.formats.archive import Archive
from growthcore.reading.tables.formats.markup import decode_markup, markup_kind
from growthcore.reading.tables.formats.ods import Ods
from growthcore.reading.tables.formats.sheet import ProtectedError, Reader, grid_of
from growthcore.reading.tables.formats.webpage import WebPage
from growthcore.reading.tables.formats.xls import Xls
from growthcore.reading.tables.formats.xlsb import Xlsb
from growthcore.reading.tables.formats.xlsx import Xlsx
from growthcore.reading.tables.formats.xml2003 import Xml2003
from growthcore.reading.tables.grid import Grid
from growthcore.reading.tables.limits import require_small_file
from growthcore.text import Text, listed, quoted, say

# The first bytes of .xlsx, .xlsb and .ods, and those of .xls.
_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_PROTECTED = say("The workbook is protected by a password. Save a copy without one.")
_DAMAGED = say(
    "The file is damaged, cut short or not a workbook. Open it in a spreadsheet program and save "
    "it again as .xlsx or .csv."
)


def is_workbook(content: bytes) -> bool:
    """Whether the file has sheets. The tables of a web page count as sheets."""
    return content.startswith((_ZIP, _COMPOUND)) or markup_kind(content) is not None


class Workbook:
    """A file of sheets, opened once. A sheet is laid out only when it is asked for."""

    sheets: tuple[str, ...]
    """The worksheets, with hidden ones last."""
    hidden_sheets: tuple[str, ...]

    def __init__(self, content: bytes) -> None:
        require_small_file(content)
        with _failures_as_data_errors():
            self._reader, self._notes = _open(content)
        is_hidden = self._reader.is_hidden
        self.sheets = tuple(sorted(is_hidden, key=is_hidden.__getitem__))
        self.hidden_sheets = tuple(name for name in self.sheets if is_hidden[name])

    def grid(self, name: str | None) -> Grid:
        """Give a sheet's cells. Raise a DataError if it is not there or cannot be read."""
        if not self.sheets:
            raise DataError(say("The workbook has no sheet of cells. Choose another file."))
        if name is None or name not in self.sheets:
            choices = listed(map(quoted, self.sheets), "or")
            raise DataError(
                say(
                    "The workbook has no sheet {sheet}. Choose {choices}.",
                    sheet=quoted(str(name)),
                    choices=choices,
                )
            )
        with _failures_as_data_errors():
            grid = grid_of(self._reader.sheet(name))
        return replace(grid, notes=(*self._notes, *grid.notes))


def _open(content: bytes) -> tuple[Reader, tuple[Text, ...]]:
    """Choose the reader for a file's format. Also give the notes that hold for all its sheets."""
    if content.startswith(_COMPOUND):
        return Xls(content), ()
    if content.startswith(_ZIP):
        archive = Archive(content)
        if "content.xml" in archive or "encrypted-package" in archive:
            return Ods(archive), ()
        path = archive.workbook_path()
        if path.endswith(".bin"):
            return Xlsb(archive, path), ()
        return Xlsx(content, archive, path), ()
    if kind := markup_kind(content):
        text, notes = decode_markup(content)
        reader = WebPage(text) if kind == "html" else Xml2003(text)
        return reader, notes
    raise DataError(_DAMAGED)


@contextmanager
def _failures_as_data_errors() -> Iterator[None]:
    """Turn whatever a reader raises on a bad file into a DataError that a user can act on."""
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except ProtectedError:
        raise DataError(_PROTECTED) from None
    # Some damage makes calamine panic, and a panic is not an Exception.
    except BaseException as error:
        raise DataError(_DAMAGED) from error
