"""A file's sheets and tables, each worked out once."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import get_args

from growthcore.errors import DataError
from growthcore.reading.tables import workbook
from growthcore.reading.tables.blocks import Block, blocks_in, gathered, is_like
from growthcore.reading.tables.body import require_aligned
from growthcore.reading.tables.dates import ORDERS, DateOrder
from growthcore.reading.tables.delimited import split_text
from growthcore.reading.tables.edits import Edit, edited
from growthcore.reading.tables.encodings import decode
from growthcore.reading.tables.grid import Grid
from growthcore.reading.tables.header import Header
from growthcore.reading.tables.limits import require_small_file
from growthcore.reading.tables.numbers import Decimal
from growthcore.reading.tables.parsing import EMPTY, named_by_cells, table_of
from growthcore.reading.tables.table import Table
from growthcore.reading.words import version_1
from growthcore.text import count, listed, quoted


class Book:
    """A workbook, or a text file, whose only sheet is None."""

    def __init__(self, content: bytes, edits: tuple[Edit, ...] = ()) -> None:
        self._content, self._edits = content, edits
        self._grids: dict[str | None, Grid] = {}
        self._blocks: dict[str | None, list[Block]] = {}
        self._tables: dict[tuple[object, ...], Table] = {}
        self._text_notes: tuple[str, ...] = ()

    @cached_property
    def _workbook(self) -> workbook.Workbook | None:
        require_small_file(self._content)
        return workbook.Workbook(self._content) if workbook.is_workbook(self._content) else None

    @property
    def sheets(self) -> tuple[str, ...]:
        return self._workbook.sheets if self._workbook else ()

    def grid(self, sheet: str | None) -> Grid:
        if sheet not in self._grids:
            grid, edits = self._read(sheet), [edit for edit in self._edits if edit.sheet == sheet]
            self._grids[sheet] = edited(grid, edits) if edits else grid
        return self._grids[sheet]

    def _read(self, sheet: str | None) -> Grid:
        if self._workbook is None:
            if sheet is not None:
                raise DataError("This is a text file, which has no sheets. Leave the sheet out.")
            text, note = decode(self._content)
            self._text_notes = (note,) if note else ()
            return split_text(text)
        if sheet is None or sheet not in self.sheets:
            choices = listed(map(quoted, self.sheets), "or") if self.sheets else "another file"
            raise DataError(f"The workbook has no sheet {quoted(str(sheet))}. Choose {choices}.")
        return self._workbook.grid(sheet)

    def blocks(self, sheet: str | None) -> list[Block]:
        if sheet not in self._blocks:
            self._blocks[sheet] = blocks_in(self.grid(sheet), sheet)
        return self._blocks[sheet]

    def table(
        self, sheet: str | None, decimal: Decimal | None = None, date_order: DateOrder | None = None
    ) -> Table:
        """The table on `sheet`, or else on the first that has one."""
        if sheet is None and self._workbook:
            return self._first(decimal, date_order)
        key = self._key(decimal, date_order, sheet)
        if key not in self._tables:
            table = table_of(self.grid(sheet), decimal, date_order)
            if version_1.in_use():
                # Meanings are asked for later, when today's words are back.
                columns = table.columns.values()
                table = table.with_columns(*(replace(c, says=c.meaning) for c in columns))
            self._tables[key] = replace(table, sheet=sheet, notes=table.notes + self._text_notes)
        return self._tables[key]

    def _first(self, decimal: Decimal | None, date_order: DateOrder | None) -> Table:
        errors, lists = [], []
        for sheet in self.sheets:
            try:
                table = self.table(sheet, decimal, date_order)
            except DataError as error:
                errors.append(error)
                continue
            if len(table.with_values()) > 1:
                return table
            # A cover sheet often has one column with a date or two in it.
            lists.append(table)
        if not lists:
            raise errors[0] if errors else DataError(EMPTY)
        return lists[0]

    def all_blocks(self, sheets: tuple[str | None, ...]) -> Iterator[Block]:
        """Among several sheets, one that cannot be read has none."""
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
        """Every block of these sheets that has about these headers, as one table."""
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
        everything = list(self.all_blocks(sheets))
        blocks = [block for block in everything if is_like(block.headers, headers)]
        if not blocks:
            raise DataError(f"No table has the headers {listed(map(quoted, headers))}.")
        for block in blocks:
            if block.grid.widths is not None and block.grid.widths.nunique() > 1:
                header = Header(int(block.rows[0]), int(block.rows[0]), {}, {}, ())
                require_aligned(block.grid, block.grid.cells.loc[block.rows[1:]], header)
        grid, added, title = gathered(blocks)
        table = table_of(grid, decimal, date_order)
        used = dict.fromkeys(block.sheet for block in blocks)
        unread = tuple(b.place for b in everything if b.sheet in used and b not in blocks)
        notes = [note for sheet in used for note in self.grid(sheet).notes][:5]
        if len(blocks) > 1:
            where = f", on {count(len(used), 'sheet')}," * (len(used) > 1)
            notes.insert(0, f"{len(blocks):,} tables{where} were read as one.")
        if unread:
            notes.append(f"The table at {listed(unread[:3])} has other headers, and is not read.")
        named = (
            replace(column, says=named_by_cells(column))
            for name, column in table.columns.items()
            if name in added
        )
        return replace(
            table.with_columns(*named),
            sheet=blocks[0].sheet,
            notes=(*notes, *self._text_notes),
            title=title,
            unread=unread,
        )

    def _key(
        self, decimal: Decimal | None, date_order: DateOrder | None, *what: object
    ) -> tuple[object, ...]:
        if decimal not in (None, *get_args(Decimal)) or date_order not in (None, *ORDERS):
            raise DataError(
                "The decimal mark is 'point' or 'comma'; the order 'dmy', 'mdy' or 'ymd'."
            )
        return decimal, date_order, version_1.in_use(), *what
