"""A file's sheets and tables, each worked out once."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import get_args

from growthcore.errors import DataError
from growthcore.reading.tables import workbook
from growthcore.reading.tables.blocks import Block, blocks_in, is_like
from growthcore.reading.tables.body import require_aligned
from growthcore.reading.tables.dates import ORDERS, DateOrder
from growthcore.reading.tables.delimited import split_text
from growthcore.reading.tables.edits import Edit, with_edits
from growthcore.reading.tables.encodings import decode
from growthcore.reading.tables.gathering import gather
from growthcore.reading.tables.grid import Grid
from growthcore.reading.tables.limits import require_small_file
from growthcore.reading.tables.numbers import Decimal
from growthcore.reading.tables.parsing import EMPTY, named_by_cells, table_of
from growthcore.reading.tables.table import Table
from growthcore.reading.words import version_1
from growthcore.text import Text, first_few, listed, quoted, say, say_plural, some

# A workbook with a sheet for each pond could have the same note on every sheet.
_MOST_SHEET_NOTES = 5
# A note names this many of the tables that were not read, and counts the rest.
_MOST_UNREAD_NAMED = 3


class Book:
    """A workbook, or a text file, whose only sheet is None."""

    def __init__(self, content: bytes, edits: tuple[Edit, ...] = ()) -> None:
        self._content = content
        self._edits = edits
        self._grids: dict[str | None, Grid] = {}
        self._blocks: dict[str | None, list[Block]] = {}
        self._tables: dict[tuple[object, ...], Table] = {}
        self._text_notes: tuple[Text, ...] = ()

    @cached_property
    def _workbook(self) -> workbook.Workbook | None:
        """The opened workbook, or None for a text file."""
        require_small_file(self._content)
        return workbook.Workbook(self._content) if workbook.is_workbook(self._content) else None

    @property
    def sheets(self) -> tuple[str, ...]:
        """The names of the sheets, with hidden ones last. A text file has none."""
        return self._workbook.sheets if self._workbook else ()

    @property
    def hidden_sheets(self) -> tuple[str, ...]:
        """The sheets that the workbook hides."""
        return self._workbook.hidden_sheets if self._workbook else ()

    def grid(self, sheet: str | None) -> Grid:
        """Give a sheet's cells, with the user's edits laid over them."""
        if sheet not in self._grids:
            grid = self._read_sheet(sheet)
            edits = [edit for edit in self._edits if edit.sheet == sheet]
            self._grids[sheet] = with_edits(grid, edits) if edits else grid
        return self._grids[sheet]

    def _read_sheet(self, sheet: str | None) -> Grid:
        """Read a sheet's cells as the file has them."""
        if self._workbook is None:
            if sheet is not None:
                raise DataError(
                    say("This is a text file, which has no sheets. Leave the sheet out.")
                )
            text, note = decode(self._content)
            self._text_notes = (note,) if note else ()
            return split_text(text)
        return self._workbook.grid(sheet)

    def blocks(self, sheet: str | None) -> list[Block]:
        """Find the small tables on a sheet."""
        if sheet not in self._blocks:
            self._blocks[sheet] = blocks_in(self.grid(sheet), sheet)
        return self._blocks[sheet]

    def table(
        self, sheet: str | None, decimal: Decimal | None = None, date_order: DateOrder | None = None
    ) -> Table:
        """Give the table on `sheet`, or else on the first visible sheet that has one."""
        if sheet is None and self._workbook:
            return self._first_table(decimal, date_order)
        key = self._key(decimal, date_order, sheet)
        if key not in self._tables:
            table = table_of(self.grid(sheet), decimal, date_order)
            if version_1.in_use():
                # Meanings are asked for later, when today's words are back.
                columns = table.columns.values()
                table = table.with_columns(
                    *(replace(column, known_meaning=column.meaning) for column in columns)
                )
            self._tables[key] = replace(table, sheet=sheet, notes=table.notes + self._text_notes)
        return self._tables[key]

    def _first_table(self, decimal: Decimal | None, date_order: DateOrder | None) -> Table:
        """Give the first table that has two columns of values, or else the first of any kind."""
        errors = []
        one_column_tables = []
        for sheet in self.sheets:
            try:
                table = self.table(sheet, decimal, date_order)
            except DataError as error:
                errors.append(error)
                continue
            if len(table.with_values()) > 1:
                if sheet in self.hidden_sheets and not version_1.in_use():
                    raise DataError(only_on_hidden_sheets([sheet]))
                return table
            # A cover sheet often has one column with a date or two in it.
            one_column_tables.append(table)
        if not one_column_tables:
            raise errors[0] if errors else DataError(EMPTY)
        return one_column_tables[0]

    def all_blocks(self, sheets: tuple[str | None, ...]) -> Iterator[Block]:
        """Find the small tables on these sheets. Among several, an unreadable sheet is skipped."""
        for sheet in sheets:
            try:
                yield from self.blocks(sheet)
            except DataError:
                if len(sheets) == 1:
                    raise

    def gathered(
        self,
        sheets: tuple[str | None, ...],
        headers: tuple[str, ...],
        decimal: Decimal | None = None,
        date_order: DateOrder | None = None,
    ) -> Table:
        """Read every small table that has about these headers as one table."""
        key = self._key(decimal, date_order, sheets, headers)
        if key not in self._tables:
            self._tables[key] = self._gather(sheets, headers, decimal, date_order)
        return self._tables[key]

    def _gather(
        self,
        sheets: tuple[str | None, ...],
        headers: tuple[str, ...],
        decimal: Decimal | None,
        date_order: DateOrder | None,
    ) -> Table:
        """Stack the tables that have about these headers, and note which others are left out."""
        all_blocks = list(self.all_blocks(sheets))
        blocks = [block for block in all_blocks if is_like(block.headers, headers)]
        if not blocks:
            raise DataError(
                say("No table has the headers {headers}.", headers=listed(map(quoted, headers)))
            )
        for block in blocks:
            if block.grid.widths is not None and block.grid.widths.nunique() > 1:
                require_aligned(
                    block.grid, block.grid.cells.loc[block.rows[1:]], int(block.rows[0])
                )

        gathering = gather(blocks)
        table = table_of(gathering.grid, decimal, date_order)
        headings = [
            replace(column, known_meaning=named_by_cells(column))
            for column in table.columns.values()
            if column.name in gathering.heading_columns
        ]
        used_sheets = dict.fromkeys(block.sheet for block in blocks)
        unread = tuple(
            block.place
            for block in all_blocks
            if block.sheet in used_sheets and block not in blocks and block.may_hold_sizes
        )
        sheet_notes = [note for sheet in used_sheets for note in self.grid(sheet).notes]
        notes = _gathering_notes(len(blocks), len(used_sheets), sheet_notes, unread)
        return replace(
            table.with_columns(*headings),
            sheet=blocks[0].sheet,
            notes=(*notes, *self._text_notes),
            title=gathering.title,
            unread=unread,
        )

    def _key(
        self, decimal: Decimal | None, date_order: DateOrder | None, *place: object
    ) -> tuple[object, ...]:
        """Give the key under which a table is kept. Raise a DataError for an unknown option."""
        if decimal not in (None, *get_args(Decimal)):
            raise DataError(say("The decimal mark is 'point' or 'comma'."))
        if date_order not in (None, *ORDERS):
            raise DataError(say("The order of dates is 'dmy', 'mdy' or 'ymd'."))
        return decimal, date_order, version_1.in_use(), *place


def only_on_hidden_sheets(sheets: Sequence[str]) -> Text:
    """Say that what is sought may be on these hidden sheets, and how to have them read."""
    return say_plural(
        "No visible sheet has a table of sizes, and the sheet {sheets} is hidden. To read it, "
        "unhide it and save the workbook, or name it with --sheet.",
        "No visible sheet has a table of sizes, and the sheets {sheets} are hidden. To read them, "
        "unhide them and save the workbook, or give --hidden-sheets.",
        len(sheets),
        sheets=some(sheets),
    )


def _gathering_notes(
    tables: int, sheets: int, sheet_notes: list[Text], unread: tuple[Text, ...]
) -> list[Text]:
    """Say how many small tables were read as one, and which were not read."""
    notes = []
    if sheets > 1:
        notes.append(
            say(
                "{tables} tables, on {sheets} sheets, were read as one.",
                tables=tables,
                sheets=sheets,
            )
        )
    elif tables > 1:
        notes.append(say("{tables} tables were read as one.", tables=tables))
    notes += sheet_notes[:_MOST_SHEET_NOTES]
    if unread:
        notes.append(
            say_plural(
                "The table at {places} has other headers, and is not read.",
                "The tables at {places} have other headers, and are not read.",
                len(unread),
                places=first_few(unread[:_MOST_UNREAD_NAMED], len(unread)),
            )
        )
    return notes
